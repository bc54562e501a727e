"""Gathers the water temperatures from the records' columns and logs."""

from typing import Any

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.records.conditions import (
    LIVABLE_CELSIUS,
    as_celsius,
    from_kelvin,
    in_fahrenheit,
    in_kelvin,
    possible_temperatures,
)
from growthcore.records.dates import day_number
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit
from growthcore.records.units import MONTHS_IN_A_YEAR
from growthcore.records.water import MIDDAY, WaterTemperature
from growthcore.text import say

WHAT_DEGREE_DAYS_NEED = say(
    "Degree-days need a unit of time, and a temperature at least every two months, in a column "
    "or a log."
)

# A curve can run on degree-days while at most this share of the days is guessed.
_MOST_GUESSED = 0.1
# A table of every crop on every day must fit in memory.
_MOST_CROP_DAYS = 2e7
_FEWEST_DAYS = 2
# A logger that has died writes 0. That is taken as missing, unless the water is at times this cold.
_NEARLY_FREEZING = 1.5
# The coldest water is taken at this quantile, so that a few slips of the pen do not count.
_COLDEST_SHARE = 0.02
# A column with fewer believable readings than this share is not of the water's temperature.
_LEAST_BELIEVABLE = 0.8
# Keeps a time such as 6.9999999 on day 7.
_ROUNDING = 1e-6


def crops_of(records: Records) -> pd.Series:
    """Each row's crop, numbered in the order of the ponds."""
    return _used_ponds(records).cat.codes.astype(np.intp)


def crop_names(records: Records) -> pd.Index:
    """The name of each of the crops that `crops_of` numbers."""
    return _used_ponds(records).cat.categories.astype(str)


def _used_ponds(records: Records) -> pd.Series:
    return ponds_of(records.measurements).cat.remove_unused_categories()


def water_of(
    records: Records, typed_months: tuple[float, ...] = (), stocked_on: pd.Timestamp | None = None
) -> WaterTemperature | None:
    """The water of each of the records' crops, or None where no day's temperature can be told.

    `stocked_on` is the date of time 0 for crops that have none. Several readings of one day, such
    as the morning's and the evening's, are averaged.
    """
    rows = records.measurements
    crops = crops_of(records)
    if not records.units.time or (crops < 0).any():
        return None
    days = rows["time"] * days_per_unit(records)
    spans = days.groupby(crops).agg(["min", "max"]).to_numpy()
    starts = rows["zero"] if "zero" in rows else pd.Series(pd.NaT, rows.index, "datetime64[us]")
    if stocked_on:
        starts = starts.fillna(stocked_on)
    start_dates = day_number(starts.groupby(crops).min())
    return water_from(_readings(records), spans, start_dates, days_per_unit(records), typed_months)


def water_from(
    readings: pd.DataFrame,
    spans: Floats,
    start_dates: Floats,
    days_in_a_unit: float,
    typed_months: tuple[float, ...],
) -> WaterTemperature | None:
    """The water from readings with the columns crop, day and celsius, or None if it has no use."""
    readings = readings.dropna()
    whole_days = np.floor(readings["day"] + _ROUNDING)
    daily = readings.groupby([readings["crop"], whole_days])["celsius"].mean()
    day = daily.index.get_level_values(1).to_numpy()
    water = WaterTemperature(
        crop=daily.index.get_level_values(0).to_numpy().astype(np.intp),
        day=day + MIDDAY,
        celsius=daily.to_numpy(),
        spans=spans,
        start_dates=start_dates,
        days_per_unit=days_in_a_unit,
        typed_months=typed_months,
    )
    is_known = water.has_readings or water.monthly
    days_covered = np.ptp(np.append(spans, day))
    fits_in_memory = len(spans) * days_covered <= _MOST_CROP_DAYS
    is_long_enough = np.ptp(spans, axis=1).max() >= _FEWEST_DAYS
    return water if is_known and fits_in_memory and is_long_enough else None


def if_enough_for_a_clock(water: WaterTemperature | None) -> WaterTemperature | None:
    """The water, if few enough of its days are guessed for a curve to run on its degree-days."""
    if water is None or water.days_guessed > _MOST_GUESSED * water.is_stocked.sum():
        return None
    return water


def _readings(records: Records) -> pd.DataFrame:
    """The believable readings of every column of water temperatures: crop, day and celsius."""
    tables = []
    for name in records.measuring("temperature"):
        if not records.variables[name].is_water:
            continue
        if name in records.covariates:
            crop = crops_of(records).to_numpy()
            time = records.measurements["time"]
            values = records.covariates[name][time.index]
        else:
            crop = crop_names(records).get_indexer(pd.Index(records.log["pond"].astype(str)))
            time = records.log["time"]
            values = records.log[name]
        celsius = in_celsius(values, crop)
        # A dead logger's zeros do not count against a column.
        nonzero_readings = (values.dropna() != 0).sum()
        if celsius.count() > _LEAST_BELIEVABLE * nonzero_readings:
            day = time * days_per_unit(records)
            table = pd.DataFrame({"crop": crop, "day": day, "celsius": celsius})
            tables.append(table[crop >= 0])
    if not tables:
        return pd.DataFrame({"crop": [], "day": [], "celsius": []})
    return pd.concat(tables, ignore_index=True)


def in_celsius(values: pd.Series, ponds: np.ndarray | None = None) -> pd.Series:
    """Readings in °C, with NaN for those that water could not give.

    Each pond may have been recorded in a unit of its own, and may be far colder than the others.
    """
    if not values.notna().any():
        return values
    if in_kelvin(values):
        values = from_kelvin(values)
    coldest = values[values != 0].quantile(_COLDEST_SHARE)
    if coldest > _NEARLY_FREEZING:
        values = values.mask(values == 0)
    if ponds is None:
        ponds = np.zeros(len(values))
    by_pond = values.groupby(ponds)
    values = values.mask(by_pond.transform(in_fahrenheit).astype(bool), as_celsius(values))
    possible = possible_temperatures(values, ponds)
    return values.where(values.between(possible["lowest"], possible["highest"]))


def checked_monthly(values: Any) -> tuple[float, ...]:
    """The twelve monthly temperatures that a user gave, in °C. Giving none is allowed."""
    if isinstance(values, np.ndarray):
        values = np.ravel(values)
    monthly = pd.to_numeric(pd.Series(values, dtype=object), errors="coerce").astype(float)
    if monthly.empty:
        return ()
    if in_kelvin(monthly):
        monthly = from_kelvin(monthly)
    elif in_fahrenheit(monthly):
        monthly = as_celsius(monthly)
    if len(monthly) != MONTHS_IN_A_YEAR or not monthly.between(*LIVABLE_CELSIUS).all():
        raise DataError(
            say("Give twelve water temperatures, from January to December, in °C or °F.")
        )
    return tuple(map(float, monthly))
