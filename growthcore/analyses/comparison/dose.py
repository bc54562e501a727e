"""The dose that is enough: a broken line, a quadratic plateau and a quadratic."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from growthcore.arrays import Floats

FEWEST_DOSES = 4
SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "broken line": lambda short: np.minimum(short, 0),
    "quadratic plateau": lambda short: np.minimum(short, 0) ** 2,
    "quadratic": np.square,
}
"""Of the dose less the requirement. Where more does harm, of the requirement less the dose."""


@dataclass(frozen=True, eq=False)
class DoseResponse:
    dose: Floats
    size: Floats
    """Each pond's at the end, with its start, its block and the other factors allowed for."""
    sign: int
    """−1 where growth falls with the dose, and the breakpoint is the most that does no harm."""
    table: pd.DataFrame
    """Best first: estimate, lower, upper, aicc, level and slope. An open end is infinite."""

    def predict(self, shape: str, dose: Floats) -> Floats:
        at, level, slope = (float(self.table[n][shape]) for n in ("estimate", "level", "slope"))
        return np.asarray(level + slope * SHAPES[shape](self.sign * (dose - at)))


def dose_response(dose: Floats, size: Floats, spent: int) -> DoseResponse:
    """`spent` degrees of freedom went on adjusting the sizes. Each interval is the profile's."""
    n, sign = len(dose), 1 if np.cov(dose, size)[0, 1] >= 0 else -1
    grid, gaps, df = np.linspace(dose.min(), dose.max(), 2001), size - size.mean(), n - 3 - spent
    rows = {}
    for name, shape in SHAPES.items():
        x = shape(sign * (dose - grid[:, None]))
        centred = x - x.mean(axis=1, keepdims=True)
        slopes = centred @ gaps / np.square(centred).sum(axis=1).clip(1e-300)
        rss = (gaps @ gaps - slopes * (centred @ gaps)).clip(1e-20 * size @ size)
        best = int(rss.argmin())
        inside = np.flatnonzero(
            rss <= rss[best] * (1 + stdtrit(max(df, 1), 0.975) ** 2 / max(df, 1))
        )
        lower = grid[inside[0]] if inside[0] > 1 else -math.inf
        upper = grid[inside[-1]] if inside[-1] < len(grid) - 2 else math.inf
        aicc = n * math.log(rss[best] / n) + 8 + 40 / max(n - 5, 1)
        level = size.mean() - slopes[best] * x[best].mean()
        rows[name] = grid[best], lower, upper, aicc, level, slopes[best]
    columns = ["estimate", "lower", "upper", "aicc", "level", "slope"]
    table = pd.DataFrame(rows.values(), list(rows), columns).sort_values("aicc", kind="stable")
    return DoseResponse(dose, size, sign, table)
