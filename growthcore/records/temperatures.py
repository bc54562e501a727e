"""The water temperatures of a study, from its columns and its logs."""

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.records.conditions import in_fahrenheit, possible_range
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit
from growthcore.records.water import WaterTemperature, day_number

_MOST_GUESSED = 0.1
"""The share of the days that may lie far from any reading."""
NEEDED = "a unit of time, and a temperature at least every two months"
_MOST_DAYS = 2e7


def in_celsius(values: pd.Series, ponds: np.ndarray | None = None) -> pd.Series:
    """NaN for readings that water could not give. Each pond may have a unit of its own."""
    if not values.notna().any():
        return values
    # A logger that has died writes 0.
    if values[values != 0].quantile(0.02) > 1.5:
        values = values.mask(values == 0)
    by_pond = values.groupby(np.zeros(len(values)) if ponds is None else ponds)
    values = values.mask(by_pond.transform(in_fahrenheit).astype(bool), (values - 32) / 1.8)
    return values.where(values.between(*possible_range(values.dropna(), "temperature")))


def crops_of(records: Records) -> pd.Series:
    """Each row's crop, numbered in the order of the ponds."""
    return ponds_of(records.measurements).cat.remove_unused_categories().cat.codes.astype(np.intp)


def names_of(records: Records) -> pd.Index:
    return ponds_of(records.measurements).cat.remove_unused_categories().cat.categories.astype(str)


def warmth_from(
    readings: pd.DataFrame, spans: Floats, zero: Floats, unit: float, typed: tuple[float, ...]
) -> WaterTemperature | None:
    """From the columns crop, day and celsius. None where they cannot give each day's °C."""
    readings = readings.dropna()
    daily = readings.groupby([readings["crop"], np.floor(readings["day"] + 1e-6)])["celsius"].mean()
    crop, day = (daily.index.get_level_values(level).to_numpy() for level in (0, 1))
    warmth = WaterTemperature(
        crop.astype(np.intp), day + 0.5, daily.to_numpy(), spans, zero, unit, typed
    )
    is_known = len(daily) or warmth.monthly
    fits = len(spans) * np.ptp(np.append(spans, day)) <= _MOST_DAYS
    if not (is_known and fits and np.ptp(spans, axis=1).max() >= 2):
        return None
    return warmth if warmth.guessed <= _MOST_GUESSED * warmth.is_stocked.sum() else None


def warmth_of(
    records: Records, typed: tuple[float, ...] = (), stocked_on: pd.Timestamp | None = None
) -> WaterTemperature | None:
    """Its crops are those of `crops_of`. Morning and evening readings are averaged."""
    rows, unit, crops = records.measurements, days_per_unit(records), crops_of(records)
    if not records.units.time or (crops < 0).any():
        return None
    found = [pd.DataFrame({"crop": [], "day": [], "celsius": []})]
    for name in records.measuring("temperature"):
        if name in records.covariates:
            crop, time, values = (
                crops.to_numpy(),
                rows["time"],
                records.covariates[name][rows.index],
            )
        else:
            crop = names_of(records).get_indexer(pd.Index(records.log["pond"].astype(str)))
            time, values = records.log["time"], records.log[name]
        celsius = in_celsius(values, crop)
        if (
            records.variables[name].is_water
            and celsius.count() > 0.8 * (values.dropna() != 0).sum()
        ):
            table = pd.DataFrame({"crop": crop, "day": time * unit, "celsius": celsius})
            found.append(table[crop >= 0])
    spans = (rows["time"] * unit).groupby(crops).agg(["min", "max"]).to_numpy()
    dates = rows["zero"] if "zero" in rows else pd.Series(pd.NaT, rows.index, "datetime64[us]")
    zero = day_number((dates.fillna(stocked_on) if stocked_on else dates).groupby(crops).min())
    return warmth_from(pd.concat(found[1:] or found, ignore_index=True), spans, zero, unit, typed)
