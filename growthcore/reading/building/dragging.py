"""Dates that rise on every row, because a spreadsheet counted up as a cell was dragged down."""

from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.reading.tables.table import Column
from growthcore.records.rows import PART
from growthcore.records.units import MONTHS_IN_A_YEAR
from growthcore.text import paragraph, quoted, say, say_plural

# So many dates in a row may well be true daily samplings.
_LONGEST_TRUE_RUN = 4


def dragged_from(dates: Column, ponds: np.ndarray) -> np.ndarray:
    """Give for each row the position of the row that its date was dragged from, or its own."""
    continues = _continues_a_drag(dates, ponds)
    starts_a_run = np.r_[True, ~continues]
    run = np.cumsum(starts_a_run) - 1
    first_of_run = np.flatnonzero(starts_a_run)[run]
    is_dragged = np.bincount(run)[run] > _LONGEST_TRUE_RUN
    return np.where(is_dragged, first_of_run, np.arange(len(run)))


def _continues_a_drag(dates: Column, ponds: np.ndarray) -> np.ndarray:
    """Tell for each row after the first whether its date is one step of a drag from the last.

    Dragging a cell adds a day, a month or a year on every row. To a date typed as 20250331 it
    adds 1.
    """
    days = dates.values.to_numpy(dtype="datetime64[D]")
    months = days.astype("datetime64[M]")
    is_next_day = np.diff(days) == np.timedelta64(1)
    is_same_day_of_month = np.diff(days - months) == np.timedelta64(0)
    is_next_month_or_year = is_same_day_of_month & np.isin(
        np.diff(months).astype(int), (1, MONTHS_IN_A_YEAR)
    )
    continues: np.ndarray = (is_next_day | is_next_month_or_year) & (ponds[1:] == ponds[:-1])

    if dates.cells.iloc[0].isdecimal():
        counts_up = np.diff(pd.to_numeric(dates.cells, errors="coerce").to_numpy(dtype=float)) == 1
        # A count that runs past the end of the month is a drag, whichever pond it is beside.
        run = np.cumsum(np.r_[True, ~counts_up])
        continues |= counts_up & np.isin(run, run[np.isnat(days)])[1:]

    # The run may happen to end the day before the next sampling, whose date is repeated.
    continues[:-1] &= (days[2:] != days[1:-1]) | (ponds[2:] != ponds[1:-1])
    return continues


def undo_dragging(column: Column, ponds: np.ndarray) -> Column:
    """Give each dragged row the date that it was dragged from, and note that."""
    sources = dragged_from(column, ponds)
    moved = column.cells.index[sources != np.arange(len(sources))]
    if moved.empty:
        return column
    note = paragraph(
        say(
            "{column} goes up on every row, as when a cell is dragged down.",
            column=quoted(column.name),
        ),
        say_plural(
            "From row {row}, {n} row takes the date that it was dragged from.",
            "From row {row}, {n} rows take the date that they were dragged from.",
            len(moved),
            row=str(moved[0] % PART),
        ),
    )
    return replace(column.taken(sources, column.cells.index), notes=(*column.notes, note))
