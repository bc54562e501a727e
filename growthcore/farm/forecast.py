"""`forecast`: where a crop will be, from its latest size and what other crops did."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.farm.backtest import Blend, blend, cases_like, uncertainty
from growthcore.farm.crops import Crops
from growthcore.farm.methods import BORROWED, OWN, Methods
from growthcore.fitting.arguments import check_level, check_size, shaped_like
from growthcore.fitting.observations import as_days, as_numbers, times_to_read
from growthcore.text import count, number

_FARTHEST = 5.0
"""Times the longest span of any crop. A size that takes longer counts as never reached."""


class Forecast:
    """Sizes before the last sample are read off the samples, and have no range."""

    def __init__(self, methods: Methods, crop: int, origin: pd.Timestamp | None = None) -> None:
        self._methods, self._origin = methods, origin
        crops = methods.crops
        self._own = slice(crops.firsts[crop], crops.lasts[crop] + 1)
        self._row = int(crops.lasts[crop])
        self.last_time, self.last_size = float(crops.time[self._row]), float(crops.size[self._row])
        self._guided_for = max(float(methods.reach[crop]) - self.last_time, 0.0)
        self._span = float((crops.time[crops.lasts] - crops.time[crops.firsts]).max())
        self._cases = cases_like(crops, self._row)
        self.warnings: tuple[FitWarning, ...] = ()
        if not crops.before[self._row] and not np.isfinite(methods.reach[crop]):
            raise DataError("A forecast needs sizes from two times, or other crops to learn from.")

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
        own = self.last_time - float(self._methods.crops.time[self._own][0])
        return self.last_time + self._guided_for + max(own, self._span / 2) / 2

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
            raise DataError("The size and the CV, in percent, must both be above 0.")
        spread = math.sqrt(math.log1p((cv / 100) ** 2))
        logs = np.log(self._sizes(times_to_read(t, self._origin), None) / size)
        return shaped_like(t, ndtr(logs / spread - spread / 2))

    @cached_property
    def _blind(self) -> Blend:
        """For ages that no other crop has reached, tested without their futures as well."""
        return blend(self._cases, self._methods.own(self._cases.row, self._cases.ahead), self._span)

    @cached_property
    def _guided(self) -> Blend:
        crops, cases = self._methods.crops, self._cases
        reach = self._methods.reach[crops.crop[cases.row]]
        cases = cases.where(crops.time[cases.row] + cases.ahead <= reach)
        return blend(cases, self._all(cases.row, cases.ahead), self._span)

    def _all(self, row: np.ndarray, ahead: Floats) -> Floats:
        return np.hstack([self._methods.own(row, ahead), self._methods.borrowed(row, ahead)])

    def _sizes(self, times: Floats, probability: float | None) -> Floats:
        methods, crops = self._methods, self._methods.crops
        ahead, row = np.nan_to_num(times - self.last_time).clip(0), np.full(len(times), self._row)
        guided = np.minimum(ahead, self._guided_for)
        own, gain, error = methods.own(row, ahead), np.zeros(len(times)), np.zeros(len(times))
        share = np.divide(
            guided, ahead, out=np.full(len(times), 1.0 * (self._guided_for > 0)), where=ahead > 0
        )
        if self._guided_for:
            gain += self._all(row, guided) @ self._guided.shares
            error += share * self._guided.error(probability or 0.5, ahead)
        if (share < 1).any():
            gain += (own - methods.own(row, guided)) @ self._blind.shares
            error += (1 - share) * self._blind.error_either_way(probability or 0.5, ahead)
        sizes = self.last_size + gain
        if probability is not None:
            error = error.clip(0) if probability > 0.5 else error.clip(max=0)
            sizes = sizes * np.exp(error * uncertainty(self.last_size, gain, own[:, 0]))
        past = np.interp(times, crops.time[self._own], crops.size[self._own], left=np.nan)
        return np.where(ahead > 0, sizes, past)

    def _crossing(self, size: float, probability: float | None) -> float:
        crops = self._methods.crops
        if size <= self.last_size:
            sampled = np.maximum.accumulate(crops.size[self._own])
            after = int(np.argmax(sampled >= size))
            around = slice(max(after - 1, 0), after + 1)
            return float(np.interp(size, sampled[around], crops.time[self._own][around]))
        low, high = self.last_time, self.last_time + _FARTHEST * self._span
        for _ in range(3):
            times = np.linspace(low, high, 200)
            sizes = self._sizes(times, probability)
            if not (sizes >= size).any():
                return math.inf
            after = int(np.argmax(sizes >= size))
            low, high = times[after - 1], times[after]
        return float(np.interp(size, sizes[after - 1 : after + 1], [low, high]))


def forecast(
    time: ArrayLike, size: ArrayLike, history: Iterable[tuple[ArrayLike, ArrayLike]] | None = None
) -> Forecast:
    """Forecast one pond from its samples so far.

    Args:
        time: days since stocking, or any ages. Dates become days since each crop's first.
        size: lengths or weights. Those of one time are averaged.
        history: (time, size) for each other pond or earlier crop, on the same kind of clock.
    """
    own, origin = _series(time, size)
    usable = np.isfinite(own[0]) & np.isfinite(own[1]) & (own[1] > 0)
    if not usable.any():
        raise DataError("No row has both a time and a size above 0, so there is nothing to go on.")
    try:
        others = [_series(times, sizes)[0] for times, sizes in (() if history is None else history)]
    except DataError:
        raise
    except (TypeError, ValueError):
        raise DataError("history must be a list with a pair (time, size) for each crop.") from None
    outlook = Forecast(Methods(Crops.of([own, *others])), 0, origin)
    times, sizes = (np.concatenate(column) for column in zip(own, *others, strict=True))
    if unused := int((~(np.isfinite(times) & np.isfinite(sizes) & (sizes > 0))).sum()):
        message = f"Left out {count(unused, 'row')} without a time or a size above 0."
        outlook.warnings = (FitWarning("rows_dropped", message, voids=()),)
    return outlook


def _series(time: ArrayLike, size: ArrayLike) -> tuple[tuple[Floats, Floats], pd.Timestamp | None]:
    # Hundreds of crops may pass here, and pandas' checks would take longer than the forecast.
    plain = [
        np.asarray(values) if np.ndim(values) == 1 else np.array("") for values in (time, size)
    ]
    times, origin = as_days(plain[0] if plain[0].dtype.kind in "fiu" else time, None, dates=True)
    sizes = as_numbers(plain[1] if plain[1].dtype.kind in "fiu" else size, "size")
    if len(times) != len(sizes):
        raise DataError(
            f"Each row needs a time and a size, but there are {len(times):,} and {len(sizes):,}."
        )
    return (times, sizes), origin
