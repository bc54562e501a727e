"""Gulland-Holt and its relatives, on the increments in a farm's records."""
