"""Seeds, resampling and bands: from an estimate to its uncertainty."""
