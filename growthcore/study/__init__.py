"""A table to measurements."""
