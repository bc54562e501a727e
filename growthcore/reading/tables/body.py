"""The rows under the header: which are measurements, and whether they line up with it."""

import numpy as np
import pandas as pd

from growthcore.arrays import Mask
from growthcore.errors import DataError
from growthcore.reading.tables.grid import Grid, first_row, matches, per_distinct, positions
from growthcore.reading.tables.header import Header, all_words
from growthcore.reading.tables.markers import STATISTIC, TOTAL
from growthcore.reading.tables.numbers import read_numbers, values_with
from growthcore.reading.words import version_1

_FOOT_ROWS = 8
_HAS_NO_DIGIT_FIRST = r"[^0-9+-].*"


def rows_to_set_aside(body: pd.DataFrame, header: Header) -> pd.Series:
    """The reason, for each row that is not a measurement."""
    reasons = {
        **dict.fromkeys(body.index[_summaries(body, header)], "A total or a summary"),
        **dict.fromkeys(_repeated_headers(body, header), "Repeats the header"),
    }
    return pd.Series(reasons, index=pd.Index(sorted(reasons), dtype=int), dtype="str")


def _summaries(body: pd.DataFrame, header: Header) -> Mask:
    found = np.zeros(len(body), dtype=bool)
    values = [position for position in header.value_columns if position in body]
    total, statistic = TOTAL, STATISTIC
    if version_1.in_use():
        total, statistic = version_1.TOTAL, version_1.STATISTIC
    for position in positions(body):
        cells = body[position]
        # Comparing is cheap, and rules out every cell that starts with a digit.
        labelled = (cells >= (":" if position in values else "")).to_numpy(copy=True)
        if labelled.any():
            labelled[labelled] = matches(cells[labelled], f"{total}|{statistic}")
        if not labelled.any() or labelled.mean() > 0.5:
            continue
        rows = body[labelled]
        # Only a row's first words label it: "total loss" in a notes column does not.
        before = rows[[p for p in positions(rows) if p < position]]
        leads = (before == "").all(axis="columns").to_numpy()
        if position in values:
            found[labelled] |= leads | (position == values[0])
            continue
        # A pond may be called Max, and a treatment Media, but they have times and they recur.
        full = [p for p in values if (body.loc[~labelled, p] != "").all()]
        has_gap = (rows[full] == "").any(axis="columns").to_numpy()
        at_foot = np.flatnonzero(labelled) >= len(body) - _FOOT_ROWS
        once = ~rows[position].duplicated(keep=False).to_numpy()
        only_at_foot = at_foot & once & (rows.index > body.index[~labelled].max())
        found[labelled] |= leads & (matches(rows[position], total) | has_gap | only_at_foot)
    found[-1] |= _last_row_sums_the_rest(body[values])
    return found


def _last_row_sums_the_rest(values: pd.DataFrame) -> bool:
    """A totals row that has no label."""
    filled = [position for position in values if values[position].iloc[-1] != ""]
    if len(values) < 6 or len(filled) < 2:
        return False
    for position in filled:
        first = values_with(read_numbers(values[position].iloc[[*range(5), -1]]), "point")
        if not first.iloc[-1] >= first.iloc[:-1].sum():
            return False
        numbers = values_with(read_numbers(values[position]), "point")
        if not np.isclose(numbers.iloc[-1], numbers.iloc[:-1].sum(), rtol=1e-4, atol=0):
            return False
    return True


def _repeated_headers(body: pd.DataFrame, header: Header) -> list[int]:
    """Rows that repeat the header. A different header means a second table, which is refused."""
    named = [p for p in header.value_columns if p in body and p in header.names]
    is_worded = np.full(len(body), bool(named))
    for position in named:
        cells = body[position][is_worded]
        is_worded[is_worded] = ((cells >= ":") | (cells < "+")) & (cells != "")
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
        elif len(set(texts)) == len(texts) > 1 and _starts_a_table(body[named], same[0]):
            raise DataError(
                f"A second table with different headers starts at row {same[0]}. Put it on a "
                "sheet of its own, or give both tables the same columns in the same order."
            )
    return repeats


def _starts_a_table(values: pd.DataFrame, row: int) -> bool:
    below = values[values.index > row].iloc[:2]
    return any(not matches(below[p], f"|{_HAS_NO_DIGIT_FIRST}").all() for p in below)


def require_aligned(grid: Grid, body: pd.DataFrame, header: Header) -> None:
    """Refuses text whose cells have slid sideways, as 12,5 does in a comma-separated file."""
    if grid.widths is None or header.row is None:
        return
    width = int(grid.widths[header.row])
    widths = grid.widths.reindex(body.index) if grid.widths.nunique() > 1 else None
    if widths is None:
        return
    if grid.separator == " ":
        if (uneven := widths.index[(widths != width) & (widths > 1)]).size:
            raise DataError(
                f"Row {uneven[0]} has {widths[uneven[0]]} cells and the header has {width}. With "
                "only spaces between them, they cannot be matched. Save the data as .csv or .xlsx."
            )
        return
    beyond = body[[p for p in positions(body) if p >= width]]
    spilt = (beyond != "").any(axis="columns")
    if not spilt.any():
        return
    # A remark typed beside the table is harmless. It is no number, and displaces nothing.
    last = max(position for position in positions(body) if position < width)
    numeric = _is_number(body[last])
    displaced = spilt & (spilt.all() | (numeric != (numeric.loc[~spilt].mean() > 0.5)))
    for position in beyond:
        displaced |= _is_number(beyond[position])
    if displaced.any():
        row = first_row(displaced)
        raise DataError(
            f"Row {row} has {widths[row]} cells and the header has {width}. If a number or a name "
            "in it contains the separator, as 12,5 does, put it in quotation marks or save the "
            "data as .xlsx; otherwise give every column a header."
        )


def _is_number(cells: pd.Series) -> pd.Series:
    return per_distinct(cells, lambda values: values_with(read_numbers(values), "point").notna())
