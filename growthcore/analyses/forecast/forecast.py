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
from growthcore.arrays import ABOVE_ZERO, Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.fitting.arguments import check_level, check_size, shaped_like
from growthcore.numerics.fitting.columns import times_to_read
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
# Beyond the other crops' ages, a crop's own pace is evidence for half as long as it was watched. A
# young crop, for which that is next to nothing, gets a quarter of the longest crop instead.
_BLIND_SHARE_OF_AGE = 0.5
_BLIND_SHARE_OF_LONGEST_CROP = 0.25
# Keeps times that are not ahead, whose error is never used, from dividing by zero.
_LEAST_AHEAD = 1e-9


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
        methods = time_scale.methods
        crops = methods.crops
        self._methods = methods
        self._past = time_scale.past
        self._origin = origin
        self._clock = time_scale.clock(crop, warmer)
        self._row = int(crops.lasts[crop])
        its_rows = slice(crops.firsts[crop], self._row + 1)
        self._sampled_times = time_scale.crops.time[its_rows]
        self._sampled_sizes = crops.size[its_rows]
        self.last_time = float(self._sampled_times[-1])
        self.last_size = float(self._sampled_sizes[-1])
        self.base_temperature = time_scale.base
        """The °C above which it counts degree-days; None if it runs on the calendar."""
        self._degree_day_error = time_scale.weather_error
        """By how many degree-days each unit of time ahead may miss what is expected."""
        # From here on, times are those of the clock.
        self._now = float(self._clock.read(self.last_time))
        self._age = self._now - float(crops.time[its_rows][0])
        self._guided_for = max(float(methods.reach[crop]) - self._now, 0.0)
        """How much older than this crop the other crops have been."""
        self._trust_in_own_pace = float(methods.trust[self._row].sum())
        """From 0, for a crop that grows like its peers, to 1, for one that clearly differs."""
        self._longest_crop = crops.longest_span
        """The most time between any crop's first and last sampling."""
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
        shares = (self._guided_blend if self._guided_for else self._blind_blend).shares
        named = pd.Series(shares, [*OWN, *BORROWED][: len(shares)])
        return named[named > _LEAST_SHARE_SHOWN].sort_values(ascending=False)

    @property
    def evidence_until(self) -> float:
        """The latest time for which this crop's past or other crops support a forecast."""
        blind_for = max(
            _BLIND_SHARE_OF_AGE * self._age, _BLIND_SHARE_OF_LONGEST_CROP * self._longest_crop
        )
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
        return self._time_of_reaching(check_size(size), None)

    def time_interval(self, size: float, level: float = 0.8) -> tuple[float, float]:
        """(earliest, latest) for the time at which `size` is reached."""
        check_level(level)
        size = check_size(size)
        earliest = self._time_of_reaching(size, (1 + level) / 2)
        latest = self._time_of_reaching(size, (1 - level) / 2)
        return earliest, latest

    def share_above(self, size: float, t: ArrayLike, cv: float) -> Any:
        """The share of animals above `size`, if they are lognormal with a CV of `cv` percent."""
        if not cv > 0 or not check_size(size) > 0:
            raise DataError(say("The size and the CV, in percent, must both be above 0."))
        # Lognormal sizes have logs that are normal, with an SD of √ln(1 + CV²) and a mean of
        # ln(mean size) − SD²/2. z is how many SDs that mean lies above ln(size).
        sd_of_logs = math.sqrt(math.log1p((cv / 100) ** 2))
        mean_sizes = self._sizes(times_to_read(t, self._origin), None)
        z = np.log(mean_sizes / size) / sd_of_logs - sd_of_logs / 2
        return shaped_like(t, ndtr(z))

    def _cases(self) -> Cases:
        """The past cases to test on. They are quick to draw, and too large to keep."""
        pause()
        return self._past.cases_like(self._row)

    @cached_property
    def _blind_blend(self) -> Blend:
        """The blend for ages that no other crop has reached. It uses no crop's future."""
        cases = self._cases()
        method_gains = self._methods.own(cases.row, cases.ahead)
        prior = ALONE if self.base_temperature is None else ALONE_ON_DEGREE_DAYS
        return blend(cases, method_gains, self._longest_crop, prior)

    @cached_property
    def _guided_blend(self) -> Blend:
        """The blend for ages that other crops have reached, tested on cases within their reach."""
        crops = self._methods.crops
        cases = self._cases()
        reach = self._methods.reach[crops.crop[cases.row]]
        cases = cases.where(crops.time[cases.row] + cases.ahead <= reach)
        method_gains = self._gains_by_every_method(cases.row, cases.ahead)
        trust = self._methods.trust
        return guided_blend(
            cases, method_gains, self._longest_crop, trust[cases.row], trust[self._row]
        )

    def _gains_by_every_method(self, row: np.ndarray, ahead: Floats) -> Floats:
        """The gains by every method, own and borrowed."""
        return np.hstack([self._methods.own(row, ahead), self._methods.borrowed(row, ahead)])

    @cached_property
    def _gains_while_guided(self) -> Floats:
        """Each method's gain by the age at which the other crops' guidance ends."""
        if not self._guided_for:
            return np.zeros(len(OWN))
        return np.asarray(
            self._gains_by_every_method(np.array([self._row]), np.array([self._guided_for]))[0]
        )

    @cached_property
    def _blind_pace(self) -> float:
        """What the blind gain is multiplied by, after a guided stretch.

        A crop that differs from its peers stays as far above or below the blind blend as it was
        while guided, so that it does not go back to their pace where their ages end.
        """
        if not self._guided_for:
            return 1.0
        method_gains = self._gains_while_guided
        negligible = _NEGLIGIBLE_GAIN * self.last_size
        guided_gain = method_gains @ self._guided_blend.shares + negligible
        blind_gain = method_gains[: len(OWN)] @ self._blind_blend.shares + negligible
        # Over the guided stretch, the crop gains this many times what the blind blend would give.
        ratio = guided_gain / blind_gain
        # With no trust in its own pace the factor is 1, and with full trust it is the whole ratio.
        return float(1 + self._trust_in_own_pace * (ratio - 1))

    def _sizes(self, times: Floats, probability: float | None) -> Floats:
        """The forecast size at each time, or with a `probability` that quantile of the size.

        For example, the size has a 10% chance of being below its quantile at 0.1.
        """
        row = np.full(len(times), self._row)
        ahead = np.nan_to_num(self._clock.read(times) - self._now).clip(0)
        if self._guided_for:
            method_gains = self._gains_by_every_method(row, ahead)
        else:
            method_gains = self._methods.own(row, ahead)
        blended_gain = self._blended_gain(ahead, method_gains)
        sizes = self.last_size + blended_gain
        if probability is not None:
            log_error = self._log_error(probability, times, ahead, blended_gain, method_gains)
            sizes = sizes * np.exp(log_error)
        past = np.interp(times, self._sampled_times, self._sampled_sizes, left=np.nan)
        return np.where(ahead > 0, sizes, past)

    def _blended_gain(self, ahead: Floats, method_gains: Floats) -> Floats:
        """One gain for each time ahead: the guided blend's while it lasts, then the blind one's.

        `method_gains` has a row for each time ahead, and a column for each method.
        """
        gain = np.zeros(len(ahead))
        is_blind = ahead > self._guided_for
        while_guided = method_gains.copy()
        if is_blind.any():
            while_guided[is_blind] = self._gains_while_guided
        if self._guided_for:
            gain += while_guided @ self._guided_blend.shares
        if is_blind.any():
            while_blind = (method_gains - while_guided)[:, : len(OWN)]
            gain += self._blind_pace * (while_blind @ self._blind_blend.shares)
        return gain

    def _log_error(
        self,
        probability: float,
        times: Floats,
        ahead: Floats,
        blended_gain: Floats,
        method_gains: Floats,
    ) -> Floats:
        """ln(quantile / forecast), from the backtest's errors and those that it could not see."""
        size = self.last_size
        scale_of_errors = uncertainty(size, blended_gain, method_gains)
        by_backtest = self._backtest_error(probability, ahead) * scale_of_errors
        # The backtest knew the temperatures, and the forecast does not.
        degree_days_missed = self._degree_day_error * (times - self.last_time)
        clock_error = (degree_days_missed / ahead.clip(_LEAST_AHEAD)).clip(0, 1)
        sd_beyond_backtest = clock_error * np.log1p(blended_gain / size)
        if self._guided_for:
            by_pace = pace_uncertainty(
                size, blended_gain, method_gains, self._guided_blend.shares, self._trust_in_own_pace
            )
            sd_beyond_backtest = np.hypot(sd_beyond_backtest, by_pace)
        # The causes are independent, so they add as squares.
        error = np.hypot(by_backtest, ndtri(probability) * sd_beyond_backtest)
        return np.asarray(np.sign(probability - 0.5) * error)

    def _backtest_error(self, probability: float, ahead: Floats) -> Floats:
        """This quantile of the backtest's errors, over the guided and the blind stretch."""
        guided_share = np.minimum(ahead, self._guided_for) / ahead.clip(ABOVE_ZERO)
        error = np.zeros(len(ahead))
        if self._guided_for:
            error += guided_share * self._guided_blend.error(probability, ahead)
        if (ahead > self._guided_for).any():
            error += (1 - guided_share) * self._blind_blend.error_either_way(probability, ahead)
        # The range must hold the forecast, even if all past errors lay to one side.
        return error.clip(min=0) if probability > 0.5 else error.clip(max=0)

    def _time_of_reaching(self, size: float, probability: float | None) -> float:
        """The time at which `_sizes` first reaches a size."""
        if size <= self.last_size:
            largest_so_far = np.maximum.accumulate(self._sampled_sizes)
            after = int(np.argmax(largest_so_far >= size))
            around = slice(max(after - 1, 0), after + 1)
            return float(np.interp(size, largest_so_far[around], self._sampled_times[around]))
        early = self.last_time
        late = float(self._clock.when(self._now + _FARTHEST * self._longest_crop))
        for _round in range(_ROUNDS):
            times = np.linspace(early, late, _GRID)
            sizes = self._sizes(times, probability)
            if not (sizes >= size).any():
                return math.inf
            after = int(np.argmax(sizes >= size))
            early, late = times[after - 1], times[after]
        return float(np.interp(size, sizes[after - 1 : after + 1], [early, late]))
