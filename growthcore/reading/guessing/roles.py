"""From a time and a size to a complete recipe."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from growthcore.reading.building import headers
from growthcore.reading.building.columns import (
    quantity_of,
    size_kind_of,
    size_unit_of,
    time_unit_of,
)
from growthcore.reading.building.dragging import dragged_from
from growthcore.reading.building.measuring import day_zero
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.grouping import codes_for, label_fields, with_tag, with_treatments
from growthcore.reading.guessing.origins import with_group, with_origin
from growthcore.reading.guessing.patterns import correlation, count_distinct, crossed, steps
from growthcore.reading.guessing.profile import Field
from growthcore.reading.guessing.samples import with_sampling
from growthcore.reading.tables.markers import STATISTIC
from growthcore.reading.words import english
from growthcore.records.units import PER_YEAR, kind_of

_STATISTIC = re.compile(STATISTIC, re.IGNORECASE)
_MEANS = ("mean", "means", "average", "avg")


def with_time_and_size(growth: GrowthCandidate) -> Recipe:
    """What the ponds are weighed against."""
    recipe = replace(growth.layout.recipe, time=growth.time.name, size=growth.size.name)
    spelt: dict[str, object] = {}
    for role, names in recipe.roles().items():
        exact = tuple(field.name if (field := growth.profile.find(n)) else n for n in names)
        spelt[role] = exact[0] if isinstance(getattr(recipe, role), str) else exact
    recipe = replace(recipe, **spelt)  # type: ignore[arg-type]
    return replace(
        recipe,
        start=_start(growth) if recipe.start is None else recipe.start,
        units_in=growth.profile.units_for(growth.size),
        tally=recipe.tally or NONE,
        size_is=recipe.size_is or growth.per_weight,
    )


def completed(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """`recipe` has its time, its size and its ponds."""
    recipe = with_tag(growth, with_treatments(growth, recipe))
    recipe = with_origin(growth, with_group(growth, recipe))
    profile = growth.profile
    table = profile.table.with_columns(*(field.column for field in profile.fields.values()))
    recipe = with_sampling(table, recipe, growth.time.column, growth.size.column)
    recipe = _with_other_size(growth, _with_units(growth, recipe))
    gaps = {
        "covariates": _covariates,
        "calendar": calendar_of,
        "carried": _is_carried,
        "dragged": _is_dragged,
        "summaries": _summaries,
        "merge_labels": _spellings_are_one,
    }
    found = {
        name: find(growth, recipe) for name, find in gaps.items() if getattr(recipe, name) is None
    }
    return replace(recipe, **found)  # type: ignore[arg-type]


def _start(growth: GrowthCandidate) -> str:
    """The column that gives each row its day zero, where samplings mostly follow it."""
    time = growth.time
    for field in sorted(growth.profile.fields.values(), key=lambda f: -len(f.known)):
        if (
            field.kind == "date"
            and field.name != time.name
            and len(field.known) > len(time.values) / 5
        ):
            known = np.isfinite(field.values) & np.isfinite(time.values)
            follows = (
                time.kind != "date" or (time.values >= field.values)[known].sum() > known.sum() / 2
            )
            if follows and vocabulary.names_a_start(field.meaning):
                return field.name
    return NONE


def _with_units(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    time = growth.time.column
    size = growth.size.column
    time_unit = recipe.time_unit
    size_unit = recipe.size_unit
    if time.kind == "date":
        time_unit = time_unit or "day"
    elif time_unit is None:
        time_unit = time_unit_of(time) or growth.time.short_for_unit or _by_dates(growth)
    if recipe.size_is in ("per_kg", "per_lb"):
        size_unit = "g"
    elif size_unit is None:
        size_unit = size_unit_of(size) or NONE
    kind = kind_of(size_unit) or recipe.size_kind or headers.size_kind(size.meaning)
    return replace(recipe, time_unit=time_unit, size_unit=size_unit, size_kind=kind)


def _by_dates(growth: GrowthCandidate) -> str:
    """Times with no unit are days, if they are the days between two of the row's dates."""
    dates = [field.values for field in growth.profile.fields.values() if field.kind == "date"][:5]
    time = growth.time.values
    are_days = ((np.abs(end - start - time) < 1)[time > 0] for start, end in permutations(dates, 2))
    return "day" if any(len(each) and each.mean() > 0.8 for each in are_days) else NONE


def _taken(recipe: Recipe, *but: str) -> set[str]:
    return {name for role, names in recipe.roles().items() if role not in but for name in names}


def _with_other_size(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """The length beside a weight, or the weight beside a length."""
    other = recipe.other_size
    taken = _taken(recipe, "covariates")
    if other is None:
        wanted = {"length": "weight", "weight": "length"}.get(recipe.size_kind or "", "")
        free = [
            field
            for field in growth.profile.numbers
            if field.size_score >= 8 and field.name not in taken
            if size_kind_of(field.column) == wanted
        ]
        other = min(free, key=lambda f: (-f.size_score, f.name)).name if free else NONE
    unit = recipe.other_unit
    if unit is None:
        unit = (other and size_unit_of(growth.profile.fields[other].column)) or NONE
    return replace(recipe, other_size=other, other_unit=unit)


def _covariates(growth: GrowthCandidate, recipe: Recipe) -> tuple[str, ...]:
    taken = _taken(recipe, "group", "treatment", "factors", "pond")
    taken |= set((recipe.pond or ())[-1:])
    return tuple(
        field.name
        for field in growth.profile.numbers
        if field.name not in taken and quantity_of(field.column) and not field.column.doubt
    )


def calendar_of(growth: GrowthCandidate, recipe: Recipe) -> str:
    """Beside day numbers, a column of dates that keeps step with them."""
    if growth.time.kind == "date" or recipe.time_unit not in PER_YEAR:
        return NONE
    days_per_unit = PER_YEAR["day"] / PER_YEAR[recipe.time_unit]
    days = growth.time.column.values * days_per_unit
    ponds = codes_for(growth, recipe.pond or [recipe.group])
    holder = pd.Series(0 if ponds is None else ponds, days.index)
    for field in growth.profile.fields.values() if days.abs().max() < 30_000 else ():
        if field.kind == "date" and not field.column.doubt and field.time_score > 1:
            dates = field.column.values
            late = (dates - day_zero(dates, days, holder)).dt.total_seconds() / 86_400 - days
            if (late.dropna().abs() <= max(5, days_per_unit)).mean() > 0.9:
                return field.name
    return NONE


def _is_carried(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """In a daily log, the last sample's size is often written again until the next."""
    if len(growth.size.distinct) > len(growth.size.known) / 2 or recipe.tally:
        return False
    names = [name for name in recipe.tag or recipe.pond or [recipe.group] if name]
    profile = (
        growth.profile.following(growth.profile.fields[names[-1]]) if names else growth.profile
    )
    time, size = (profile.fields[name] for name in growth.names)
    days = (time.as_time or time).values
    series = [profile.fields[name].codes for name in names]
    before, after = steps(crossed(series, len(days)), days, size.values)
    if len(before) < 10 or (days[after] == days[before]).mean() > 0.1:
        return False
    same = size.values[after] == size.values[before]
    # Slow growth on a coarse scale repeats too, but then it also moves by single steps.
    gains = (size.values[after] - size.values[before])[~same]
    is_coarse = len(gains) and np.median(np.abs(gains)) < 0.02 * np.median(size.known)
    return bool(same.mean() > 0.6 and len(gains) and (not is_coarse or same.mean() > 0.8))


def _is_dragged(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """Dates that go up on every row, while the sizes beside them are those of one sample."""
    time = growth.time
    if time.kind != "date" or recipe.parts:
        return False
    ponds = codes_for(growth, recipe.pond)
    ponds = np.zeros_like(growth.times) if ponds is None else ponds
    heads = dragged_from(time.column, ponds)
    in_runs = np.bincount(heads, minlength=len(heads))[heads] > 1
    if not in_runs.any() or count_distinct(growth.times[heads]) < 2:
        return False
    usual = np.median(np.bincount(crossed([ponds, growth.times[heads]], len(heads))))
    is_a_sample = usual > 4 and np.median(np.bincount(heads)[heads[in_runs]]) >= usual / 2
    rows = np.flatnonzero(in_runs)
    rise = correlation(time.rank[rows], growth.size_rank[rows], heads[rows])
    return bool(is_a_sample and rise < 0.3 + 1.5 / np.sqrt(len(rows)))


def _summaries(growth: GrowthCandidate, recipe: Recipe) -> dict[str, tuple[str, ...]]:
    """Rows of means among the measurements. A pond may be called Max, but not beside a Mean."""
    found = {}
    for field in list(growth.profile.fields.values())[:50]:
        if field.name not in growth.names and len(field.known) < len(field.values):
            names = field.column.cells.unique()
            summaries = tuple(name for name in names if name > ":" and _STATISTIC.fullmatch(name))
            is_mean = any(english(name) in _MEANS and name.lower() != "media" for name in summaries)
            is_few = field.column.cells.isin(summaries).mean() <= 0.5 if is_mean else False
            if is_few and not headers.has_any_word(field.meaning, vocabulary.REMARKS):
                found[field.name] = summaries
    return found


def _spellings_are_one(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """Except where case is all that tells a column's names apart, as with AA, Aa and aa."""

    def by_case_alone(field: Field) -> bool:
        short = all(len(level) < 3 for level in field.levels)
        return short and len(field.levels) > 2 and len({n.lower() for n in field.levels}) == 1

    return not any(map(by_case_alone, label_fields(growth, recipe)))
