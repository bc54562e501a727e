"""Guessing which columns are the time and the size, and their units."""

from dataclasses import replace
from itertools import permutations

import pandas as pd

from growthcore.errors import DataError
from growthcore.study import vocabulary
from growthcore.study.grouping import guess_group, guess_subject
from growthcore.study.recipe import NONE, Recipe
from growthcore.study.units import PER_YEAR, kind_of
from growthcore.tables.grid import quoted
from growthcore.tables.table import Column, Table
from growthcore.text import listed

_SAMPLE_ROWS = 5_000
_MOST_COLUMNS_PAIRED = 12
_RISING = 0.5
"""The rank correlation with time above which an unnamed column may be a size."""


def complete(table: Table, recipe: Recipe) -> Recipe:
    """`recipe` with its gaps guessed. The time and the size stay None if nothing will do."""
    named = [recipe.time, recipe.size, recipe.group, *(recipe.subject or ())]
    taken = {find_column(table, name).name for name in named if name}
    time = find_column(table, recipe.time) if recipe.time else _time_by_header(table, taken)
    taken |= {time.name} if time else set()
    size = find_column(table, recipe.size) if recipe.size else _size_by_header(table, time, taken)
    if time is None or size is None:
        time, size = _by_values(table, time, size, taken)
    recipe = replace(
        recipe,
        sheet=table.sheet,
        time=time.name if time else None,
        size=size.name if size else None,
        group=recipe.group and find_column(table, recipe.group).name,
        subject=recipe.subject and tuple(find_column(table, n).name for n in recipe.subject),
    )
    if time is None or size is None:
        return recipe
    others = [column for column in table.columns.values() if column not in (time, size)]
    group = guess_group(others, time) if recipe.group is None else recipe.group
    subject = guess_subject(others, time, size, group) if recipe.subject is None else recipe.subject
    return _with_units(replace(recipe, group=group, subject=subject), time, size)


def find_column(table: Table, name: str) -> Column:
    if name in table.columns:
        return table.columns[name]
    alike = [c for c in table.columns.values() if c.name.casefold() == name.strip().casefold()]
    if len(alike) != 1:
        choices = listed(map(quoted, table.columns), "or")
        raise DataError(f"There is no column {quoted(name)}. Choose {choices}.")
    return alike[0]


def time_score(column: Column) -> int:
    by_unit = 6 if stated_unit(column) in PER_YEAR and not size_score(column) else 0
    return max(vocabulary.time_score(column.name, column.kind == "date"), by_unit)


def size_score(column: Column) -> int:
    return vocabulary.size_score(f"{column.name} {stated_unit(column) or ''}")


def names_a_size(column: Column) -> bool:
    return size_score(column) > vocabulary.UNIT_ONLY


def stated_unit(column: Column) -> str | None:
    """The unit in the row under the header, or else the commonest in the cells."""
    if column.unit or column.cell_units is None:
        return column.unit
    return str(column.cell_units.mode().iloc[0])


def rise_with(time: Column, other: Column) -> float:
    """The rank correlation of two columns, or 0 where it has no meaning."""
    pairs = pd.DataFrame({"time": time.values, "other": other.values}).dropna()
    pairs = pairs.iloc[:: max(1, len(pairs) // _SAMPLE_ROWS)]
    return float(pairs.rank().corr().iloc[0].iloc[1]) if pairs.nunique().min() > 1 else 0.0


def _varies(column: Column) -> bool:
    return bool(column.values.min() < column.values.max())


def _time_by_header(table: Table, taken: set[str]) -> Column | None:
    # Beside a month and a year, "Day" is the day of the month.
    calendar = {"day", "month", "year"}
    split_date = calendar <= {name.lower() for name in table.columns}
    candidates = [
        column
        for column in table.with_values()
        if column.name not in taken
        and time_score(column) > 1
        and not (split_date and column.name.lower() in calendar and _is_day_of_month(table))
    ]
    return max(candidates, key=lambda c: (_varies(c), time_score(c)), default=None)


def _is_day_of_month(table: Table) -> bool:
    day = find_column(table, "day")
    return day.kind == "number" and bool(day.values.dropna().between(1, 31).all())


def _size_by_header(table: Table, time: Column | None, taken: set[str]) -> Column | None:
    candidates = [
        column
        for column in table.with_values()
        if column.kind == "number" and column.name not in taken and size_score(column) > 1
    ]
    if time is not None:
        candidates = [c for c in candidates if names_a_size(c) or rise_with(time, c) > _RISING]
    return max(candidates, key=lambda c: (size_score(c), _mostly_filled(c)), default=None)


def _mostly_filled(column: Column) -> bool:
    return bool(column.values.notna().mean() > 0.5)


def _by_values(
    table: Table, time: Column | None, size: Column | None, taken: set[str]
) -> tuple[Column | None, Column | None]:
    """Where headers say nothing: the pair of columns that most nearly rise together."""
    has_dates = any(column.kind == "date" for column in table.with_values())
    if time is None and (has_dates or vocabulary.start_and_end(list(table.columns))):
        return time, size
    free = [c for c in table.with_values() if c.name not in taken and _says_nothing(c)]
    if len(free) > 2 - (time is not None) - (size is not None):
        free = [column for column in free if not _numbers_the_rows(column)]
    free = [column for column in free if column is not size][:_MOST_COLUMNS_PAIRED]
    if time is not None:
        pairs = [(time, column) for column in free]
    elif size is not None:
        pairs = [(column, size) for column in free]
    else:
        pairs = [(t, y) for t, y in permutations(free, 2) if _is_more_like_time(t, y, free)]
    rises = {(t, y): rise_with(t, y) for t, y in pairs if y.kind == "number"}
    best = max(rises, key=lambda pair: round(rises[pair], 2), default=None)
    return best if best and rises[best] > _RISING else (time, size)


def _says_nothing(column: Column) -> bool:
    name = column.name
    return not (
        time_score(column)
        or size_score(column)
        or vocabulary.enclosure_score(name)
        or vocabulary.treatment_score(name)
        or vocabulary.tag_score(name)
        or set(vocabulary.words(name)) & (vocabulary.COUNTS | vocabulary.SPREADS)
    )


def _numbers_the_rows(column: Column) -> bool:
    return column.kind == "number" and bool((column.values.diff().iloc[1:] == 1).all())


def _is_more_like_time(first: Column, second: Column, order: list[Column]) -> bool:
    """Times repeat more than sizes do, and are written to their left."""
    repeats = second.values.nunique() / max(first.values.nunique(), 1)
    return repeats > 2 or (repeats >= 0.5 and order.index(first) < order.index(second))


def _with_units(recipe: Recipe, time: Column, size: Column) -> Recipe:
    time_unit, size_unit = recipe.time_unit, recipe.size_unit
    if time.kind == "date":
        time_unit = time_unit or "day"
    elif time_unit is None:
        time_unit = time.unit or vocabulary.time_unit(time.name) or stated_unit(time)
        time_unit = time_unit if time_unit in PER_YEAR else NONE
    if size_unit is None:
        size_unit = size.unit or vocabulary.size_unit(size.name) or stated_unit(size)
        size_unit = size_unit if kind_of(size_unit) else NONE
    kind = kind_of(size_unit) or recipe.size_kind or vocabulary.size_kind(size.name)
    return replace(recipe, time_unit=time_unit, size_unit=size_unit, size_kind=kind)
