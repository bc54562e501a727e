"""Matching the ponds of one table with those of another."""

from typing import NamedTuple

import pandas as pd

from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.table import Column, Table

Keys = tuple[tuple[str, str], ...]
"""Pairs of columns that must agree: one of the measurements, and one of the joined table."""

# A control character, which no name contains.
_SEPARATOR = "\x1f"


class Spellings(NamedTuple):
    """A common spelling for the names in two columns."""

    left: dict[str, str]
    right: dict[str, str]
    shared: float
    """The share of the shorter list of names that the other column has too."""


def spellings(left: Column, right: Column) -> Spellings:
    """Spell two columns' names so that as many as possible agree.

    'Pond 7', 'P-07' and 7 are one pond, unless that would merge two names on either side.
    """
    left_names = pd.Series(labels(left.cells).dropna().unique())
    right_names = pd.Series(labels(right.cells).dropna().unique())
    left_spelt = _simplify_names(left_names)
    right_spelt = _simplify_names(right_names)
    shared = _share_in_both(left_spelt, right_spelt)

    left_numbers = _numbers_alone(left_spelt)
    right_numbers = _numbers_alone(right_spelt)
    if left_numbers is not None and right_numbers is not None:
        shared_by_number = _share_in_both(left_numbers, right_numbers)
        if shared_by_number > shared:
            left_spelt = left_numbers
            right_spelt = right_numbers
            shared = shared_by_number
    return Spellings(
        dict(zip(left_names, left_spelt, strict=True)),
        dict(zip(right_names, right_spelt, strict=True)),
        shared,
    )


def _simplify_names(names: pd.Series) -> pd.Series:
    """Drop case, spaces, dashes, and the ".0" that a spreadsheet puts after a number."""
    return names.str.casefold().str.replace(r"[\s_-]+|\.0$", "", regex=True)


def _numbers_alone(names: pd.Series) -> pd.Series | None:
    """Give just each name's number, if all have one prefix and the numbers tell them apart."""
    prefixes = names.str.replace(r"\d+$", "", regex=True)
    numbers = names.str.replace(r"^\D*0*(\d+)$", r"\1", regex=True)
    return numbers if prefixes.nunique() == 1 and numbers.nunique() == names.nunique() else None


def _share_in_both(left: pd.Series, right: pd.Series) -> float:
    fewer = min(len(set(left)), len(set(right)))
    return len(set(left) & set(right)) / max(fewer, 1)


def key_values(table: Table, other: Table, keys: Keys) -> tuple[pd.Series, pd.Series]:
    """Give one text for each row of each table, which is equal where the rows belong together."""
    left_values = pd.Series("", table.index, dtype="str")
    right_values = pd.Series("", other.index, dtype="str")
    for left_name, right_name in keys:
        left = table.columns[left_name]
        right = other.columns[right_name]
        common = spellings(left, right)
        left_values = left_values + _SEPARATOR + left.cells.map(common.left).astype("str")
        right_values = right_values + _SEPARATOR + right.cells.map(common.right).astype("str")
    return left_values, right_values
