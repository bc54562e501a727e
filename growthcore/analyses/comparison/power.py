"""`plan_trial`: the tanks and animals that it takes to find a difference."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import nctdtr, ndtr, stdtrit

from growthcore.errors import DataError
from growthcore.numerics.ancova import critical

_MOST_TANKS = 10_000


def plan_trial(
    difference: float,
    tank_cv: float,
    animal_cv: float = 0,
    animals: Iterable[int] | int = (10, 25, 50, 100),
    *,
    treatments: int = 2,
    power: float = 0.8,
) -> pd.DataFrame:
    """For each number of animals measured in a tank: the tanks for each treatment, and the power.

    Args:
        difference: to be found in the final size, in percent, at p < 0.05 by Tukey's test.
        tank_cv: how the true means of tanks of one treatment vary, in percent.
        animal_cv: how the animals in one tank vary, in percent.
    """
    counts = list(animals) if isinstance(animals, Iterable) else [animals]
    if not (0 < difference < math.inf and 0 <= tank_cv < 1e3 and 0 <= animal_cv < 1e3):
        raise DataError(
            "The difference must be above 0, and the two CVs 0 or more, all in percent."
        )
    if not (tank_cv + animal_cv > 0 and min(counts, default=0) >= 1):
        raise DataError("Give a CV above 0, and at least one animal for each tank.")
    if not (2 <= treatments <= 50 and 0.05 < power < 1):
        raise DataError("There must be 2 to 50 treatments, and the power must be from 0.05 to 1.")
    rows = []
    for n in counts:
        effect = math.log1p(difference / 100) / math.sqrt((tank_cv**2 + animal_cv**2 / n) / 1e4)
        tanks = np.arange(2, _MOST_TANKS + 1)
        df, shift = treatments * (tanks - 1), effect * np.sqrt(tanks / 2)
        # Tukey's value takes long to find, so the search starts where Student's t is enough.
        enough = ndtr(shift - stdtrit(df, 0.975)) >= power - 0.1
        found = math.nan, math.nan
        at = int(enough.argmax()) if enough.any() else len(tanks)
        while at < len(tanks):
            # Beyond 30 degrees of freedom, Tukey's value is a near-constant multiple of t.
            capped = min(int(df[at]), 30)
            needed = critical(treatments, capped) * stdtrit(df[at], 0.975) / stdtrit(capped, 0.975)
            reached = 1 - np.nan_to_num(nctdtr(df[at], shift[at], needed))
            if reached >= power:
                found = tanks[at], reached
                break
            at += 1
        rows.append((n, *found))
    return pd.DataFrame(rows, columns=["animals", "tanks", "power"])
