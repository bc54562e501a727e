"""Which columns tell the ponds, tanks or crops apart."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from growthcore.reading.building.headers import COUNTS, has_any_word, words
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.building.vocabulary import POND, REPLICATE
from growthcore.reading.guessing import label_evidence, weights
from growthcore.reading.guessing.candidate import GrowthCandidate, may_hold_names
from growthcore.reading.guessing.grouping import (
    BLOCKS,
    label_fields,
    ranked_splits,
    without_repeats,
)
from growthcore.reading.guessing.label_evidence import Split
from growthcore.reading.guessing.patterns import (
    Codes,
    combined_codes,
    correlation,
    count_distinct,
    deviations_within,
    distinct_within,
    is_same_split,
    steps,
    varies_within,
)
from growthcore.reading.guessing.profile import Field
from growthcore.reading.words import word_set

# Animals of both sexes live in one pond. Those of two species or strains may or may not.
_SHARE_A_POND = word_set("share_a_pond")
_MAY_SHARE_A_POND = word_set("may_share_a_pond")
_NUMBER_OF = COUNTS | {"no"}
# A pond may hold a few cages, but this many names in it, each with one row a time, are animals.
_FEWEST_ANIMALS_OF_A_POND = 15
# A column varies within ponds if it does so in more than this share of them, and not by a slip.
_SHARE_VARYING = 0.1
# Labels follow one another in time if they leave less than this share of the times' variance.
_IN_TURN = 0.6
# Growth runs on from one phase to the next if telling them apart adds less than this to its rise.
_SAME_RISE = 0.1
# No level of a factor is sampled more than this many times as often as another.
_MOST_UNEVEN_SAMPLING = 3


class PondOption(NamedTuple):
    """The columns that together name a pond, and the points for them."""

    points: float
    names: tuple[str, ...]


def pond_options(growth: GrowthCandidate, recipe: Recipe) -> list[PondOption]:
    """List the ways to tell the ponds apart, best first. One of them is to have no ponds."""
    if recipe.pond is not None:
        return [PondOption(0, recipe.pond)]
    labels = [
        field for field in label_fields(growth, recipe) if field.name not in (recipe.tag or ())
    ]
    labels = [field for field in labels if not _numbers_a_ponds_animals(growth, field, labels)]
    splits = [
        Split(growth, _with_outer_labels(growth, field, labels, recipe), others=tuple(labels))
        for field in labels
        if field.enclosure_score or _may_be_unnamed_ponds(growth, field, recipe)
    ]
    ranking = without_repeats(ranked_splits(_without_single_animals(splits), weights.POND))
    options = [PondOption(points, _with_crops(split, recipe)) for points, split in ranking]
    return sorted([PondOption(0, ()), *options], key=lambda option: -option.points)


def _numbers_a_ponds_animals(growth: GrowthCandidate, field: Field, labels: list[Field]) -> bool:
    """Whether a column such as "tank ID" has a name for each of the many animals in each tank."""
    if field.enclosure_score != POND:
        return False
    split = Split(growth, (field,))
    return any(
        split.levels >= _FEWEST_ANIMALS_OF_A_POND * len(pond.levels)
        and not varies_within(pond.codes, field.codes)
        and count_distinct(split.samplings) == split.rows.sum()
        for pond in labels
        if pond.enclosure_score == POND and pond is not field and pond.levels
    )


def _without_single_animals(splits: list[Split]) -> list[Split]:
    """Where each basket in a tank holds one tagged animal, the tank is the pond."""

    def holds_one_animal(split: Split) -> bool:
        are_places = len(split.fields) > 1 and all(field.enclosure_score for field in split.fields)
        return are_places and any(
            is_same_split(split.codes[split.rows], tag.codes[split.rows])
            for tag in split.others
            if tag.tag_score
        )

    kept = [split for split in splits if not holds_one_animal(split)]
    if places := [split.main for split in splits if holds_one_animal(split)]:
        tank = max(places, key=lambda place: len(place.levels))
        kept.append(replace(splits[0], fields=(tank,)))
    return kept


def _may_be_unnamed_ponds(growth: GrowthCandidate, field: Field, recipe: Recipe) -> bool:
    if not may_hold_names(field):
        return False
    # "no.adults" and "n eggs" count something.
    header_words = words(field.meaning)
    if field.kind == "number" and len(header_words) > 1 and header_words[0] in _NUMBER_OF:
        return False
    has_other_role = (
        field.name == recipe.treatment or field.quantity or has_any_word(field.meaning, BLOCKS)
    )
    return not has_other_role and bool(label_evidence.is_by_design(Split(growth, (field,))))


def _with_outer_labels(
    growth: GrowthCandidate, pond: Field, labels: list[Field], recipe: Recipe
) -> tuple[Field, ...]:
    """Put before `pond` the columns that it needs to be unique.

    Replicate A of one treatment is not replicate A of the next, nor is one crop the next.
    """
    if not pond.enclosure_score:
        return (pond,)
    outer = [field for field in labels if _may_contain(growth, field, pond, recipe)]
    outer.sort(
        key=lambda field: (-field.enclosure_score, -field.treatment_score, len(field.levels))
    )
    key = [pond]
    for field in outer:
        ponds = combined_codes([part.codes for part in key], len(pond.codes))
        if varies_within(field.codes, ponds) > _SHARE_VARYING and not _is_a_phase(
            growth, field, ponds
        ):
            key.insert(0, field)
    return tuple(key)


def _may_contain(growth: GrowthCandidate, outer: Field, pond: Field, recipe: Recipe) -> bool:
    """Whether each name in `outer` may have ponds of its own, under names that the others reuse."""
    if outer is pond or has_any_word(outer.meaning, _SHARE_A_POND) or outer.tag_score:
        return False
    if not has_any_word(outer.meaning, _MAY_SHARE_A_POND):
        if outer.is_label or outer.name == recipe.treatment or has_any_word(outer.meaning, BLOCKS):
            return outer.enclosure_score != REPLICATE
        if not _is_an_unnamed_factor(growth, outer, pond):
            return False
    return pond.enclosure_score == REPLICATE or _is_reused_under(pond, outer)


def _is_an_unnamed_factor(growth: GrowthCandidate, field: Field, pond: Field) -> bool:
    """Whether a column whose header says nothing behaves like a part of the trial's design."""
    split = Split(growth, (field,))
    if not label_evidence.is_by_design(split) or label_evidence.is_a_running_number(split):
        return False
    times = distinct_within(growth.times, field.codes)
    is_evenly_sampled = bool(times.min() >= times.max() / _MOST_UNEVEN_SAMPLING)
    return is_evenly_sampled and not _comes_and_goes(growth, field, pond)


def _is_reused_under(pond: Field, outer: Field) -> bool:
    """Whether the rows come in a block for each name in `outer`, with the ponds' names in each."""
    if outer.kind != "text" or (outer.codes[pond.codes >= 0] < 0).all():
        return False
    is_crossed = np.median(distinct_within(outer.codes, pond.codes)) == len(outer.levels)
    changes_less_often = np.count_nonzero(np.diff(outer.codes)) < np.count_nonzero(
        np.diff(pond.codes)
    )
    return bool(is_crossed and changes_less_often)


def _comes_and_goes(growth: GrowthCandidate, field: Field, pond: Field) -> bool:
    """Whether a pond has one value at a time and returns to it later, as with the sampler."""
    samplings = combined_codes([pond.codes, growth.times], len(pond.codes))
    if varies_within(field.codes, samplings) > _SHARE_VARYING:
        return False
    before, after = steps(pond.codes, growth.time.values)
    changes = np.count_nonzero(field.codes[before] != field.codes[after])
    changes_without_returning = (distinct_within(field.codes, pond.codes) - 1).sum()
    return bool(changes > changes_without_returning)


def _is_a_phase(growth: GrowthCandidate, field: Field, ponds: Codes) -> bool:
    """Whether a pond has a column's values one after another, while its animals go on growing."""
    phases = combined_codes([ponds, field.codes], len(ponds))
    known = np.isfinite(growth.time.values)
    times = growth.time.rank[known]
    are_in_turn = (
        deviations_within(times, phases[known]).var()
        < _IN_TURN * deviations_within(times, ponds[known]).var()
    )
    rise_in_ponds = correlation(growth.time.rank, growth.size_rank, ponds)
    rise_in_phases = correlation(growth.time.rank, growth.size_rank, phases)
    return bool(are_in_turn and rise_in_ponds > rise_in_phases - _SAME_RISE)


def _with_crops(split: Split, recipe: Recipe) -> tuple[str, ...]:
    """Name the split's columns, and add the stocking date if ponds are stocked more than once."""
    growth = split.growth
    start = growth.profile.fields.get(recipe.start or "") if growth.time.kind == "date" else None
    if start is None or not varies_within(start.codes, split.codes):
        return split.names
    # Animals with different starts that are sampled together share the pond, and are one crop.
    samplings = combined_codes([split.codes, growth.times], len(split.codes))
    return split.names if varies_within(start.codes, samplings) else (*split.names, start.name)
