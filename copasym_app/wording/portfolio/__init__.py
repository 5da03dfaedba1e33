"""Sentences about a portfolio."""
