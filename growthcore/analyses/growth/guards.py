"""The last checks on a headline: it must agree with what was measured, and be able to be known."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.models.forms.data_scale import DataScale
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference.derived import fastest_growth
from growthcore.records.design import ponds_are_hauls, ponds_of
from growthcore.records.phrases import sized
from growthcore.records.records import Records
from growthcore.text import say

# The sizes "at that time" are those within this share of the period, and at least this many.
_NEARBY_SHARE = 0.05
_FEWEST_NEARBY = 5
# The last size may lie outside all of those by this factor. Where too few are really nearby, the
# last of them may be off by chance, and it may lie further out.
_ROOM_AT_THE_END = 1.1
_ROOM_WITH_FEW_SIZES = 1.3
# It has less room above the largest size of all, which no animal is known to have passed.
_ROOM_ABOVE_THE_LARGEST = 1.05
# Curves follow the smallest sizes least closely, so the first size has more room.
_ROOM_AT_THE_START = 2.0
# A rate is absurd if over the period it would add this many times the largest size.
_ABSURD_GAIN = 1000
# One pond shows a change in its rate only from this many samplings.
_FEWEST_TIMES_FOR_A_TREND = 3
# One cohort's large animals (the 90th percentile) are under this many times its small ones (the
# 10th). Twice the length is about eight times the weight.
_SMALL_AND_LARGE = (0.1, 0.9)
_WIDEST_COHORT_IN_LENGTH = 2.0
_WIDEST_COHORT_IN_WEIGHT = 8.0
_WIDEST_COHORT_IN_UNKNOWN_SIZE = 3.0
# Fewer animals than this say little of a sampling's spread.
_FEWEST_FOR_A_SPREAD = 8


def about_the_headline(
    records: Records, rows: pd.DataFrame, fit: Fit, period: DataScale
) -> Iterator[FitWarning]:
    """Warn of whatever the headline must not say. `period` is on the fit's own clock."""
    if _are_mixed_cohorts(records, rows):
        message = say(
            "These rows look like animals of several ages: their sizes differ widely on each date, "
            "and none has an age or a tag. Their mean does not show growth. Choose a column of "
            "ages or tags, or filter the rows to one cohort."
        )
        yield FitWarning("mixed_cohorts", message, voids=("curve", "rate", "Linf", "K", "index"))
    yield from _about_the_sizes(fit, period)
    yield from _about_the_rates(records, rows, fit, period)


def _about_the_sizes(fit: Fit, period: DataScale) -> Iterator[FitWarning]:
    data = internals(fit).data
    first_size, last_size = internals(fit).optimum.size(period.ends)

    measured, are_enough = _sizes_around(fit, period.last, period)
    room = _ROOM_AT_THE_END if are_enough else _ROOM_WITH_FEW_SIZES
    is_above_all = are_enough and last_size > _ROOM_ABOVE_THE_LARGEST * data.size.max()
    if is_above_all or _is_outside(last_size, measured, room):
        message = say(
            "The curve ends at {size}, but the sizes measured around then run from {least} to "
            "{most}. Check the columns of ponds and groups, or try more curves.",
            size=sized(last_size, data.units),
            least=sized(measured.min(), data.units),
            most=sized(measured.max(), data.units),
        )
        yield FitWarning("far_from_measured", message, voids=("curve",))
        return

    measured, _ = _sizes_around(fit, period.first, period)
    # A curve that starts below zero has a warning of its own.
    if first_size > 0 and _is_outside(first_size, measured, _ROOM_AT_THE_START):
        message = say(
            "The curve starts at {size}, but the sizes measured around then run from {least} to "
            "{most}. Do not use it for the smallest animals.",
            size=sized(first_size, data.units),
            least=sized(measured.min(), data.units),
            most=sized(measured.max(), data.units),
        )
        yield FitWarning("start_far_from_measured", message, voids=("start",))


def _sizes_around(fit: Fit, time: float, period: DataScale) -> tuple[Floats, bool]:
    """The sizes that were measured nearest to a time, and whether enough are really near it."""
    data = internals(fit).data
    distance = np.abs(data.time - time)
    nearby = _NEARBY_SHARE * period.span
    needed = np.sort(distance)[:_FEWEST_NEARBY].max()
    return data.size[distance <= max(nearby, needed)], bool(needed <= nearby)


def _is_outside(size: float, measured: Floats, room: float) -> bool:
    return bool(measured.max() > 0 and not measured.min() / room <= size <= measured.max() * room)


def _about_the_rates(
    records: Records, rows: pd.DataFrame, fit: Fit, period: DataScale
) -> Iterator[FitWarning]:
    times_of_pond = rows["time"].groupby(ponds_of(rows), observed=True).nunique()
    has_short_series = times_of_pond.median() < _FEWEST_TIMES_FOR_A_TREND <= rows["time"].nunique()
    follows_ponds = "pond" in rows and not records.tagged and not ponds_are_hauls(records)
    if follows_ponds and has_short_series:
        message = say(
            "Most ponds have only one or two samplings, so the curve joins different ponds. It "
            "cannot show whether growth speeds up or slows. Add the samplings in between."
        )
        yield FitWarning("ponds_not_followed", message, voids=("rate", "ranking"))
        return
    peak_rate = fastest_growth(internals(fit).optimum, period).rate
    if peak_rate * period.span > _ABSURD_GAIN * rows["size"].max():
        message = say(
            "This curve jumps between two samplings, so its growth rates mean nothing. Choose a "
            "simpler curve."
        )
        yield FitWarning("implausible_rate", message, voids=("rate", "ranking"))


def _are_mixed_cohorts(records: Records, rows: pd.DataFrame) -> bool:
    """Whether single animals with no age differ too much on each date to be of one cohort.

    A cohort can be uneven too, but then it soon grows by more than its spread.
    """
    if records.counts_from_a_start or records.tagged or "count" in rows:
        return False
    rows = rows[rows["size"] > 0]
    samplings = rows["size"].groupby([ponds_of(rows), rows["time"]], observed=True)
    is_large = samplings.size() >= _FEWEST_FOR_A_SPREAD
    if not is_large.any():
        return False
    small, large = (samplings.quantile(share)[is_large] for share in _SMALL_AND_LARGE)
    spread = (large / small).median()
    medians = samplings.median()[is_large].groupby(level=0, observed=True)
    growth = (medians.last() / medians.first()).median()
    widest = {
        "length": _WIDEST_COHORT_IN_LENGTH,
        "weight": _WIDEST_COHORT_IN_WEIGHT,
        None: _WIDEST_COHORT_IN_UNKNOWN_SIZE,
    }[records.units.kind]
    return bool(spread > widest and spread > growth)
