"""The numbers of the rows, by which users find a measurement in their own file."""

from collections.abc import Iterable

import pandas as pd

from growthcore.text import Text, first_few, say_plural

PART = 10_000_000
"""Where one row of a file becomes several, each is numbered row + a multiple of this."""


def row_numbers(index: pd.Index) -> pd.Index:
    """The row of the file that each row of a table came from."""
    return index % PART


def rows_named(rows: Iterable[int], most: int = 3) -> Text:
    """The file's rows in words: 'rows 4, 9, 11 and 530 more'."""
    numbers = list(dict.fromkeys(row % PART for row in rows))
    shown = first_few([str(row) for row in numbers[:most]], len(numbers))
    return say_plural("row {numbers}", "rows {numbers}", len(numbers), numbers=shown)
