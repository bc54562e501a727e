"""Whether the sizes themselves fall, which no growth curve can follow."""

import numpy as np
from scipy.special import stdtr

from growthcore.numerics.solver.sample import Sample

# Times are pooled to this many, so that one large animal does not make a peak.
_MOST_TIMES = 24
# If no mean lies this share below an earlier one, there is no fall worth testing.
_LEAST_DIP = 0.03
# A time is well sampled if it has this share of the median time's weight.
_WELL_SAMPLED = 0.5
# A fall counts if the sizes lose this share, at this one-sided p. The p is strict because the
# line starts from a peak that was picked for being high.
_LEAST_FALL = 0.1
_SIGNIFICANT = 0.002
# Rows are counted from their weights, so half a row allows for rounding.
_HALF_A_ROW = 0.5


def fall_begins(sample: Sample) -> float | None:
    """The time from which sizes fall by a tenth or more, beyond their scatter; else None."""
    coarse = sample.pooled(_MOST_TIMES)
    mean = coarse.mean
    weight = coarse.weight
    dips = np.maximum.accumulate(mean) - mean
    if not (dips > _LEAST_DIP * np.abs(mean)).any():
        return None
    is_well_sampled = weight >= _WELL_SAMPLED * np.median(weight)
    peak = int(mean.argmax())
    well_sampled_peak = int(np.where(is_well_sampled, mean, -np.inf).argmax())
    # The fall may begin at the first time or at either peak. The latest is tried first.
    for start in sorted({0, peak, well_sampled_peak}, reverse=True):
        if _falls_from(coarse, start):
            return float(coarse.time[start])
    return None


def _falls_from(sample: Sample, start: int) -> bool:
    """Whether a straight line through the means, from this place on, falls far and surely."""
    time = sample.time[start:]
    weight = sample.weight[start:]
    mean = sample.mean[start:]
    rows = (sample.n * sample.weight / sample.weight.sum())[start:].sum()
    has_repeats = rows > len(time) + _HALF_A_ROW
    df_within = sample.n - len(sample.time) if has_repeats else 0
    df = len(time) - 2 + df_within
    if len(time) < 2 or df < 1:
        return False

    centred = time - np.average(time, weights=weight)
    time_squares = weight @ centred**2
    slope = (weight * centred) @ mean / time_squares
    residuals = mean - np.average(mean, weights=weight) - slope * centred
    rss = weight @ residuals**2
    if df_within > 0:
        rss += sample.within
    se = np.sqrt(rss / df / time_squares)
    is_large = -slope * (centred[-1] - centred[0]) > _LEAST_FALL * abs(mean[0])
    return bool(is_large and (se == 0 or stdtr(df, slope / se) < _SIGNIFICANT))
