"""From a time and a size to a complete recipe."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from growthcore.reading.building import headers, vocabulary
from growthcore.reading.building.columns import (
    quantity_of,
    size_kind_of,
    size_unit_of,
    time_unit_of,
)
from growthcore.reading.building.measuring import day_zero
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.guessing import habits
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.grouping import codes_for
from growthcore.reading.guessing.origins import with_group, with_origin
from growthcore.reading.guessing.samples import with_sampling
from growthcore.reading.guessing.tags import with_tag
from growthcore.reading.guessing.treatments import with_treatments
from growthcore.records.units import PER_YEAR, kind_of

# A column of stocking dates is filled in more than this share of the rows.
_SHARE_WITH_A_START = 0.2
# Every pair of this many columns of dates is tried against the times.
_MOST_DATES = 5
# Times are the days between two dates if this share of them are.
_SHARE_MATCHING = 0.8
# Dates keep step with day numbers if this share of them are within so many days.
_SHARE_IN_STEP = 0.9
_DAYS_OF_SLACK = 5
# A longer time than this, in days, would put day zero outside the calendar.
_LONGEST_TIME = 30_000
_SECONDS_PER_DAY = 86_400


def with_time_and_size(growth: GrowthCandidate) -> Recipe:
    """Fill in the time, the size and what goes with them, before the ponds are looked for."""
    recipe = replace(growth.layout.recipe, time=growth.time.name, size=growth.size.name)
    # The user may have typed a name in another case than the file's.
    spelt: dict[str, object] = {}
    for role, names in recipe.roles().items():
        exact = tuple(
            field.name if (field := growth.profile.find(name)) else name for name in names
        )
        spelt[role] = exact[0] if isinstance(getattr(recipe, role), str) else exact
    recipe = replace(recipe, **spelt)  # type: ignore[arg-type]
    return replace(
        recipe,
        start=_start(growth) if recipe.start is None else recipe.start,
        units_in=growth.profile.units_for(growth.size),
        tally=recipe.tally or NONE,
        size_is=recipe.size_is or growth.per_weight,
    )


def complete_recipe(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """Guess every field that is still open, in a recipe that has its time, size and ponds."""
    recipe = with_tag(growth, with_treatments(growth, recipe))
    every_sampling = growth
    if recipe.pond:
        samplings = growth.profile.with_every_sampling([*recipe.pond, growth.time.name])
        every_sampling = growth.seen_in(samplings)
    recipe = with_origin(every_sampling, with_group(every_sampling, recipe))
    profile = growth.profile
    table = profile.table.with_columns(*(field.column for field in profile.fields.values()))
    recipe = with_sampling(table, recipe, growth.time.column, growth.size.column)
    recipe = _with_other_size(growth, _with_units(growth, recipe))
    guessers = {
        "covariates": _covariates,
        "calendar": _calendar,
        "carried": habits.size_is_carried,
        "dragged": habits.date_is_dragged,
        "summaries": habits.summary_names,
        "merge_labels": habits.spellings_are_one,
    }
    guesses = {
        name: guess(growth, recipe)
        for name, guess in guessers.items()
        if getattr(recipe, name) is None
    }
    return replace(recipe, **guesses)  # type: ignore[arg-type]


def _start(growth: GrowthCandidate) -> str:
    """Name the column of stocking or birth dates, which most samplings must follow."""
    time = growth.time
    dates = [field for field in growth.profile.fields.values() if field.kind == "date"]
    # A start that the layout has found comes before any that only a header names.
    hints = growth.layout.hints
    for field in sorted(dates, key=lambda field: (field.name not in hints, -len(field.known))):
        is_filled = len(field.known) > _SHARE_WITH_A_START * len(time.values)
        if field.name == time.name or not is_filled or not vocabulary.names_a_start(field.meaning):
            continue
        known = np.isfinite(field.values) & np.isfinite(time.values)
        if time.kind != "date" or (time.values >= field.values)[known].sum() > known.sum() / 2:
            return field.name
    return NONE


def _with_units(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """Fill in the unit of time, and the unit and the kind of size."""
    time = growth.time.column
    size = growth.size.column
    time_unit = recipe.time_unit
    size_unit = recipe.size_unit
    if time.kind == "date":
        time_unit = time_unit or "day"
    elif time_unit is None:
        time_unit = time_unit_of(time) or growth.time.short_for_unit or _unit_shown_by_dates(growth)
    if recipe.size_is in ("per_kg", "per_lb"):
        size_unit = "g"
    elif size_unit is None:
        size_unit = size_unit_of(size) or NONE
    kind = kind_of(size_unit) or recipe.size_kind or headers.size_kind(size.meaning)
    return replace(recipe, time_unit=time_unit, size_unit=size_unit, size_kind=kind)


def _unit_shown_by_dates(growth: GrowthCandidate) -> str:
    """Give "day" if the times are the days between two of each row's dates."""
    dates = [field.values for field in growth.profile.fields.values() if field.kind == "date"]
    time = growth.time.values
    for start, end in permutations(dates[:_MOST_DATES], 2):
        matches = (np.abs(end - start - time) < 1)[time > 0]
        if len(matches) and matches.mean() > _SHARE_MATCHING:
            return "day"
    return NONE


def _with_other_size(growth: GrowthCandidate, recipe: Recipe) -> Recipe:
    """Find the column of lengths beside a weight, or of weights beside a length."""
    other = recipe.other_size
    taken = recipe.named_columns(but=["covariates"])
    if other is None:
        wanted = {"length": "weight", "weight": "length"}.get(recipe.size_kind or "", "")
        free = [
            field
            for field in growth.profile.numbers
            if field.size_score >= vocabulary.CLEAR and field.name not in taken
            if size_kind_of(field.column) == wanted
        ]
        other = min(free, key=lambda field: (-field.size_score, field.name)).name if free else NONE
    unit = recipe.other_unit
    if unit is None:
        unit = (other and size_unit_of(growth.profile.fields[other].column)) or NONE
    return replace(recipe, other_size=other, other_unit=unit)


def _covariates(growth: GrowthCandidate, recipe: Recipe) -> tuple[str, ...]:
    """Name the columns of known readings, such as oxygen or feed, that have no other role."""
    # A temperature that was set as a treatment is a covariate too, but a pond's number is not.
    taken = set(recipe.named_columns(but=["group", "treatment", "factors", "pond"]))
    taken |= set((recipe.pond or ())[-1:])
    return tuple(
        field.name
        for field in growth.profile.numbers
        if field.name not in taken and quantity_of(field.column) and not field.column.doubt
    )


def _calendar(growth: GrowthCandidate, recipe: Recipe) -> str:
    """Name a column of dates that keeps step with the day numbers, where those are the time."""
    if growth.time.kind == "date" or recipe.time_unit not in PER_YEAR:
        return NONE
    days_per_unit = PER_YEAR["day"] / PER_YEAR[recipe.time_unit]
    days = growth.time.column.values * days_per_unit
    if not days.abs().max() < _LONGEST_TIME:
        return NONE
    codes = codes_for(growth, recipe.pond or [recipe.group])
    ponds = pd.Series(0 if codes is None else codes, days.index)
    for field in growth.profile.fields.values():
        if (
            field.kind == "date"
            and not field.column.doubt
            and field.time_score > vocabulary.RULED_OUT
        ):
            dates = field.column.values
            days_by_date = (
                dates - day_zero(dates, days, ponds)
            ).dt.total_seconds() / _SECONDS_PER_DAY
            gaps = (days_by_date - days).dropna().abs()
            if (gaps <= max(_DAYS_OF_SLACK, days_per_unit)).mean() > _SHARE_IN_STEP:
                return field.name
    return NONE
