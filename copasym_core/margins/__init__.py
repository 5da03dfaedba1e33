"""Returns, volatility filters and ranks."""
