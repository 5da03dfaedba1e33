"""Cells and columns to dates."""
