"""Means with their SD and n, as replicates that give the same analysis of variance."""

import numpy as np
import pandas as pd

from growthcore.claims import Claim, FitWarning
from growthcore.errors import DataError
from growthcore.text import say

# The analysis of variance has a row for each stand-in, and slows down beyond this many.
_MOST_REPLICATES = 5000
# Few trials have more tanks for each treatment, so a larger n probably counts animals.
_MOST_TANKS = 10


def stand_ins(rows: pd.DataFrame, keys: list[str]) -> tuple[pd.DataFrame, FitWarning]:
    """Replace each mean by n evenly spaced sizes that have the same mean and SD.

    `rows` has time, size, n, sd and the `keys`. A treatment's n is that of its last mean. The
    warning says what n is taken to count.
    """
    last = rows.sort_values("time").groupby(keys)[["n", "sd"]].transform("last", skipna=False)
    if rows.empty or rows.duplicated([*keys, "time"]).any() or not (last["sd"] >= 0).all():
        raise DataError(say("Each treatment needs one mean for each time, and an SD for the last."))
    counts = last["n"].reindex(rows.index).round().astype(int)
    if counts.min() < 1 or counts.sum() > _MOST_REPLICATES:
        raise DataError(
            say("Each n must be at least 1, and their sum at most {most}.", most=_MOST_REPLICATES)
        )
    copies = rows.assign(n=counts).loc[rows.index.repeat(counts)]
    place = copies.groupby(level=0).cumcount()
    n = copies["n"]
    # The numbers 0 to n − 1, shifted to a mean of 0 and scaled to an SD of 1.
    standard_scores = (place - (n - 1) / 2) / np.sqrt(n * (n + 1) / 12)
    size = copies["size"] + copies["sd"].fillna(0) * standard_scores
    if (size <= 0).any():
        raise DataError(say("An SD is too large beside its mean for sizes. Check that column."))
    message = say(
        "Each n is taken to count replicate tanks. If it counts animals that shared a tank, the "
        "tests cannot show that the treatment is why they differ."
    )
    voids: tuple[Claim, ...] = ("cause",) if counts.max() > _MOST_TANKS else ()
    replicates = copies.assign(size=size, n=1.0, pond=(place + 1).astype(str))
    return replicates.reset_index(drop=True), FitWarning("published_means", message, voids=voids)
