"""The growth figures of each pond's series of samplings, and of each interval in it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.analyses.ponds.flags import has_stalled, percent_behind_peers
from growthcore.analyses.ponds.length_weight import length_weight_by_pond
from growthcore.records.ledger.crops import TypedStock
from growthcore.records.ledger.ledger import Ledger, ledger_of, stock_at_samplings
from growthcore.records.records import Records
from growthcore.records.samplings import (
    average_gains,
    days_per_unit,
    periods,
    require_samplings,
    spaced,
    whole_samplings,
)
from growthcore.records.temperatures import crop_names, water_of
from growthcore.text import Text

# The recent gain is over the last three samplings, unless those span more days than this.
_LONGEST_RECENT_SPAN = 30


@dataclass(frozen=True, eq=False)
class PondMetrics:
    """How each pond is doing. A figure that the records do not allow is NaN."""

    records: Records
    """With whole samplings."""
    note: Text | None
    """What was done to make the samplings whole."""
    ledger: Ledger
    samplings: pd.DataFrame
    intervals: pd.DataFrame
    """The figures between each two samplings, with the `pond` and the `time` of the later one."""
    ponds: pd.DataFrame
    """The figures from each series' first sampling to its latest, and those of its ledger."""
    compared: frozenset[str]
    """The series that have enough peers at their age to be found behind, or not."""


def analyse_ponds(records: Records, typed: TypedStock | None = None) -> PondMetrics:
    """Work out the performance figures of every pond."""
    require_samplings(records.measurements)
    whole = whole_samplings(records)
    ledger = ledger_of(whole.records, typed)
    table = samplings_with_stock(whole.records, ledger)
    well_spaced = spaced(table)
    start, end = periods(well_spaced)
    figures = figures_between(whole.records, start, end)
    intervals = pd.concat([end[["pond", "time"]], figures], axis="columns")

    ponds = _for_each_pond(whole.records, table, intervals)
    of_crops = ledger.figures.reindex(ponds.index.astype(str)).set_axis(ponds.index)
    lags = percent_behind_peers(table[~_is_graded(table, ledger)])
    ponds = ponds.assign(
        survival=of_crops["survival"],
        biomass=of_crops["biomass"],
        fcr=of_crops["fcr"],
        lag=lags.where(lags > 0),
        stalled=has_stalled(well_spaced),
        weekly_gain=_weekly_gains(well_spaced, days_per_unit(records)),
    )
    compared = frozenset(map(str, lags.dropna().index))
    return PondMetrics(whole.records, whole.note, ledger, table, intervals, ponds, compared)


def samplings_with_stock(records: Records, ledger: Ledger) -> pd.DataFrame:
    """The table of `stock_at_samplings`, with the degree-days so far."""
    table = stock_at_samplings(ledger)
    return table.assign(degree_days=_degree_days_so_far(records, table))


def figures_between(records: Records, start: pd.DataFrame, end: pd.DataFrame) -> pd.DataFrame:
    """The figures between two rows of `samplings_with_stock`, for many pairs at once."""
    days = (end["time"] - start["time"]) * days_per_unit(records)
    degree_days = end["degree_days"] - start["degree_days"]
    size_ratio = _above_zero(end["size"]) / _above_zero(start["size"])
    gain_in_cube_root = end["grams"] ** (1 / 3) - start["grams"] ** (1 / 3)
    return pd.DataFrame(
        {
            "gain": (end["size"] - start["size"]) / days,
            "sgr": 100 * size_ratio.map(np.log) / days,
            "tgc": 1000 * gain_in_cube_root / _above_zero(degree_days),
            "cv": end["cv"],
            "condition": end["condition"],
            "survival": end["survival"],
            "biomass": end["biomass"],
            "fcr": kg_fed_between(start, end) / _above_zero(end["grown"] - start["grown"]),
        }
    )


def kg_fed_between(start: pd.DataFrame, end: pd.DataFrame) -> pd.Series:
    """The feed between two rows of `samplings_with_stock`, if the logs cover all of that time."""
    return _above_zero(end["fed"] - start["fed"]).where(start["gaps"] == end["gaps"])


def _above_zero(values: pd.Series) -> pd.Series:
    return values.where(values > 0)


def _for_each_pond(records: Records, table: pd.DataFrame, intervals: pd.DataFrame) -> pd.DataFrame:
    by_pond = table.groupby("pond", observed=True)
    first = by_pond.nth(0).set_index("pond")
    last = by_pond.nth(-1).set_index("pond")
    ponds = last[["time", "size"]].assign(
        times=by_pond["time"].agg(list),
        sizes=by_pond["size"].agg(list),
        recent_gain=intervals.groupby("pond", observed=True)["gain"].last(),
    )
    ponds = ponds.join(figures_between(records, first, last))
    ponds["gain"] = average_gains(table) / days_per_unit(records)
    # These need not have been measured at the last sampling, so the latest that is known stands.
    for column in ("cv", "condition"):
        ponds[column] = by_pond[column].last()
    return ponds.join(length_weight_by_pond(records))


def _weekly_gains(table: pd.DataFrame, days_in_a_unit: float) -> pd.Series:
    """Seven times the daily gain over each pond's last two or three samplings."""
    by_pond = table.groupby("series", observed=True)["time"]
    days_before_the_last = (by_pond.transform("max") - table["time"]) * days_in_a_unit
    from_the_end = by_pond.cumcount(ascending=False)
    is_third = (from_the_end == 2) & (days_before_the_last <= _LONGEST_RECENT_SPAN)
    return 7 * average_gains(table[(from_the_end < 2) | is_third]) / days_in_a_unit


def _is_graded(table: pd.DataFrame, ledger: Ledger) -> pd.Series:
    """Whether each sampling is of a crop whose size no longer tells how well it grew."""
    graded = ledger.figures.index[ledger.figures["is_graded"] | ledger.figures["in_question"]]
    # The samplings before a grading have a name of their own, and can still serve as peers.
    return table["pond"].isin(graded)


def _degree_days_so_far(records: Records, table: pd.DataFrame) -> pd.Series:
    """The degree-days above 0 °C at each sampling, or NaN at one that is far from any reading."""
    water = water_of(records) if records.measuring("temperature") else None
    if water is None:
        return pd.Series(np.nan, table.index)
    crop = crop_names(records).get_indexer(pd.Index(table["pond"].astype(str)))
    time = table["time"].to_numpy()
    totals = pd.Series(water.degree_days(crop, time, base=0.0), table.index)
    return totals.mask(water.is_guessed(crop, time * water.days_per_unit))
