"""Every sentence about a result. All of it is plain text, which each output escapes for itself."""
