"""Which columns name the ponds, treatments, tagged animals and groups."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.building.reshaping import ROW
from growthcore.reading.guessing import label_evidence, weights
from growthcore.reading.guessing.candidate import GrowthCandidate, may_hold_names
from growthcore.reading.guessing.label_evidence import Split
from growthcore.reading.guessing.patterns import (
    Codes,
    centred,
    correlation,
    crossed,
    distinct_within,
    is_same_split,
    steps,
    varies_within,
)
from growthcore.reading.guessing.profile import Field
from growthcore.reading.guessing.vocabulary import REMARKS, REPLICATE, size_score
from growthcore.reading.guessing.weights import weigh
from growthcore.reading.words import word_set

_SHARE_A_POND, _BLOCKS = word_set("share_a_pond"), word_set("blocks")
_MAY_SHARE_A_POND = word_set("may_share_a_pond")
_MOST_LABELS = 16
_MOST_LEVELS_SET = 8
_OUTCOMES = ("stocked", "area", "survival", "alive", "deaths", "yield")


def label_fields(growth: GrowthCandidate, recipe: Recipe) -> list[Field]:
    """The columns that may hold names or settings, in an order that the file's does not affect."""
    taken = {*growth.names, recipe.start, recipe.tally, recipe.units_in}
    fields = [
        field
        for field in growth.profile.fields.values()
        if field.name not in taken and not has_any_word(field.meaning, REMARKS)
    ]
    named = [field for field in fields if field.is_label and field.levels]
    rest = [f for f in fields[:100] if not f.is_label and (may_hold_names(f) or _is_a_setting(f))]
    return [*sorted(named, key=_name), *sorted(rest, key=_name)][:_MOST_LABELS]


def _name(field: Field) -> str:
    return field.name


def _is_a_setting(field: Field) -> bool:
    """Such as a temperature or a density at a few levels."""
    is_set = field.kind == "number" and field.quantity and field.quantity not in _OUTCOMES
    return bool(is_set) and 1 < len(field.distinct) <= _MOST_LEVELS_SET


def _is_a_dose(field: Field) -> bool:
    """Amounts of something that no word list can know: lysine, a probiotic, an insect meal."""
    is_unknown = not (field.quantity or field.is_derived or size_score(field.meaning))
    return field.kind == "number" and is_unknown and 1 < len(field.distinct) <= _MOST_LEVELS_SET


def _ranked(splits: Sequence[Split], table: weights.Weights[Split]) -> list[tuple[float, Split]]:
    scored = [(round(weigh(split, table), 6), split) for split in splits]
    return sorted(
        scored, key=lambda pair: (-pair[0], len(pair[1].fields), len(pair[1].main.levels))
    )


def pond_options(growth: GrowthCandidate, recipe: Recipe) -> list[tuple[float, tuple[str, ...]]]:
    """The ways to tell the ponds apart, with their points, best first. One is to have none."""
    if recipe.pond is not None:
        return [(0, recipe.pond)]
    labels = label_fields(growth, recipe)
    labels = [field for field in labels if field.name not in (recipe.tag or ())]
    splits = [
        Split(growth, _with_outer(growth, field, labels, recipe), others=tuple(labels))
        for field in labels
        if field.enclosure_score or (may_hold_names(field) and _may_be_ponds(growth, field, recipe))
    ]
    options: list[tuple[float, Split]] = []
    for points, split in _ranked(splits, weights.POND):
        if not any(is_same_split(split.codes, other.codes) for _, other in options):
            options.append((points, split))
    named = [(points, _with_crops(split, recipe)) for points, split in options]
    return sorted([(0, ()), *named], key=lambda option: -option[0])


def _may_be_ponds(growth: GrowthCandidate, field: Field, recipe: Recipe) -> bool:
    is_taken = (
        field.name == recipe.treatment or field.quantity or has_any_word(field.meaning, _BLOCKS)
    )
    return not is_taken and bool(label_evidence.is_by_design(Split(growth, (field,))))


def _with_outer(
    growth: GrowthCandidate, own: Field, labels: list[Field], recipe: Recipe
) -> tuple[Field, ...]:
    """Replicate A of one treatment is not replicate A of the next, nor is one crop the next."""
    is_reused = own.enclosure_score == REPLICATE

    def may_hold(field: Field) -> bool:
        if field is own or has_any_word(field.meaning, _SHARE_A_POND) or field.tag_score:
            return False
        if has_any_word(field.meaning, _MAY_SHARE_A_POND):
            return is_reused or _is_reused_under(own, field)
        if field.is_label or field.name == recipe.treatment or has_any_word(field.meaning, _BLOCKS):
            return field.enclosure_score != REPLICATE
        split = Split(growth, (field,))
        is_factor = label_evidence.is_by_design(split) and not label_evidence.is_a_running_number(
            split
        )
        times = distinct_within(growth.times, field.codes)
        is_factor = is_factor and times.min() >= times.max() / 3
        is_factor = is_factor and not _comes_and_goes(growth, field, own)
        return bool(is_factor) and (is_reused or _is_reused_under(own, field))

    outer = sorted(
        filter(may_hold, labels),
        key=lambda f: (-f.enclosure_score, -f.treatment_score, len(f.levels)),
    )
    key = [own]
    for field in outer if own.enclosure_score else ():
        codes = crossed([each.codes for each in key], len(own.codes))
        if varies_within(field.codes, codes) > 0.1 and not _is_a_phase(growth, field, codes):
            key.insert(0, field)
    return tuple(key)


def _is_reused_under(own: Field, outer: Field) -> bool:
    """Whether each pond's rows at one time fall into a block for each of the other's names."""
    if outer.kind != "text" or not own.enclosure_score or (outer.codes[own.codes >= 0] < 0).all():
        return False
    changes = [np.count_nonzero(np.diff(field.codes)) for field in (outer, own)]
    is_crossed = np.median(distinct_within(outer.codes, own.codes)) == len(outer.levels)
    return bool(is_crossed and changes[0] < changes[1])


def _comes_and_goes(growth: GrowthCandidate, field: Field, own: Field) -> bool:
    """As who took the sample does: a pond has one value at a time, and goes back to it later."""
    if varies_within(field.codes, crossed([own.codes, growth.times], len(own.codes))) > 0.1:
        return False
    before, after = steps(own.codes, growth.time.values)
    changes = np.count_nonzero(field.codes[before] != field.codes[after])
    return bool(changes > (distinct_within(field.codes, own.codes) - 1).sum())


def _is_a_phase(growth: GrowthCandidate, field: Field, ponds: Codes) -> bool:
    """Whether a pond has its values one after another, while its animals go on growing."""
    both = crossed([ponds, field.codes], len(ponds))
    known = np.isfinite(growth.time.values)
    times = growth.time.rank[known]
    is_in_turn = centred(times, both[known]).var() < 0.6 * centred(times, ponds[known]).var()
    whole, apart = (correlation(growth.time.rank, growth.size_rank, key) for key in (ponds, both))
    return bool(is_in_turn and whole > apart - 0.1)


def _with_crops(split: Split, recipe: Recipe) -> tuple[str, ...]:
    """A pond that is stocked again holds another crop."""
    growth = split.growth
    start = growth.profile.fields.get(recipe.start or "") if growth.time.kind == "date" else None
    if start is None or not varies_within(start.codes, split.codes):
        return split.names
    sampling = crossed([split.codes, growth.times], len(split.codes))
    return split.names if varies_within(start.codes, sampling) else (*split.names, start.name)


def codes_for(growth: GrowthCandidate, names: Sequence[str | None] | None) -> Codes | None:
    fields = [growth.profile.fields[name] for name in names or () if name]
    return crossed([field.codes for field in fields], len(growth.times)) if fields else None


def with_treatments(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    ponds = codes_for(growth, recipe.pond)
    labels = label_fields(growth, recipe)
    blocks = [field.name for field in labels if has_any_word(field.meaning, _BLOCKS)]
    block = next(iter(blocks), NONE) if recipe.block is None else recipe.block
    own = (recipe.pond or ())[-1:]
    if ponds is not None:
        taken = {*growth.names, recipe.start, recipe.tally, *(field.name for field in labels)}
        others = [f for f in growth.profile.fields.values() if f.name not in taken][:100]
        labels += sorted(filter(_is_a_dose, others), key=_name)[:_MOST_LABELS]
    splits = [
        Split(growth, (field,), ponds)
        for field in labels
        if field.name not in (block, *own, *(recipe.tag or ())) or field.treatment_score
        if not field.enclosure_score and not field.tag_score and len(field.levels) > 1
    ]
    factors: list[Split] = []
    for points, split in _ranked(splits, weights.TREATMENT):
        if points > 0 and not any(is_same_split(split.codes, f.codes) for f in factors):
            factors.append(split)
    names = [split.main.name for split in factors]
    treatment = next(iter(names), NONE) if recipe.treatment is None else recipe.treatment
    rest = tuple(name for name in names if name != treatment and treatment)
    rest = rest if recipe.factors is None else recipe.factors
    return replace(recipe, treatment=treatment, factors=rest, block=block)


def with_tag(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    if recipe.tag is not None:
        return recipe
    if recipe.tally:
        return replace(recipe, tag=())
    ranked = _ranked(list(_tags(growth, recipe)), weights.TAG)
    if ranked and ranked[0][0] > weights.TAG_NEEDS:
        return replace(recipe, tag=ranked[0][1].names)
    # A row that has times of its own is about one animal or one stock, whatever its sizes show.
    row = next((name for name in recipe.beside or () if _is_the_row(growth, name)), None)
    has_own_times = any(growth.time.name in part.columns for part in recipe.parts or ())
    ponds = codes_for(growth, recipe.pond)
    if row and has_own_times:
        rows = growth.profile.fields[row].codes
        if ponds is None or (varies_within(rows, ponds) and not _carries_on(growth, ponds)):
            return replace(recipe, tag=(row,))
    return replace(recipe, tag=())


def _is_the_row(growth: GrowthCandidate, name: str) -> bool:
    return name.startswith(ROW) and name not in growth.layout.as_read.columns


def _carries_on(growth: GrowthCandidate, ponds: Codes) -> bool:
    """Whether each of a pond's rows begins where its last one ended."""
    sampling = crossed([ponds, growth.times], len(ponds))
    return growth.time.kind == "date" and bool(np.bincount(sampling).max() <= 2)


def _tags(growth: GrowthCandidate, recipe: Recipe) -> Iterator[Split]:
    taken = {*(recipe.pond or ()), recipe.treatment, *(recipe.factors or ())}
    for field in label_fields(growth, recipe):
        is_unnamed = may_hold_names(field) and len(field.levels) > _MOST_LEVELS_SET
        if field.name in taken or not (field.tag_score or is_unnamed):
            continue
        profile = growth.profile.following(field)
        time, size = (profile.fields[name] for name in growth.names)
        whole = GrowthCandidate(growth.layout, profile, time.as_time or time, size.as_size or size)
        ponds = codes_for(whole, recipe.pond)
        own = profile.fields[field.name]
        outer = tuple(profile.fields[name] for name in recipe.pond or (recipe.treatment,) if name)
        for key in dict.fromkeys(((own,), (*outer, own))):
            yield Split(whole, key, ponds, outer)
