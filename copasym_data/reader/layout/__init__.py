"""Finding the table in a grid, and the dates of its rows."""
