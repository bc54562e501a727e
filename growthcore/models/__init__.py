"""The growth curves, one family a file."""
