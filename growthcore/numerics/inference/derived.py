"""Quantities read off a curve. Each works on one curve or on a batch."""

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.frame import DataScale
from growthcore.numerics.solver.optimum import Curves
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, Units

_BEYOND = np.geomspace(0.01, 1e4, 60)


def _pick(values: Floats, places: np.ndarray) -> Floats:
    values = np.broadcast_to(values, (*places.shape, values.shape[-1]))
    return np.take_along_axis(values, places[..., None], axis=-1)


def fastest_growth(curves: Curves, frame: DataScale) -> tuple[Floats, Floats, Floats]:
    """The time, size and rate at which growth is fastest within the observed period."""
    times = np.linspace(frame.first, frame.last, 201)
    step = frame.span / 200
    for _ in range(6):
        rates = np.nan_to_num(curves.rate(times), nan=-np.inf)
        best = _pick(times, rates.argmax(axis=-1))
        times = np.clip(best + np.linspace(-step, step, 17), frame.first, frame.last)
        step /= 8
    return best[..., 0], curves.size(best)[..., 0], curves.rate(best)[..., 0]


def time_to_size(curves: Curves, frame: DataScale, size: float) -> Floats:
    """When the curve first grows through `size`, or last did so before the data began.

    Infinite if it never gets there, and NaN if it was never that small.
    """
    shares = np.concatenate([-_BEYOND[::-1], np.linspace(0, 1, 101), 1 + _BEYOND])
    times = frame.first + frame.span * shares
    # Before its origin a curve is not defined, which counts as small.
    reached = curves.size(times) >= size
    first = len(_BEYOND)
    early = reached[..., first]
    after = np.where(
        early,
        first + 1 - reached[..., first::-1].argmin(axis=-1),
        first + reached[..., first:].argmax(axis=-1),
    )
    low, high = _pick(times, after - 1), _pick(times, after)
    for _ in range(52):
        middle = (low + high) / 2
        above = curves.size(middle) >= size
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    crossed = np.isfinite(curves.size(low)[..., 0]) & ~reached[..., :first].all(axis=-1)
    found = np.where(early & ~crossed, np.nan, high[..., 0])
    return np.where(reached[..., first:].any(axis=-1), found, np.inf)


@np.errstate(all="ignore")
def performance_index(K: Floats, asymptote: Floats, units: Units) -> Floats:
    """phi′ for a length, phi for a weight; NaN unless both units are known."""
    per_year = K * PER_YEAR.get(units.time or "", np.nan)
    if units.kind == "weight":
        grams = asymptote * IN_GRAMS.get(units.size or "", np.nan)
        return np.log10(per_year * grams ** (2 / 3))
    centimetres = asymptote * IN_CENTIMETRES.get(units.size or "", np.nan)
    return np.log10(per_year * centimetres**2)
