"""The line for animals or ponds that were measured time after time, each with its own maximum.

Across series, those with a larger maximum are both longer and faster, which hides how growth slows.
So K is taken from how each series slows as it grows: the lengths about their series' own mean are
the instrument for the lengths.
"""

from dataclasses import replace

import numpy as np

from growthcore.arrays import ABOVE_ZERO, Floats, Ints
from growthcore.errors import DataError
from growthcore.numerics.increments.line import Line
from growthcore.numerics.increments.regression import regress, standardised_coefficients, t_tests
from growthcore.numerics.increments.result import IncrementFit, line_of
from growthcore.numerics.increments.rows import Increments, about_own_mean, numbered_from_zero
from growthcore.numerics.increments.terms import Transforms
from growthcore.numerics.increments.warnings import about_the_line
from growthcore.numerics.inference.clusters import Clustered
from growthcore.records.units import Units
from growthcore.text import say

# K and the correction for long intervals depend on each other, and settle within this many rounds.
_ROUNDS = 40
# K·dt/2 is kept off 0, where the correction is 0/0, and below where growth is all but over.
_SMALLEST_HALF_STEP = 1e-6
_LARGEST_HALF_STEP = 3


def repeated_fit(
    rows: Increments, linf: float | None, transforms: Transforms, units: Units
) -> IncrementFit:
    """Fit the line by instrumental variables. The replicates are the clusters, or the series."""
    plain = regress(rows, linf, transforms, units)
    line = line_of(plain)
    rows = line.rows
    series = numbered_from_zero(rows.series)
    cluster = numbered_from_zero(rows.cluster) if rows.clusters > 1 else series
    design = line.design(rows.mean_length, line.x)
    explained, y_to_coefficients = _first_stage(line, design, series, cluster)

    # With dt made 2·tanh(K·dt/2)/K, the line is exact for an interval of any length.
    _, to_K = line.contrasts(line.x)
    half_step = np.full(len(rows.dt), _SMALLEST_HALF_STEP)
    for _ in range(_ROUNDS):
        y = rows.rate * half_step / np.tanh(half_step)
        coefficients = y_to_coefficients @ y
        half_step = np.abs(to_K @ coefficients * rows.dt / 2).clip(
            _SMALLEST_HALF_STEP, _LARGEST_HALF_STEP
        )

    errors = Clustered(explained, y - design @ coefficients, cluster)
    # A larger K also shortens the intervals, which makes it larger still.
    covariance = errors.covariance / np.mean(2 * half_step / np.sinh(2 * half_step)) ** 2
    df = np.array([errors.df(coefficient) for coefficient in np.eye(len(coefficients))])
    se = np.where(np.isnan(df), np.nan, np.sqrt(covariance.diagonal()))
    table = t_tests(coefficients, se, df, list(plain.coefficients.index))
    table = table.assign(beta=standardised_coefficients(coefficients, design, y), df=df)
    line = replace(
        line,
        coefficients=coefficients,
        covariance=covariance,
        clustered=errors,
        suits_any_interval=True,
    )
    fit = IncrementFit("repeated", table, np.nan, (), line)
    collinear = [warning for warning in plain.warnings if warning.code == "collinear"]
    return replace(fit, warnings=(*about_the_line(fit), *collinear, *rows.warnings))


def _first_stage(line: Line, design: Floats, series: Ints, cluster: Ints) -> tuple[Floats, Floats]:
    """The part of the design that the instruments explain, and the matrix that solves for it."""
    instruments = design
    if line.linf is None:
        lengths = about_own_mean(line.rows.mean_length, series)
        instruments = np.column_stack([np.ones(len(lengths)), lengths, line.x])
    scale = np.abs(instruments).max(axis=0).clip(ABOVE_ZERO)
    if not cluster.any() or np.linalg.matrix_rank(instruments / scale) < len(scale):
        raise DataError(
            say("This needs several animals or ponds, with two increments or more in some.")
        )
    basis = np.linalg.qr(instruments / scale).Q
    explained = basis @ (basis.T @ design)
    return explained, np.linalg.pinv(explained / scale) / scale[:, None]
