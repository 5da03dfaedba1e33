"""What dependence does to a portfolio's losses."""
