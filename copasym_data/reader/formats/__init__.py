"""Bytes to grids of text cells, whatever the file type."""
