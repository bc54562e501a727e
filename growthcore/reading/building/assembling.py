"""Files and a recipe to the one table whose columns have the recipe's roles."""

import re
from dataclasses import replace

import numpy as np

from growthcore.errors import DataError
from growthcore.reading.building.clocks import as_time, undragged
from growthcore.reading.building.columns import find_column, names_of
from growthcore.reading.building.files import Files
from growthcore.reading.building.joining import table_to_join, with_more, with_stocking
from growthcore.reading.building.labels import with_one_spelling
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.building.reshaping import reshaped, with_units
from growthcore.reading.building.stacking import require_room
from growthcore.reading.tables.columns import typed
from growthcore.reading.tables.grid import per_distinct
from growthcore.reading.tables.numbers import spreads_in
from growthcore.reading.tables.table import Column, Table
from growthcore.records.rows import PART
from growthcore.text import quoted

_CLASS = re.compile(
    r"[\[(]?(\d+(?:[.,]\d+)?) ?(?:[-–—;]|to|, ) ?<?(\d+(?:[.,]\d+)?)[\])]? ?\D{0,4}"
)
_LABELS = ("group", "treatment", "factors", "block", "pond", "tag")


def assembled(files: Files, as_read: Table, recipe: Recipe) -> Table:
    """Reshaped, and with all but its logs joined on."""
    table = with_more(files, reshaped(as_read, recipe), recipe)
    for join in recipe.joins:
        if join.role == "stocking":
            table = with_stocking(table, table_to_join(files, join, recipe), join)
    return table


def in_their_roles(table: Table, recipe: Recipe) -> Table:
    """With each column read as its role calls for."""
    time, size = (find_column(table, name or "") for name in (recipe.time, recipe.size))
    size = as_size(size) or size
    if recipe.units_in and not recipe.measures:
        size = with_units(size, find_column(table, recipe.units_in))
    table = with_spreads(table.with_columns(size), size)
    named = {r: [find_column(table, n) for n in names] for r, names in recipe.roles().items()}
    if recipe.merge_labels:
        names = {column.name for role in _LABELS for column in named.get(role, ())}
        table = table.with_columns(*(with_one_spelling(table.columns[name]) for name in names))
    if time.kind == "text":
        table = table.with_columns(as_time(time, recipe) or time)
    if recipe.dragged and time.kind == "date":
        ponds = [table.columns[name] for name in recipe.pond or ()]
        codes = names_of(ponds).factorize()[0] if ponds else np.zeros(len(table.index))
        table = table.with_columns(undragged(time, codes))
    return a_row_for_each_animal(table, *named["tally"]) if recipe.tally else table


def with_spreads(table: Table, size: Column) -> Table:
    """With a column for what follows the ± in the sizes."""
    name, spreads = spread_name(size), spreads_in(size.cells)
    if spreads is None or name in table.columns:
        return table
    note = f"What follows each ± in {quoted(size.name)} is its spread: check that it is an SD."
    return table.with_columns(replace(typed(name, spreads), notes=(note,)))


def spread_name(size: Column) -> str:
    return f"{size.name} ±"


def as_size(column: Column) -> Column | None:
    """Classes such as 10–12, as their middles."""
    if column.kind != "text" or not any(map(_CLASS.fullmatch, column.cells.iloc[:3])):
        return None

    def middle(cell: str) -> float:
        found = _CLASS.fullmatch(cell)
        return sum(float(end.replace(",", ".")) for end in found.groups()) / 2 if found else np.nan

    values = per_distinct(column.cells, lambda cells: cells.map(middle).astype(float))
    note = f"Each class in {quoted(column.name)} is taken at its middle."
    return replace(column, kind="number", values=values, notes=(*column.notes, note))


def a_row_for_each_animal(table: Table, tally: Column) -> Table:
    counts = tally.values.fillna(0).to_numpy() if tally.kind == "number" else np.array([-1])
    if (counts < 0).any() or (counts % 1).any() or not counts.any():
        raise DataError(f"{quoted(tally.name)} does not hold numbers of animals. Choose another.")
    require_room(int(min(counts.sum(), 1e15)), len(table.columns))
    # A count that cannot be read keeps its row, with no size, so that it is listed.
    unread = (tally.values.isna() & (tally.cells != "")).to_numpy()
    rows = np.repeat(np.arange(len(counts)), np.where(unread, 1, counts).astype(int))
    copy = np.arange(len(rows)) - np.searchsorted(rows, rows)
    step = (int(table.index.max()) // PART + 1) * PART
    animals = table.taken(np.where(unread[rows], -1, rows), table.index[rows] + copy * step)
    return animals.with_columns(tally.taken(rows, animals.index))
