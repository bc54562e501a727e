"""Quantities read off a curve. Each works on one curve or on a batch."""

import math
from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats, Ints
from growthcore.models.forms.data_scale import DataScale
from growthcore.numerics.solver.optimum import Curves
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, Units

# The peak is sought among this many even steps: enough to tell a season's peak from the next.
_PEAK_STEPS = 200
# Each later round looks around the best time with steps this many times shorter. Together they
# find the peak to about 1e-7 of the period.
_ZOOM = 8
_PEAK_ROUNDS = 6

# A size is sought at these shares of the period, and ever more coarsely before and after it.
_SHARES_WITHIN = np.linspace(0, 1, 101)
_SHARES_BEYOND = np.geomspace(0.01, 1e4, 60)
# One for each binary digit of a float, so that a time is found to rounding.
_HALVINGS = 52

# A curve's final size is read this many periods ahead, and twice as far.
_FAR_AHEAD = 1_000
# If it grows by less than this share between the two, it has levelled off.
_LEVEL = 1e-3


class Peak(NamedTuple):
    """Where each curve grows fastest."""

    time: Floats
    size: Floats
    rate: Floats


def _pick(times: Floats, places: Ints) -> Floats:
    """Each curve's time at its own place, in the shape (..., 1) in which curves take times."""
    times = np.broadcast_to(times, (*places.shape, times.shape[-1]))
    return np.take_along_axis(times, places[..., None], axis=-1)


def fastest_growth(curves: Curves, scale: DataScale) -> Peak:
    """The time, size and rate at which growth is fastest within the observed period."""
    times = np.linspace(scale.first, scale.last, _PEAK_STEPS + 1)
    step = scale.span / _PEAK_STEPS
    for _ in range(_PEAK_ROUNDS):
        rates = np.nan_to_num(curves.rate(times), nan=-np.inf)
        best = _pick(times, rates.argmax(axis=-1))
        times = np.clip(best + np.linspace(-step, step, 2 * _ZOOM + 1), scale.first, scale.last)
        step /= _ZOOM
    return Peak(best[..., 0], curves.size(best)[..., 0], curves.rate(best)[..., 0])


def starts_vertically(curve: Curves, scale: DataScale) -> bool:
    """Whether one curve has a size at the first time but no slope, as √t has at 0."""
    first = scale.ends[:1]
    return bool(np.isfinite(curve.size(first)[0]) and np.isnan(curve.rate(first)[0]))


def final_size(curve: Curves, scale: DataScale) -> float:
    """The size at which one curve levels off, which is infinite if it never does."""
    far, farther = curve.size(scale.last + _FAR_AHEAD * scale.span * np.array([1.0, 2.0]))
    if math.isfinite(farther) and math.isclose(far, farther, rel_tol=_LEVEL):
        return float(farther)
    return math.inf


def time_to_size(curves: Curves, scale: DataScale, size: float) -> Floats:
    """When the curve first grows through `size`, or last did so before the data began.

    Infinite if it never gets there, and NaN if it was never that small.
    """
    shares = np.concatenate([-_SHARES_BEYOND[::-1], _SHARES_WITHIN, 1 + _SHARES_BEYOND])
    times = scale.first + scale.span * shares
    first = len(_SHARES_BEYOND)  # The place of the first observed time.
    # Before its origin a curve is not defined, which counts as small.
    reached = curves.size(times) >= size
    starts_above = reached[..., first]
    last_below_before_data = first - reached[..., first::-1].argmin(axis=-1)
    first_above_from_data = first + reached[..., first:].argmax(axis=-1)
    after = np.where(starts_above, last_below_before_data + 1, first_above_from_data)
    just_before, just_after = _bisect(curves, size, _pick(times, after - 1), _pick(times, after))

    # A curve that springs from undefined to above the size has never grown through it.
    is_defined_before = np.isfinite(curves.size(just_before)[..., 0])
    was_smaller = is_defined_before & ~reached[..., :first].all(axis=-1)
    time = np.where(starts_above & ~was_smaller, np.nan, just_after[..., 0])
    gets_there = reached[..., first:].any(axis=-1)
    return np.where(gets_there, time, np.inf)


def _bisect(curves: Curves, size: float, before: Floats, after: Floats) -> tuple[Floats, Floats]:
    """Close in on the time at which each curve reaches `size`, from a time on either side."""
    for _ in range(_HALVINGS):
        middle = (before + after) / 2
        reached = curves.size(middle) >= size
        before, after = np.where(reached, before, middle), np.where(reached, middle, after)
    return before, after


@np.errstate(all="ignore")
def performance_index(K: Floats, asymptote: Floats, units: Units) -> Floats:
    """phi′ for a length, phi for a weight; NaN unless both units are known."""
    per_year = K * PER_YEAR.get(units.time or "", np.nan)
    if units.kind == "weight":
        grams = asymptote * IN_GRAMS.get(units.size or "", np.nan)
        return np.log10(per_year * grams ** (2 / 3))
    centimetres = asymptote * IN_CENTIMETRES.get(units.size or "", np.nan)
    return np.log10(per_year * centimetres**2)
