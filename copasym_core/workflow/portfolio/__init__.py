"""A portfolio's forecast, and its backtest."""
