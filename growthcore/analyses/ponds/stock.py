"""What is known of each pond at each sampling: its sizes, and how many animals it holds."""

import numpy as np
import pandas as pd

from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.samplings import (
    FEWEST_IN_A_SAMPLE,
    days_per_unit,
    logged,
    samplings,
)
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS


def stock(records: Records) -> pd.DataFrame:
    """series, time, size, n, cv, zero, grams, condition, alive and survival; NaN where unknown."""
    rows = records.measurements
    table = samplings(rows, ponds_of(rows))
    table["cv"] = _variation(rows, table)
    zero = at_samplings(records, rows["zero"], "min") if "zero" in rows else pd.NaT
    table["zero"] = pd.Series(zero, table.index, dtype="datetime64[us]")
    grams, centimetres = weights_and_lengths(records)
    table["grams"] = at_samplings(records, grams)
    table["condition"] = at_samplings(
        records, 100 * grams / centimetres.where(centimetres > 0) ** 3
    )
    table["alive"], table["survival"] = _numbers(records, table)
    return table


def at_samplings(records: Records, values: pd.Series, how: str = "weighted") -> pd.Series:
    """A value for each row of the measurements, as one for each sampling."""
    rows = records.measurements
    keys, values = [ponds_of(rows), rows["time"]], values[rows.index]
    if how != "weighted":
        return values.groupby(keys, observed=True).agg(how).reset_index(drop=True)
    weights = rows.get("count", pd.Series(1.0, rows.index)).where(values.notna())
    sums, counts = (each.groupby(keys, observed=True).sum() for each in (values * weights, weights))
    return (sums / counts).reset_index(drop=True)


def weights_and_lengths(records: Records) -> tuple[pd.Series, pd.Series]:
    """Each row's, in g and in cm."""
    rows, found = records.measurements, []
    for scale in (IN_GRAMS, IN_CENTIMETRES):
        column, unit = (
            ("size", records.units.size)
            if records.units.size in scale
            else ("other", records.other_unit)
        )
        found.append(rows.get(column, rows["size"] * np.nan) * scale.get(unit or "", np.nan))
    return found[0], found[1]


def _variation(rows: pd.DataFrame, table: pd.DataFrame) -> pd.Series:
    keys = [ponds_of(rows), rows["time"]]
    if "sd" not in rows:
        sd = rows["size"].groupby(keys, observed=True).std().reset_index(drop=True)
        return (
            100
            * sd.where(("count" not in rows) & (table["n"] >= FEWEST_IN_A_SAMPLE))
            / table["size"]
        )
    # The animals behind several means scatter within each, and with the means themselves.
    n = rows.get("count", pd.Series(1e9, rows.index))
    centre = (n * rows["size"]).groupby(keys, observed=True).transform("sum")
    centre /= n.groupby(keys, observed=True).transform("sum")
    squares = (n - 1) * rows["sd"] ** 2 + n * (rows["size"] - centre) ** 2
    total, animals = (
        each.groupby(keys, observed=True).sum(min_count=1)
        for each in (squares, n.where(squares.notna()))
    )
    return 100 * ((total / (animals - 1)) ** 0.5).reset_index(drop=True) / table["size"]


def level(records: Records, quantity: str, table: pd.DataFrame) -> pd.Series:
    """A quantity as it stood at each sampling."""
    for name in records.measuring(quantity):
        if name in records.covariates:
            return at_samplings(records, records.covariates[name], "mean")
        entries = records.log[["pond", "time", name]].dropna().astype({"pond": str})
        asked = table[["pond", "time"]].astype({"pond": str}).sort_values("time")
        latest = pd.merge_asof(asked, entries.sort_values("time"), on="time", by="pond")
        return latest[name].set_axis(asked.index).sort_index()
    return pd.Series(np.nan, table.index)


def running_total(records: Records, name: str, table: pd.DataFrame) -> pd.Series:
    """Feed or deaths up to each sampling. A sampling's own row tells of the period before it."""
    ponds, variable = table["pond"], records.variables[name]
    is_running = variable.is_running_total
    if name not in records.covariates and not is_running:
        return logged(records, name, ponds, table["time"] * 0 - np.inf, table["time"])["sum"]
    if (
        name not in records.covariates
        or at_samplings(records, records.covariates[name], "nunique").max() > 1
    ):
        return pd.Series(np.nan, table.index)
    values = at_samplings(records, records.covariates[name], "mean")
    if is_running:
        return values
    gaps = table.groupby("pond", observed=True)["time"].diff()
    amounts = values * gaps * days_per_unit(records) if variable.is_per_day else values
    return amounts.where(gaps.notna(), 0).groupby(ponds, observed=True).cumsum(skipna=False)


def _numbers(records: Records, table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The number alive, and survival in percent. The number stocked alone tells neither."""
    alive, survival = level(records, "alive", table), level(records, "survival", table)
    stocked = (
        level(records, "stocked", table).groupby(table["pond"], observed=True).transform("first")
    )
    survival = survival * (100 if survival.max() <= 1.5 else 1)
    alive = alive.fillna(stocked * survival / 100)
    for name in (
        name for name in records.measuring("deaths") if not records.variables[name].is_percent
    ):
        deaths = running_total(records, name, table)
        is_kept = deaths.notna().groupby(table["pond"], observed=True).transform("any")
        deaths = deaths.fillna(0).where(is_kept) if name in records.log else deaths
        alive = alive.fillna((stocked - deaths).clip(lower=0))
    stocked = stocked.fillna(alive.groupby(table["pond"], observed=True).transform("first"))
    return alive, survival.fillna(100 * alive / stocked)
