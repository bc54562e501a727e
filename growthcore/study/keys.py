"""Matching the ponds of one table with those of another."""

import pandas as pd

from growthcore.study import vocabulary
from growthcore.study.conditions import quantity
from growthcore.tables.columns import labels
from growthcore.tables.table import Column, Table

Keys = tuple[tuple[str, str], ...]


def _spellings(mine: Column, theirs: Column) -> tuple[dict[str, str], dict[str, str], float]:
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
        for_mine, for_theirs, _ = _spellings(mine, theirs)
        left = left + "\x1f" + mine.cells.map(for_mine).astype("str")
        right = right + "\x1f" + theirs.cells.map(for_theirs).astype("str")
    return left, right


def guess_keys(table: Table, other: Table) -> Keys:
    """The pair of columns that most surely name the same ponds, and any that it needs beside it."""
    pairs = [
        (vocabulary.enclosure_score(mine.meaning), round(share, 1), affinity, mine, theirs)
        for mine in table.columns.values()
        for theirs in other.columns.values()
        if (affinity := _affinity(mine, theirs)) and (share := _spellings(mine, theirs)[2]) >= 0.5
    ]
    pairs.sort(key=lambda pair: pair[:3], reverse=True)
    chosen: list[tuple[Column, Column]] = []
    for *_, affinity, mine, theirs in pairs:
        if not chosen:
            chosen.append((mine, theirs))
        elif affinity == 3 and not any(mine is a or theirs is b for a, b in chosen):
            within = mine.cells.groupby([column.cells for column, _ in chosen]).nunique()
            chosen += [(mine, theirs)] * bool((within > 1).mean() > 0.1)
    return tuple((mine.name, theirs.name) for mine, theirs in chosen)


def _affinity(mine: Column, theirs: Column) -> int:
    if not (_names_rows(mine) and _names_rows(theirs)):
        return 0
    if mine.meaning == theirs.meaning:
        return 3
    kinds = [bool(vocabulary.enclosure_score(column.meaning)) for column in (mine, theirs)]
    # Cycle 3 is not pond 3.
    crops = [vocabulary.enclosure_score(column.meaning) == 7 for column in (mine, theirs)]
    if all(kinds):
        return 2 * (crops[0] == crops[1])
    return int((kinds[0] and theirs.meaning == "id") or mine.kind == theirs.kind == "text")


def _names_rows(column: Column) -> bool:
    meaning = column.meaning
    if column.kind == "text":
        return not vocabulary.says(meaning, vocabulary.REMARKS)
    return column.kind == "number" and vocabulary.is_label(meaning) and not quantity(meaning)
