"""Which columns of two tables name the same ponds."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from growthcore.reading.building import vocabulary
from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.keys import Keys, spellings
from growthcore.reading.building.quantities import quantity
from growthcore.reading.tables.table import Column, Table

# Two columns can be keys if this share of the names match.
_SHARE_MATCHING = 0.5
# A further key is needed if it varies within this share of the ponds, and not just by a slip.
_SHARE_VARYING = 0.1


class _Likeness(IntEnum):
    """How far two headers suggest that their columns name the same things."""

    NONE = 0
    POSSIBLE = 1
    BOTH_ENCLOSURES = 2
    SAME_HEADER = 3


class _Match(NamedTuple):
    """A column of the measurements, and one of the other table that has many of its names."""

    left: Column
    right: Column
    share: float
    likeness: _Likeness

    @property
    def merit(self) -> tuple[int, float, int]:
        return vocabulary.enclosure_score(self.left.meaning), round(self.share, 1), self.likeness


def guess_keys(table: Table, other: Table) -> Keys:
    """Find the pair of columns that most surely name the same ponds, and any others it needs."""
    matches = sorted(_matches(table, other), key=lambda match: match.merit, reverse=True)
    chosen = matches[:1]
    for match in matches[1:]:
        is_used = any(match.left is key.left or match.right is key.right for key in chosen)
        if match.likeness == _Likeness.SAME_HEADER and not is_used:
            names_per_pond = match.left.cells.groupby([key.left.cells for key in chosen]).nunique()
            if (names_per_pond > 1).mean() > _SHARE_VARYING:
                chosen.append(match)
    return tuple((key.left.name, key.right.name) for key in chosen)


def _matches(table: Table, other: Table) -> Iterator[_Match]:
    for left in filter(_names_rows, table.columns.values()):
        for right in filter(_names_rows, other.columns.values()):
            if likeness := _likeness(left, right):
                share = spellings(left, right).shared
                if share >= _SHARE_MATCHING:
                    yield _Match(left, right, share, likeness)


def _likeness(left: Column, right: Column) -> _Likeness:
    if left.meaning == right.meaning:
        return _Likeness.SAME_HEADER
    left_score = vocabulary.enclosure_score(left.meaning)
    right_score = vocabulary.enclosure_score(right.meaning)
    if left_score and right_score:
        # Cycle 3 is not pond 3.
        is_same_kind = (left_score == vocabulary.CROP) == (right_score == vocabulary.CROP)
        return _Likeness.BOTH_ENCLOSURES if is_same_kind else _Likeness.NONE
    if (left_score and right.meaning == "id") or left.kind == right.kind == "text":
        return _Likeness.POSSIBLE
    return _Likeness.NONE


def _names_rows(column: Column) -> bool:
    """Whether a column could hold names: short text, or numbers under a label's header."""
    meaning = column.meaning
    if column.kind == "text":
        return not has_any_word(meaning, vocabulary.REMARKS)
    return column.kind == "number" and vocabulary.is_label(meaning) and not quantity(meaning)
