"""One column that names the measure, and one that holds it."""

from collections.abc import Iterator

import numpy as np

from growthcore.reading.building import vocabulary
from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import NONE
from growthcore.reading.building.reshaping import ROW
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.patterns import distinct_within
from growthcore.reading.guessing.profile import Field, Profile
from growthcore.reading.tables.markers import unit_in
from growthcore.reading.words import english, word_set

_VARIABLES = word_set("variables")
_VALUES = word_set("values")
# A column with more different cells than this holds names, and not measures.
_MOST_MEASURES = 60
# Each pair of these columns is a layout to weigh, so only the first few are tried.
_MOST_NAME_COLUMNS = 2
_MOST_VALUE_COLUMNS = 3
# A column names measures if at least one in this many of its names is a known one.
_NAMES_PER_KNOWN_MEASURE = 3
# A column is a key if more than this share of its values come with several measures.
_SHARE_WITH_SEVERAL = 0.5


def proposals(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    """Propose each pair of a column that names the measures and one that holds their values."""
    from_headers = {name for part in layout.recipe.parts or () for name in part.labels}
    texts = [
        field
        for field in profile.fields.values()
        if field.kind == "text" and field.name not in from_headers
    ]
    for name_field in [field for field in texts if _names_measures(field)][:_MOST_NAME_COLUMNS]:
        free = [
            field
            for field in profile.numbers
            if not (field.time_score or field.is_label or field.quantity or field.is_derived)
        ]
        stacked = {name for part in layout.recipe.parts or () for name in part.columns}
        likely = [
            field for field in free if field.name in stacked or has_any_word(field.meaning, _VALUES)
        ]
        units = next(
            (field.name for field in texts if field is not name_field and _holds_units(field)), NONE
        )
        for value_field in sorted(likely or free, key=lambda field: field.name)[
            :_MOST_VALUE_COLUMNS
        ]:
            keys = [
                field.name
                for field in profile.fields.values()
                if _is_a_key(field, name_field, value_field, layout)
            ]
            measures = (name_field.name, value_field.name, *keys)
            yield layout.with_choices(measures=measures, units_in=layout.recipe.units_in or units)


def _holds_units(field: Field) -> bool:
    """Whether a column gives the unit of each row's value."""
    return field.meaning in ("unit", "units") and any(map(unit_in, field.levels))


def _names_measures(field: Field) -> bool:
    """Whether a column's header is like "Variable", or its cells are like "Weight" and "Length"."""
    if not 0 < len(field.levels) <= _MOST_MEASURES or (
        field.is_label and not field.column.known_meaning
    ):
        return False
    meanings = [english(name) for name in field.column.values.dropna().unique()]
    # L1 and L2 are tanks.
    worded = (name for name in meanings if len(name.rstrip("0123456789 -")) > 1)
    sizes = [name for name in worded if vocabulary.size_score(name) > vocabulary.UNIT_ONLY]
    known_measures = [name for name in meanings if quantity(name) or name in sizes]
    return has_any_word(field.meaning, _VARIABLES) or (
        bool(sizes) and len(known_measures) >= len(meanings) / _NAMES_PER_KNOWN_MEASURE
    )


def _is_a_key(field: Field, names: Field, values: Field, layout: LayoutCandidate) -> bool:
    """Whether a column is one of those that the measures of one sampling have in common."""
    if field in (names, values) or has_any_word(field.meaning, vocabulary.REMARKS):
        return False
    if field.name.startswith(ROW) and field.name not in layout.as_read.columns:
        return False
    if field.kind == "date" or field.time_score > vocabulary.RULED_OUT or field.enclosure_score:
        return True
    measures = distinct_within(names.codes, field.codes)
    is_shared = len(measures) > 0 and float(np.mean(measures > 1)) > _SHARE_WITH_SEVERAL
    return is_shared and (field.kind == "text" or field.is_label or bool(field.is_whole))
