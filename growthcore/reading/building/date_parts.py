"""A time that is spread over several columns, such as a year, a month and a day."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.text_times import since_the_first
from growthcore.reading.tables.columns import typed_column
from growthcore.reading.tables.table import Column
from growthcore.records.units import DAYS_IN_A_WEEK
from growthcore.text import quoted, say

UNITS_IN_A_YEAR = {"month": 12, "week": 52, "day": 365}
# A week or a day that lies further into its year than this many days is a mistake.
_MOST_DAYS_INTO_A_YEAR = 400


def put_together(name: str, parts: Mapping[str, Column]) -> Column:
    """Make one column of times from `parts`, which gives the column for each unit.

    They are a year and any of a month, a week and a day, or else one of those three alone.
    """
    has_year = "year" in parts
    if not parts.keys() <= {"year", *UNITS_IN_A_YEAR} or (not has_year and len(parts) > 1):
        raise DataError(say("A date is made from a year and a month, a week or a day."))
    if not has_year:
        [(unit, column)] = parts.items()
        return _across_new_year(name, column, unit)
    if "month" in parts:
        day = parts["day"].cells if "day" in parts else "1"
        return typed_column(name, parts["year"].cells + "-" + parts["month"].cells + "-" + day)
    if "week" in parts:
        return _from_weeks(name, parts["year"], parts["week"])
    return _from_days(name, parts["year"], parts.get("day"))


def _across_new_year(name: str, column: Column, unit: str) -> Column:
    """Count months, weeks or days of the year on through New Year."""
    if column.kind != "number" or column.values.isna().all():
        raise DataError(say("{column} does not hold numbers.", column=quoted(column.name)))
    cycle = max(UNITS_IN_A_YEAR[unit], int(column.values.max()))
    values = pd.Series(since_the_first(column.values.to_numpy(), cycle), column.values.index)
    note = say("{column} is taken to start again at New Year.", column=quoted(column.name))
    return replace(column, name=name, values=values, unit=unit, known_meaning=unit, notes=(note,))


def _from_weeks(name: str, year: Column, week: Column) -> Column:
    """Give the Monday of each ISO week. The first week is the one with 4 January in it."""
    january_4 = typed_column(name, year.cells + "-01-04")
    if january_4.kind != "date" or week.kind != "number":
        raise DataError(say("{column} and its weeks do not make dates.", column=quoted(year.name)))
    days = DAYS_IN_A_WEEK * (week.values - 1) - january_4.values.dt.day_of_week
    return replace(_later_by(january_4, days), cells=year.cells + " / " + week.cells)


def _from_days(name: str, year: Column, day: Column | None) -> Column:
    """Give the date of each day of the year."""
    january_1 = typed_column(name, year.cells + "-01-01")
    if january_1.kind != "date" or day is None or day.kind != "number":
        raise DataError(say("{column} and its days do not make dates.", column=quoted(year.name)))
    return replace(_later_by(january_1, day.values - 1), cells=year.cells + " / " + day.cells)


def _later_by(dates: Column, days: pd.Series) -> Column:
    days = days.where(days.abs() < _MOST_DAYS_INTO_A_YEAR)
    return replace(dates, values=dates.values + pd.to_timedelta(days, unit="D"))
