"""The lines under a table that only sign it off, such as “Checked by: Ana”."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from growthcore.arrays import Mask
from growthcore.reading.tables.blocks import FIELD, kind_of_cell
from growthcore.reading.tables.grid import BLANK, DATE, NUMBER, WORD
from growthcore.reading.tables.markers import is_a_sign_off
from growthcore.records.rows import PART

# A footer has no more lines than this.
_MOST_LINES = 8
# A number behind a sign, such as <5, ~12 or [10, 12).
_MARKED_NUMBER = re.compile(r"\W+\d")


def footer_rows(body: pd.DataFrame, value_columns: Collection[int]) -> Mask:
    """Mark the rows of the footer. Tables that were gathered as one may each have their own."""
    rows = body.index.to_numpy()
    holds_values = body.columns.isin(list(value_columns))
    stops = np.append(np.flatnonzero(np.diff(rows // PART)) + 1, len(rows))
    # Only the last lines of each table are looked at, with the one above them.
    starts = np.maximum(np.append(0, stops[:-1]), stops - _MOST_LINES - 1)
    feet = [np.arange(start, stop) for start, stop in zip(starts, stops, strict=True)]
    cells = body.iloc[np.concatenate(feet)].to_numpy(dtype=object)

    is_footer = np.zeros(len(rows), dtype=bool)
    for foot, lines in zip(feet, np.split(cells, np.cumsum(stops - starts)[:-1]), strict=True):
        is_footer[foot[_first_line_of_footer(lines, rows[foot], holds_values) :]] = True
    return is_footer


def _first_line_of_footer(lines: np.ndarray, rows: np.ndarray, holds_values: Mask) -> int:
    """Find where the footer starts among a table's last lines. With none, give their number.

    A sign-off may have names and dates under it. A remark, such as “Note: rain” or words after a
    blank row, may have only words, since a log's last entries can be a date and a word.
    """
    first = len(lines)
    has_dated_entry = False
    for line in range(len(lines) - 1, 0, -1):
        kinds = np.array([_kind(cell) for cell in lines[line]])
        opening = next(filter(None, lines[line]), "")
        if (kinds == NUMBER).any():
            break
        if is_a_sign_off(opening):
            first = line
            has_dated_entry = False
            continue
        is_field = bool(FIELD.fullmatch(opening))
        has_dated_entry |= not is_field and bool((kinds == DATE).any())
        follows_a_gap = rows[line] - rows[line - 1] > 1
        is_unlike_a_row = (kinds != BLANK).sum() == 1 or (kinds[holds_values] == WORD).any()
        is_remark = is_field or (follows_a_gap and is_unlike_a_row)
        # In a table of words alone, nothing tells a remark from a row.
        if is_remark and not has_dated_entry and holds_values.any():
            first = line
    return first


def _kind(cell: str) -> int:
    """Tell the kind of a cell, and count a number that has a sign before it as a number."""
    return NUMBER if _MARKED_NUMBER.match(cell) else kind_of_cell(cell)
