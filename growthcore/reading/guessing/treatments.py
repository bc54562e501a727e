"""Which columns hold a trial's treatments and its blocks."""

from dataclasses import replace

import numpy as np

from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.name_parts import NamePart, column_of
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.building.vocabulary import size_score
from growthcore.reading.guessing import weights
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.grouping import (
    BLOCKS,
    MOST_COLUMNS_SEARCHED,
    MOST_LABELS,
    MOST_LEVELS_SET,
    by_name,
    codes_for,
    label_fields,
    ranked_splits,
    without_repeats,
)
from growthcore.reading.guessing.label_evidence import Split
from growthcore.reading.guessing.patterns import distinct_within
from growthcore.reading.guessing.profile import Field

# Names with more different parts than this are codes of another kind.
_MOST_TREATMENTS_IN_NAMES = 12


def with_treatments(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """Guess the block, the main treatment and any further ones, where the user chose none."""
    labels = label_fields(growth, recipe)
    block = recipe.block
    if block is None:
        block = next((field.name for field in labels if has_any_word(field.meaning, BLOCKS)), NONE)
    names = _likely_treatments(growth, recipe, labels, block)

    treatment = recipe.treatment
    if treatment is None:
        treatment = names[0] if names else NONE
    factors = recipe.factors
    if factors is None:
        factors = tuple(name for name in names if name != treatment) if treatment else ()
    return replace(recipe, treatment=treatment, factors=factors, block=block)


def _likely_treatments(
    growth: GrowthCandidate, recipe: Recipe, labels: list[Field], block: str
) -> list[str]:
    """Name the columns that have more for them than against them as treatments, best first."""
    ponds = codes_for(growth, recipe.pond)
    fields = labels
    if recipe.pond and ponds is not None:
        fields = [*labels, *_doses(growth, recipe, labels)]
        # A sample that was taken before the ponds were stocked is of no pond.
        ponds = np.where(growth.profile.fields[recipe.pond[-1]].codes >= 0, ponds, -1)
    # A column with another role is a treatment as well only if its header says so.
    has_role = {block, *(recipe.pond or ())[-1:], *(recipe.tag or ())}
    splits = [
        Split(growth, (field,), ponds)
        for field in fields
        if field.name not in has_role or field.treatment_score
        if not field.enclosure_score and not field.tag_score and len(field.levels) > 1
    ]
    likely = [scored for scored in ranked_splits(splits, weights.TREATMENT) if scored.points > 0]
    return [scored.split.main.name for scored in without_repeats(likely)]


def _doses(growth: GrowthCandidate, recipe: Recipe, labels: list[Field]) -> list[Field]:
    """List the columns with a few amounts of something that no word list knows, such as lysine."""
    taken = {*growth.names, recipe.start, recipe.tally, *(field.name for field in labels)}
    others = [field for field in growth.profile.fields.values() if field.name not in taken]
    return by_name(filter(_is_a_dose, others[:MOST_COLUMNS_SEARCHED]))[:MOST_LABELS]


def _is_a_dose(field: Field) -> bool:
    is_unknown = not (field.quantity or field.is_derived or size_score(field.meaning))
    return field.kind == "number" and is_unknown and 1 < len(field.distinct) <= MOST_LEVELS_SET


def treatments_in_names(growth: GrowthCandidate, recipe: Recipe) -> list[str]:
    """Name the parts of the ponds' names that could be a treatment: each has several ponds."""
    if not recipe.pond:
        return []
    ponds = growth.profile.fields[recipe.pond[-1]]
    names = []
    for is_first in (True, False):
        part = NamePart(ponds.name, is_first)
        levels = Field(column_of(part, ponds.column), recipe)
        ponds_of_each = distinct_within(ponds.codes, levels.codes)
        # One name may stand alone, as that of a control or of a first sample does.
        is_replicated = (ponds_of_each > 1).sum() >= max(2, len(ponds_of_each) - 1)
        # A last part that is a number counts the replicates.
        is_a_name = is_first or not all(map(str.isdigit, levels.levels))
        if is_replicated and is_a_name and len(ponds_of_each) <= _MOST_TREATMENTS_IN_NAMES:
            names.append(part.name)
    return names
