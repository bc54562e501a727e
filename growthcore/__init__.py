"""Growth curves for fish, shrimp and shellfish. The names listed here are the public API."""

from growthcore.errors import DataError

__all__ = ["DataError"]
