"""Makes one table from the files, and reads each of its columns as its role calls for."""

import re
from dataclasses import replace

import numpy as np

from growthcore.errors import DataError
from growthcore.reading.building.columns import find_column, names_of
from growthcore.reading.building.dragging import undo_dragging
from growthcore.reading.building.files import Files
from growthcore.reading.building.joining import table_to_join, with_more, with_stocking
from growthcore.reading.building.labels import with_one_spelling
from growthcore.reading.building.name_parts import with_name_parts
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.building.reshaping import reshape_table, with_units
from growthcore.reading.building.stacking import offset_after, require_room
from growthcore.reading.building.text_times import as_time
from growthcore.reading.tables.columns import typed_column
from growthcore.reading.tables.grid import per_distinct
from growthcore.reading.tables.numbers import spreads_in
from growthcore.reading.tables.table import BLANK_POSITION, Column, Table
from growthcore.text import quoted, say

# A class of sizes, such as "10–12", "[10, 12)" or "10 to <12 cm".
_CLASS = re.compile(
    r"[\[(]?(\d+(?:[.,]\d+)?) ?(?:[-–—;]|to|, ) ?<?(\d+(?:[.,]\d+)?)[\])]? ?\D{0,4}"
)
_LABEL_ROLES = ("group", "treatment", "factors", "block", "pond", "tag")
# Far above any limit on rows, and still safe to turn into an integer.
_HUGE_COUNT = 1e15
# So many cells are enough to see that a column holds no classes.
_CELLS_TRIED = 3


def assemble_table(files: Files, as_read: Table, recipe: Recipe) -> Table:
    """Reshape the table, and join on all the other tables but the logs."""
    table = with_more(files, reshape_table(as_read, recipe), recipe)
    for join in recipe.joins:
        if join.role == "stocking":
            table = with_stocking(table, table_to_join(files, join, recipe), join)
    return with_name_parts(table, recipe.named_columns())


def in_their_roles(table: Table, recipe: Recipe) -> Table:
    """Read each column as its role calls for: classes as sizes, text as times, and so on."""
    time = find_column(table, recipe.time or "")
    size = find_column(table, recipe.size or "")
    size = as_size(size) or size
    if recipe.units_in and not recipe.measures:
        size = with_units(size, find_column(table, recipe.units_in))
    table = _with_spreads(table.with_columns(size), size)

    by_role = {
        role: [find_column(table, name) for name in names] for role, names in recipe.roles().items()
    }
    if recipe.merge_labels:
        names = {column.name for role in _LABEL_ROLES for column in by_role.get(role, ())}
        table = table.with_columns(*(with_one_spelling(table.columns[name]) for name in names))
    if time.kind == "text":
        table = table.with_columns(as_time(time, recipe) or time)
    if recipe.dragged and time.kind == "date":
        ponds = [table.columns[name] for name in recipe.pond or ()]
        pond_codes = names_of(ponds).factorize()[0] if ponds else np.zeros(len(table.index))
        table = table.with_columns(undo_dragging(time, pond_codes))
    if recipe.tally:
        table = a_row_for_each_animal(table, by_role["tally"][0])
    return table


def _with_spreads(table: Table, size: Column) -> Table:
    """Add a column for what follows the ± in the sizes, if they have one."""
    name = spread_name(size)
    spreads = spreads_in(size.cells)
    if spreads is None or name in table.columns:
        return table
    note = say(
        "What follows each ± in {column} is its spread. Check that it is an SD.",
        column=quoted(size.name),
    )
    return table.with_columns(replace(typed_column(name, spreads), notes=(note,)))


def spread_name(size: Column) -> str:
    """Name the column that is made from what follows the ± in a column of sizes."""
    return f"{size.name} ±"


def as_size(column: Column) -> Column | None:
    """Read classes such as 10–12 as their middles. Give None if the column holds no classes."""
    if column.kind != "text" or not any(map(_CLASS.fullmatch, column.cells.iloc[:_CELLS_TRIED])):
        return None
    values = per_distinct(column.cells, lambda cells: cells.map(_middle_of_class).astype(float))
    note = say("Each class in {column} is taken at its middle.", column=quoted(column.name))
    return replace(column, kind="number", values=values, notes=(*column.notes, note))


def _middle_of_class(cell: str) -> float:
    match = _CLASS.fullmatch(cell)
    if match is None:
        return np.nan
    return sum(float(end.replace(",", ".")) for end in match.groups()) / 2


def a_row_for_each_animal(table: Table, tally: Column) -> Table:
    """Repeat each row as many times as `tally` counts animals of its size."""
    if not _holds_counts(tally):
        raise DataError(
            say(
                "{column} does not hold numbers of animals. Choose another.",
                column=quoted(tally.name),
            )
        )
    counts = tally.values.fillna(0).to_numpy()
    require_room(int(min(counts.sum(), _HUGE_COUNT)), len(table.columns))

    # A count that cannot be read keeps its row, with no size, so that it is listed as left out.
    is_unread = (tally.values.isna() & (tally.cells != "")).to_numpy()
    positions = np.repeat(np.arange(len(counts)), np.where(is_unread, 1, counts).astype(int))
    copy_number = np.arange(len(positions)) - np.searchsorted(positions, positions)
    index = table.index[positions] + copy_number * offset_after(table.index)
    animals = table.taken(np.where(is_unread[positions], BLANK_POSITION, positions), index)
    return animals.with_columns(tally.taken(positions, animals.index))


def _holds_counts(column: Column) -> bool:
    """Whether a column holds whole numbers, none of them negative and not all of them 0."""
    if column.kind != "number":
        return False
    counts = column.values.fillna(0).to_numpy()
    return bool(counts.any() and not (counts < 0).any() and not (counts % 1).any())
