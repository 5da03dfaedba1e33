"""One series at a time: calendars, returns, volatility filters and their checks."""
