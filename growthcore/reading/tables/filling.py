"""Dates and ponds that are written only on the first row of each block."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from growthcore.reading.tables.markers import PLACE_HEADER, TIME_HEADER
from growthcore.reading.tables.table import Column
from growthcore.text import quoted, say

# These are written only when there is something to say, so a blank does not mean "as above".
_OCCASIONAL = re.compile(r"mort|death|dead|harvest|note|comment|remark|recap|tag|sex")
# Whoever writes a name once for each block repeats it on the next row in at most one case of these.
_CELLS_PER_REPEAT = 20
# Samplings run forwards with at least this many steps for each step back, such as to a new pond.
_STEPS_PER_STEP_BACK = 2
# The newest sampling seldom comes first, so that order needs clearer evidence.
_STEPS_BACK_PER_STEP = 10


def fill_down_columns(columns: dict[str, Column]) -> dict[str, Column]:
    """Fill in the blanks that mean "as above". Those of measurements never do."""
    filled = dict(columns)
    for column in _times_and_labels(columns.values()):
        if _is_written_once_per_block(column):
            filled[column.name] = _repeat_into_blanks(column)
    return filled


def _times_and_labels(columns: Iterable[Column]) -> Iterator[Column]:
    """Find the columns that say when or where, and any text to the left of the first numbers."""
    is_before_numbers = True
    for column in columns:
        if column.kind == "number":
            is_before_numbers = False
        meaning = column.meaning
        if _OCCASIONAL.search(meaning):
            continue
        if is_before_numbers or _is_a_time(column) or PLACE_HEADER.fullmatch(meaning):
            yield column


def _is_a_time(column: Column) -> bool:
    """Whether a column holds dates, or numbers under a header such as "Day"."""
    if column.kind == "number":
        return TIME_HEADER.fullmatch(column.meaning) is not None
    return column.kind == "date"


def _is_written_once_per_block(column: Column) -> bool:
    """Whether a column starts with a value, and most of its values have blanks under them."""
    written = (column.cells != "").to_numpy()
    has_blank_below = written[:-1] & ~written[1:]
    if not written[0] or has_blank_below.sum() <= written.sum() / 2:
        return False
    cells = column.cells[written].to_numpy()
    are_adjacent = np.diff(np.flatnonzero(written)) == 1
    repeats = (are_adjacent & (cells[1:] == cells[:-1])).sum()
    if repeats > len(cells) / _CELLS_PER_REPEAT:
        return False
    if not _is_a_time(column) or len(cells) < 2:
        return True
    # Ages read for only some of the fish come in no order, and samplings do.
    return _are_in_order(column.values[written].dropna().to_numpy())


def _are_in_order(times: np.ndarray) -> bool:
    """Whether times mostly run forwards, or nearly always backwards."""
    steps = int((times[1:] > times[:-1]).sum())
    steps_back = int((times[1:] < times[:-1]).sum())
    return steps_back <= steps / _STEPS_PER_STEP_BACK or steps <= steps_back / _STEPS_BACK_PER_STEP


def _repeat_into_blanks(column: Column) -> Column:
    """Repeat each value in the blanks under it, and note that this was done."""
    written = (column.cells != "").to_numpy()
    last_written = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
    note = say(
        "{column} is written once for each block of rows, and was filled down.",
        column=quoted(column.name),
    )
    filled = column.taken(last_written, column.cells.index)
    return replace(filled, notes=(*column.notes, note), unfilled=column)
