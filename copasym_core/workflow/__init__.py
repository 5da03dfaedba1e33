"""From data and `Settings` to results. Only this folder knows of `Settings` and `Pair`."""
