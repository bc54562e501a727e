"""Warnings that the temperature gives about a fitted curve."""

import numpy as np
import pandas as pd
from scipy.special import stdtr

from growthcore.analyses.clock.degree_days import DegreeDayRecords
from growthcore.claims import FitWarning
from growthcore.numerics.fitting.fit import Fit
from growthcore.records.design import ponds_of
from growthcore.records.samplings import periods, samplings
from growthcore.text import decimals, number, percent, say

FOLLOWS_TEMPERATURE = FitWarning(
    "follows_temperature",
    say(
        "Growth follows the temperature, and a cold season looks like a maximum. Use the curve on "
        "degree-days."
    ),
    voids=("ranking", "Linf", "K"),
)
"""For a curve on the calendar, where degree-days were chosen."""

# In AICc. Degree-days that trail the days by less than this are not ruled out.
_STILL_PLAUSIBLE = -6
# The records end in the cold if their last fifth has under this share of the degree-days a day
# that the warm quarter of the days has.
_COLD_SHARE = 0.75
_WARM_QUANTILE = 0.75
# The hottest 15% of the periods are set against the 40% that come next.
_HOT_QUANTILE = 0.85
_MILD_QUANTILE = 0.45
_FEWEST_PERIODS = 3
# A shortfall in the heat is reported if it is this large, and this unlikely by chance.
_LEAST_SHORTFALL = 0.1
_SIGNIFICANT = 0.01
# Keeps two constant samples from dividing by zero.
_LEAST_VARIANCE = 1e-24


def cooling_warning(tried: DegreeDayRecords, rows: pd.DataFrame, lead: float) -> FitWarning | None:
    """Warn where a curve on days may slow only because the records end in the cold.

    `lead` is that of degree-days over days, in AICc.
    """
    crops = tried.crops_in(rows)
    is_stocked = tried.water.is_stocked[crops].any(axis=0)
    celsius = tried.water.daily[crops].mean(axis=0)[is_stocked]
    if not len(celsius) or lead <= _STILL_PLAUSIBLE:
        return None
    last_fifth = celsius[-(len(celsius) // 5 + 1) :]
    late = last_fifth.mean()
    warm = np.quantile(celsius, _WARM_QUANTILE)
    if late - tried.base >= _COLD_SHARE * (warm - tried.base):
        return None
    message = say(
        "The water cooled from {warm} to {late} °C, and degree-days fit about as well as days. "
        "So a slowing may be the season, and no sign of a maximum.",
        warm=decimals(warm, 0),
        late=decimals(late, 0),
    )
    return FitWarning("cooling", message, voids=("Linf", "K", "index", "ranking"))


def too_warm_warning(
    degree_days: DegreeDayRecords, rows: pd.DataFrame, fit: Fit
) -> FitWarning | None:
    """Warn where the hottest periods gained less than their degree-days promised.

    `rows` are on the calendar, and `fit` is of the same rows on degree-days.
    """
    table = _gains_by_period(degree_days, rows, fit)
    is_hot = table["celsius"] > table["celsius"].quantile(_HOT_QUANTILE)
    is_mild = ~is_hot & (table["celsius"] > table["celsius"].quantile(_MILD_QUANTILE))
    hot, mild = table[is_hot], table[is_mild]
    if min(len(hot), len(mild)) < _FEWEST_PERIODS or not hot["promised"].sum() > 0:
        return None
    share = hot["shortfall"].sum() / hot["promised"].sum()
    if share < _LEAST_SHORTFALL or _p_of_larger(hot["shortfall"], mild["shortfall"]) > _SIGNIFICANT:
        return None
    message = say(
        "Above about {celsius} °C the animals gained {share} less than their degree-days promise. "
        "The water may be too warm for them.",
        celsius=number(hot["celsius"].min(), 2),
        share=percent(share),
    )
    return FitWarning("too_warm", message, voids=("rate",))


def _gains_by_period(degree_days: DegreeDayRecords, rows: pd.DataFrame, fit: Fit) -> pd.DataFrame:
    """Each period's mean °C, the log gain that the curve promised, and the shortfall from it."""
    retimed = degree_days.records.measurements.loc[rows.index].assign(
        day=rows["time"] * degree_days.water.days_per_unit, fitted=fit.fitted
    )
    ponds = ponds_of(retimed)
    table = samplings(retimed, ponds).assign(
        day=samplings(retimed, ponds, "day")["size"],
        fitted=samplings(retimed, ponds, "fitted")["size"],
    )
    start, end = periods(table[(table["size"] > 0) & (table["fitted"] > 0)])
    degrees_a_day = (end["time"] - start["time"]) / (end["day"] - start["day"])
    gained = np.log(end["size"] / start["size"])
    promised = np.log(end["fitted"] / start["fitted"])
    return pd.DataFrame(
        {
            "celsius": degree_days.base + degrees_a_day,
            "promised": promised,
            "shortfall": promised - gained,
        }
    )


def _p_of_larger(first: pd.Series, second: pd.Series) -> float:
    """Welch's one-sided test that the first has the larger mean, with the first's df."""
    variance = np.var(first, ddof=1) / len(first) + np.var(second, ddof=1) / len(second)
    t = (first.mean() - second.mean()) / np.sqrt(variance + _LEAST_VARIANCE)
    return float(stdtr(len(first) - 1, -t))
