"""What users hold: the fit, and the ranking of several."""
