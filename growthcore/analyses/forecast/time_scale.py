"""A farm's crops on the clock that their growth follows, and that clock's future."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from growthcore.analyses.clock.choice import ClockChoice
from growthcore.analyses.clock.response import response_to
from growthcore.analyses.forecast.backtest import Past
from growthcore.analyses.forecast.crops import Crops
from growthcore.analyses.forecast.methods import Methods
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.records.clock import CALENDAR, Clock
from growthcore.records.water import WaterTemperature
from growthcore.text import Text, decimals, paragraph, say

MOST_DEGREES_OF_CHANGE = 10.0
"""The °C by which the water ahead can be taken as warmer or colder."""
# A winter is cold if it is under this share of the summer's °C. Degree-days are then presumed,
# unless they trail the days by this much in AIC.
_COLD_WINTER = 0.6
_LEAST_LEAD_TO_PRESUME = -2.0
# Readings that lie this many °C from the typed months point to a mistake in one of them.
_SUSPICIOUS_GAP = 3
# The temperature that is told as "the water ahead" is that of this many days after the last sample.
_DAYS_AHEAD_TOLD = 30
# Water ahead that is this many °C above any that the animals grew in is beyond the evidence.
_UNTRIED_WARMTH = 1


def checked_warmer(warmer: float) -> float:
    """The °C to add to the water ahead, if it is a believable number."""
    if not isinstance(warmer, int | float | np.number) or not abs(warmer) <= MOST_DEGREES_OF_CHANGE:
        raise DataError(say("The water can be taken as up to 10 °C warmer or colder."))
    return float(warmer)


@dataclass(frozen=True, eq=False)
class TimeScale:
    """Crops, their water, and whether they are forecast in days or in degree-days."""

    crops: Crops
    """On the calendar."""
    water: WaterTemperature | None = None
    base: float | None = None
    """The °C above which degree-days are counted. It is None on the calendar."""
    is_presumed: bool = False
    """Whether degree-days are used for the cold winters alone, which the samples do not prove."""
    departs_from_fit: bool = False
    """Whether the dates or months that the user typed led to another clock than Fit's."""

    @cached_property
    def methods(self) -> Methods:
        """The simple forecasts of every crop, on this clock."""
        if self.water is None or self.base is None:
            return Methods(self.crops)
        degree_days = self.water.degree_days(self.crops.crop, self.crops.time, self.base)
        return Methods(replace(self.crops, time=degree_days))

    @cached_property
    def past(self) -> Past:
        """The samplings on which forecasts are tested, on this clock."""
        return Past(self.methods.crops)

    @cached_property
    def weather_error(self) -> float:
        """By how many degree-days each unit of time ahead may miss what is expected."""
        if self.water is None or self.base is None:
            return 0.0
        return self.water.error_ahead * self.water.days_per_unit

    @cached_property
    def _gap_from_typed_months(self) -> float:
        """The water's gap, kept because it reads every reading and every crop asks for it."""
        return self.water.gap_from_typed_months if self.water else 0.0

    @cached_property
    def _warmest_grown_in(self) -> float:
        """The highest °C of any day on which a crop was in the water."""
        assert self.water is not None
        return float(self.water.daily[self.water.is_stocked].max())

    def clock(self, crop: int, warmer: float = 0.0) -> Clock:
        """One crop's clock, for the years ahead too."""
        if self.water is None or self.base is None:
            return CALENDAR
        return self.water.clock_ahead(crop, self.base, warmer)

    def warnings(self, crop: int, warmer: float) -> tuple[FitWarning, ...]:
        """What to know about the water behind one crop's forecast."""
        water = self.water
        messages: dict[str, Text] = {}
        if abs(self._gap_from_typed_months) > _SUSPICIOUS_GAP:
            messages["months_differ"] = _months_differ(self._gap_from_typed_months)
        if water is None or self.base is None:
            if warmer:
                messages["no_response"] = _no_response(has_water=water is not None)
        elif not water.monthly:
            messages["no_seasons"] = _no_seasons(water, crop, warmer)
        elif max(water.monthly) + warmer > self._warmest_grown_in + _UNTRIED_WARMTH:
            messages["untried_warmth"] = say(
                "Some months are warmer than any water that these animals grew in. Degree-days do "
                "not know that growth falls again in the heat."
            )
        return tuple(FitWarning(code, message, voids=()) for code, message in messages.items())

    def known_at(self, sampling: int, dates: np.ndarray) -> tuple["TimeScale", int]:
        """Only what was known at one sampling, on today's clock; and that sampling's new place."""
        known = np.flatnonzero(dates <= dates[sampling])
        known_crops, new_numbers = np.unique(self.crops.crop[known], return_inverse=True)
        crops = Crops(new_numbers, self.crops.time[known], self.crops.size[known])
        water = None
        if self.water and self.base is not None:
            crop = self.crops.crop[sampling]
            time = self.crops.time[sampling]
            spans = crops.spans * self.water.days_per_unit
            water = self.water.known_on(crop, time, known_crops, spans)
        then = TimeScale(crops, water, self.base if water else None)
        return then, int(known.searchsorted(sampling))


def time_scale_for(crops: Crops, water: WaterTemperature | None, clock: ClockChoice) -> TimeScale:
    """Put the crops on the clock that was chosen for their records.

    Dates and months that the user typed can tell more about the water than the records do. Only
    then is the question asked again.
    """
    if water is None:
        return TimeScale(crops)
    if clock.degree_days:
        return TimeScale(crops, water, clock.degree_days.base)
    if clock.has_weighed_the_water and not water.typed_months:
        return TimeScale(crops, water)
    time_scale = time_scale_from_samples(crops, water)
    return replace(time_scale, departs_from_fit=time_scale.base is not None)


def time_scale_from_samples(crops: Crops, water: WaterTemperature | None) -> TimeScale:
    """Choose the clock by the test within crops alone, for water that no records hold."""
    if water is None:
        return TimeScale(crops)
    response = response_to(water, crops.crop, crops.time, crops.size)
    if response.is_clear:
        return TimeScale(crops, water, response.base)
    if _has_typed_cold_winters(water) and response.lead > _LEAST_LEAD_TO_PRESUME:
        return TimeScale(crops, water, response.base, is_presumed=True)
    return TimeScale(crops, water)


def _has_typed_cold_winters(water: WaterTemperature) -> bool:
    if not (water.monthly and water.typed_months):
        return False
    return min(water.monthly) < _COLD_WINTER * max(water.monthly)


def _months_differ(gap: float) -> Text:
    if gap > 0:
        return say(
            "The recorded water is typically {gap} °C above the monthly values. Check both.",
            gap=decimals(gap, 0),
        )
    return say(
        "The recorded water is typically {gap} °C below the monthly values. Check both.",
        gap=decimals(-gap, 0),
    )


def _no_response(has_water: bool) -> Text:
    if has_water:
        return say(
            "Growth does not clearly follow the temperature, so warmer water changes nothing here."
        )
    return say("There are no usable temperatures, so warmer water changes nothing here.")


def _no_seasons(water: WaterTemperature, crop: int, warmer: float) -> Text:
    day = np.array([water.last_day(crop) + _DAYS_AHEAD_TOLD])
    cause = say(
        "Growth follows the temperature, and the water is taken to stay at {celsius} °C.",
        celsius=decimals(water.celsius_on(crop, day)[0] + warmer, 0),
    )
    if water.is_dated:
        cure = say("To allow for the season, give each month's usual temperature.")
    else:
        cure = say("To allow for the season, give the dates and each month's usual temperature.")
    return paragraph(cause, cure)
