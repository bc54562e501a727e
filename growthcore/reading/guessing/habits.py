"""Habits of typing that change what a table means: copied sizes, dragged dates, rows of means."""

import re

import numpy as np

from growthcore.reading.building import vocabulary
from growthcore.reading.building.dragging import dragged_from
from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.evidence import FEWEST_STEPS, SHARE_CARRIED_ON
from growthcore.reading.guessing.grouping import codes_for, label_fields
from growthcore.reading.guessing.patterns import combined_codes, correlation, count_distinct, steps
from growthcore.reading.guessing.profile import MOST_FIELDS, Field
from growthcore.reading.tables.markers import STATISTIC
from growthcore.reading.words import english

_STATISTIC = re.compile(STATISTIC, re.IGNORECASE)
_MEANS = ("mean", "means", "average", "avg")
# Sizes are carried on from day to day, so at most this share of the steps may be within a day.
_SHARE_ON_ONE_DAY = 0.1
# Slow growth on a coarse scale repeats too, but then moves by less than this share of the size.
_SINGLE_STEP = 0.02
# Even so, it does not repeat in more than this share of the rows.
_SHARE_TOO_MANY_FOR_CHANCE = 0.8
# A sample has more animals than this.
_TOO_FEW_ANIMALS = 4
# Sizes within one sample rise by less than this, plus so many standard errors of a correlation.
_NO_RISE = 0.3
_STANDARD_ERRORS = 1.5
# A name on more than this share of the rows is an ordinary label, and marks no statistic.
_MOST_SUMMARY_SHARE = 0.5


def size_is_carried(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """Whether a daily log writes the last sample's size again on each day until the next."""
    if not growth.size.has_many_repeats or recipe.tally or recipe.layout == "start_end":
        return False
    names = [name for name in recipe.tag or recipe.pond or [recipe.group] if name]
    profile = growth.profile
    if names:
        profile = profile.following(profile.fields[names[-1]])
    time = profile.fields[growth.time.name]
    size = profile.fields[growth.size.name]
    days = (time.as_time or time).values
    series = combined_codes([profile.fields[name].codes for name in names], len(days))
    before, after = steps(series, days, size.values)
    if len(before) < FEWEST_STEPS or (days[after] == days[before]).mean() > _SHARE_ON_ONE_DAY:
        return False

    is_same = size.values[after] == size.values[before]
    gains = (size.values[after] - size.values[before])[~is_same]
    if not len(gains):
        return False
    is_coarse = np.median(np.abs(gains)) < _SINGLE_STEP * np.median(size.known)
    return bool(is_same.mean() > (_SHARE_TOO_MANY_FOR_CHANCE if is_coarse else SHARE_CARRIED_ON))


def date_is_dragged(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """Whether the dates go up on every row, while the sizes beside them are those of one sample."""
    time = growth.time
    if time.kind != "date" or recipe.parts:
        return False
    ponds = codes_for(growth, recipe.pond)
    if ponds is None:
        ponds = np.zeros_like(growth.times)
    # A run is a stretch of rows whose dates go up one by one. Its head is its first row.
    heads = dragged_from(time.column, ponds)
    in_a_run = np.bincount(heads, minlength=len(heads))[heads] > 1
    if not in_a_run.any() or count_distinct(growth.times[heads]) < 2:
        return False

    usual_sample = np.median(np.bincount(combined_codes([ponds, growth.times[heads]], len(heads))))
    usual_run = np.median(np.bincount(heads)[heads[in_a_run]])
    runs_are_samples = usual_sample > _TOO_FEW_ANIMALS and usual_run >= usual_sample / 2
    rows = np.flatnonzero(in_a_run)
    rise = correlation(time.rank[rows], growth.size_rank[rows], heads[rows])
    return bool(runs_are_samples and rise < _NO_RISE + _STANDARD_ERRORS / np.sqrt(len(rows)))


def summary_names(growth: GrowthCandidate, recipe: Recipe) -> dict[str, tuple[str, ...]]:
    """Give, for each column, the names that mark rows of statistics among the measurements.

    A pond may be called Max, so such names count only in a column that also has a Mean.
    """
    summaries = {}
    for field in list(growth.profile.fields.values())[:MOST_FIELDS]:
        has_words = len(field.known) < len(field.values)
        if (
            field.name in growth.names
            or not has_words
            or has_any_word(field.meaning, vocabulary.REMARKS)
        ):
            continue
        cells = field.column.cells
        # Comparing with ":" is cheap, and rules out every cell that starts with a digit.
        names = tuple(name for name in cells.unique() if name > ":" and _STATISTIC.fullmatch(name))
        # "Media" is Spanish for a mean, but also for a medium dose.
        has_mean = any(english(name) in _MEANS and name.lower() != "media" for name in names)
        if has_mean and cells.isin(names).mean() <= _MOST_SUMMARY_SHARE:
            summaries[field.name] = names
    return summaries


def spellings_are_one(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """Whether names that differ only in case are the same name. Genotypes AA, Aa and aa are not."""

    def differs_by_case_alone(field: Field) -> bool:
        are_short = all(len(level) <= 2 for level in field.levels)
        folded = {level.lower() for level in field.levels}
        return are_short and len(field.levels) > 2 and len(folded) == 1

    return not any(map(differs_by_case_alone, label_fields(growth, recipe)))
