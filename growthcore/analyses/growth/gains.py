"""The growth rates that were measured, to set beside those of the curves."""

import numpy as np
import pandas as pd

from growthcore.records.design import series_of
from growthcore.records.samplings import has_samplings, samplings

# Animals with ages of their own are averaged over this many stretches, of as many animals each.
_STRETCHES = 12


def measured_gains(rows: pd.DataFrame) -> pd.DataFrame:
    """The gain for one unit of time between each two samplings of a pond or an animal.

    The columns are `time`, which is halfway between the two, and `rate`.
    """
    means = samplings(rows, series_of(rows)) if has_samplings(rows) else None
    if means is None or means["series"].is_unique:
        stretch = np.ceil(rows["time"].rank(pct=True) * _STRETCHES)
        means = rows[["time", "size"]].groupby(stretch).mean().assign(series="")
    steps = means.groupby("series", observed=True)[["time", "size"]].diff()
    gains = pd.DataFrame(
        {"time": means["time"] - steps["time"] / 2, "rate": steps["size"] / steps["time"]}
    )
    return gains.dropna()
