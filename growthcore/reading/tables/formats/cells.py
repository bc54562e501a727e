"""Filled cells, gathered one by one, and laid out only once their extent is known to be small."""

from array import array
from collections.abc import Iterable
from datetime import datetime, time
from itertools import repeat
from typing import NamedTuple

import numpy as np

from growthcore.reading.tables.formats.sheet import Extent, Layout, Places, Sheet
from growthcore.reading.tables.formats.values import Value
from growthcore.reading.tables.grid import UNCALCULATED, column_letter
from growthcore.reading.tables.limits import MAX_COLUMNS, MAX_SHEET_CELLS, require_small_sheet

# A sheet of up to this many cells costs so little that it is read whole, strays and all.
_CHEAP_CELLS = 200_000
# No table has gaps this wide, so a few cells beyond one were typed there by accident.
_FAR_ROWS = 1_000
_FAR_COLUMNS = 25
# More far cells than this are no accident.
_MOST_STRAYS = 20


class _Block(NamedTuple):
    """A rectangle of cells that all have one value."""

    rows: range
    columns: range
    value: Value


class Cells:
    """The filled cells of one sheet, while it is being read."""

    def __init__(self) -> None:
        self.layout = Layout()
        self.past_a_day: set[int] = set()
        """Columns with a time of 24 hours or more, which shows that their times are durations."""
        self._rows = array("q")
        self._columns = array("q")
        self._values: list[Value] = []
        self._blocks: list[_Block] = []

    def __bool__(self) -> bool:
        return bool(self._values or self._blocks)

    def add(self, row: int, column: int, value: Value) -> None:
        """Keep one cell, unless it is blank."""
        # One cell over the limit is enough for the sheet to be refused.
        if value != "" and len(self._values) <= MAX_SHEET_CELLS + _MOST_STRAYS:
            self._rows.append(row)
            self._columns.append(column)
            self._values.append(value)

    def repeat(self, rows: range, columns: range, value: Value) -> None:
        """Fill a rectangle with one value.

        A few bytes can repeat a cell a billion times, so its reach is checked first.
        """
        if len(rows) * len(columns) > _MOST_STRAYS:
            require_small_sheet(rows.stop, columns.stop)
            self._blocks.append(_Block(rows, columns, value))
            return
        for row in rows:
            for column in columns:
                self.add(row, column, value)

    def mark_uncalculated(self, places: Iterable[tuple[int, int]]) -> None:
        """Mark the cells at these rows and columns as formulas without a result."""
        for row, column in places:
            self._blocks.append(
                _Block(range(row, row + 1), range(column, column + 1), UNCALCULATED)
            )

    def sheet(self) -> Sheet:
        """Lay the cells out. Raise a DataError if they reach too far."""
        rows = np.asarray(self._rows, np.int64)
        columns = np.asarray(self._columns, np.int64)
        extent = extent_of(*self._with_blocks(rows, columns))
        values = extent.blank()
        kept = extent.holds(rows, columns)
        values[extent.offsets(rows[kept], columns[kept])] = np.array(self._values, object)[kept]
        for block in self._blocks:
            values[extent.area(block.rows, block.columns)] = np.array([block.value], object)
        for column in self.past_a_day.intersection(extent.columns):
            _make_times_durations(values[:, column - extent.columns.start])
        return Sheet(values, extent, self.layout)

    def _with_blocks(self, rows: Places, columns: Places) -> tuple[Places, Places]:
        """Add the first and the last cell of each block to these places, for `extent_of`.

        `extent_of` drops up to `_MOST_STRAYS` far cells as typed by accident. A large block is no
        accident, so its last cell is listed more often than that. That costs far less than
        listing every cell of the block.
        """
        corner_rows = array("q")
        corner_columns = array("q")
        for block in self._blocks:
            other_cells = len(block.rows) * len(block.columns) - 1
            copies = min(other_cells, _MOST_STRAYS + 1)
            corner_rows.extend([block.rows[0], *repeat(block.rows[-1], copies)])
            corner_columns.extend([block.columns[0], *repeat(block.columns[-1], copies)])
        return np.concatenate([rows, corner_rows]), np.concatenate([columns, corner_columns])


def _make_times_durations(column: np.ndarray) -> None:
    """Replace each time of day in a column with the time since midnight."""
    for row, value in enumerate(column):
        if isinstance(value, time):
            column[row] = datetime.combine(datetime.min, value) - datetime.min


def extent_of(rows: Places, columns: Places) -> Extent:
    """Give the extent of these filled cells, less a few far ones that would make it costly."""
    if not len(rows):
        return Extent(range(0), range(0))
    if min(rows.min(), columns.min()) < 0:
        raise ValueError("a cell lies before the start of its sheet")
    height = int(rows.max()) + 1
    width = int(columns.max()) + 1
    strays: tuple[str, ...] = ()
    if height * width > _CHEAP_CELLS or width > MAX_COLUMNS:
        far = (rows > _last_near(rows, _FAR_ROWS)) | (columns > _last_near(columns, _FAR_COLUMNS))
        if far.any() and not far.all():
            places = sorted(set(zip(rows[far].tolist(), columns[far].tolist(), strict=True)))
            strays = tuple(f"{column_letter(column)}{row + 1}" for row, column in places)
            rows = rows[~far]
            columns = columns[~far]
            height = int(rows.max()) + 1
            width = int(columns.max()) + 1
    require_small_sheet(height, width)
    return Extent(range(int(rows.min()), height), range(int(columns.min()), width), strays)


def _last_near(places: Places, gap: int) -> int:
    """Find the last row, or column, before a gap that only a few of the cells lie beyond."""
    most_beyond = min(_MOST_STRAYS, len(places) // 2)
    # Only the farthest few are sorted, with the one before them.
    count = most_beyond + 1
    farthest = np.sort(np.partition(places, -count)[-count:])
    before_gaps = farthest[:-1][np.diff(farthest) > gap]
    return int(before_gaps[0] if len(before_gaps) else farthest[-1])


def uncalculated_formulas(
    zero_or_blank: Iterable[tuple[int, int]], columns_with_results: set[int]
) -> list[tuple[int, int]]:
    """List the formulas that have no true result, in a workbook that awaits calculation.

    `zero_or_blank` are the rows and columns of the formulas that hold 0 or nothing. That is a true
    result only in `columns_with_results`, where other formulas have been calculated.
    """
    return [(row, column) for row, column in zero_or_blank if column not in columns_with_results]
