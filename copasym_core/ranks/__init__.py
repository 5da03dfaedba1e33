"""Ranks, and the counts and sums that are made from them."""
