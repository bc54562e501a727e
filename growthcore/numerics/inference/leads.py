"""Whether one model's lead over another would hold in other ponds."""

import math

from scipy.special import stdtrit

from growthcore.arrays import Floats

# A two-sided 95% limit leaves 2.5% in each tail.
_QUANTILE = 0.975


def luck_in_lead(parts: Floats) -> float:
    """The largest lead that luck could give, where the lead is the sum of these parts.

    Each part comes from one independent pond or crop, and there must be two or more. The result is
    the two-sided 95% limit of their sum, by Student's t.
    """
    n = len(parts)
    return float(stdtrit(n - 1, _QUANTILE) * math.sqrt(n) * parts.std(ddof=1))
