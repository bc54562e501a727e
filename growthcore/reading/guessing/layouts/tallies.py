"""How many animals there were in each class of size."""

import re
from collections.abc import Iterator

import numpy as np

from growthcore.reading.building.headers import has_any_word, is_count, size_kind, words
from growthcore.reading.building.recipe import Part
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import in_parts, shared_and_own, unnamed_size
from growthcore.reading.guessing.profile import Field, Profile
from growthcore.reading.guessing.vocabulary import UNIT_ONLY, size_score
from growthcore.reading.words import word_set

_TALLIES = word_set("tallies")
_CLASS = re.compile(r"\d[\d.,]*(?: ?(?:[-–]|to) ?\d[\d.,]*)?(?: ?[a-z]{1,2})?")
_FEWEST_CLASSES = 4


def down(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    """A row for each class, with counts in a column for each date or in a single one."""
    parts = layout.recipe.parts or ()
    made = {name for part in parts for name in part.columns}
    for counts in filter(_holds_counts, profile.numbers[:20]):
        is_named = is_count(counts.meaning) or has_any_word(counts.meaning, _TALLIES)
        is_named = is_named and not size_kind(counts.meaning)
        if not (is_named or (counts.name in made and counts.size_score <= UNIT_ONLY)):
            continue
        for field in list(profile.fields.values())[:20]:
            classes = field.as_size if field.name not in (*made, counts.name) else None
            is_said = (
                has_any_word(f"{field.meaning} {counts.meaning}", _TALLIES) or field.kind == "text"
            )
            if (
                classes
                and _holds_classes(classes, layout)
                and (is_said or made or _is_a_grid(classes))
            ):
                hints = {field.name: _without_class(field, layout), counts.name: "count"}
                yield layout.with_choices(
                    hints, tally=counts.name, size=layout.recipe.size or field.name
                )
                return


def _without_class(field: Field, layout: LayoutCandidate) -> str:
    own = layout.as_read.columns.get(field.name, field.column).meaning
    meaning = " ".join(word for word in words(own) if word not in _TALLIES)
    return meaning if size_score(meaning) > 1 else "size"


def _holds_counts(field: Field) -> bool:
    return field.is_whole and len(field.known) > 0 and field.known.min() >= 0 < field.known.max()


def _holds_classes(field: Field, layout: LayoutCandidate) -> bool:
    own = layout.as_read.columns.get(field.name, field.column)
    is_named = size_score(" ".join(w for w in words(own.meaning) if w not in _TALLIES)) > UNIT_ONLY
    is_named |= has_any_word(own.meaning, _TALLIES) or own.kind == "text"
    gaps = np.diff(field.distinct).round(6)
    is_even = len(gaps) >= _FEWEST_CLASSES - 1 and (gaps == np.median(gaps)).mean() > 0.7
    return bool(is_named and is_even)


def _is_a_grid(field: Field) -> bool:
    """The same few sizes come again at every time, in order, as a pond's means never do."""
    rising = (np.diff(field.values) == np.median(np.diff(field.distinct))).mean()
    return bool(rising > 0.6 and len(field.distinct) <= len(field.known) / 1.5)


def across(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    """A column for each class."""
    classes = [field for field in profile.numbers if _CLASS.fullmatch(field.name)]
    is_a_tally = len(classes) >= _FEWEST_CLASSES and all(field.is_whole for field in classes)
    # Each sampling leaves some classes empty, which no pond's sizes would be.
    if not is_a_tally or np.mean([~(field.values > 0) for field in classes]) < 0.15:
        return
    table = profile.table
    size = table.free_name("Class")
    tally = table.free_name("Count")
    shared, _ = shared_and_own([field.name for field in classes])
    parts = [Part({tally: field.name}, {size: field.name}) for field in classes]
    said = unnamed_size(table, classes[0].column)
    hints = {size: f"{said if size_score(said) > UNIT_ONLY else 'size'} {shared}"}
    layout = in_parts(layout, table, "ponds", parts, hints)
    yield layout.with_choices(tally=tally, size=size, stacked=())
