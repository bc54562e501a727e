"""Which readings of the water, and of anything else that a farm records, are possible."""

import math

import numpy as np
import pandas as pd

LIVABLE_CELSIUS = (-2.0, 45.0)
"""From freezing seawater to hotter than any farmed animal survives."""
_LIVABLE_FAHRENHEIT = (28.0, 113.0)
_ZERO_CELSIUS_IN_KELVIN = 273.15
# A column is in kelvin if more than this share of its readings would then be livable.
_SHARE_LIVABLE_IN_KELVIN = 0.8
# No farm's water is usually above 35 °C, and hardly any is usually below 35 °F.
_HIGHEST_USUAL_CELSIUS = 35
# A season stays within this many median deviations of a pond's usual temperature.
_DEVIATIONS_OF_A_SEASON = 12
# However steady the water is, this share of the livable range is allowed either way.
_LEAST_SHARE_OF_THE_LIVABLE = 1 / 3
# With fewer readings than this, one slip of the pen would set a pond's usual temperature.
_FEWEST_READINGS_OF_A_POND = 3
# Water holds less oxygen than this in mg/L, so higher usual values are percent saturation.
_MOST_OXYGEN = 25.0
# Where oxygen is usually above this many mg/L, a reading of 0 means "not measured".
_LOW_OXYGEN = 2
_LEAST_MEASURED_OXYGEN = 0.01
_FIXED_RANGES = {"pH": (3, 11), "salinity": (0, 70), "saturation": (0, 400), "survival": (0, 150)}
# Of an unknown quantity, only a value this many times the upper quartile is surely a slip.
_TIMES_THE_UPPER_QUARTILE = 1000
_UPPER_QUARTILE = 0.75
# With this share of negative values, the quantity is one that can be negative.
_SHARE_OF_TRUE_NEGATIVES = 0.05


def in_fahrenheit(temperatures: pd.Series) -> bool:
    """Whether these water temperatures are too high to be in °C."""
    return bool(temperatures.median() > _HIGHEST_USUAL_CELSIUS)


def as_celsius(fahrenheit: pd.Series) -> pd.Series:
    """Convert °F to °C."""
    return (fahrenheit - 32) / 1.8


def in_kelvin(temperatures: pd.Series) -> bool:
    """Whether these water temperatures are in kelvin. A lone 285 among °C is a slip instead."""
    readings = temperatures[temperatures != 0].dropna()
    return bool(from_kelvin(readings).between(*LIVABLE_CELSIUS).mean() > _SHARE_LIVABLE_IN_KELVIN)


def from_kelvin(kelvin: pd.Series) -> pd.Series:
    """Convert kelvin to °C. A 0 is a dead logger's, and becomes missing."""
    return kelvin.mask(kelvin == 0) - _ZERO_CELSIUS_IN_KELVIN


def possible_readings(readings: pd.Series, quantity: str | None, ponds: np.ndarray) -> pd.DataFrame:
    """For each reading, what is `usual`, and the `lowest` and `highest` that can be believed.

    `ponds` has each reading's pond. Only temperatures are judged pond by pond.
    """
    if quantity == "temperature":
        return possible_temperatures(readings, ponds)
    if quantity == "oxygen":
        lowest, highest = _possible_oxygen(readings)
    elif quantity in _FIXED_RANGES:
        lowest, highest = _FIXED_RANGES[quantity]
    else:
        lowest, highest = _possible_amounts(readings)
    limits = {"usual": readings.median(), "lowest": lowest, "highest": highest}
    return pd.DataFrame(limits, readings.index)


def possible_temperatures(readings: pd.Series, ponds: np.ndarray) -> pd.DataFrame:
    """For each reading, its pond's `usual` temperature and the `lowest` and `highest` to believe.

    A reading of 9 °C is possible, but not in a pond that is otherwise at 28. A pond with too few
    readings of its own is judged by those of all the ponds.
    """
    coldest, hottest = _LIVABLE_FAHRENHEIT if in_fahrenheit(readings) else LIVABLE_CELSIUS
    farm_usual = readings.median()
    farm_deviation = (readings - farm_usual).abs().median()

    # A dead logger's zeros say nothing of its pond.
    nonzero = readings.mask(readings == 0)
    has_enough = nonzero.groupby(ponds).transform("count") >= _FEWEST_READINGS_OF_A_POND
    pond_usual = nonzero.groupby(ponds).transform("median")
    pond_deviation = (nonzero - pond_usual).abs().groupby(ponds).transform("median")

    usual = pond_usual.where(has_enough, farm_usual)
    deviation = pond_deviation.where(has_enough, farm_deviation)
    least_reach = _LEAST_SHARE_OF_THE_LIVABLE * (hottest - coldest)
    reach = (_DEVIATIONS_OF_A_SEASON * deviation).clip(lower=least_reach)
    lowest = (usual - reach).clip(lower=coldest)
    highest = (usual + reach).clip(upper=hottest)
    return pd.DataFrame({"usual": usual, "lowest": lowest, "highest": highest})


def _possible_oxygen(values: pd.Series) -> tuple[float, float]:
    usual = float(values.median())
    if usual >= _MOST_OXYGEN or math.isnan(usual):
        return _FIXED_RANGES["saturation"]
    lowest = _LEAST_MEASURED_OXYGEN if usual > _LOW_OXYGEN else 0.0
    return lowest, _MOST_OXYGEN


def _possible_amounts(values: pd.Series) -> tuple[float, float]:
    can_be_negative = (values < 0).mean() >= _SHARE_OF_TRUE_NEGATIVES
    lowest = -math.inf if can_be_negative else 0.0
    positive = values[values > 0]
    if positive.empty:
        return lowest, math.inf
    return lowest, _TIMES_THE_UPPER_QUARTILE * float(positive.quantile(_UPPER_QUARTILE))
