"""Dates that users type, and dates as plain numbers."""

from datetime import date

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.text import quoted, say

_SECONDS_IN_A_DAY = 86_400


def iso_date(text: str) -> pd.Timestamp:
    """Read a date that is written as 2025-03-31."""
    try:
        return pd.Timestamp(date.fromisoformat(text))
    except ValueError:
        message = say("{text} is not a date. Write it as 2025-03-31.", text=quoted(text))
        raise DataError(message) from None


def day_number(dates: pd.Series) -> Floats:
    """Each date as days since 1970, by its local time. A missing date is NaN."""
    local_dates = dates.dt.tz_localize(None)
    return np.asarray((local_dates - pd.Timestamp(0)) / pd.Timedelta(days=1), dtype=float)


def as_dates(day_numbers: pd.Series) -> pd.Series:
    """The dates that `day_number` gives these numbers for."""
    seconds = (day_numbers * _SECONDS_IN_A_DAY).round()
    return pd.to_datetime(seconds, unit="s").astype("datetime64[us]")
