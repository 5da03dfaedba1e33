"""Currency codes and exchange rates: the ECB's, or the user's own."""
