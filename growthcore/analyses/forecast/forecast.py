"""Where a crop will be, from its latest size and what other crops did."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from growthcore.analyses.forecast.backtest import (
    ALONE,
    ALONE_ON_DEGREE_DAYS,
    GUIDED,
    Blend,
    Cases,
    blend,
    cases_like,
    uncertainty,
)
from growthcore.analyses.forecast.methods import BORROWED, OWN
from growthcore.analyses.forecast.time_scale import TimeScale
from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.fitting.arguments import check_level, check_size, shaped_like
from growthcore.numerics.fitting.observations import times_to_read
from growthcore.pacing import pause
from growthcore.text import number, say

_FARTHEST = 5.0
"""Times the longest span of any crop. A size that takes longer counts as never reached."""


class Forecast:
    """Sizes before the last sample are read off the samples, and have no range."""

    def __init__(
        self,
        time_scale: TimeScale,
        crop: int,
        origin: pd.Timestamp | None = None,
        warmer: float = 0.0,
    ) -> None:
        methods = self._methods = time_scale.methods
        self._origin, self._clock, crops = origin, time_scale.clock(crop, warmer), methods.crops
        self._row = int(crops.lasts[crop])
        own = slice(crops.firsts[crop], self._row + 1)
        self._times, self._sampled = time_scale.crops.time[own], crops.size[own]
        self.last_time, self.last_size = float(self._times[-1]), float(self._sampled[-1])
        self.base_temperature = time_scale.base
        """The °C above which it counts degree-days; None if it runs on the calendar."""
        self._weather = 0.0
        if time_scale.water and time_scale.base is not None:
            self._weather = time_scale.water.error_ahead * time_scale.water.days_per_unit
        # From here on, times are those of the clock.
        self._now = float(self._clock.read(self.last_time))
        self._age = self._now - float(crops.time[own][0])
        self._guided_for = max(float(methods.reach[crop]) - self._now, 0.0)
        self._span = float((crops.time[crops.lasts] - crops.time[crops.firsts]).max())
        self.warnings: tuple[FitWarning, ...] = time_scale.warnings(crop, warmer)
        if not crops.before[self._row] and not np.isfinite(methods.reach[crop]):
            raise DataError(
                say("A forecast needs sizes from two times, or other crops to learn from.")
            )

    def __repr__(self) -> str:
        shares = ", ".join(f"{share:.0%} {name}" for name, share in self.blend.items())
        return f"Forecast from {number(self.last_size)} at time {number(self.last_time)}: {shares}"

    @property
    def blend(self) -> pd.Series:
        """The share of each method in the first stretch of the forecast."""
        shares = (self._guided if self._guided_for else self._blind).shares
        named = pd.Series(shares, [*OWN, *BORROWED][: len(shares)])
        return named[named > 0.005].sort_values(ascending=False)

    @property
    def evidence_until(self) -> float:
        """Later than this, neither this crop's own span nor any other crop supports a forecast."""
        beyond = self._guided_for + max(self._age, self._span / 2) / 2
        return float(self._clock.when(self._now + beyond))

    def predict(self, t: ArrayLike) -> Any:
        """The size that is as likely to be exceeded as not."""
        return shaped_like(t, self._sizes(times_to_read(t, self._origin), None))

    def interval(self, t: ArrayLike, level: float = 0.8) -> tuple[Any, Any]:
        """(lower, upper) for a sample's mean size, from the errors of the backtest."""
        check_level(level)
        times = times_to_read(t, self._origin)
        lower, upper = (self._sizes(times, (1 + side * level) / 2) for side in (-1, 1))
        return shaped_like(t, lower), shaped_like(t, upper)

    def time_to(self, size: float) -> float:
        """When `size` is reached: infinite if not in five times the longest crop."""
        return self._crossing(check_size(size), None)

    def time_interval(self, size: float, level: float = 0.8) -> tuple[float, float]:
        check_level(level)
        early, late = (self._crossing(check_size(size), (1 + s * level) / 2) for s in (1, -1))
        return early, late

    def share_above(self, size: float, t: ArrayLike, cv: float) -> Any:
        """The share of animals above `size`, if they are lognormal with a CV of `cv` percent."""
        if not cv > 0 or not check_size(size) > 0:
            raise DataError(say("The size and the CV, in percent, must both be above 0."))
        spread = math.sqrt(math.log1p((cv / 100) ** 2))
        logs = np.log(self._sizes(times_to_read(t, self._origin), None) / size)
        return shaped_like(t, ndtr(logs / spread - spread / 2))

    @cached_property
    def _cases(self) -> Cases:
        pause()
        return cases_like(self._methods.crops, self._row)

    @cached_property
    def _blind(self) -> Blend:
        """For ages that no other crop has reached, tested without their futures as well."""
        gains = self._methods.own(self._cases.row, self._cases.ahead)
        prior = ALONE if self.base_temperature is None else ALONE_ON_DEGREE_DAYS
        return blend(self._cases, gains, self._span, prior)

    @cached_property
    def _guided(self) -> Blend:
        crops, cases = self._methods.crops, self._cases
        reach = self._methods.reach[crops.crop[cases.row]]
        cases = cases.where(crops.time[cases.row] + cases.ahead <= reach)
        return blend(cases, self._all(cases.row, cases.ahead), self._span, GUIDED)

    def _all(self, row: np.ndarray, ahead: Floats) -> Floats:
        return np.hstack([self._methods.own(row, ahead), self._methods.borrowed(row, ahead)])

    def _sizes(self, times: Floats, probability: float | None) -> Floats:
        methods, row = self._methods, np.full(len(times), self._row)
        ahead = np.nan_to_num(self._clock.read(times) - self._now).clip(0)
        guided = np.minimum(ahead, self._guided_for)
        share = np.divide(
            guided, ahead, out=np.full(len(times), 1.0 * (self._guided_for > 0)), where=ahead > 0
        )
        gains = self._all(row, ahead) if self._guided_for else methods.own(row, ahead)
        gain, error = np.zeros(len(times)), np.zeros(len(times))
        if self._guided_for:
            gain += self._all(row, guided) @ self._guided.shares
            error += share * self._guided.error(probability or 0.5, ahead)
        if (share < 1).any():
            gain += (gains[:, : len(OWN)] - methods.own(row, guided)) @ self._blind.shares
            error += (1 - share) * self._blind.error_either_way(probability or 0.5, ahead)
        sizes = self.last_size + gain
        if probability is not None:
            error = error.clip(0) if probability > 0.5 else error.clip(max=0)
            # The backtest knew the temperatures, and the forecast does not.
            weather = self._weather * (times - self.last_time) / ahead.clip(1e-9)
            weather = ndtri(probability) * weather.clip(0, 1) * np.log(sizes / self.last_size)
            reach = np.hypot(error * uncertainty(self.last_size, gain, gains), weather)
            sizes = sizes * np.exp(np.sign(probability - 0.5) * reach)
        past = np.interp(times, self._times, self._sampled, left=np.nan)
        return np.where(ahead > 0, sizes, past)

    def _crossing(self, size: float, probability: float | None) -> float:
        if size <= self.last_size:
            sampled = np.maximum.accumulate(self._sampled)
            after = int(np.argmax(sampled >= size))
            around = slice(max(after - 1, 0), after + 1)
            return float(np.interp(size, sampled[around], self._times[around]))
        low, high = self.last_time, float(self._clock.when(self._now + _FARTHEST * self._span))
        for _ in range(3):
            times = np.linspace(low, high, 200)
            sizes = self._sizes(times, probability)
            if not (sizes >= size).any():
                return math.inf
            after = int(np.argmax(sizes >= size))
            low, high = times[after - 1], times[after]
        return float(np.interp(size, sizes[after - 1 : after + 1], [low, high]))
