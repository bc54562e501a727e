"""Which readings of the water are possible."""

import pandas as pd

_RANGES = {"pH": (3, 11), "salinity": (0, 70), "saturation": (0, 400), "survival": (0, 150)}


def in_fahrenheit(temperatures: pd.Series) -> bool:
    """No farm's water is usually above 35 °C, and hardly any is usually below 35 °F."""
    return bool(temperatures.median() > 35)


def possible_range(values: pd.Series, what: str | None) -> tuple[float, float]:
    """The readings that water in which animals live could give."""
    middle = float(values.median())
    if what == "temperature":
        low, high = (28.0, 113.0) if in_fahrenheit(values) else (-2.0, 45.0)
        # A reading of 1 °C is possible, but not in a pond that is otherwise at 28.
        reach = max(12 * float((values - middle).abs().median()), (high - low) / 3)
        return max(low, middle - reach), min(high, middle + reach)
    if what == "oxygen":
        return (0.01 if middle > 2 else 0.0, 25.0) if middle < 25 else _RANGES["saturation"]
    if what in _RANGES:
        return _RANGES[what]
    positive = values[values > 0]
    highest = 1000 * float(positive.quantile(0.75)) if len(positive) else float("inf")
    return (0.0 if (values < 0).mean() < 0.05 else -float("inf")), highest
