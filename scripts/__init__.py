"""Tools that make parts of the manual."""
