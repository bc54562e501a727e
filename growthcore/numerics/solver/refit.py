"""Refits one curve to many resampled data sets at once."""

from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats
from growthcore.numerics.solver.descent import Batch, descend
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.sample import Sample


@np.errstate(all="ignore")
def refit(optimum: Optimum, sample: Sample, means: Floats, weights: Floats) -> Curves:
    """A curve for each row of `means`, which stand at the sample's times.

    Each starts from the optimum, and may end on the limit with no asymptote.
    """
    starts = Batch.within(np.tile(optimum.x, (len(means), 1)), optimum.lower, optimum.upper)
    resamples = replace(sample, mean=means, weight=weights)
    # This leaves each within about a hundredth of a standard error of its optimum.
    tolerance = 1e-4 / len(sample.time)
    found, cost = descend(
        optimum.form, resamples, starts, steps=60, tolerance=tolerance, damping=1e-8
    )
    return Curves(optimum.form, np.where(np.isfinite(cost)[:, None], found.x, np.nan))
