"""A sheet's cells as text, before anything is known about what they mean."""

from collections.abc import Callable
from dataclasses import dataclass
from string import ascii_uppercase
from typing import TypeVar

import pandas as pd

from growthcore.arrays import Mask
from growthcore.text import Text

Result = TypeVar("Result", pd.Series, pd.DataFrame)

UNCALCULATED = "#UNCALCULATED!"
"""The text of a formula whose value the workbook does not hold."""

# The kinds of cell. They are plain numbers, so that numpy can count them.
# Numbers and dates are the values, and come last: `kind >= NUMBER` finds both.
BLANK, WORD, NUMBER, DATE = range(4)

# This many cells show whether a column's values repeat.
_SAMPLE_CELLS = 2_000
_INVISIBLE = "[\u200b\u200e\u200f\u2060\ufeff\u00ad]"
_SPACES = "[\\s\u00a0\u2009\u202f\u3000]+"


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells indexed by the file's own row numbers, in columns counted from 0. Blank is ''."""

    cells: pd.DataFrame
    separator: str | None = None
    widths: pd.Series | None = None
    """For text files, how many cells each row had."""
    stored_numbers: pd.DataFrame | None = None
    """For workbooks, which cells hold a true number, whose decimal mark is never in doubt."""
    merged: pd.DataFrame | None = None
    """Which cells only repeat the cell that is merged from above them, if any do."""
    notes: tuple[Text, ...] = ()
    """What the user should know of how the sheet was read."""


def per_distinct(cells: pd.Series, function: Callable[[pd.Series], Result]) -> Result:
    """Give `function(cells)`. Where values repeat, it is worked out once for each value."""
    head = cells.iloc[:_SAMPLE_CELLS]
    if len(cells) <= len(head) or head.nunique() > len(head) / 2:
        return function(cells)
    codes, distinct = cells.factorize(use_na_sentinel=False)
    return function(pd.Series(distinct)).take(codes).set_axis(cells.index)


def matches(cells: pd.Series, pattern: str) -> Mask:
    """Mark the cells that match the whole of `pattern`, in upper or lower case."""
    is_match = per_distinct(
        cells, lambda values: values.str.fullmatch(f"(?:{pattern})", case=False)
    )
    return is_match.to_numpy(dtype=bool)


def tidy_cells(cells: pd.Series) -> pd.Series:
    """Remove the differences between cells that a reader cannot see."""
    cells = cells.str.strip()
    if not cells.str.isascii().all():
        cells = per_distinct(cells, _plain_characters)
    if cells.str.startswith(('="', "'", '"')).any():
        # Exports guard ids as ="007" or '007, and a quote after a space is left on its cell.
        cells = cells.str.replace(r'^=?"(.*)"$', r"\1", regex=True)
        cells = cells.str.replace(r"^'([0-9][^']*)$", r"\1", regex=True)
    return cells


def _plain_characters(values: pd.Series) -> pd.Series:
    """Write each accent in one way, drop invisible marks, and make all spaces ordinary."""
    values = values.str.normalize("NFC").str.replace(_INVISIBLE, "", regex=True)
    return values.str.replace(_SPACES, " ", regex=True).str.strip()


def positions(cells: pd.DataFrame) -> list[int]:
    """List the columns' positions in the sheet, counted from 0."""
    return [int(position) for position in cells.columns]


def first_row(where: pd.Series) -> int:
    """Give the number of the first row in which `where` is true, or else of the first of all."""
    return int(where.index[int(where.argmax())])


def column_letter(position: int) -> str:
    """Name a column as a spreadsheet does: 'A' for 0, 'AA' for 26."""
    full_alphabets, last = divmod(position, len(ascii_uppercase))
    if not full_alphabets:
        return ascii_uppercase[last]
    return column_letter(full_alphabets - 1) + ascii_uppercase[last]
