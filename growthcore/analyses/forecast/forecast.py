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
    Blend,
    Cases,
    blend,
    guided_blend,
    pace_uncertainty,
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

# A size that takes this many times the longest span of any crop counts as never reached.
_FARTHEST = 5.0
# A method with a smaller share would be written as 0%.
_LEAST_SHARE_SHOWN = 0.005
# A crossing is narrowed down this many times, each time on a grid of this many points.
_ROUNDS = 3
_GRID = 200
# Two gains are compared after adding this share of the size to each, as smaller ones are noise.
_NEGLIGIBLE_GAIN = 0.05


class Forecast:
    """One crop's sizes ahead. Earlier sizes are read off its samples, and have no range.

    For as long as other crops have been that old, the forecast is guided by them. Beyond that it
    goes on blind, from the crop's own pace.
    """

    def __init__(
        self,
        time_scale: TimeScale,
        crop: int,
        origin: pd.Timestamp | None = None,
        warmer: float = 0.0,
    ) -> None:
        methods = self._methods = time_scale.methods
        self._past = time_scale.past
        self._origin, self._clock, crops = origin, time_scale.clock(crop, warmer), methods.crops
        self._row = int(crops.lasts[crop])
        its_rows = slice(crops.firsts[crop], self._row + 1)
        self._times, self._sampled = time_scale.crops.time[its_rows], crops.size[its_rows]
        self.last_time, self.last_size = float(self._times[-1]), float(self._sampled[-1])
        self.base_temperature = time_scale.base
        """The °C above which it counts degree-days; None if it runs on the calendar."""
        self._weather = time_scale.weather_error
        # From here on, times are those of the clock.
        self._now = float(self._clock.read(self.last_time))
        self._age = self._now - float(crops.time[its_rows][0])
        self._guided_for = max(float(methods.reach[crop]) - self._now, 0.0)
        self._trust = float(methods.trust[self._row].sum())
        self._span = crops.longest_span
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
        return named[named > _LEAST_SHARE_SHOWN].sort_values(ascending=False)

    @property
    def evidence_until(self) -> float:
        """Later than this, neither this crop's own span nor any other crop supports a forecast."""
        blind_for = max(self._age, self._span / 2) / 2
        return float(self._clock.when(self._now + self._guided_for + blind_for))

    def predict(self, t: ArrayLike) -> Any:
        """The size that is as likely to be exceeded as not."""
        return shaped_like(t, self._sizes(times_to_read(t, self._origin), None))

    def interval(self, t: ArrayLike, level: float = 0.8) -> tuple[Any, Any]:
        """(lower, upper) for a sample's mean size, from the errors of the backtest."""
        check_level(level)
        times = times_to_read(t, self._origin)
        lower, upper = self._sizes(times, (1 - level) / 2), self._sizes(times, (1 + level) / 2)
        return shaped_like(t, lower), shaped_like(t, upper)

    def time_to(self, size: float) -> float:
        """When `size` is reached: infinite if not in five times the longest crop."""
        return self._crossing(check_size(size), None)

    def time_interval(self, size: float, level: float = 0.8) -> tuple[float, float]:
        """(earliest, latest) for the time at which `size` is reached."""
        check_level(level)
        size = check_size(size)
        return self._crossing(size, (1 + level) / 2), self._crossing(size, (1 - level) / 2)

    def share_above(self, size: float, t: ArrayLike, cv: float) -> Any:
        """The share of animals above `size`, if they are lognormal with a CV of `cv` percent."""
        if not cv > 0 or not check_size(size) > 0:
            raise DataError(say("The size and the CV, in percent, must both be above 0."))
        spread = math.sqrt(math.log1p((cv / 100) ** 2))
        logs = np.log(self._sizes(times_to_read(t, self._origin), None) / size)
        return shaped_like(t, ndtr(logs / spread - spread / 2))

    def _cases(self) -> Cases:
        """The past cases to test on. They are quick to draw, and too large to keep."""
        pause()
        return self._past.cases_like(self._row)

    @cached_property
    def _blind(self) -> Blend:
        """The blend for ages that no other crop has reached. It uses no crop's future."""
        cases = self._cases()
        gains = self._methods.own(cases.row, cases.ahead)
        prior = ALONE if self.base_temperature is None else ALONE_ON_DEGREE_DAYS
        return blend(cases, gains, self._span, prior)

    @cached_property
    def _guided(self) -> Blend:
        """The blend for ages that other crops have reached, tested on cases within their reach."""
        crops, cases = self._methods.crops, self._cases()
        reach = self._methods.reach[crops.crop[cases.row]]
        cases = cases.where(crops.time[cases.row] + cases.ahead <= reach)
        gains, trust = self._all(cases.row, cases.ahead), self._methods.trust
        return guided_blend(cases, gains, self._span, trust[cases.row], trust[self._row])

    def _all(self, row: np.ndarray, ahead: Floats) -> Floats:
        """The gains by every method, own and borrowed."""
        return np.hstack([self._methods.own(row, ahead), self._methods.borrowed(row, ahead)])

    @cached_property
    def _gains_while_guided(self) -> Floats:
        """Each method's gain by the age at which the other crops' guidance ends."""
        if not self._guided_for:
            return np.zeros(len(OWN))
        return np.asarray(self._all(np.array([self._row]), np.array([self._guided_for]))[0])

    @cached_property
    def _blind_pace(self) -> float:
        """What the blind gain is multiplied by, after a guided stretch.

        A crop that differs from its peers stays as far above or below the blind blend as it was
        while guided, so that it does not go back to their pace where their ages end.
        """
        if not self._guided_for:
            return 1.0
        gains, negligible = self._gains_while_guided, _NEGLIGIBLE_GAIN * self.last_size
        guided_gain = gains @ self._guided.shares + negligible
        blind_gain = gains[: len(OWN)] @ self._blind.shares + negligible
        return float(1 + self._trust * (guided_gain / blind_gain - 1))

    def _sizes(self, times: Floats, probability: float | None) -> Floats:
        """The size at each time: the expected one, or that which has this chance of being above."""
        row = np.full(len(times), self._row)
        ahead = np.nan_to_num(self._clock.read(times) - self._now).clip(0)
        guided = np.minimum(ahead, self._guided_for)
        gains = self._all(row, ahead) if self._guided_for else self._methods.own(row, ahead)
        gain = np.zeros(len(times))
        is_blind = ahead > guided
        guided_gains = gains.copy()
        if is_blind.any():
            guided_gains[is_blind] = self._gains_while_guided
        if self._guided_for:
            gain += guided_gains @ self._guided.shares
        if is_blind.any():
            blind_gains = (gains - guided_gains)[:, : len(OWN)]
            gain += self._blind_pace * (blind_gains @ self._blind.shares)
        sizes = self.last_size + gain
        if probability is not None:
            sizes = sizes * np.exp(self._log_error(probability, times, ahead, gain, gains))
        past = np.interp(times, self._times, self._sampled, left=np.nan)
        return np.where(ahead > 0, sizes, past)

    def _log_error(
        self, probability: float, times: Floats, ahead: Floats, gain: Floats, gains: Floats
    ) -> Floats:
        """The log of the size at this probability over the expected one, from all its causes."""
        size = self.last_size
        by_backtest = self._error(probability, ahead) * uncertainty(size, gain, gains)
        # The backtest knew the temperatures, and the forecast does not.
        clock_error = (self._weather * (times - self.last_time) / ahead.clip(1e-9)).clip(0, 1)
        untested = clock_error * np.log1p(gain / size)
        if self._guided_for:
            by_pace = pace_uncertainty(size, gain, gains, self._guided.shares, self._trust)
            untested = np.hypot(untested, by_pace)
        error = np.hypot(by_backtest, ndtri(probability) * untested)
        return np.asarray(np.sign(probability - 0.5) * error)

    def _error(self, probability: float, ahead: Floats) -> Floats:
        """The backtest's error at this probability, over the guided and the blind stretch."""
        guided_share = np.minimum(ahead, self._guided_for) / ahead.clip(1e-300)
        error = np.zeros(len(ahead))
        if self._guided_for:
            error += guided_share * self._guided.error(probability, ahead)
        if (ahead > self._guided_for).any():
            error += (1 - guided_share) * self._blind.error_either_way(probability, ahead)
        # The range must hold the forecast, even if all past errors lay to one side.
        return error.clip(min=0) if probability > 0.5 else error.clip(max=0)

    def _crossing(self, size: float, probability: float | None) -> float:
        """The time at which `_sizes` first reaches a size."""
        if size <= self.last_size:
            largest_so_far = np.maximum.accumulate(self._sampled)
            after = int(np.argmax(largest_so_far >= size))
            around = slice(max(after - 1, 0), after + 1)
            return float(np.interp(size, largest_so_far[around], self._times[around]))
        early, late = self.last_time, float(self._clock.when(self._now + _FARTHEST * self._span))
        for _round in range(_ROUNDS):
            times = np.linspace(early, late, _GRID)
            sizes = self._sizes(times, probability)
            if not (sizes >= size).any():
                return math.inf
            after = int(np.argmax(sizes >= size))
            early, late = times[after - 1], times[after]
        return float(np.interp(size, sizes[after - 1 : after + 1], [early, late]))
