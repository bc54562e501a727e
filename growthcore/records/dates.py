"""Dates that users type."""

from datetime import date

import pandas as pd

from growthcore.errors import DataError
from growthcore.text import quoted


def iso_date(text: str) -> pd.Timestamp:
    try:
        return pd.Timestamp(date.fromisoformat(text))
    except ValueError:
        raise DataError(f"{quoted(text)} is not a date. Write it as 2025-03-31.") from None
