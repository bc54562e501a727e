"""Refits one curve to many resampled data sets at once."""

from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats
from growthcore.numerics.solver.descent import LIGHT_DAMPING, Batch, descend
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.sample import Sample

# Divided among the times, this ends each refit about a hundredth of an SE from its optimum.
_TOLERANCE = 1e-4
# A resample's optimum is close by, so a refit that takes more steps is only creeping.
_MOST_STEPS = 60


@np.errstate(all="ignore")
def refit(optimum: Optimum, sample: Sample, means: Floats, weights: Floats) -> Curves:
    """A curve for each row of `means`, which stand at the sample's times.

    Each starts from the optimum, and may end on the limit with no asymptote.
    """
    starts = Batch.within(np.tile(optimum.x, (len(means), 1)), optimum.lower, optimum.upper)
    resamples = replace(sample, mean=means, weight=weights)
    tolerance = _TOLERANCE / len(sample.time)
    ends, cost = descend(
        optimum.form,
        resamples,
        starts,
        steps=_MOST_STEPS,
        tolerance=tolerance,
        damping=LIGHT_DAMPING,
    )
    return Curves(optimum.form, np.where(np.isfinite(cost)[:, None], ends.x, np.nan))
