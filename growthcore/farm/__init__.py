"""Performance figures, and the harvest forecast."""
