"""Dates and ponds that are written only on the first row of each block."""

import re
from dataclasses import replace

import numpy as np

from growthcore.reading.tables.markers import PLACE_HEADER, TIME_HEADER
from growthcore.reading.tables.table import Column
from growthcore.text import quoted, say

_OCCASIONAL = re.compile(r"mort|death|dead|harvest|note|comment|remark|recap|tag|sex")


def filled_down(columns: dict[str, Column]) -> dict[str, Column]:
    """The columns, with blanks that mean "as above" filled in. Measurements never are."""
    keys = keys_among({name: (column, column.meaning) for name, column in columns.items()})
    return {
        name: _repeated(column) if name in keys and _in_blocks(column, keys[name]) else column
        for name, column in columns.items()
    }


def keys_among(columns: dict[str, tuple[Column, str]]) -> dict[str, bool]:
    """Of columns with these meanings, those that say when or where, and whether each is a time."""
    keys = {}
    leading = True
    for name, (column, meaning) in columns.items():
        leading &= column.kind != "number"
        is_time = column.kind == "date"
        is_time |= column.kind == "number" and bool(TIME_HEADER.fullmatch(meaning))
        is_key = is_time or leading or PLACE_HEADER.fullmatch(meaning)
        if is_key and not _OCCASIONAL.search(meaning):
            keys[name] = is_time
    return keys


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
    later = int((times[1:] > times[:-1]).sum())
    earlier = int((times[1:] < times[:-1]).sum())
    return earlier <= later / 2 or later <= earlier / 10


def _repeated(column: Column) -> Column:
    written = (column.cells != "").to_numpy()
    heads = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
    note = say(
        "{column} is written once for each block of rows, and was filled down.",
        column=quoted(column.name),
    )
    filled = column.taken(heads, column.cells.index)
    return replace(filled, notes=(*column.notes, note), unfilled=column)
