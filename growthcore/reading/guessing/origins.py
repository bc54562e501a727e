"""Which rows share a curve, and from when their dates count."""

from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats
from growthcore.reading.building.recipe import NONE, Origin, Recipe
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.grouping import codes_for, label_fields
from growthcore.reading.guessing.patterns import Codes, correlation, distinct_within, ranks
from growthcore.reading.guessing.profile import Field

_CLEARLY_BETTER = 0.75
"""Of the scatter that a clock leaves, the share that another must get below to replace it."""


def with_group(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """The likeliest column whose groups each have enough times for a curve."""
    if recipe.group is not None:
        is_new = recipe.group not in (*(recipe.pond or ()), *(recipe.tag or ()), NONE)
        is_new = is_new and not growth.profile.fields[recipe.group].enclosure_score
        is_open = growth.layout.recipe.treatment is None and not recipe.treatment
        return replace(recipe, treatment=recipe.group) if is_new and is_open else recipe

    def likelihood(field: Field) -> float:
        if field.name in (recipe.treatment, *(recipe.factors or ())):
            return 11 if field.name == recipe.treatment else field.treatment_score or 2
        return field.enclosure_score or 3 * (field.name in (recipe.pond or ()))

    enough = min(3, len(growth.time.distinct))
    fields = sorted(filter(likelihood, label_fields(growth, recipe)), key=likelihood, reverse=True)
    fields = [
        field
        for field in fields
        if len(times := distinct_within(growth.times, field.codes)) > 1
        and np.median(times) >= enough
    ]
    if len(fields) > 1 and growth.time.kind == "date" and not recipe.start:
        # Dates count from the group's first, so a group should not span crops.
        scatter = [_scatter(growth, field.codes) for field in fields]
        is_better = min(scatter) < _CLEARLY_BETTER * scatter[0]
        # The treatments stay the groups if each pond can keep its own clock.
        pond = codes_for(growth, recipe.pond) if fields[0].treatment_score else None
        by_pond = pond is not None and _scatter(growth, pond) <= min(scatter)
        fields = [fields[int(np.argmin(scatter))]] if is_better and not by_pond else fields
    return replace(recipe, group=fields[0].name if fields else NONE)


def with_origin(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """Each group's first date, unless the sizes line up far better from another."""
    if recipe.origin or growth.time.kind != "date" or recipe.start:
        return replace(recipe, origin=recipe.origin or "group")
    everyone = np.zeros_like(growth.times)
    group = codes_for(growth, [recipe.group])
    pond = codes_for(growth, recipe.pond)
    usual = everyone if group is None else group
    others: dict[Origin, Codes] = {"file": everyone}
    # Someone who asks for no groups has asked for one clock.
    if pond is not None and growth.layout.recipe.group != NONE:
        others["pond"] = pond
    span = np.ptp(growth.time.known)
    scatter = {
        origin: _scatter(growth, codes)
        for origin, codes in others.items()
        if np.nanmax(np.abs(_elapsed(growth, codes) - _elapsed(growth, usual))) > span / 20
    }
    best = min(scatter, key=lambda origin: scatter[origin], default=None)
    is_better = best and scatter[best] < _CLEARLY_BETTER * _scatter(growth, usual)
    return replace(recipe, origin=best if is_better and len(growth.used) > 8 else "group")


def _elapsed(growth: GrowthCandidate, key: Codes) -> Floats:
    firsts = np.full(key.max() + 2, np.inf)
    np.fmin.at(firsts, key, growth.time.values)
    return np.asarray(growth.time.values - firsts[key])


def _scatter(growth: GrowthCandidate, key: Codes) -> float:
    return 1.001 - max(0, correlation(ranks(_elapsed(growth, key)), growth.size_rank)) ** 2
