"""The tanks and animals that it takes to find a difference."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import nctdtr, ndtr, stdtrit

from growthcore.errors import DataError
from growthcore.numerics.ancova import critical
from growthcore.text import say

MOST_TREATMENTS = 50
"""No trial has more, and Tukey's value gets slow to find."""
USUAL_SAMPLES = (10, 25, 50, 100)
"""The numbers of animals that are commonly measured in a tank."""

# The search gives up here, far beyond any trial that could be run.
_MOST_TANKS = 10_000
# A CV of this many percent is a slip.
_IMPOSSIBLE_CV = 1000
# With no difference at all, a test is significant this often, so no less power can be asked for.
_LEAST_POWER = 0.05
# The normal approximation to the power is never out by more than this.
_ERROR_OF_APPROXIMATION = 0.1
# Beyond this many degrees of freedom, Tukey's value is a near-constant multiple of Student's t.
_DF_WHERE_TUKEY_SETTLES = 30
# A two-sided test at p < 0.05 leaves 2.5% in each tail.
_QUANTILE = 0.975


def plan_trial(
    difference: float,
    tank_cv: float,
    animal_cv: float = 0,
    animals: Iterable[int] | int = USUAL_SAMPLES,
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
    samples = list(animals) if isinstance(animals, Iterable) else [animals]
    are_cvs = all(0 <= cv < _IMPOSSIBLE_CV for cv in (tank_cv, animal_cv))
    if not (0 < difference < math.inf and are_cvs):
        raise DataError(
            say("The difference must be above 0, and the two CVs 0 or more, all in percent.")
        )
    if not (tank_cv + animal_cv > 0 and min(samples, default=0) >= 1):
        raise DataError(say("Give a CV above 0, and at least one animal for each tank."))
    if not (2 <= treatments <= MOST_TREATMENTS and _LEAST_POWER < power < 1):
        raise DataError(
            say("There must be 2 to 50 treatments, and the power must be from 0.05 to 1.")
        )
    rows = []
    for sample in samples:
        sd_of_a_tank = math.sqrt((tank_cv**2 + animal_cv**2 / sample) / 100**2)
        effect = math.log1p(difference / 100) / sd_of_a_tank
        rows.append((sample, *_fewest_tanks(effect, treatments, power)))
    return pd.DataFrame(rows, columns=["animals", "tanks", "power"])


def _fewest_tanks(effect: float, treatments: int, power: float) -> tuple[float, float]:
    """The tanks for each treatment that find an effect in SDs, and their power. NaN if none do."""
    tanks = np.arange(2, _MOST_TANKS + 1)
    df = treatments * (tanks - 1)
    expected_t = effect * np.sqrt(tanks / 2)
    # Tukey's value takes long to find, so the search starts where Student's t is nearly enough.
    student_t = stdtrit(df, _QUANTILE)
    may_suffice = ndtr(expected_t - student_t) >= power - _ERROR_OF_APPROXIMATION
    first = int(may_suffice.argmax()) if may_suffice.any() else len(tanks)
    for i in range(first, len(tanks)):
        capped_df = min(int(df[i]), _DF_WHERE_TUKEY_SETTLES)
        needed_t = critical(treatments, capped_df) * student_t[i] / stdtrit(capped_df, _QUANTILE)
        # The noncentral t gives NaN far out in its tail, where the chance of a miss is 0.
        reached = 1 - np.nan_to_num(nctdtr(df[i], expected_t[i], needed_t))
        if reached >= power:
            return tanks[i], reached
    return math.nan, math.nan
