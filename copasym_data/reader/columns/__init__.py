"""A table's columns to series."""
