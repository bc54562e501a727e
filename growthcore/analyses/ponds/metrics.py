"""A farm's performance figures, for each interval and for each pond."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.analyses.ponds.flags import lagging, stalled
from growthcore.analyses.ponds.length_weight import length_weight_by_pond
from growthcore.analyses.ponds.stock import running_total, stock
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
from growthcore.records.units import IN_GRAMS
from growthcore.text import Text


@dataclass(frozen=True, eq=False)
class PondMetrics:
    """How each pond is doing. A figure that the records do not allow is NaN."""

    records: Records
    """With whole samplings."""
    note: Text | None
    """What was done to make the samplings whole."""
    samplings: pd.DataFrame
    intervals: pd.DataFrame
    """The figures between each two samplings, with the `pond` and the `time` of the later one."""
    ponds: pd.DataFrame
    """The figures from each pond's first sampling to its latest."""


def analyse_ponds(records: Records) -> PondMetrics:
    """Work out the performance figures of every pond."""
    require_samplings(records.measurements)
    whole = whole_samplings(records)
    table = samplings_with_stock(whole.records)
    well_spaced = spaced(table)
    start, end = periods(well_spaced)
    figures = figures_between(whole.records, start, end)
    intervals = pd.concat([end[["pond", "time"]], figures], axis="columns")
    ponds = _for_each_pond(whole.records, table, intervals)
    ponds = ponds.assign(lag=lagging(table), stalled=stalled(well_spaced))
    return PondMetrics(whole.records, whole.note, table, intervals, ponds)


def samplings_with_stock(records: Records) -> pd.DataFrame:
    """The table of `stock`, with the `biomass` and the feed so far in kg, and the degree-days."""
    table = stock(records)
    table["biomass"] = table["alive"] * table["grams"] / 1000
    table["fed"] = _feed_so_far(records, table)
    table["degree_days"] = _degree_days_so_far(records, table)
    return table


def figures_between(records: Records, start: pd.DataFrame, end: pd.DataFrame) -> pd.DataFrame:
    """The figures between two rows of `samplings_with_stock`, for many pairs at once."""
    days = (end["time"] - start["time"]) * days_per_unit(records)
    biomass_gained = end["biomass"] - start["biomass"]
    degree_days = end["degree_days"] - start["degree_days"]
    fed = end["fed"] - start["fed"]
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
            "fcr": _above_zero(fed) / _above_zero(biomass_gained),
        }
    )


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
    for column in ("cv", "condition", "survival", "biomass"):
        ponds[column] = by_pond[column].last()
    return ponds.join(length_weight_by_pond(records))


def _feed_so_far(records: Records, table: pd.DataFrame) -> pd.Series:
    """In kg, from the first column of feed that states its unit and is for the whole pond."""
    for name in records.measuring("feed"):
        variable = records.variables[name]
        if variable.unit and not variable.is_per_animal_or_area:
            total = running_total(records, name, table) * IN_GRAMS[variable.unit] / 1000
            is_first_sampling = ~table["pond"].duplicated()
            return total.mask(is_first_sampling & total.isna(), 0.0)
    return pd.Series(np.nan, table.index)


def _degree_days_so_far(records: Records, table: pd.DataFrame) -> pd.Series:
    """The degree-days above 0 °C at each sampling, or NaN at one that is far from any reading."""
    water = water_of(records) if records.measuring("temperature") else None
    if water is None:
        return pd.Series(np.nan, table.index)
    crop = crop_names(records).get_indexer(pd.Index(table["pond"].astype(str)))
    time = table["time"].to_numpy()
    totals = pd.Series(water.degree_days(crop, time, base=0.0), table.index)
    return totals.mask(water.is_guessed(crop, time * water.days_per_unit))
