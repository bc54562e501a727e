"""Fitting curves by least squares, and the results that users hold: a fit, and a ranking."""
