"""The span of time that growth rates are shown for: a day, a week, a month or a year."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from growthcore.records.phrases import unit_name
from growthcore.records.records import Records
from growthcore.records.units import IN_GRAMS, PER_YEAR
from growthcore.text import Text, say

Period = Literal["day", "week", "month", "year"]
PERIODS: tuple[Period, ...] = get_args(Period)

# Records that span more years than this are of wild or long-lived animals, whose rates are yearly.
_LONGEST_CROP_IN_YEARS = 3
# A hatchery's few weeks are followed day by day.
_FEWEST_DAYS_FOR_WEEKS = 28
# Fish farms speak of grams a day. Shrimp gain less than this, and their farms speak of weeks.
_FEWEST_GRAMS_A_DAY = 1


@dataclass(frozen=True)
class Rates:
    """Converts growth rates for showing, and names their unit to match."""

    time_unit: str | None
    """The unit of the records' times, which the analyses' rates are for."""
    period: Period | None
    """It is None where the unit of time is not known, and nothing can be converted."""

    @property
    def factor(self) -> float:
        """What a rate for one unit of the records' time is multiplied by."""
        return self.factor_from(self.time_unit)

    def factor_from(self, time_unit: str | None) -> float:
        """What a rate for one day, week, month or year is multiplied by."""
        if self.period is None or time_unit is None:
            return 1.0
        return PER_YEAR[time_unit] / PER_YEAR[self.period]

    def unit(self, size_unit: str | None) -> Text:
        """The unit of a converted rate: 'g a week', or as much of that as is known."""
        if not size_unit:
            return _WITHOUT_A_SIZE[self.period]
        size_unit = unit_name(size_unit)
        match self.period:
            case "day":
                return say("{unit} a day", unit=size_unit)
            case "week":
                return say("{unit} a week", unit=size_unit)
            case "month":
                return say("{unit} a month", unit=size_unit)
            case "year":
                return say("{unit} a year", unit=size_unit)
        return say("{unit} per unit of time", unit=size_unit)


_WITHOUT_A_SIZE: dict[Period | None, Text] = {
    "day": say("per day"),
    "week": say("per week"),
    "month": say("per month"),
    "year": say("per year"),
    None: say("per unit of time"),
}


def rates_for(records: Records, chosen: Period | None = None) -> Rates:
    """Rates for the period that the user chose, or else for the one that such a farm speaks of."""
    time_unit = records.units.time
    if time_unit is None or time_unit not in PER_YEAR:
        return Rates(time_unit, None)
    return Rates(time_unit, chosen or _usual_period(records, time_unit))


def _usual_period(records: Records, time_unit: str) -> Period:
    rows = records.measurements
    years = np.ptp(rows["time"].to_numpy()) / PER_YEAR[time_unit]
    days = years * PER_YEAR["day"]
    if time_unit == "year" or years > _LONGEST_CROP_IN_YEARS:
        return "year"
    if time_unit == "month":
        return "month"
    if time_unit == "week":
        return "week"
    grams_gained = np.ptp(rows["size"].to_numpy()) * IN_GRAMS.get(records.units.size or "", 0)
    if days < _FEWEST_DAYS_FOR_WEEKS or grams_gained / days >= _FEWEST_GRAMS_A_DAY:
        return "day"
    return "week"
