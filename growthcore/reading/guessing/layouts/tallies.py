"""How many animals there were in each class of size."""

import re
from collections.abc import Iterator

import numpy as np

from growthcore.reading.building.headers import has_any_word, is_count, size_kind, words
from growthcore.reading.building.recipe import Part
from growthcore.reading.building.vocabulary import RULED_OUT, UNIT_ONLY, size_score
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import in_parts, split_headers, unnamed_size
from growthcore.reading.guessing.profile import Field, Profile
from growthcore.reading.words import word_set

_TALLIES = word_set("tallies")
_CLASS = re.compile(r"\d[\d.,]*(?: ?(?:[-–]|to) ?\d[\d.,]*)?(?: ?[a-z]{1,2})?")
# Fewer classes than this could as well be ponds or days.
_FEWEST_CLASSES = 4
# Every pair of this many columns is tried as the classes and their counts.
_MOST_COLUMNS = 20
# Classes are evenly spaced if this share of the gaps are equal. A few classes may be missing.
_SHARE_EVEN = 0.7
# In a grid, this share of the rows are one class up from the last, and each class has so many rows.
_SHARE_ONE_UP = 0.6
_ROWS_PER_CLASS = 1.5
# Each sampling leaves some classes empty, which no pond's sizes would be.
_SHARE_EMPTY = 0.15
# Gaps are compared to this many decimals, since 0.3 − 0.2 is not exactly 0.1 in floats.
_GAP_DECIMALS = 6


def down(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    """Propose a row for each class, with its counts in one column or in a column for each date."""
    stacked = {name for part in layout.recipe.parts or () for name in part.columns}
    for counts in filter(_holds_counts, profile.numbers[:_MOST_COLUMNS]):
        if not _may_be_the_tally(counts, stacked):
            continue
        for field in list(profile.fields.values())[:_MOST_COLUMNS]:
            classes = field.as_size if field.name not in (*stacked, counts.name) else None
            if classes is None or not _holds_classes(classes, layout):
                continue
            is_stated = field.kind == "text" or has_any_word(
                f"{field.meaning} {counts.meaning}", _TALLIES
            )
            if is_stated or stacked or _is_a_grid(classes):
                hints = {field.name: _without_class(field, layout), counts.name: "count"}
                yield layout.with_choices(
                    hints, tally=counts.name, size=layout.recipe.size or field.name
                )
                return


def _may_be_the_tally(counts: Field, stacked: set[str]) -> bool:
    """Whether a column's header names counts, or it was stacked from headers that name no size."""
    names_counts = is_count(counts.meaning) or has_any_word(counts.meaning, _TALLIES)
    if names_counts and not size_kind(counts.meaning):
        return True
    return counts.name in stacked and counts.size_score <= UNIT_ONLY


def _without_class(field: Field, layout: LayoutCandidate) -> str:
    """Turn a header such as "length class" into one that scores as a size."""
    header = layout.as_read.columns.get(field.name, field.column).meaning
    meaning = " ".join(word for word in words(header) if word not in _TALLIES)
    return meaning if size_score(meaning) > RULED_OUT else "size"


def _holds_counts(field: Field) -> bool:
    """Whether the values are whole and not negative, and some are above zero."""
    return (
        field.is_whole and len(field.known) > 0 and field.known.min() >= 0 and field.known.max() > 0
    )


def _holds_classes(field: Field, layout: LayoutCandidate) -> bool:
    """Whether the values are evenly spaced, and are ranges or are headed as sizes or classes."""
    column = layout.as_read.columns.get(field.name, field.column)
    is_named = (
        size_score(" ".join(word for word in words(column.meaning) if word not in _TALLIES))
        > UNIT_ONLY
    )
    is_named |= has_any_word(column.meaning, _TALLIES) or column.kind == "text"
    gaps = np.diff(field.distinct).round(_GAP_DECIMALS)
    is_even = len(gaps) >= _FEWEST_CLASSES - 1 and (gaps == np.median(gaps)).mean() > _SHARE_EVEN
    return bool(is_named and is_even)


def _is_a_grid(field: Field) -> bool:
    """Whether the same few sizes come again in order at every time, as a pond's means never do."""
    rising = (np.diff(field.values) == np.median(np.diff(field.distinct))).mean()
    return bool(
        rising > _SHARE_ONE_UP and len(field.distinct) <= len(field.known) / _ROWS_PER_CLASS
    )


def across(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    """Propose a column for each class, where the headers are sizes or ranges of sizes."""
    classes = [field for field in profile.numbers if _CLASS.fullmatch(field.name)]
    is_a_tally = len(classes) >= _FEWEST_CLASSES and all(field.is_whole for field in classes)
    if not is_a_tally or np.mean([~(field.values > 0) for field in classes]) < _SHARE_EMPTY:
        return
    table = profile.table
    size = table.free_name("Class")
    tally = table.free_name("Count")
    shared, _ = split_headers([field.name for field in classes])
    parts = [Part({tally: field.name}, {size: field.name}) for field in classes]
    meaning = unnamed_size(table, classes[0].column)
    hints = {size: f"{meaning if size_score(meaning) > UNIT_ONLY else 'size'} {shared}"}
    layout = in_parts(layout, table, "ponds", parts, hints)
    yield layout.with_choices(tally=tally, size=size, stacked=())
