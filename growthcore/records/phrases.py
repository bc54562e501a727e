"""Values with their units, and the names of units, ready to fill the blanks of a sentence."""

import math

from growthcore.records.units import Units
from growthcore.text import Text, number, say, say_plural, verbatim
from growthcore.text.formats import decimals, decimals_for

# A time in this range is taken for a calendar year, and 2019.5 needs five digits.
_FIRST_CALENDAR_YEAR = 1000
_LAST_CALENDAR_YEAR = 3000
_DIGITS_OF_A_YEAR = 5
_DIGITS_OF_A_TIME = 3


def time_digits(time: float) -> int:
    """How many significant digits a time needs."""
    is_a_year = _FIRST_CALENDAR_YEAR <= time < _LAST_CALENDAR_YEAR
    return _DIGITS_OF_A_YEAR if is_a_year else _DIGITS_OF_A_TIME


def when(time: float, units: Units) -> Text:
    """A point in time: 'day 84', 'year 2019.5', or 'time 12' where the unit is not known."""
    value = number(time, time_digits(time))
    match units.time:
        case "day":
            return say("day {time}", time=value)
        case "week":
            return say("week {time}", time=value)
        case "month":
            return say("month {time}", time=value)
        case "year":
            return say("year {time}", time=value)
        case "degree-day":
            return say("degree-day {time}", time=value)
    return say("time {time}", time=value)


def duration(span: float, units: Units, digits: int = 3) -> Text:
    """A length of time: '1 day', '12.5 weeks', or '12 units of time'."""
    value = number(span, digits)
    # Only a span that is written as exactly 1 takes the singular.
    n = 1 if value == "1" else 2
    match units.time:
        case "day":
            return say_plural("{span} day", "{span} days", n, span=value)
        case "week":
            return say_plural("{span} week", "{span} weeks", n, span=value)
        case "month":
            return say_plural("{span} month", "{span} months", n, span=value)
        case "year":
            return say_plural("{span} year", "{span} years", n, span=value)
        case "degree-day":
            return say_plural("{span} degree-day", "{span} degree-days", n, span=value)
    return say_plural("{span} unit of time", "{span} units of time", n, span=value)


def time_unit_name(unit: str | None) -> Text:
    """One unit of time: 'day'."""
    names = {
        "day": say("day"),
        "week": say("week"),
        "month": say("month"),
        "year": say("year"),
        "degree-day": say("degree-day"),
    }
    return names.get(unit or "", say("unit of time"))


def time_unit_plural(unit: str | None) -> Text:
    """The unit of a column or an axis of times: 'days'."""
    names = {
        "day": say("days"),
        "week": say("weeks"),
        "month": say("months"),
        "year": say("years"),
        "degree-day": say("degree-days"),
    }
    return names.get(unit or "", say("units of time"))


def size_label(units: Units) -> Text:
    """The kind of size as a label, without its unit: 'Length', 'Weight' or 'Size'."""
    if units.kind == "length":
        return say("Length")
    if units.kind == "weight":
        return say("Weight")
    return say("Size")


def unit_name(unit: str) -> str:
    """A unit as it stands in a sentence. There, the symbol of inches would be read as a word."""
    return say("inches") if unit == "in" else unit


def with_unit(value: Text, unit: str | None) -> Text:
    """A number or a range that is already written, followed by its unit if that is known."""
    return say("{value} {unit}", value=value, unit=unit_name(unit)) if unit else value


def sized(size: float, units: Units) -> Text:
    """A size with its unit: '25.3 g'."""
    return with_unit(number(size, 3), units.size)


def rate_unit(units: Units) -> Text:
    """The unit of a growth rate: 'g/day', or as much of that as is known."""
    time = time_unit_name(units.time)
    if units.size and units.time:
        return say("{size_unit}/{time_unit}", size_unit=units.size, time_unit=time)
    if units.size:
        return say("{size_unit} per {time_unit}", size_unit=units.size, time_unit=time)
    return say("per {time_unit}", time_unit=time)


def interval(lower: float, upper: float, digits: int = 3) -> Text:
    """A range: '2.1 to 3.4', '2.1 or more'. It is empty where an end is not known."""
    if math.isnan(lower) or math.isnan(upper):
        return verbatim("")
    if (math.isinf(lower) or lower == 0) and math.isinf(upper):
        return say("unbounded")
    if math.isinf(upper):
        return say("{lower} or more", lower=number(lower, digits))
    if math.isinf(lower):
        return say("{upper} or less", upper=number(upper, digits))
    return say("{lower} to {upper}", lower=number(lower, digits), upper=number(upper, digits))


def interval_around(value: float, lower: float, upper: float) -> Text:
    """A range whose ends have the decimals that three digits give its value: '16.4 to 19.0'."""
    places = decimals_for(value)
    ends = decimals(lower, places), decimals(upper, places)
    if places == 0 or not (math.isfinite(lower) and math.isfinite(upper)) or ends[0] == ends[1]:
        return interval(lower, upper)
    return say("{lower} to {upper}", lower=ends[0], upper=ends[1])
