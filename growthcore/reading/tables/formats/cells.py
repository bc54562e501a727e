"""Filled cells, gathered one by one, and laid out only once their extent is known to be small."""

from array import array
from collections.abc import Iterable
from datetime import datetime, time

import numpy as np

from growthcore.reading.tables.formats.sheet import Extent, Layout, Places, Sheet
from growthcore.reading.tables.formats.values import Value
from growthcore.reading.tables.grid import UNCALCULATED, column_letter
from growthcore.reading.tables.limits import MAX_COLUMNS, MAX_SHEET_CELLS, require_small_sheet

_CHEAP_CELLS = 200_000
_FAR_ROWS = 1_000
_FAR_COLUMNS = 25
_MOST_STRAYS = 20


class Cells:
    def __init__(self) -> None:
        self.layout = Layout()
        self.past_a_day: set[int] = set()
        """Columns with a time of 24 hours or more, which shows that their times are durations."""
        self._rows = array("q")
        self._columns = array("q")
        self._values: list[Value] = []
        self._blocks: list[tuple[range, range, Value]] = []

    def __bool__(self) -> bool:
        return bool(self._values or self._blocks)

    def add(self, row: int, column: int, value: Value) -> None:
        # One cell over the limit is enough for the sheet to be refused.
        if value != "" and len(self._values) <= MAX_SHEET_CELLS + _MOST_STRAYS:
            self._rows.append(row)
            self._columns.append(column)
            self._values.append(value)

    def repeat(self, rows: range, columns: range, value: Value) -> None:
        """A few bytes can repeat a cell a billion times, so its reach is checked first."""
        if len(rows) * len(columns) > _MOST_STRAYS:
            require_small_sheet(rows.stop, columns.stop)
            self._blocks.append((rows, columns, value))
            return
        for row in rows:
            for column in columns:
                self.add(row, column, value)

    def mark_uncalculated(self, places: Iterable[tuple[int, int]]) -> None:
        self._blocks += [(range(r, r + 1), range(c, c + 1), UNCALCULATED) for r, c in places]

    def sheet(self) -> Sheet:
        rows = np.asarray(self._rows, np.int64)
        columns = np.asarray(self._columns, np.int64)
        extent = extent_of(*self._with_blocks(rows, columns))
        values = extent.blank()
        top = extent.rows.start
        left = extent.columns.start
        kept = extent.holds(rows, columns)
        values[rows[kept] - top, columns[kept] - left] = np.array(self._values, dtype=object)[kept]
        for down, across, value in self._blocks:
            block = np.s_[
                down.start - top : down.stop - top, across.start - left : across.stop - left
            ]
            values[block] = np.array([value], dtype=object)
        for column in self.past_a_day.intersection(extent.columns):
            for row, value in enumerate(values[:, column - left]):
                if isinstance(value, time):
                    values[row, column - left] = (
                        datetime.combine(datetime.min, value) - datetime.min
                    )
        return Sheet(values, extent, self.layout)

    def _with_blocks(self, rows: Places, columns: Places) -> tuple[Places, Places]:
        """Adds each block's first cell, and its last often enough that it is never a stray."""
        first = [(down[0], across[0], 1) for down, across, _ in self._blocks]
        last = [
            (down[-1], across[-1], min(len(down) * len(across) - 1, _MOST_STRAYS + 1))
            for down, across, _ in self._blocks
        ]
        more_rows, more_columns, times = np.array(first + last, np.int64).reshape(-1, 3).T
        return np.r_[rows, more_rows.repeat(times)], np.r_[columns, more_columns.repeat(times)]


def extent_of(rows: Places, columns: Places) -> Extent:
    """The extent of these filled cells, less a few far ones that would make it costly."""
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
    """The last row, or column, before a gap that only a small minority of the cells lie beyond."""
    few = min(_MOST_STRAYS, len(places) // 2)
    last = np.sort(np.partition(places, -few - 1)[-few - 1 :])
    gaps = np.flatnonzero(np.diff(last) > gap)
    return int(last[gaps[0] if len(gaps) else -1])


def placeholders(empty: Iterable[tuple[int, int]], calculated: set[int]) -> list[tuple[int, int]]:
    """Which formulas, of those that hold 0 or nothing in a workbook that awaits calculation, have
    no true result: those outside the `calculated` columns, where other formulas have one."""
    return [(row, column) for row, column in empty if column not in calculated]
