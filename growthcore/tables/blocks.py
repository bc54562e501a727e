"""Dates and ponds that are written only on the first row of each block."""

import re
from dataclasses import replace

import numpy as np

from growthcore.tables.grid import quoted
from growthcore.tables.markers import names_a_place, names_a_time
from growthcore.tables.table import Column

_OCCASIONAL = re.compile(r"mort|death|dead|harvest|note|comment|remark|recap|tag|sex")


def filled_down(columns: dict[str, Column]) -> dict[str, Column]:
    """The columns, with blanks that mean "as above" filled in. Measurements never are."""
    filled, leading = {}, True
    for name, column in columns.items():
        leading &= column.kind != "number"
        is_time = column.kind == "date" or (
            column.kind == "number" and names_a_time(column.meaning)
        )
        is_key = is_time or leading or names_a_place(column.meaning)
        if is_key and not _OCCASIONAL.search(column.meaning) and _in_blocks(column, is_time):
            column = _repeated(column)
        filled[name] = column
    return filled


def _in_blocks(column: Column, is_time: bool) -> bool:
    written = (column.cells != "").to_numpy()
    if not written[0] or (written[:-1] & ~written[1:]).sum() <= written.sum() / 2:
        return False
    cells = column.cells[written].to_numpy()
    adjacent = np.diff(np.flatnonzero(written)) == 1
    if (adjacent & (cells[1:] == cells[:-1])).sum() > len(cells) / 20:
        return False
    if not is_time or len(cells) < 2:
        return True
    # Ages read for only some of the fish come in no order, and samplings do.
    times = column.values[written].dropna().to_numpy()
    later, earlier = int((times[1:] > times[:-1]).sum()), int((times[1:] < times[:-1]).sum())
    return earlier <= later / 2 or later <= earlier / 10


def _repeated(column: Column) -> Column:
    written = (column.cells != "").to_numpy()
    heads = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
    index, units = column.cells.index, column.cell_units
    note = f"{quoted(column.name)} is written once for each block of rows, and was filled down."
    return replace(
        column,
        cells=column.cells.take(heads).set_axis(index),
        values=column.values.take(heads).set_axis(index),
        cell_units=None if units is None else units.take(heads).set_axis(index),
        notes=(*column.notes, note),
        unfilled=column,
    )
