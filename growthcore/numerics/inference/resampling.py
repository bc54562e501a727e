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
from growthcore.numerics.solver.sample import Sample

# Resamples are drawn in blocks of about this many random numbers, which bounds the memory.
_DRAWS_AT_ONCE = 250_000
# Resamples are pooled to this many times, which show a curve's shape and keep the refits quick.
_MOST_TIMES = 64
# A rank such as 1000 × 0.05 can come out just under 50, and must not be rounded down to 49.
_RANK_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows behind an optimum."""

    place: Ints
    """Each row's place among the sample's times."""
    residuals: Floats
    """On the error's scale."""
    weights: Floats | None


def stretch(df: int, count: int, rng: np.random.Generator) -> Floats:
    """A column of `count` random factors √(df/χ²), for the doubt about the scatter itself."""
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
    most = max(_MOST_TIMES, optimum.form.resolution)
    sample = optimum.sample.pooled(most)
    place = _pooled_places(optimum.sample, most)[rows.place]
    if units is None:
        weights = sample.weight
        shifts = _residual_sums(rows, place, optimum, count, rng) / weights
        shifts *= stretch(optimum.df, count, rng)
    else:
        sums, weights = _unit_sums(rows, place, units, count, rng)
        unit_count = int(units.max()) + 1
        df = min(unit_count - 1, optimum.df)
        # A resample may have no row at some time, which then has no weight.
        shifts = np.divide(sums, weights, out=np.zeros_like(sums), where=weights > 0)
        shifts *= stretch(df, count, rng) * np.sqrt(unit_count / df)
    return refit(optimum, sample, sample.on_scale(optimum.size(sample.time)) + shifts, weights)


def _pooled_places(sample: Sample, most: int) -> Ints:
    """For each of the sample's times, its place among the times of `sample.pooled(most)`."""
    starts = sample.pool_starts(most)
    times_merged = np.diff(starts, append=len(sample.time))
    return np.repeat(np.arange(len(starts)), times_merged)


def _block_sizes(count: int, draws_per_resample: int) -> Iterator[int]:
    """How many resamples to draw in each block, to make `count` in all."""
    most = max(_DRAWS_AT_ONCE // draws_per_resample, 1)
    return (min(most, count - done) for done in range(0, count, most))


def _residual_sums(
    rows: Rows, place: Ints, optimum: Optimum, count: int, rng: np.random.Generator
) -> Floats:
    """The weighted sum of randomly drawn errors, at each time of each resample."""
    errors = unit_errors(rows, optimum)
    n = len(place)
    # The draws stand for the rows in order of time, so that each time's are side by side.
    first_rows = np.concatenate([[0], np.cumsum(np.bincount(place))[:-1]])
    root_weights = None
    if rows.weights is not None:
        root_weights = np.sqrt(rows.weights[np.argsort(place, kind="stable")])
    sums = []
    for resamples in _block_sizes(count, n):
        # No draw is out of range. Clipping only spares numpy the time that checking takes.
        drawn = errors.take(rng.integers(n, size=(resamples, n)), mode="clip")
        if root_weights is not None:
            drawn *= root_weights
        sums.append(np.add.reduceat(drawn, first_rows, axis=1))
    return np.concatenate(sums)


def _unit_sums(
    rows: Rows, place: Ints, units: Ints, count: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The weighted sum of residuals and the sum of weights, at each time of each resample."""
    weights = np.ones(len(place)) if rows.weights is None else rows.weights
    unit_count = int(units.max()) + 1
    time_count = int(place.max()) + 1
    # Each unit has a column: its weighted residuals at each time, and below them its weights.
    entries = np.concatenate([weights * rows.residuals, weights])
    entry_rows, entry_columns = np.concatenate([place, place + time_count]), np.tile(units, 2)
    by_unit = csr_array((entries, (entry_rows, entry_columns)), shape=(2 * time_count, unit_count))
    blocks: list[Floats] = []
    for resamples in _block_sizes(count, unit_count):
        blocks.append(np.asarray(by_unit @ _draw_copies(unit_count, resamples, rng)).T)
    totals = np.concatenate(blocks)
    return totals[:, :time_count], totals[:, time_count:]


def _draw_copies(units: int, resamples: int, rng: np.random.Generator) -> Floats:
    """Draw units with replacement, and count how often each came up, as (units, resamples)."""
    # Each pair of a unit and a resample has a number of its own, so one pass counts them all.
    pairs = rng.integers(units, size=(resamples, units)) * resamples + np.arange(resamples)[:, None]
    copies = np.bincount(pairs.ravel(), minlength=units * resamples)
    return copies.reshape(units, resamples).astype(float)


def percentiles(draws: Floats, level: float) -> tuple[Floats, Floats]:
    """The lower and upper limits that hold `level` of the draws, along the first axis.

    Infinite draws count, and an undefined one counts against both ends.
    """
    count = len(draws)
    rank = max(int((count + 1) * (1 - level) / 2 + _RANK_ROUNDING), 1)
    undefined = np.isnan(draws)
    lower = np.partition(np.where(undefined, -np.inf, draws), rank - 1, axis=0)[rank - 1]
    upper = np.partition(np.where(undefined, np.inf, draws), count - rank, axis=0)[count - rank]
    all_undefined = undefined.all(axis=0)
    return np.where(all_undefined, np.nan, lower), np.where(all_undefined, np.nan, upper)
