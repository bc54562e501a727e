"""The rows under the header: which are measurements, and whether they line up with it."""

import numpy as np
import pandas as pd

from growthcore.arrays import Mask
from growthcore.errors import DataError
from growthcore.reading.tables.footers import footer_rows
from growthcore.reading.tables.grid import Grid, first_row, matches, per_distinct, positions
from growthcore.reading.tables.header import Header, all_words
from growthcore.reading.tables.markers import STATISTIC, TOTAL
from growthcore.reading.tables.numbers import read_numbers, values_with
from growthcore.reading.tables.table import SetAside
from growthcore.reading.words import version_1
from growthcore.text import paragraph, say, say_plural

# A label this near the end of the table may be that of a summary.
_FOOT_ROWS = 8
# In a shorter table, the last row could equal the sum of the others by chance.
_FEWEST_ROWS_SUMMED = 5
# A typed total may be rounded.
_SUM_TOLERANCE = 1e-4
_BLANK_OR_WORD = r"|[^0-9+-].*"
# Every cell that starts with a digit sorts before this, and comparing is cheaper than matching.
_AFTER_DIGITS = ":"
# No cell that starts with a sign or a digit sorts before this.
_FIRST_SIGN = "+"
# What holds in more than this share of the rows is usual in the table, and marks no odd row.
_MOST_ROWS = 0.5


def rows_to_set_aside(body: pd.DataFrame, header: Header) -> pd.Series:
    """Give a `SetAside` code for each row that is not a measurement."""
    codes = {}
    if not version_1.in_use() and (is_footer := footer_rows(body, header.value_columns)).any():
        codes = dict.fromkeys(body.index[is_footer], SetAside.FOOTER)
        body = body[~is_footer]
    codes |= {
        **dict.fromkeys(body.index[_summaries(body, header)], SetAside.SUMMARY),
        **dict.fromkeys(_repeated_headers(body, header), SetAside.REPEATED_HEADER),
    }
    return pd.Series(codes, index=pd.Index(sorted(codes), dtype=int), dtype=object)


def _summaries(body: pd.DataFrame, header: Header) -> Mask:
    """Mark the rows of totals, means and other statistics."""
    is_summary = np.zeros(len(body), dtype=bool)
    value_columns = [position for position in header.value_columns if position in body]
    total = version_1.TOTAL if version_1.in_use() else TOTAL
    statistic = version_1.STATISTIC if version_1.in_use() else STATISTIC
    for position in positions(body):
        cells = body[position]
        holds_values = position in value_columns
        labelled = (cells >= (_AFTER_DIGITS if holds_values else "")).to_numpy(copy=True)
        if labelled.any():
            labelled[labelled] = matches(cells[labelled], f"{total}|{statistic}")
        # If most rows have such a word, it is an ordinary name.
        if not labelled.any() or labelled.mean() > _MOST_ROWS:
            continue
        rows = body[labelled]
        # Only a row's first words label it: "total loss" in a notes column does not.
        before = rows[[other for other in positions(rows) if other < position]]
        comes_first = (before == "").all(axis="columns").to_numpy()
        if holds_values:
            is_summary[labelled] |= comes_first | (position == value_columns[0])
        else:
            is_unlike_the_rest = _unlike_measurements(body, labelled, position, value_columns)
            is_summary[labelled] |= comes_first & (
                matches(rows[position], total) | is_unlike_the_rest
            )
    is_summary[-1] |= _last_row_sums_the_rest(body[value_columns])
    return is_summary


def _unlike_measurements(
    body: pd.DataFrame, labelled: Mask, position: int, value_columns: list[int]
) -> Mask:
    """Mark the labelled rows that lack a value that all others have, or stand alone at the foot.

    A pond may be called Max, and a treatment Media, but their rows are complete and they recur.
    """
    rows = body[labelled]
    always_filled = [
        column for column in value_columns if (body.loc[~labelled, column] != "").all()
    ]
    has_gap = (rows[always_filled] == "").any(axis="columns").to_numpy()
    at_foot = np.flatnonzero(labelled) >= len(body) - _FOOT_ROWS
    comes_once = ~rows[position].duplicated(keep=False).to_numpy()
    follows_the_rest = rows.index > body.index[~labelled].max()
    return np.asarray(has_gap | (at_foot & comes_once & follows_the_rest))


def _last_row_sums_the_rest(values: pd.DataFrame) -> bool:
    """Whether the last row is one of totals, although it has no label."""
    filled = [position for position in values if values[position].iloc[-1] != ""]
    if len(values) <= _FEWEST_ROWS_SUMMED or len(filled) < 2:
        return False
    for position in filled:
        # The first few rows rule most tables out, and save reading the whole column.
        few = _as_numbers(values[position].iloc[[*range(_FEWEST_ROWS_SUMMED), -1]])
        if not few.iloc[-1] >= few.iloc[:-1].sum():
            return False
        numbers = _as_numbers(values[position])
        if not np.isclose(numbers.iloc[-1], numbers.iloc[:-1].sum(), rtol=_SUM_TOLERANCE, atol=0):
            return False
    return True


def _repeated_headers(body: pd.DataFrame, header: Header) -> list[int]:
    """List the rows that repeat the header. Raise a DataError at a second, different header."""
    named = [
        position
        for position in header.value_columns
        if position in body and position in header.names
    ]
    is_worded = np.full(len(body), bool(named))
    for position in named:
        cells = body[position][is_worded]
        is_worded[is_worded] = ((cells >= _AFTER_DIGITS) | (cells < _FIRST_SIGN)) & (cells != "")
        if not is_worded.any():
            break
    if not is_worded.any():
        return []

    rows = body[is_worded]
    expected = [header.names[position].lower() for position in named]
    repeats = []
    distinct = rows[named].drop_duplicates()
    for _, cells in distinct[all_words(distinct)].iterrows():
        same = rows.index[(rows[named] == cells).all(axis="columns")]
        texts = [" ".join(cell.lower().split()) for cell in cells]
        if all(name.startswith(text) for name, text in zip(expected, texts, strict=True)):
            repeats += same.tolist()
        elif len(set(texts)) == len(texts) > 1 and _has_values_below(body[named], same[0]):
            raise DataError(
                say(
                    "A second table with different headers starts at row {row}. Put it on a sheet "
                    "of its own, or give both tables the same columns in the same order.",
                    row=str(same[0]),
                )
            )
    return repeats


def _has_values_below(values: pd.DataFrame, row: int) -> bool:
    """Whether either of the next two rows holds a number or a date."""
    below = values[values.index > row].iloc[:2]
    return any(not matches(below[position], _BLANK_OR_WORD).all() for position in below)


def require_aligned(grid: Grid, body: pd.DataFrame, header_row: int | None) -> None:
    """Raise a DataError if cells have slid sideways, as 12,5 makes them do in a CSV file."""
    if grid.widths is None or header_row is None or grid.widths.nunique() <= 1:
        return
    width = int(grid.widths[header_row])
    widths = grid.widths.reindex(body.index)
    if grid.separator == " ":
        is_misaligned = (widths != width) & (widths > 1)
        cure = say(
            "With only spaces between them, they cannot be matched. Save the data as .csv or .xlsx."
        )
    else:
        is_misaligned = _is_displaced(body, width)
        cure = say(
            "If a number or a name in it contains the separator, as 12,5 does, put it in "
            "quotation marks or save the data as .xlsx. Otherwise, give every column a header."
        )
    if is_misaligned.any():
        row = first_row(is_misaligned)
        problem = say_plural(
            "Row {row} has {n} cell and the header has {width}.",
            "Row {row} has {n} cells and the header has {width}.",
            int(widths[row]),
            row=str(row),
            width=width,
        )
        raise DataError(paragraph(problem, cure))


def _is_displaced(body: pd.DataFrame, width: int) -> pd.Series:
    """Mark the rows whose cells were pushed beyond the header's last column."""
    beyond = body[[position for position in positions(body) if position >= width]]
    spills: pd.Series = (beyond != "").any(axis="columns")
    if not spills.any():
        return spills
    # A remark typed beside the table is harmless. It is no number, and displaces nothing.
    last = max(position for position in positions(body) if position < width)
    ends_in_number = _is_number(body[last])
    usually_ends_in_number = ends_in_number.loc[~spills].mean() > _MOST_ROWS
    displaced: pd.Series = spills & (spills.all() | (ends_in_number != usually_ends_in_number))
    for position in beyond:
        displaced |= _is_number(beyond[position])
    return displaced


def _as_numbers(cells: pd.Series) -> pd.Series:
    """Read cells as numbers, taking any doubtful mark for a decimal point."""
    return values_with(read_numbers(cells), "point")


def _is_number(cells: pd.Series) -> pd.Series:
    """Mark the cells that can be read as numbers."""
    return per_distinct(cells, lambda values: _as_numbers(values).notna())
