"""Reading files, Yahoo, the sample and calendars."""
