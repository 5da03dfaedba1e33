"""Do two series crash together more than they rally together?"""
