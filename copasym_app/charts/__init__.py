"""Every chart, with its title and one line on how to read it. Pages and the report share them."""
