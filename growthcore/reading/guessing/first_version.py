"""Imports of format version 1, made explicit.

Version 1 named a layout, and left its parts to be found from the headers whenever it was opened.
Scripts that it exported pass the same fields as arguments, so it is known by its fields.
"""

from dataclasses import replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import (
    find_column,
    number_columns,
    size_kind_of,
    size_unit_of,
    to_grams_or_centimetres,
)
from growthcore.reading.building.files import Files
from growthcore.reading.building.headers import has_any_word, is_count, words
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.building.reshaping import with_date
from growthcore.reading.guessing.joins import guess_joins
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts import calendars, ponds, start_end, times
from growthcore.reading.guessing.layouts.wide import split_headers
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import version_1
from growthcore.text import say

_ALWAYS_WRITTEN = ("layout", "time", "size", "start", "count", "spread", "group", "pond", "tag")
_ADDED = {
    "headers": (),
    "measures": (),
    "origin": "group",
    "dragged": False,
    "carried": False,
    "tally": NONE,
    "factors": (),
    "block": NONE,
    "summaries": {},
    "merge_labels": False,
    "units_in": NONE,
}
"""Each later field, and the value with which it does nothing."""

# Version 1's own thresholds, which must not follow those of today's guessing.
# A header that scores higher as a time is never a size.
_SURELY_A_TIME = 7
# Sizes have a rank correlation with time above this, judged on so many values.
_RISING = 0.5
_FEWEST_VALUES = 3
# The largest column may be this many times the middle one, with a header that links them or
# without.
_LINKED_RATIO = 20
_UNLINKED_RATIO = 1.6
# A header this short, such as "T12", may name a tank although it scores as a time.
_LONGEST_POND_CODE = 3


def is_first_version(recipe: Recipe) -> bool:
    """Whether a recipe has all the fields that version 1 wrote, and none that came later."""
    return all(getattr(recipe, name) is not None for name in _ALWAYS_WRITTEN) and all(
        getattr(recipe, name) is None for name in (*_ADDED, "parts")
    )


def upgrade_recipe(files: Files, recipe: Recipe) -> Recipe:
    """Write out what a version 1 recipe left to be found, so that it gives the same rows."""
    recipe = replace(recipe, version_1_words=True, **_ADDED)  # type: ignore[arg-type]

    def alike(other: LayoutCandidate) -> LayoutCandidate:
        return _find_parts(other.with_choices(time=recipe.time))

    with version_1.used():
        layout = _find_parts(LayoutCandidate(files.main.table(recipe), recipe))
        if recipe.joins:
            layout, _table = guess_joins(files, layout, alike)
        return layout.recipe


def _find_parts(layout: LayoutCandidate) -> LayoutCandidate:
    """Find the parts of the layout that the recipe names.

    Raise a DataError if the file lacks it.
    """
    layout = layout.with_choices(date_from=calendars.whole_date(layout.as_read))
    recipe = layout.recipe
    table = with_date(layout.as_read, recipe.date_from or {})
    if recipe.layout == "long":
        return layout.with_choices(parts=(), beside=())
    if recipe.layout == "ponds":
        names = recipe.stacked or [column.name for column in _ponds(layout.as_read, recipe.time)]
        if len(names) > 1:
            return ponds.in_columns(layout, table, [find_column(table, name) for name in names])
    elif recipe.layout == "times" and (families := times.families_in(table, insist=True)):
        return _with_rows_as_named(times.in_times(layout, table, families), table)
    elif recipe.layout == "start_end" and (pairs := start_end.sizes(table)):
        return _with_rows_as_named(start_end.in_pairs(layout, table, pairs), table)
    raise DataError(say("The file does not have the layout that the import was saved for."))


def _with_rows_as_named(layout: LayoutCandidate, table: Table) -> LayoutCandidate:
    """Drop the added column of row numbers if there is a tag, as version 1 did."""
    if not any(vocabulary.tag_score(column.meaning) for column in table.columns.values()):
        return layout
    return layout.with_choices(
        beside=tuple(name for name in layout.recipe.beside or () if name in table.columns)
    )


def _ponds(table: Table, time_name: str | None) -> list[Column]:
    """Find the ponds' columns of sizes in a further file, which version 1 did not save."""
    timed = [
        column
        for column in table.with_values()
        if vocabulary.as_a_time(column) > vocabulary.RULED_OUT
    ]
    time = table.columns.get(time_name or "") or max(
        timed,
        key=lambda column: (column.values.nunique() > 1, vocabulary.as_a_time(column)),
        default=None,
    )
    families: dict[tuple[frozenset[str], str | None], list[Column]] = {}
    for column in number_columns(table):
        if column is not time and _could_be_a_size(column):
            header_words = words(column.meaning) if len(column.name) > 1 else ()
            measure = (vocabulary.MEASURES | vocabulary.MEANS).intersection(header_words)
            kind = size_kind_of(column) if measure else None
            families.setdefault((measure, kind), []).append(column)

    def merit(family: list[Column]) -> tuple[int, int]:
        score = vocabulary.as_a_size(family[0]) if vocabulary.names_a_size(family[0]) else 0
        return score, len(family)

    best = max(families.values(), key=merit, default=[])
    return (_columns_growing_alike(best, time) if time and len(best) > 1 else []) or best


def _could_be_a_size(column: Column) -> bool:
    """Whether nothing in a column's header or values rules it out as one pond's sizes."""
    meaning = column.meaning
    as_a_time = vocabulary.as_a_time(column)
    return not (
        as_a_time > _SURELY_A_TIME
        or (vocabulary.is_label(meaning) and len(set(words(meaning)) - vocabulary.NAMING) < 2)
        or quantity(meaning)
        or is_count(meaning)
        or has_any_word(meaning, vocabulary.NOT_A_BODY_SIZE - {"feed", "per"})
        or (as_a_time and len(meaning) > _LONGEST_POND_CODE and not size_unit_of(column))
        or meaning in ("mean", "average", "total", "biomass")
        or (column.name.startswith("Column ") and (column.values.diff().iloc[1:] == 1).all())
    )


def _columns_growing_alike(family: list[Column], time: Column) -> list[Column]:
    """Keep the columns that rise with time, if they are about as large as each other."""

    def rises(column: Column) -> bool:
        pairs = pd.DataFrame({"time": time.values, "size": column.values}).dropna()
        return bool(pairs.nunique().min() > 1 and pairs.rank().corr().to_numpy()[0, 1] > _RISING)

    too_short = [column for column in family if column.values.count() < _FEWEST_VALUES]
    kept = [column for column in family if column in too_short or rises(column)]
    if len(kept) > len(family) / 2 and split_headers([column.name for column in family]).shared:
        kept = family
    if len(kept) < 2 or all(column in too_short for column in kept):
        return []

    names = [column.name for column in kept]
    shared, labels = split_headers(names)
    largest = sorted(column.values.max() * to_grams_or_centimetres(column) for column in kept)
    are_linked = vocabulary.names_a_size(kept[0]) or len(kept) > 2 or shared
    ratio = _LINKED_RATIO if are_linked else _UNLINKED_RATIO
    are_alike = largest[-1] <= ratio * largest[len(largest) // 2 - 1] and set(names) != {"L", "W"}
    return kept if are_alike and len(set(labels)) == len(kept) else []
