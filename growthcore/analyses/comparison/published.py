"""Means with their SD and n, as replicates that give the same analysis of variance."""

import numpy as np
import pandas as pd

from growthcore.claims import Claim, FitWarning
from growthcore.errors import DataError

MOST_REPLICATES = 5000
_MOST_TANKS = 10


def stand_ins(rows: pd.DataFrame, keys: list[str]) -> tuple[pd.DataFrame, FitWarning]:
    """`rows` has time, size, n, sd and the `keys`. Each treatment's n is that of its last mean."""
    last = rows.sort_values("time").groupby(keys)[["n", "sd"]].transform("last", skipna=False)
    if rows.empty or rows.duplicated([*keys, "time"]).any() or not (last["sd"] >= 0).all():
        raise DataError("Each treatment needs one mean for each time, and an SD for the last.")
    counts = last["n"].reindex(rows.index).round().astype(int)
    if counts.min() < 1 or counts.sum() > MOST_REPLICATES:
        raise DataError(f"Each n must be at least 1, and their sum at most {MOST_REPLICATES:,}.")
    found = rows.assign(n=counts).loc[rows.index.repeat(counts)]
    place, n = found.groupby(level=0).cumcount(), found["n"]
    steps = (place - (n - 1) / 2) / np.sqrt(n * (n + 1) / 12)
    size = found["size"] + found["sd"].fillna(0) * steps
    if (size <= 0).any():
        raise DataError("An SD is too large beside its mean for sizes. Check that column.")
    message = (
        "Each n is taken to count replicate tanks. If it counts animals that shared a tank, the "
        "tests cannot show that the treatment is why they differ."
    )
    voids: tuple[Claim, ...] = ("cause",) if counts.max() > _MOST_TANKS else ()
    found = found.assign(size=size, n=1.0, pond=(place + 1).astype(str))
    return found.reset_index(drop=True), FitWarning("published_means", message, voids=voids)
