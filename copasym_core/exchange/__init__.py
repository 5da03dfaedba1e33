"""Does the first series relate to the second as the second relates to the first?"""
