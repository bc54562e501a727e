"""A time that is spread over several columns, or that starts again at New Year."""

from collections.abc import Iterator

import numpy as np

from growthcore.reading.building.headers import words
from growthcore.reading.building.text_times import since_the_first
from growthcore.reading.guessing.vocabulary import NAMING
from growthcore.reading.tables.table import Column, Table

_CYCLES = {"month": 12, "week": 52, "day": 365}
_DAY_OF_YEAR = ("doy", "day of year", "julian day", "julian")


def whole_date(table: Table) -> dict[str, str]:
    """The columns of the year, the month and the day, if there are all three."""
    parts = {c.meaning: c for c in table.columns.values() if c.meaning in ("year", "month", "day")}
    if len(parts) < 3 or parts["day"].kind != "number" or parts["year"].kind != "number":
        return {}
    if not parts["day"].values.dropna().between(1, 31).all() or parts["year"].values.min() < 1900:
        return {}
    return {unit: column.name for unit, column in parts.items()}


def proposals(table: Table) -> Iterator[dict[str, str]]:
    yield (date := whole_date(table))
    if date or any(column.kind == "date" for column in table.columns.values()):
        return
    parts = {_unit(column): column for column in table.columns.values()}
    year = parts.get("year")
    for unit, cycle in _CYCLES.items():
        if (column := parts.get(unit)) is None:
            continue
        if year and year.kind == "number" and 1900 < year.values.min() < year.values.max():
            if column.kind == "text" or column.values.max() <= cycle + 1:
                yield {"year": year.name, unit: column.name}
        elif column.kind == "number" and _wraps(column.values.dropna().to_numpy(), cycle):
            yield {unit: column.name}


def _unit(column: Column) -> str:
    said = " ".join(w for w in words(column.meaning) if w not in NAMING | {"iso", "calendar"})
    return "day" if said in _DAY_OF_YEAR else "" if said == "day" else said


def _wraps(values: np.ndarray, cycle: int) -> bool:
    if not len(values) or not (
        1 <= values.min() <= cycle / 4 < 0.75 * cycle < values.max() <= cycle + 1
    ):
        return False
    return bool(since_the_first(values, max(cycle, int(values.max())))[values.argmin()] > 0)
