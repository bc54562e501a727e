"""Which rows share a curve, and from when their dates count."""

from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats
from growthcore.reading.building.recipe import NONE, Origin, Recipe
from growthcore.reading.building.vocabulary import CERTAIN
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.grouping import codes_for, label_fields
from growthcore.reading.guessing.patterns import (
    Codes,
    correlation,
    distinct_within,
    ranks,
    varies_within,
)
from growthcore.reading.guessing.profile import Field

_CLEARLY_BETTER = 0.75
"""Of the scatter that a clock leaves, the share that another must get below to replace it."""
# A curve needs this many times.
_TIMES_FOR_A_CURVE = 3
# The scores as a group of columns whose headers say nothing. They beat only "replicate".
_UNNAMED_FACTOR = 2
_UNNAMED_POND = 3
# Another origin is weighed only if it moves some time by this share of the whole period.
_NOTABLE_SHIFT = 1 / 20
# With no more sizes than this, another origin may fit better by chance.
_TOO_FEW_SIZES = 8
# Added to every scatter, so that a perfect fit is not beaten by rounding error.
_LEAST_SCATTER = 0.001


def with_group(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """Choose as the group the likeliest column whose groups have enough times for a curve."""
    if recipe.group is not None:
        return _with_group_as_treatment(growth, recipe, recipe.group)

    likely = [field for field in label_fields(growth, recipe) if _likelihood(field, recipe)]
    ponds = recipe.pond or ()
    likely.sort(key=lambda field: (_likelihood(field, recipe), field.name in ponds), reverse=True)
    fields = [
        field
        for field in likely
        if _has_enough_times(growth, field) and not _is_within_ponds(growth, field, recipe)
    ]
    if not fields:
        return replace(recipe, group=NONE)
    if len(fields) > 1 and growth.time.kind == "date" and not recipe.start:
        return replace(recipe, group=_best_for_dates(growth, recipe, fields).name)
    return replace(recipe, group=fields[0].name)


def _with_group_as_treatment(growth: GrowthCandidate, recipe: Recipe, group: str) -> Recipe:
    """Where there is no treatment, take the user's group for one, unless it is a pond or tag."""
    if group in (*(recipe.pond or ()), *(recipe.tag or ()), NONE):
        return recipe
    if growth.profile.fields[group].enclosure_score:
        return recipe
    if growth.layout.recipe.treatment is None and not recipe.treatment:
        return replace(recipe, treatment=group)
    return recipe


def _likelihood(field: Field, recipe: Recipe) -> int:
    """Score a column as the group, on the headers' scale. The main treatment beats any header."""
    if field.name == recipe.treatment:
        return CERTAIN + 1
    if field.name in (recipe.factors or ()):
        return field.treatment_score or _UNNAMED_FACTOR
    if field.enclosure_score:
        return field.enclosure_score
    return _UNNAMED_POND if field.name in (recipe.pond or ()) else 0


def _is_within_ponds(growth: GrowthCandidate, field: Field, recipe: Recipe) -> bool:
    """Whether a column numbers places inside each pond, such as baskets, which form no groups."""
    ponds = codes_for(growth, recipe.pond)
    if ponds is None or not field.enclosure_score or field.name == recipe.treatment:
        return False
    return varies_within(field.codes, ponds) == 1


def _has_enough_times(growth: GrowthCandidate, field: Field) -> bool:
    times = distinct_within(growth.times, field.codes)
    needed = min(_TIMES_FOR_A_CURVE, len(growth.time.distinct))
    return len(times) > 1 and bool(np.median(times) >= needed)


def _best_for_dates(growth: GrowthCandidate, recipe: Recipe, fields: list[Field]) -> Field:
    """Keep the first field, unless sizes line up far better from the first dates of another.

    Dates count from the group's first, so a group should not span crops.
    """
    scatter = [_scatter(growth, field.codes) for field in fields]
    if min(scatter) >= _CLEARLY_BETTER * scatter[0]:
        return fields[0]
    # The treatments stay the groups if each pond can keep its own clock.
    ponds = codes_for(growth, recipe.pond)
    if fields[0].treatment_score and ponds is not None and _scatter(growth, ponds) <= min(scatter):
        return fields[0]
    return fields[int(np.argmin(scatter))]


def with_origin(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """Choose the date that is day zero: each group's first, unless another fits far better."""
    if recipe.origin or growth.time.kind != "date" or recipe.start:
        return replace(recipe, origin=recipe.origin or "group")
    everyone = np.zeros_like(growth.times)
    group = codes_for(growth, [recipe.group])
    pond = codes_for(growth, recipe.pond)
    usual = everyone if group is None else group
    others: dict[Origin, Codes] = {"file": everyone}
    if pond is not None:
        others["pond"] = pond
    span = np.ptp(growth.time.known)
    scatter = {
        origin: _scatter(growth, codes)
        for origin, codes in others.items()
        if np.nanmax(np.abs(_days_since_first(growth, codes) - _days_since_first(growth, usual)))
        > _NOTABLE_SHIFT * span
    }
    best = min(scatter, key=lambda origin: scatter[origin], default=None)
    is_better = best and scatter[best] < _CLEARLY_BETTER * _scatter(growth, usual)
    return replace(
        recipe, origin=best if is_better and len(growth.used) > _TOO_FEW_SIZES else "group"
    )


def _days_since_first(growth: GrowthCandidate, key: Codes) -> Floats:
    """Give the days since the first date of each row's key."""
    # The extra last place is for the rows with no label, whose code is −1.
    firsts = np.full(key.max() + 2, np.inf)
    np.fmin.at(firsts, key, growth.time.values)
    return np.asarray(growth.time.values - firsts[key])


def _scatter(growth: GrowthCandidate, key: Codes) -> float:
    """Give the share of the sizes' ranks that is unexplained when each key has its own day zero."""
    rise = max(0, correlation(ranks(_days_since_first(growth, key)), growth.size_rank))
    return 1 + _LEAST_SCATTER - rise**2
