"""Dates in sentences, or times where the records have no dates."""

import pandas as pd

from growthcore.analyses.forecast.planning import Moment
from growthcore.records.phrases import when
from growthcore.records.units import Units
from growthcore.text import Text, day_and_month, full_date, short_date


def moment_in_words(moment: Moment, units: Units, beside: Moment | None = None) -> Text:
    """'4 March 2025', or 'day 84'. The year is left off if the date `beside` it has the same."""
    if not isinstance(moment, pd.Timestamp):
        return _time_in_words(moment, units)
    if isinstance(beside, pd.Timestamp) and beside.year == moment.year:
        return day_and_month(moment)
    return full_date(moment)


def short_moment(moment: Moment, units: Units) -> Text:
    """'4 Mar', or 'day 84', for the cell of a table about the weeks ahead."""
    return short_date(moment) if isinstance(moment, pd.Timestamp) else _time_in_words(moment, units)


def _time_in_words(time: float, units: Units) -> Text:
    """A day is whole, as a date is."""
    return when(round(time, 0) if units.time == "day" else time, units)
