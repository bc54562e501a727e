"""A rough feed conversion ratio, by which the readings of a column of feed are told apart."""

import math

import numpy as np
import pandas as pd

from growthcore.records.events import ARRIVALS, Event, values_by_name
from growthcore.records.units import GRAMS_IN_A_KG

USUAL_FCR = 1.4
# A farm's FCR is hardly ever outside this range. It is wide, since this estimate is rough.
_BELIEVABLE = (0.5, 4.0)


def is_believable(fcr: float) -> bool:
    """Whether a farm could have this FCR."""
    return _BELIEVABLE[0] <= fcr <= _BELIEVABLE[1]


def strangeness(fcr: float) -> float:
    """How far an FCR is from the usual one, as the log of their ratio."""
    return abs(math.log(fcr / USUAL_FCR)) if fcr > 0 else math.inf


class RoughGrowth:
    """Each crop's weights, times the number that it first held."""

    def __init__(self, samplings: pd.DataFrame, entries: pd.DataFrame) -> None:
        """`samplings` has the columns crop, day and grams, in order of time."""
        numbers = entries[
            entries["kind"].isin([*ARRIVALS, Event.COUNTED]) & (entries["number"] > 0)
        ]
        number = numbers.sort_values("day").groupby("crop")["number"].first()
        table = samplings.assign(
            kg=samplings["grams"] * values_by_name(samplings["crop"], number) / GRAMS_IN_A_KG
        )
        table = table.dropna(subset="kg")
        days = table["day"].to_numpy()
        kg = table["kg"].to_numpy()
        positions = table.groupby("crop").indices
        self._biomass = {crop: (days[rows], kg[rows]) for crop, rows in positions.items()}

    def fcr(self, fed: pd.DataFrame) -> float:
        """Give the FCR of entries with the columns crop, day and amount, or NaN."""
        by_day = fed.groupby(["crop", "day"])["amount"].sum().reset_index()
        all_days = by_day["day"].to_numpy()
        amounts = by_day["amount"].to_numpy()
        feed = 0.0
        gain = 0.0
        for crop, rows in by_day.groupby("crop").indices.items():
            if crop not in self._biomass:
                continue
            sampled, kg = self._biomass[crop]
            rows = rows[(all_days[rows] >= sampled[0]) & (all_days[rows] <= sampled[-1])]
            if len(rows) > 1:
                # The first entry's feed was eaten before its day.
                feed += amounts[rows[1:]].sum()
                gain += float(np.ptp(np.interp(all_days[rows[[0, -1]]], sampled, kg)))
        return feed / gain if gain > 0 else math.nan
