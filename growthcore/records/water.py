"""Each crop's water temperature on any day: read, filled in between, or expected ahead."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from growthcore.arrays import Floats, Ints
from growthcore.errors import DataError
from growthcore.records.clock import DegreeDays
from growthcore.records.conditions import in_fahrenheit

_SMOOTHING = 7.0
"""Days. It keeps ponds that are read on different days from taking turns as the farm's mean."""
_MEMORY = 30.0
"""Days in which a warm or a cold spell fades to 1/e."""
_YEAR = 365.2425
_IDLE = 0.01
"""Degree-days of a day below the base, so that two samplings never fall on one reading."""
_WEATHER = 0.7
"""°C by which a season is taken to miss its usual temperature."""


def day_number(dates: pd.Series) -> Floats:
    """Days since 1970; NaN for no date."""
    dates = dates.dt.tz_localize(None)
    return np.asarray((dates - pd.Timestamp(0)) / pd.Timedelta(days=1), dtype=float)


def _distance(days: Floats, known: Floats) -> Floats:
    """To the nearest of the known days, which are in order."""
    after = known.searchsorted(days).clip(max=len(known) - 1)
    return np.asarray(np.minimum(abs(known[after] - days), abs(known[(after - 1).clip(0)] - days)))


def checked_monthly(values: Any) -> tuple[float, ...]:
    """In °C, where they were given in °F."""
    given = pd.Series(np.ravel(values) if isinstance(values, np.ndarray) else values, dtype=object)
    monthly = pd.to_numeric(given, errors="coerce").astype(float)
    monthly = (monthly - 32) / 1.8 if len(monthly) and in_fahrenheit(monthly) else monthly
    if len(monthly) not in (0, 12) or not monthly.between(-2, 45).all():
        raise DataError("Give twelve water temperatures, from January to December, in °C or °F.")
    return tuple(map(float, monthly))


@dataclass(frozen=True, eq=False)
class WaterTemperature:
    """Days count from each crop's time 0."""

    crop: Ints
    day: Floats
    celsius: Floats
    """The readings, by crop and then by day, one a day at most."""
    spans: Floats
    """(crops, 2): the days of the first and of the last sampling."""
    zero: Floats
    """Each crop's day number at time 0. Unless all are known, none is used."""
    unit: float = 1.0
    """Days in a unit of time."""
    typed: tuple[float, ...] = ()
    """The usual °C in each month, in place of the records'."""

    @property
    def is_dated(self) -> bool:
        return bool(np.isfinite(self.zero).all())

    @cached_property
    def _zero(self) -> Floats:
        return self.zero if self.is_dated else np.zeros(len(self.zero))

    @cached_property
    def _dates(self) -> Floats:
        return np.asarray(self._zero[self.crop] + self.day)

    def _smoothed(self, values: Floats) -> tuple[Floats, Floats]:
        """The dates with a reading within two weeks, and the farm's mean on each."""
        first = np.floor(self._dates.min())
        at = (self._dates - first).round().astype(int)
        sums, counts = (
            gaussian_filter1d(np.bincount(at, each), _SMOOTHING, mode="constant", truncate=2.3)
            for each in (values, np.ones(len(at)))
        )
        near = np.flatnonzero(counts > 0)
        return first + near, sums[near] / counts[near]

    @cached_property
    def monthly(self) -> tuple[float, ...]:
        """The usual °C from January to December, if typed or if ten months were recorded."""
        if not self.is_dated or self.typed or not len(self.day):
            return self.typed * self.is_dated
        dates, means = self._smoothed(self.celsius)
        month = (dates % _YEAR / _YEAR * 12).astype(int)
        days = np.bincount(month, minlength=12)
        known = np.flatnonzero(days >= 15)
        if len(known) < 10:
            return ()
        means = np.bincount(month, means, 12)[known] / days[known]
        return tuple(map(float, np.interp(np.arange(12), known, means, period=12)))

    def _usual(self, dates: Floats) -> Floats:
        middles = (np.arange(12) + 0.5) * _YEAR / 12
        return np.interp(dates, middles, self.monthly or np.zeros(12), period=_YEAR)

    @cached_property
    def _spells(self) -> tuple[Floats, Floats]:
        return self._smoothed(self.celsius - self._usual(self._dates))

    def _farm(self, dates: Floats) -> Floats:
        """With no seasons known, the latest temperature holds."""
        if not len(self.day):
            return self._usual(dates)
        known, spells = self._spells
        fading = np.exp(-_distance(dates, known) / _MEMORY) if self.monthly else 1.0
        return np.asarray(self._usual(dates) + fading * np.interp(dates, known, spells))

    def of(self, crop: int, days: Floats) -> Floats:
        """The farm's °C on those dates, and the crop's own difference from it."""
        own = slice(*self.crop.searchsorted([crop, crop + 1]))
        read, celsius, zero = self.day[own], self.celsius[own], self._zero[crop]
        if not len(read):
            return self._farm(zero + days)
        if not self.is_dated:
            return np.interp(days, read, celsius)
        apart = celsius - self._farm(zero + read)
        before, after = (apart[abs(read - read[end]) <= 90].mean() for end in (0, -1))
        return np.asarray(self._farm(zero + days) + np.interp(days, read, apart, before, after))

    @cached_property
    def days(self) -> Floats:
        """The edges of the days of the records."""
        first = min(self.spans.min(), max(np.floor(self.day.min(initial=np.inf)), 0))
        return first + np.arange(np.ceil(self.spans.max() - first) + 2)

    @cached_property
    def daily(self) -> Floats:
        """(crops, days)."""
        return np.array([self.of(crop, self.days[:-1] + 0.5) for crop in range(len(self.zero))])

    @cached_property
    def is_stocked(self) -> np.ndarray:
        """(crops, days): between a crop's first sampling and its last."""
        middles = self.days[:-1] + 0.5
        return np.asarray((middles > self.spans[:, :1]) & (middles < self.spans[:, 1:]))

    @property
    def filled(self) -> int:
        """How many of those days have no reading of their own."""
        is_read = np.zeros_like(self.is_stocked)
        at = np.floor(self.day - self.days[0]).astype(int)
        within = (at >= 0) & (at < is_read.shape[1])
        is_read[self.crop[within], at[within]] = True
        return int((self.is_stocked & ~is_read).sum())

    @cached_property
    def guessed(self) -> int:
        """How many lie over a month from any reading, in a season that is not known either."""
        if self.monthly:
            return 0
        crop, day = np.nonzero(self.is_stocked)
        # With no dates, one crop's water says nothing of another's.
        apart = self._zero if self.is_dated else 1e6 * np.arange(len(self.zero))
        is_steady = np.array([np.ptp(each) < 1e-9 for each in self.daily])
        is_steady &= np.bincount(self.crop, minlength=len(self.zero)) > 1
        gaps = _distance(apart[crop] + self.days[day], np.sort(apart[self.crop] + self.day))
        return int(((gaps > 32) & ~is_steady[crop]).sum())

    @property
    def typed_gap(self) -> float:
        """°C by which the readings typically lie above the typed months."""
        if not (self.monthly and self.typed and len(self.day)):
            return 0.0
        return float(np.median(self.celsius - self._usual(self._dates)))

    def degree_days(self, crop: Ints, time: Floats, base: float) -> Floats:
        paces = np.maximum(self.daily - base, _IDLE)
        day = time * self.unit - self.days[0]
        whole = day.astype(int).clip(0, paces.shape[1] - 1)
        totals = np.cumsum(paces, axis=1)[crop, whole]
        return np.asarray(totals + (day - whole - 1) * paces[crop, whole])

    def clock(self, crops: Sequence[int], base: float) -> DegreeDays:
        """Over the records, for the average of these crops."""
        return self._clock(np.maximum(self.daily[list(crops)] - base, _IDLE).mean(axis=0))

    def clock_ahead(self, crop: int, base: float, warmer: float) -> DegreeDays:
        """For some years after the crop's last sampling, from when it is `warmer`."""
        days = self.days[0] + 0.5 + np.arange(len(self.days) + int(5 * _YEAR))
        celsius = self.of(crop, days) + warmer * (days - 0.5 >= self.spans[crop, 1])
        return self._clock(np.maximum(celsius - base, _IDLE))

    def _clock(self, paces: Floats) -> DegreeDays:
        edges = (self.days[0] + np.arange(len(paces) + 1)) / self.unit
        return DegreeDays(edges, np.concatenate([[0.0], np.cumsum(paces)]))

    @property
    def weather(self) -> float:
        """°C by which the water ahead may miss what is expected."""
        if self.monthly:
            return _WEATHER
        return float(np.hypot(_WEATHER, self.daily[self.is_stocked].std()))

    @property
    def bases(self) -> Floats:
        """The temperatures at which growth might stop: 0 °C alone, unless they vary enough."""
        low, usual, high = np.quantile(self.daily[self.is_stocked], [0.05, 0.2, 0.95])
        tried = np.arange(max(np.ceil(low) - 14, 1), usual) if high - low >= 4 else np.empty(0)
        return np.concatenate([[0.0], tried])

    def known_on(
        self, crop: int, time: float, crops: Ints, spans: Floats
    ) -> "WaterTemperature | None":
        """As it stood at a past time of one crop, for the crops that had been sampled by then."""
        kept = (self._dates <= self._zero[crop] + time * self.unit + 1) & np.isin(self.crop, crops)
        readings = crops.searchsorted(self.crop[kept]), self.day[kept], self.celsius[kept]
        then = WaterTemperature(*readings, spans, self.zero[crops], self.unit, self.typed)
        return then if (kept.any() or then.monthly) and then.is_stocked.any() else None
