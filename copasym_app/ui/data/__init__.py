"""Loading data and studies, and showing how they were read."""
