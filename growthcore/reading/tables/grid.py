"""A sheet's cells as text, before anything is known about what they mean."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import pandas as pd

from growthcore.arrays import Mask
from growthcore.text import Text

Result = TypeVar("Result", pd.Series, pd.DataFrame)

UNCALCULATED = "#UNCALCULATED!"
"""The text of a formula whose value the workbook does not hold."""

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
    """`function(cells)`, worked out once for each value where values repeat."""
    head = cells.iloc[:2_000]
    if len(cells) <= len(head) or head.nunique() > len(head) / 2:
        return function(cells)
    codes, distinct = cells.factorize(use_na_sentinel=False)
    return function(pd.Series(distinct)).take(codes).set_axis(cells.index)


def matches(cells: pd.Series, pattern: str) -> Mask:
    """Which cells match the whole of `pattern`, in either case."""
    found = per_distinct(cells, lambda values: values.str.fullmatch(f"(?:{pattern})", case=False))
    return found.to_numpy(dtype=bool)


def tidied(cells: pd.Series) -> pd.Series:
    """The cells without the differences that a reader cannot see."""
    cells = cells.str.strip()
    if not cells.str.isascii().all():
        cells = per_distinct(cells, _plain_characters)
    if cells.str.startswith(('="', "'", '"')).any():
        # Exports guard ids as ="007" or '007, and a quote after a space is left on its cell.
        cells = cells.str.replace(r'^=?"(.*)"$', r"\1", regex=True)
        cells = cells.str.replace(r"^'([0-9][^']*)$", r"\1", regex=True)
    return cells


def _plain_characters(values: pd.Series) -> pd.Series:
    values = values.str.normalize("NFC").str.replace(_INVISIBLE, "", regex=True)
    return values.str.replace(_SPACES, " ", regex=True).str.strip()


def positions(cells: pd.DataFrame) -> list[int]:
    return [int(position) for position in cells.columns]


def first_row(where: pd.Series) -> int:
    """The number of the first row in which `where` is true, or of the first row of all."""
    return int(where.index[int(where.argmax())])


def column_letter(position: int) -> str:
    """'A' for 0, 'AA' for 26."""
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
