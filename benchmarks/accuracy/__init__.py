"""False alarms, power and coverage, by simulation."""
