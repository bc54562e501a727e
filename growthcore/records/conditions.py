"""Which readings of the water, and of anything else that a farm records, are possible."""

import math

import pandas as pd

LIVABLE_CELSIUS = (-2.0, 45.0)
"""From freezing seawater to hotter than any farmed animal survives."""
_LIVABLE_FAHRENHEIT = (28.0, 113.0)
# No farm's water is usually above 35 °C, and hardly any is usually below 35 °F.
_HIGHEST_USUAL_CELSIUS = 35
# A season stays within this many median deviations of a pond's usual temperature.
_DEVIATIONS_OF_A_SEASON = 12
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


def possible_range(values: pd.Series, quantity: str | None) -> tuple[float, float]:
    """The lowest and the highest reading that can be believed in this column."""
    if quantity == "temperature":
        return _possible_temperatures(values)
    if quantity == "oxygen":
        return _possible_oxygen(values)
    if quantity in _FIXED_RANGES:
        return _FIXED_RANGES[quantity]
    return _possible_amounts(values)


def _possible_temperatures(values: pd.Series) -> tuple[float, float]:
    """A reading of 1 °C is possible, but not in a pond that is otherwise at 28."""
    coldest, hottest = _LIVABLE_FAHRENHEIT if in_fahrenheit(values) else LIVABLE_CELSIUS
    usual = float(values.median())
    usual_deviation = float((values - usual).abs().median())
    # However steady the water is, a third of the livable range is allowed either way.
    reach = max(_DEVIATIONS_OF_A_SEASON * usual_deviation, (hottest - coldest) / 3)
    return max(coldest, usual - reach), min(hottest, usual + reach)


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
