"""A farm's crops on the clock that their growth follows, and that clock's future."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from growthcore.analyses.forecast.crops import Crops
from growthcore.analyses.forecast.methods import Methods
from growthcore.analyses.temperature_response import Response, response
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.records.clock import CALENDAR, Clock
from growthcore.records.water import WaterTemperature

_DOUBT = -2.0
"""Where typed winters are cold, degree-days are presumed unless the days lead by this much."""


def checked_warmer(warmer: float) -> float:
    if not (isinstance(warmer, int | float | np.number) and -10 <= warmer <= 10):
        raise DataError("The water can be taken as up to 10 °C warmer or colder.")
    return float(warmer)


@dataclass(frozen=True, eq=False)
class TimeScale:
    crops: Crops
    """On the calendar."""
    warmth: WaterTemperature | None = None
    known: Response | None = None
    """The response to temperature, where it is not to be found from these crops."""

    @cached_property
    def response(self) -> Response | None:
        crops = self.crops
        if self.warmth is None or self.known:
            return self.known if self.warmth else None
        return response(self.warmth, crops.crop, crops.time, crops.size)

    @property
    def is_presumed(self) -> bool:
        """Degree-days are used for the cold winters alone, though the samples do not prove it."""
        if not (self.warmth and self.response and self.warmth.monthly and self.warmth.typed):
            return False
        has_winters = min(self.warmth.monthly) < 0.6 * max(self.warmth.monthly)
        return has_winters and self.response.lead > _DOUBT and not self.response.is_clear

    @property
    def base(self) -> float | None:
        """Of the degree-days; None on the calendar."""
        found = self.response
        return found.base if found and (found.is_clear or self.is_presumed) else None

    @cached_property
    def methods(self) -> Methods:
        crops = self.crops
        if self.warmth is None or self.base is None:
            return Methods(crops)
        return Methods(
            replace(crops, time=self.warmth.degree_days(crops.crop, crops.time, self.base))
        )

    def clock(self, crop: int, warmer: float = 0.0) -> Clock:
        if self.warmth is None or self.base is None:
            return CALENDAR
        return self.warmth.clock_ahead(crop, self.base, warmer)

    def warnings(self, crop: int, warmer: float) -> tuple[FitWarning, ...]:
        warmth, said = self.warmth, {}
        if warmth and abs(warmth.typed_gap) > 3:
            said["months_differ"] = (
                f"The recorded water is typically {abs(warmth.typed_gap):.0f} °C "
                f"{'above' if warmth.typed_gap > 0 else 'below'} the monthly values. Check both."
            )
        if warmth is None or self.base is None:
            why = "Within crops, growth does not clearly follow the temperature"
            why = why if warmth else "There are no usable temperatures"
            said["no_response"] = f"{why}, so warmer water changes nothing here." * bool(warmer)
        elif not warmth.monthly:
            now = warmth.of(crop, warmth.spans[crop, 1:] + 30)[0] + warmer
            said["no_seasons"] = (
                f"Growth follows the temperature, and the water is taken to stay at {now:.0f} °C. "
                f"To allow for the season, give {'the dates and ' * (not warmth.is_dated)}each "
                "month's usual temperature."
            )
        elif max(warmth.monthly) + warmer > warmth.daily[warmth.is_stocked].max() + 1:
            said["untried_warmth"] = (
                "Some months are warmer than any water that these animals grew in. Degree-days do "
                "not know that growth falls again in the heat."
            )
        return tuple(FitWarning(code, text, voids=()) for code, text in said.items() if text)

    def known_at(self, row: int, dates: np.ndarray) -> tuple["TimeScale", int]:
        """As it stood at one sampling, but with today's response; and that sampling's place."""
        known = np.flatnonzero(dates <= dates[row])
        kept, numbers = np.unique(self.crops.crop[known], return_inverse=True)
        crops, warmth = Crops(numbers, self.crops.time[known], self.crops.size[known]), None
        if self.warmth and self.base is not None:
            spans = crops.time[np.column_stack([crops.firsts, crops.lasts])] * self.warmth.unit
            warmth = self.warmth.known_on(self.crops.crop[row], self.crops.time[row], kept, spans)
        return TimeScale(crops, warmth, self.response), int(known.searchsorted(row))
