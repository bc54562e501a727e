"""Resampled data sets, drawn straight into means at each time.

Each resample's scatter is also stretched by √(df/χ²). Plain resampling treats the scatter as
known, and so covers only about 90% with ten points; the stretch gives Student's t instead.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from growthcore.arrays import Floats, Ints
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.refit import refit

_DRAWS_AT_ONCE = 250_000


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows behind an optimum."""

    place: Ints
    """Each row's place among the sample's times."""
    residuals: Floats
    """On the error's scale."""
    weights: Floats | None


def stretch(df: int, count: int, rng: np.random.Generator) -> Floats:
    return np.sqrt(df / rng.chisquare(df, (count, 1)))


def unit_errors(rows: Rows, optimum: Optimum) -> Floats:
    """The residuals as errors of weight 1: centred, and as wide as before the fit shrank them."""
    errors = rows.residuals if rows.weights is None else rows.residuals * np.sqrt(rows.weights)
    squares = float(errors @ errors)
    # The RSS is more than these squares where it takes in the animals behind each mean.
    widening = optimum.rss / squares if optimum.sample.n > len(errors) and squares else 1.0
    centred: Floats = (errors - errors.mean()) * np.sqrt(widening * len(errors) / optimum.df)
    return centred


def resample(
    optimum: Optimum, rows: Rows, units: Ints | None, count: int, rng: np.random.Generator
) -> Curves:
    """Refit `count` resamples: of the residuals, or of whole `units` of rows, numbered from 0."""
    # The residuals are pooled, and not the sizes, so pooling cannot bend the curve.
    most = max(64, optimum.form.resolution)
    sample, starts = optimum.sample.pooled(most), optimum.sample.pooling(most)
    lengths = np.diff(starts, append=len(optimum.sample.time))
    place = np.repeat(np.arange(len(starts)), lengths)[rows.place]
    if units is None:
        weights = sample.weight
        shifts = _residual_sums(rows, place, optimum, count, rng) / weights
        shifts *= stretch(optimum.df, count, rng)
    else:
        sums, weights = _unit_sums(rows, place, units, count, rng)
        number = int(units.max()) + 1
        df = min(number - 1, optimum.df)
        shifts = np.divide(sums, weights, out=np.zeros_like(sums), where=weights > 0)
        shifts *= stretch(df, count, rng) * np.sqrt(number / df)
    return refit(optimum, sample, sample.on_scale(optimum.size(sample.time)) + shifts, weights)


def _blocks(count: int, draws_each: int) -> Iterator[int]:
    step = max(_DRAWS_AT_ONCE // draws_each, 1)
    return (min(step, count - done) for done in range(0, count, step))


def _residual_sums(
    rows: Rows, place: Ints, optimum: Optimum, count: int, rng: np.random.Generator
) -> Floats:
    errors, n = unit_errors(rows, optimum), len(place)
    starts = np.concatenate([[0], np.cumsum(np.bincount(place))[:-1]])
    roots = (
        None if rows.weights is None else np.sqrt(rows.weights[np.argsort(place, kind="stable")])
    )
    sums = []
    for size in _blocks(count, n):
        drawn = errors.take(rng.integers(n, size=(size, n)), mode="clip")
        sums.append(np.add.reduceat(drawn if roots is None else drawn * roots, starts, axis=1))
    return np.concatenate(sums)


def _unit_sums(
    rows: Rows, place: Ints, units: Ints, count: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The weighted sum of residuals and the sum of weights, at each time of each resample."""
    weights = np.ones(len(place)) if rows.weights is None else rows.weights
    number, times = int(units.max()) + 1, int(place.max()) + 1
    totals = csr_array(
        (
            np.concatenate([weights * rows.residuals, weights]),
            (np.concatenate([place, place + times]), np.tile(units, 2)),
        ),
        shape=(2 * times, number),
    )
    parts = []
    for size in _blocks(count, number):
        drawn = rng.integers(number, size=(size, number)) * size + np.arange(size)[:, None]
        copies = np.bincount(drawn.ravel(), minlength=size * number).reshape(number, size)
        parts.append((totals @ copies.astype(float)).T)
    both = np.concatenate(parts)
    return both[:, :times], both[:, times:]


def percentiles(draws: Floats, level: float) -> tuple[Floats, Floats]:
    """Along the first axis. Infinite draws count, and an undefined one counts against both ends."""
    count = len(draws)
    rank = max(int((count + 1) * (1 - level) / 2 + 1e-9), 1)
    undefined = np.isnan(draws)
    lower = np.partition(np.where(undefined, -np.inf, draws), rank - 1, axis=0)[rank - 1]
    upper = np.partition(np.where(undefined, np.inf, draws), count - rank, axis=0)[count - rank]
    nothing = undefined.all(axis=0)
    return np.where(nothing, np.nan, lower), np.where(nothing, np.nan, upper)
