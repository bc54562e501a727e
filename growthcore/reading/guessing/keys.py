"""Which columns of two tables name the same ponds."""

from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.keys import Keys, spellings
from growthcore.reading.building.quantities import quantity
from growthcore.reading.guessing import vocabulary
from growthcore.reading.tables.table import Column, Table


def guess_keys(table: Table, other: Table) -> Keys:
    """The pair of columns that most surely name the same ponds, and any that it needs beside it."""
    pairs = [
        (vocabulary.enclosure_score(mine.meaning), round(share, 1), affinity, mine, theirs)
        for mine in table.columns.values()
        for theirs in other.columns.values()
        if (affinity := _affinity(mine, theirs)) and (share := spellings(mine, theirs)[2]) >= 0.5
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
    crops = [
        vocabulary.enclosure_score(column.meaning) == vocabulary.CROP for column in (mine, theirs)
    ]
    if all(kinds):
        return 2 * (crops[0] == crops[1])
    return int((kinds[0] and theirs.meaning == "id") or mine.kind == theirs.kind == "text")


def _names_rows(column: Column) -> bool:
    meaning = column.meaning
    if column.kind == "text":
        return not has_any_word(meaning, vocabulary.REMARKS)
    return column.kind == "number" and vocabulary.is_label(meaning) and not quantity(meaning)
