"""Sentences about fitted copulas."""
