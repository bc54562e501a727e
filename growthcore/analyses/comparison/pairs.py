"""Tests between pairs of levels, and the letters that sum them up."""

import math
from collections.abc import Sequence
from itertools import combinations
from string import ascii_lowercase

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.analyses.comparison.choices import Adjustment
from growthcore.analyses.comparison.conclusion import SIGNIFICANT
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.numerics.ancova import Means, critical
from growthcore.text import say

# Each of Tukey's p-values is a slow integral, and 12 levels make 66 pairs.
_MOST_LEVELS_FOR_TUKEY = 12


def adjusted_p_values(p: ArrayLike, method: Adjustment) -> Floats:
    """Raise p-values to allow for how many there are. One that is NaN counts as 1."""
    from statsmodels.stats.multitest import multipletests  # Slow to load.

    if method not in ("holm", "bonferroni"):
        raise DataError(
            say("adjust cannot be {value}. Use 'holm' or 'bonferroni'.", value=repr(method))
        )
    _, raised, *_ = multipletests(np.nan_to_num(np.asarray(p), nan=1.0), method=method)
    return np.asarray(raised)


def suits_tukey(means: Means) -> bool:
    """Whether the levels are few enough for Tukey's test, and their replicates vary."""
    return len(means.levels) <= _MOST_LEVELS_FOR_TUKEY and not np.isnan(means.covariance).any()


def tukey(means: Means) -> pd.DataFrame:
    """Tukey's test of each pair, in logs: first, second, difference, lower, upper, p_adjusted."""
    from scipy.stats import studentized_range  # Slow to load.

    levels = means.levels
    if not suits_tukey(means):
        raise DataError(
            say(
                "Pairs are compared for up to {most} treatments, in ponds that vary.",
                most=_MOST_LEVELS_FOR_TUKEY,
            )
        )
    pairs = list(combinations(levels, 2))
    gap, se = np.array([means.gap(first, second) for first, second in pairs]).T
    reach = critical(len(levels), means.df) * se
    p = studentized_range.sf(np.abs(gap) / se * math.sqrt(2), len(levels), means.df)
    table = pd.DataFrame(pairs, columns=["first", "second"])
    return table.assign(difference=gap, lower=gap - reach, upper=gap + reach, p_adjusted=p)


def letters(
    names: Sequence[str], pairs: pd.DataFrame, alphabet: str = ascii_lowercase
) -> pd.Series:
    """Give each name letters, so that two share one exactly when they are not shown to differ.

    The first name always has the first letter. When the alphabet runs out, primes are added.
    """
    sets = [frozenset(names)]
    differing = pairs[pairs["p_adjusted"] < SIGNIFICANT]
    for one, other in zip(differing["first"], differing["second"], strict=True):
        sets = _keep_apart(sets, one, other)
    sets.sort(key=lambda members: sorted(map(names.index, members)))
    letters_of = dict.fromkeys(names, "")
    for position, members in enumerate(sets):
        primes, place = divmod(position, len(alphabet))
        for name in members:
            letters_of[name] += alphabet[place] + "′" * primes
    return pd.Series(letters_of, name="letters")


def _keep_apart(sets: list[frozenset[str]], one: str, other: str) -> list[frozenset[str]]:
    """Split each set that holds both names, and drop any set that lies inside another."""
    split: set[frozenset[str]] = set()
    for members in sets:
        if one in members and other in members:
            split |= {members - {one}, members - {other}}
        else:
            split.add(members)
    return [members for members in split if not any(members < larger for larger in split)]
