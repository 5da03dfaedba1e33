"""Copulas fitted to a pair, ranked, and set against its data."""
