"""The parts of the pages about the portfolio."""
