"""Which columns tell apart single animals that are measured more than once."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from growthcore.reading.building.recipe import Recipe
from growthcore.reading.building.reshaping import ROW
from growthcore.reading.guessing import weights
from growthcore.reading.guessing.candidate import GrowthCandidate, may_hold_names
from growthcore.reading.guessing.grouping import (
    MOST_LEVELS_SET,
    codes_for,
    label_fields,
    ranked_splits,
)
from growthcore.reading.guessing.label_evidence import Split
from growthcore.reading.guessing.patterns import Codes, combined_codes, varies_within


def with_tag(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """Guess the columns that name each animal, unless the user has chosen them."""
    if recipe.tag is not None:
        return recipe
    if recipe.tally:
        return replace(recipe, tag=())
    ranking = ranked_splits(_possible_tags(growth, recipe), weights.TAG)
    if ranking and ranking[0].points > weights.TAG_NEEDS:
        return replace(recipe, tag=ranking[0].split.names)
    return replace(recipe, tag=_row_as_tag(growth, recipe))


def _possible_tags(growth: GrowthCandidate, recipe: Recipe) -> Iterator[Split]:
    """Propose each column that may hold tags: alone, and as numbered anew within each pond."""
    taken = {*(recipe.pond or ()), recipe.treatment, *(recipe.factors or ())}
    for field in label_fields(growth, recipe):
        is_unnamed_tag = may_hold_names(field) and len(field.levels) > MOST_LEVELS_SET
        if field.name in taken or not (field.tag_score or is_unnamed_tag):
            continue
        # The usual sample has only some of each animal's rows.
        profile = growth.profile.following(field)
        followed = growth.seen_in(profile)
        ponds = codes_for(followed, recipe.pond)
        tag = profile.fields[field.name]
        outer = tuple(profile.fields[name] for name in recipe.pond or (recipe.treatment,) if name)
        yield Split(followed, (tag,), ponds, outer)
        if outer:
            yield Split(followed, (*outer, tag), ponds, outer)


def _row_as_tag(growth: GrowthCandidate, recipe: Recipe) -> tuple[str, ...]:
    """Name the column of row numbers, if each row of a wide table has times of its own.

    Such a row is about one animal or one stock, whatever its sizes show.
    """
    added = [name for name in recipe.beside or () if name not in growth.layout.as_read.columns]
    row = next((name for name in added if name.startswith(ROW)), None)
    rows_have_times = any(growth.time.name in part.columns for part in recipe.parts or ())
    if row is None or not rows_have_times:
        return ()
    ponds = codes_for(growth, recipe.pond)
    if ponds is None:
        return (row,)
    ponds_have_several_rows = varies_within(growth.profile.fields[row].codes, ponds)
    return (row,) if ponds_have_several_rows and not _rows_carry_on(growth, ponds) else ()


def _rows_carry_on(growth: GrowthCandidate, ponds: Codes) -> bool:
    """Whether each of a pond's rows begins on the date when its last one ended."""
    samplings = combined_codes([ponds, growth.times], len(ponds))
    return growth.time.kind == "date" and bool(np.bincount(samplings).max() <= 2)
