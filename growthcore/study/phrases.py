"""Values with their units, as they are written in sentences."""

import math

from growthcore.study.units import Units
from growthcore.text import number


def when(time: float, units: Units) -> str:
    """'day 84', 'year 2019.5', 'time 12'."""
    return f"{units.time or 'time'} {number(time, 5 if 1000 <= time < 3000 else 3)}"


def sized(size: float, units: Units) -> str:
    """'25.3 g'."""
    return f"{number(size, 3)} {units.size or ''}".rstrip()


def rate_unit(units: Units) -> str:
    """'g/day', or as much of that as is known."""
    if units.size and units.time:
        return f"{units.size}/{units.time}"
    return f"{units.size or ''} per {units.time or 'unit of time'}".lstrip()


def interval(lower: float, upper: float, digits: int = 3) -> str:
    """'2.1 to 3.4', '2.1 or more'."""
    if math.isnan(lower) or math.isnan(upper):
        return ""
    if (math.isinf(lower) or lower == 0) and math.isinf(upper):
        return "unbounded"
    if math.isinf(upper):
        return f"{number(lower, digits)} or more"
    if math.isinf(lower):
        return f"{number(upper, digits)} or less"
    return f"{number(lower, digits)} to {number(upper, digits)}"
