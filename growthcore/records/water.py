"""Each crop's water temperature on any day: read, filled in between, or expected ahead.

This is the one place where degree-days are summed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d

from growthcore.arrays import Floats, Ints, Mask
from growthcore.records.clock import DegreeDays
from growthcore.records.units import MONTHS_IN_A_YEAR

MIDDAY = 0.5
"""A day's mean temperature stands at this part of the day."""

_DAYS_IN_A_YEAR = 365.2425
# Smoothing over a week keeps ponds that are read on different days from taking turns as the
# farm's mean. It is cut off at 2.3 times that, so a reading counts for 16 days either way.
_SMOOTHING_DAYS = 7.0
_SMOOTHING_CUTOFF = 2.3
# In this many days, a warm or a cold spell fades to 1/e of its size.
_DAYS_OF_A_SPELL = 30.0
# A month's usual temperature needs half of its days, and the seasons need ten such months.
_FEWEST_DAYS_OF_A_MONTH = 15
_FEWEST_MONTHS = 10
# Beyond its readings, a crop keeps its mean difference from the farm over this many days.
_DAYS_OF_A_LASTING_DIFFERENCE = 90
# A day that lies over a month from any reading is a guess.
_FARTHEST_FROM_A_READING = 32
# The degree-days of a day below the base. They are not 0, so that the clock never stands still.
_IDLE_DEGREE_DAYS = 0.01
# °C by which a season is taken to miss its usual temperature.
_WEATHER_ERROR = 0.7
# As far ahead as any forecast looks.
_YEARS_AHEAD = 5
# A base temperature can be estimated only where the water varies by this many °C. It is sought
# down to this many °C below the coldest water.
_LEAST_RANGE_FOR_A_BASE = 4
_BASE_SEARCH_DEPTH = 14
# The quantiles of the days that count as the coldest, the cool and the warmest water. They pass
# over a few odd days. No base is sought above the cool water.
_COLDEST_COOL_WARMEST = (0.05, 0.2, 0.95)
# Crops with no dates are set this many days apart, since one's water says nothing of another's.
_UNRELATED = 1e6
# Water that varies by less than this many °C is constant, but for the noise of floats.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class WaterTemperature:
    """The temperature readings of several crops, which are numbered from 0.

    A `day` counts from its crop's time 0. A `date` is a number of days that all crops share.
    """

    crop: Ints
    day: Floats
    celsius: Floats
    """These three are the readings, by crop and then by day, with one a day at most."""
    spans: Floats
    """A row for each crop: the day of its first sampling, and the day of its last."""
    start_dates: Floats
    """The date of each crop's time 0. Unless all are known, none is used."""
    days_per_unit: float = 1.0
    """The days in one unit of the records' time."""
    typed_months: tuple[float, ...] = ()
    """The usual °C in each month, where the user gave them in place of the records'."""

    @property
    def is_dated(self) -> bool:
        """Whether every crop's place in the year is known."""
        return bool(np.isfinite(self.start_dates).all())

    @property
    def has_readings(self) -> bool:
        """Whether any temperature was measured. If not, the typed months are all there is."""
        return len(self.day) > 0

    # The farm's water

    @cached_property
    def _starts(self) -> Floats:
        """The date of each crop's time 0. With no dates, all crops start together."""
        return self.start_dates if self.is_dated else np.zeros(len(self.start_dates))

    @cached_property
    def _reading_dates(self) -> Floats:
        return np.asarray(self._starts[self.crop] + self.day)

    def _smoothed_over_the_farm(self, values: Floats) -> tuple[Floats, Floats]:
        """From a value for each reading: the dates near any reading, and the mean on each."""
        first_date = np.floor(self._reading_dates.min())
        offsets = (self._reading_dates - first_date).round().astype(int)
        sums = _smooth(np.bincount(offsets, values))
        counts = _smooth(np.bincount(offsets, np.ones(len(offsets))))
        near_a_reading = np.flatnonzero(counts > 0)
        return first_date + near_a_reading, sums[near_a_reading] / counts[near_a_reading]

    @cached_property
    def monthly(self) -> tuple[float, ...]:
        """The usual °C from January to December. It is empty where the seasons are not known."""
        if not self.is_dated:
            return ()
        if self.typed_months or not self.has_readings:
            return self.typed_months
        dates, celsius = self._smoothed_over_the_farm(self.celsius)
        month = (dates % _DAYS_IN_A_YEAR / _DAYS_IN_A_YEAR * MONTHS_IN_A_YEAR).astype(int)
        days_in_month = np.bincount(month, minlength=MONTHS_IN_A_YEAR)
        known = np.flatnonzero(days_in_month >= _FEWEST_DAYS_OF_A_MONTH)
        if len(known) < _FEWEST_MONTHS:
            return ()
        means = np.bincount(month, celsius, MONTHS_IN_A_YEAR)[known] / days_in_month[known]
        every_month = np.interp(np.arange(MONTHS_IN_A_YEAR), known, means, period=MONTHS_IN_A_YEAR)
        return tuple(map(float, every_month))

    def _usual_on(self, dates: Floats) -> Floats:
        """The season's usual °C on these dates, or 0 where the seasons are not known."""
        mid_months = (np.arange(MONTHS_IN_A_YEAR) + 0.5) * _DAYS_IN_A_YEAR / MONTHS_IN_A_YEAR
        monthly = self.monthly or np.zeros(MONTHS_IN_A_YEAR)
        return np.interp(dates, mid_months, monthly, period=_DAYS_IN_A_YEAR)

    @cached_property
    def _spells(self) -> tuple[Floats, Floats]:
        """The dates near a reading, and how much warmer than usual the farm was on each."""
        return self._smoothed_over_the_farm(self.celsius - self._usual_on(self._reading_dates))

    def _farm_on(self, dates: Floats) -> Floats:
        """The farm's °C on these dates.

        Away from the readings it returns to the season's usual temperature. Where the seasons are
        not known, the nearest temperature holds.
        """
        if not self.has_readings:
            return self._usual_on(dates)
        known_dates, spells = self._spells
        spell = np.interp(dates, known_dates, spells)
        if self.monthly:
            spell = np.exp(-_distance_to_nearest(dates, known_dates) / _DAYS_OF_A_SPELL) * spell
        return np.asarray(self._usual_on(dates) + spell)

    # Each crop's water

    def celsius_on(self, crop: int, days: Floats) -> Floats:
        """One crop's °C on these days: the farm's, plus the crop's own difference from it."""
        its_readings = slice(*self.crop.searchsorted([crop, crop + 1]))
        read_days = self.day[its_readings]
        celsius = self.celsius[its_readings]
        start = self._starts[crop]
        if not len(read_days):
            return self._farm_on(start + days)
        if not self.is_dated:
            return np.interp(days, read_days, celsius)
        difference = celsius - self._farm_on(start + read_days)
        before = difference[read_days - read_days[0] <= _DAYS_OF_A_LASTING_DIFFERENCE].mean()
        after = difference[read_days[-1] - read_days <= _DAYS_OF_A_LASTING_DIFFERENCE].mean()
        difference_on_days = np.interp(days, read_days, difference, before, after)
        return np.asarray(self._farm_on(start + days) + difference_on_days)

    @cached_property
    def day_edges(self) -> Floats:
        """Where each day of the records begins, and where the last one ends."""
        first_read_day = max(np.floor(self.day.min(initial=np.inf)), 0)
        first = min(self.spans.min(), first_read_day)
        return first + np.arange(np.ceil(self.spans.max() - first) + 2)

    @property
    def middays(self) -> Floats:
        """The middle of each day of the records."""
        return self.day_edges[:-1] + MIDDAY

    @cached_property
    def daily(self) -> Floats:
        """The °C, with a row for each crop and a column for each day of the records."""
        return np.array([self.celsius_on(crop, self.middays) for crop in range(len(self.spans))])

    @cached_property
    def is_stocked(self) -> Mask:
        """For each cell of `daily`, whether it lies between its crop's first and last sampling."""
        first_days, last_days = self.spans[:, :1], self.spans[:, 1:]
        return np.asarray((self.middays > first_days) & (self.middays < last_days))

    # How much of that is known

    @property
    def days_filled_in(self) -> int:
        """How many of the stocked days have no reading of their own."""
        is_read = np.zeros_like(self.is_stocked)
        column = np.floor(self.day - self.day_edges[0]).astype(int)
        is_within = (column >= 0) & (column < is_read.shape[1])
        is_read[self.crop[is_within], column[is_within]] = True
        return int((self.is_stocked & ~is_read).sum())

    def is_guessed(self, crop: Ints, day: Floats) -> Mask:
        """Whether each day lies far from any reading, in a season that is not known either."""
        if self.monthly:
            return np.zeros(len(crop), dtype=bool)
        crop_count = len(self.spans)
        starts = self._starts if self.is_dated else _UNRELATED * np.arange(crop_count)
        gaps = _distance_to_nearest(starts[crop] + day, np.sort(starts[self.crop] + self.day))
        # Several readings that are all the same are of a tank that is held at that temperature.
        is_held = np.ptp(self.daily, axis=1) < _ROUNDING
        is_held &= np.bincount(self.crop, minlength=crop_count) > 1
        return np.asarray((gaps > _FARTHEST_FROM_A_READING) & ~is_held[crop])

    @cached_property
    def days_guessed(self) -> int:
        """How many of the stocked days are guessed."""
        crop, column = np.nonzero(self.is_stocked)
        return int(self.is_guessed(crop, self.day_edges[column]).sum())

    @property
    def gap_from_typed_months(self) -> float:
        """The °C by which the readings typically lie above the months that the user gave."""
        if not (self.monthly and self.typed_months and self.has_readings):
            return 0.0
        return float(np.median(self.celsius - self._usual_on(self._reading_dates)))

    @property
    def error_ahead(self) -> float:
        """The °C by which the water ahead may miss what is expected."""
        if self.monthly:
            return _WEATHER_ERROR
        return float(np.hypot(_WEATHER_ERROR, self.daily[self.is_stocked].std()))

    # Degree-days

    @property
    def candidate_bases(self) -> Floats:
        """The temperatures at which growth might stop: 0 °C, and more if the water varies."""
        coldest, cool, warmest = np.quantile(self.daily[self.is_stocked], _COLDEST_COOL_WARMEST)
        if warmest - coldest < _LEAST_RANGE_FOR_A_BASE:
            return np.zeros(1)
        lowest = max(np.ceil(coldest) - _BASE_SEARCH_DEPTH, 1)
        return np.concatenate([[0.0], np.arange(lowest, cool)])

    def degree_days(self, crop: Ints, time: Floats, base: float) -> Floats:
        """The degree-days above `base` that each crop has had by each time."""
        paces = _degree_days_of(self.daily, base)
        day = time * self.days_per_unit - self.day_edges[0]
        column = day.astype(int).clip(0, paces.shape[1] - 1)
        by_end_of_day = np.cumsum(paces, axis=1)[crop, column]
        rest_of_day = column + 1 - day
        return np.asarray(by_end_of_day - rest_of_day * paces[crop, column])

    def clock(self, crops: Sequence[int], base: float) -> DegreeDays:
        """The clock of the average of these crops, over the period of the records."""
        return self._clock_from(_degree_days_of(self.daily[list(crops)], base).mean(axis=0))

    def clock_ahead(self, crop: int, base: float, warmer: float) -> DegreeDays:
        """One crop's clock for years ahead, with water that is `warmer` after its last sampling."""
        day_count = len(self.day_edges) + int(_YEARS_AHEAD * _DAYS_IN_A_YEAR)
        middays = self.day_edges[0] + MIDDAY + np.arange(day_count)
        celsius = self.celsius_on(crop, middays)
        is_ahead = middays - MIDDAY >= self.last_day(crop)
        celsius = np.where(is_ahead, celsius + warmer, celsius)
        return self._clock_from(_degree_days_of(celsius, base))

    def last_day(self, crop: int) -> float:
        """The day of a crop's last sampling."""
        return float(self.spans[crop, 1])

    def _clock_from(self, daily_degree_days: Floats) -> DegreeDays:
        days = self.day_edges[0] + np.arange(len(daily_degree_days) + 1)
        totals = np.concatenate([[0.0], np.cumsum(daily_degree_days)])
        return DegreeDays(days / self.days_per_unit, totals)

    def known_on(
        self, crop: int, time: float, crops: Ints, spans: Floats
    ) -> "WaterTemperature | None":
        """Only what was known at a past time of one crop, so that a forecast can be tested.

        `crops` are those that had been sampled by then, and `spans` their spans so far.
        """
        next_date = self._starts[crop] + time * self.days_per_unit + 1
        is_known = (self._reading_dates <= next_date) & np.isin(self.crop, crops)
        then = WaterTemperature(
            crop=crops.searchsorted(self.crop[is_known]),
            day=self.day[is_known],
            celsius=self.celsius[is_known],
            spans=spans,
            start_dates=self.start_dates[crops],
            days_per_unit=self.days_per_unit,
            typed_months=self.typed_months,
        )
        if (then.has_readings or then.monthly) and then.is_stocked.any():
            return then
        return None


def _degree_days_of(daily_celsius: Floats, base: float) -> Floats:
    return np.maximum(daily_celsius - base, _IDLE_DEGREE_DAYS)


def _smooth(daily_values: np.ndarray) -> Floats:
    return np.asarray(
        gaussian_filter1d(
            daily_values, _SMOOTHING_DAYS, mode="constant", truncate=_SMOOTHING_CUTOFF
        )
    )


def _distance_to_nearest(days: Floats, known_days: Floats) -> Floats:
    """How far each day is from the nearest of the known days, which are in order."""
    after = known_days.searchsorted(days).clip(max=len(known_days) - 1)
    before = (after - 1).clip(0)
    return np.asarray(np.minimum(abs(known_days[after] - days), abs(known_days[before] - days)))
