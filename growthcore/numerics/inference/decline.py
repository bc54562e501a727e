"""Whether the sizes themselves fall, which no growth curve can follow."""

import numpy as np
from scipy.special import stdtr

from growthcore.numerics.solver.sample import Sample


def fall_begins(sample: Sample) -> float | None:
    """The time from which sizes fall by a tenth or more, beyond their scatter; else None."""
    coarse = sample.pooled(24)
    time, weight, mean = coarse.time, coarse.weight, coarse.mean
    if not (np.maximum.accumulate(mean) - mean > 0.03 * np.abs(mean)).any():
        return None
    rows = sample.n * weight / weight.sum()
    # From the start, from the peak, and from the peak among well-sampled times.
    solid = np.where(weight >= 0.5 * np.median(weight), mean, -np.inf)
    for start in sorted({0, int(mean.argmax()), int(solid.argmax())}, reverse=True):
        t, w, y = time[start:], weight[start:], mean[start:]
        df = len(t) - 2 + (sample.n - len(time) if rows[start:].sum() > len(t) + 0.5 else 0)
        if len(t) < 2 or df < 1:
            continue
        t = t - np.average(t, weights=w)
        spread = w @ t**2
        slope = (w * t) @ y / spread
        residuals = y - np.average(y, weights=w) - slope * t
        scatter = w @ residuals**2 + (coarse.within if df > len(t) - 2 else 0.0)
        se = np.sqrt(scatter / df / spread)
        large = -slope * (t[-1] - t[0]) > 0.1 * abs(y[0])
        if large and (se == 0 or stdtr(df, slope / se) < 0.002):
            return float(time[start])
    return None
