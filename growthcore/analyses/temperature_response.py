"""Whether growth within crops follows the degree-days or the days, whatever the curve's shape."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from growthcore.arrays import Floats, Ints
from growthcore.records.water import WaterTemperature

_CLEAR_LEAD = 10.0
"""In AICc, of degree-days over days."""
_FEWEST_TO_COUNT = 8
_BASE_LEAD = 6.0
"""In deviance. A base other than 0 °C must lead by this."""
_BEND = 4.0
"""What each term of the shared bend costs, in deviance."""
_POWERS = (1 / 3, 1.0)
_CARRIED = (0.0, 0.6, 0.95)
"""How much of a sampling's miss is still there at the next."""


@dataclass(frozen=True)
class Response:
    base: float
    """The °C at which growth stops. If it is not 0, it was estimated."""
    lead: float
    """Of degree-days over days, in AIC, with an estimated base counted."""
    is_clear: bool


def is_clear(lead: float, by_crop: Floats) -> bool:
    """Among many crops, a lead must also stand out from the scatter of their parts in it."""
    n = len(by_crop)
    luck = (
        stdtrit(n - 1, 0.975) * math.sqrt(n) * by_crop.std(ddof=1) if n >= _FEWEST_TO_COUNT else 0
    )
    return bool(lead > max(_CLEAR_LEAD, luck))


def response(warmth: WaterTemperature, crop: Ints, time: Floats, size: Floats) -> Response:
    """From one mean size above 0 for each sampling, by crop and then by time."""
    bases = warmth.bases
    parts = np.array([_deviance(crop, warmth.degree_days(crop, time, b), size) for b in bases])
    best = int(parts.sum(axis=1).argmin())
    gain = parts[0] - parts[best]
    best *= is_clear(gain.sum() + _CLEAR_LEAD - _BASE_LEAD, gain)
    gain = _deviance(crop, time, size) - parts[best]
    lead = float(gain.sum()) - 2 * (best > 0)
    return Response(float(bases[best]), lead, is_clear(lead, gain))


def _deviance(crop: Ints, x: Floats, size: Floats) -> Floats:
    """Each crop's, for a line of its own and a bend that all share, in size or its cube root."""
    is_first = np.diff(crop, prepend=-1) != 0
    free = (np.bincount(crop) - 2).clip(0)
    spare = free.sum() - 2
    if spare < 3 or not np.ptp(x):
        return np.zeros(len(free))
    x, found = (x - x.mean()) / x.std(), []
    for power in _POWERS:
        y = size**power
        # Divided by its own size, each miss is a relative one under either power.
        columns = np.stack([np.ones(len(x)), x, x**2, x**3, y]) / (power * y)
        for carried in _CARRIED:
            kept = math.sqrt(1 - carried**2)
            fresh = np.where(is_first, kept * columns, columns - carried * np.roll(columns, 1, 1))
            for own in range(2):
                sums = np.array([np.bincount(crop, fresh[own] * each) for each in fresh])
                fresh = fresh - fresh[own] * (sums / sums[own].clip(1e-300))[:, crop]
            for bends in (0, 1, 2):
                shared = fresh[2 : 2 + bends]
                misses = fresh[4] - np.linalg.lstsq(shared.T, fresh[4])[0] @ shared
                variance = misses @ misses / free.sum() + 1e-8
                parts = np.bincount(crop, misses**2) / variance + free * math.log(variance)
                parts -= 2 * free / np.bincount(crop).clip(1) * math.log(kept)
                found.append((parts * spare + _BEND * bends * free) / free.sum())
    return np.asarray(min(found, key=np.sum))
