"""A time that is spread over several columns, or that starts again at New Year."""

from collections.abc import Iterator

import numpy as np

from growthcore.reading.building.headers import words
from growthcore.reading.building.text_times import since_the_first
from growthcore.reading.building.vocabulary import NAMING
from growthcore.reading.tables.table import Column, Table

# Any smaller number is not a calendar year.
_FIRST_YEAR = 1900
# How many of each unit a year has. Some years have one more: week 53, or day 366.
_CYCLES = {"month": 12, "week": 52, "day": 365}
_LONGEST_MONTH = 31
# Numbers cross New Year only if some lie within this share of a year of it, on each side.
_NEAR_NEW_YEAR = 0.25
_DATE_PARTS = ("year", "month", "day")
_DAY_OF_YEAR = ("doy", "day of year", "julian day", "julian")


def whole_date(table: Table) -> dict[str, str]:
    """Name the columns of the year, the month and the day, if there are all three."""
    parts = {
        column.meaning: column for column in table.columns.values() if column.meaning in _DATE_PARTS
    }
    if len(parts) < len(_DATE_PARTS):
        return {}
    if parts["day"].kind != "number" or parts["year"].kind != "number":
        return {}
    if (
        not parts["day"].values.dropna().between(1, _LONGEST_MONTH).all()
        or parts["year"].values.min() < _FIRST_YEAR
    ):
        return {}
    return {unit: column.name for unit, column in parts.items()}


def proposals(table: Table) -> Iterator[dict[str, str]]:
    """Propose the columns to put a time together from. The first proposal may be to take none."""
    date = whole_date(table)
    yield date
    if date or any(column.kind == "date" for column in table.columns.values()):
        return
    parts = {_unit(column): column for column in table.columns.values()}
    year = parts.get("year")
    for unit, cycle in _CYCLES.items():
        if (column := parts.get(unit)) is None:
            continue
        if year and year.kind == "number" and _FIRST_YEAR < year.values.min() < year.values.max():
            if column.kind == "text" or column.values.max() <= cycle + 1:
                yield {"year": year.name, unit: column.name}
        elif column.kind == "number" and _wraps(column.values.dropna().to_numpy(), cycle):
            yield {unit: column.name}


def _unit(column: Column) -> str:
    """Give the calendar unit that a header names. "day" stands for the day of the year alone."""
    name = " ".join(
        word for word in words(column.meaning) if word not in NAMING | {"iso", "calendar"}
    )
    if name in _DAY_OF_YEAR:
        return "day"
    return "" if name == "day" else name


def _wraps(values: np.ndarray, cycle: int) -> bool:
    """Whether numbers run from the last quarter of one year on into the first of the next."""
    if not len(values):
        return False
    has_first_quarter = 1 <= values.min() <= _NEAR_NEW_YEAR * cycle
    has_last_quarter = (1 - _NEAR_NEW_YEAR) * cycle < values.max() <= cycle + 1
    if not (has_first_quarter and has_last_quarter):
        return False
    elapsed = since_the_first(values, max(cycle, int(values.max())))
    return bool(elapsed[values.argmin()] > 0)
