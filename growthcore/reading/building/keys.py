"""Matching the ponds of one table with those of another."""

import pandas as pd

from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.table import Column, Table

Keys = tuple[tuple[str, str], ...]


def spellings(mine: Column, theirs: Column) -> tuple[dict[str, str], dict[str, str], float]:
    """A common spelling for each side's names, and the share of names that are then on both.

    'Pond 7', 'P-07' and 7 are one pond, unless that would merge two names on either side.
    """
    sides = [pd.Series(labels(column.cells).dropna().unique()) for column in (mine, theirs)]
    plain = [side.str.casefold().str.replace(r"[\s_-]+|\.0$", "", regex=True) for side in sides]
    options = [plain]
    bare = [side.str.replace(r"^\D*0*(\d+)$", r"\1", regex=True) for side in plain]
    if all(side.str.replace(r"\d+$", "", regex=True).nunique() == 1 for side in plain) and all(
        short.nunique() == full.nunique() for short, full in zip(bare, plain, strict=True)
    ):
        options.append(bare)

    def shared(option: list[pd.Series]) -> float:
        left, right = map(set, option)
        return len(left & right) / max(min(len(left), len(right)), 1)

    best = max(options, key=shared)
    left, right = (dict(zip(a, b, strict=True)) for a, b in zip(sides, best, strict=True))
    return left, right, shared(best)


def key_values(table: Table, other: Table, keys: Keys) -> tuple[pd.Series, pd.Series]:
    """One text for each row of each table, equal where the rows belong together."""
    left, right = (pd.Series("", t.index, dtype="str") for t in (table, other))
    for mine, theirs in ((table.columns[a], other.columns[b]) for a, b in keys):
        for_mine, for_theirs, _ = spellings(mine, theirs)
        left = left + "\x1f" + mine.cells.map(for_mine).astype("str")
        right = right + "\x1f" + theirs.cells.map(for_theirs).astype("str")
    return left, right
