"""Bytes to a typed table."""

from growthcore.reading.tables.reading import read_table

__all__ = ["read_table"]
