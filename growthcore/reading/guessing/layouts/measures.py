"""One column that names the measure, and one that holds it."""

from collections.abc import Iterator

import numpy as np

from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import NONE
from growthcore.reading.building.reshaping import ROW
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.patterns import distinct_within
from growthcore.reading.guessing.profile import Field, Profile
from growthcore.reading.tables.markers import unit_in
from growthcore.reading.words import english, word_set

_VARIABLES, _VALUES = word_set("variables"), word_set("values")
_MOST_MEASURES = 60


def proposals(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    headed = {name for part in layout.recipe.parts or () for name in part.labels}
    texts = [f for f in profile.fields.values() if f.kind == "text" and f.name not in headed]
    for names in [field for field in texts if _names_measures(field)][:2]:
        free = [
            field
            for field in profile.numbers
            if not (field.time_score or field.is_label or field.quantity or field.is_derived)
        ]
        stacked = {name for part in layout.recipe.parts or () for name in part.columns}
        likely = [f for f in free if f.name in stacked or has_any_word(f.meaning, _VALUES)]
        units = next((f.name for f in texts if f is not names and _holds_units(f)), NONE)
        for values in sorted(likely or free, key=lambda field: field.name)[:3]:
            keys = [f.name for f in profile.fields.values() if _is_a_key(f, names, values, layout)]
            measures = (names.name, values.name, *keys)
            yield layout.with_choices(measures=measures, units_in=layout.recipe.units_in or units)


def _holds_units(field: Field) -> bool:
    return field.meaning in ("unit", "units") and any(map(unit_in, field.levels))


def _names_measures(field: Field) -> bool:
    if not 0 < len(field.levels) <= _MOST_MEASURES or (
        field.is_label and not field.column.known_meaning
    ):
        return False
    said = [english(name) for name in field.column.values.dropna().unique()]
    # L1 and L2 are tanks.
    worded = (name for name in said if len(name.rstrip("0123456789 -")) > 1)
    sizes = [name for name in worded if vocabulary.size_score(name) > 4]
    others = [name for name in said if quantity(name) or name in sizes]
    return has_any_word(field.meaning, _VARIABLES) or (bool(sizes) and len(others) >= len(said) / 3)


def _is_a_key(field: Field, names: Field, values: Field, layout: LayoutCandidate) -> bool:
    """What the measures of one sampling have in common."""
    if field in (names, values) or has_any_word(field.meaning, vocabulary.REMARKS):
        return False
    if field.name.startswith(ROW) and field.name not in layout.as_read.columns:
        return False
    if field.kind == "date" or field.time_score > 1 or field.enclosure_score:
        return True
    measures = distinct_within(names.codes, field.codes)
    is_shared = len(measures) > 0 and float(np.mean(measures > 1)) > 0.5
    return is_shared and (field.kind == "text" or field.is_label or bool(field.is_whole))
