"""The parts of the pages about one pair."""
