"""How the animals grew by the best curve: their sizes, their rates, and the trend."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from growthcore.analyses.growth.checks import Topic
from growthcore.analyses.growth.detail import CurveDetail
from growthcore.arrays import Floats
from growthcore.claims import FitWarning, voided
from growthcore.models.forms.data_scale import DataScale
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference.derived import fastest_growth
from growthcore.numerics.solver.optimum import Curves

# The late change in the rate is taken over this last share of the period.
_LATE_SHARE = 0.1
# A change in the rate of under this share of the peak rate is rounding.
_NEGLIGIBLE_CHANGE = 1e-3
# Growth has stopped if even the highest plausible last rate, kept up for the whole period again,
# would add less than this share to the size.
_NEGLIGIBLE_GROWTH = 0.05
# The measured gains confirm a slowing if the last is under this share of the gain at the peak.
_MEASURED_SLOWING = 0.9
# For that, the sizes are averaged into this many stretches, which evens out the sampling noise.
_STRETCHES = 8
# The peak is worth telling apart from the last rate if it is this many times as high.
_DISTINCT_PEAK = 1.02
# A peak within this share of the period from its start is at the start, where a curve's rate is
# least sure.
_ROUNDING = 1e-6
# More rivals than this add little to the intervals.
_MOST_RIVALS = 3


class Trend(StrEnum):
    """What growth is doing at the end of the records."""

    SPEEDING_UP = auto()
    STEADY = auto()
    """It is not clearly speeding up or slowing."""
    SLOWING = auto()
    STOPPED = auto()
    SHRINKING = auto()


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval."""

    value: float
    lower: float
    upper: float

    def times(self, factor: float) -> "Estimate":
        """The same in another unit. The factor is above zero."""
        return Estimate(self.value * factor, self.lower * factor, self.upper * factor)


@dataclass(frozen=True)
class Course:
    """The best curve's sizes and rates. Their intervals also hold the close rivals' estimates."""

    first_size: float
    last_size: Estimate
    last_rate: Estimate
    """For one unit of calendar time."""
    last_rate_holds: bool
    """It does not where the curve has levelled off, and the measured sizes still rise."""
    peak_rate: Estimate
    peak_time: float
    """This and the peak rate are on the curve's own clock."""
    has_earlier_peak: bool
    """Whether growth rose to a peak, and was then clearly faster than it is at the end."""
    trend: Trend | None
    """On the curve's own clock. It is None where a warning voids the curve or its rate."""
    slowed_before: bool
    """Whether the rate has fallen since its peak, even if it is rising again."""


class _Marks(NamedTuple):
    """What is read off a curve to describe its course. Each may be of many curves at once."""

    first_size: Floats
    last_size: Floats
    last_rate: Floats
    peak_rate: Floats
    late_change: Floats
    """By how much the rate rose over the last part of the period."""
    fall_since_peak: Floats


def course_of(
    best: CurveDetail,
    rivals: Sequence[Fit],
    warnings: Sequence[FitWarning],
    period: DataScale,
    last_pace: float,
) -> Course:
    """Describe the growth over a period on the curve's clock.

    `last_pace` is how far that clock advances in one unit of calendar time, at the period's end.
    """
    value, lower, upper = _marks_with_limits(best, rivals, period)
    peak_time = float(fastest_growth(internals(best.fit).optimum, period).time)
    negligible = _NEGLIGIBLE_CHANGE * value.peak_rate
    slowed_before = bool(lower.fall_since_peak > negligible)
    is_slowing = slowed_before or upper.late_change < -negligible
    negligible_rate = float(_NEGLIGIBLE_GROWTH * value.last_size / period.span)
    has_levelled_off = upper.last_rate < negligible_rate
    last_rate_holds = not (has_levelled_off and _samplings_still_rise(best, negligible_rate))
    is_peak_inside = peak_time > period.first + _ROUNDING * period.span

    if any(warning.code == "sizes_fall" for warning in warnings):
        trend = Trend.SHRINKING
    elif voided(warnings) & {"curve", "rate"}:
        trend = None
    elif value.last_size < value.first_size:
        trend = Trend.SHRINKING if upper.last_rate < 0 else None
    elif lower.late_change > negligible:
        trend = Trend.SPEEDING_UP
    elif not (is_slowing and _samplings_slow_too(best, peak_time)):
        trend = Trend.STEADY
    elif has_levelled_off and last_rate_holds:
        trend = Trend.STOPPED
    else:
        trend = Trend.SLOWING

    return Course(
        first_size=float(value.first_size),
        last_size=_estimate(value.last_size, lower.last_size, upper.last_size),
        last_rate=_estimate(value.last_rate, lower.last_rate, upper.last_rate).times(last_pace),
        last_rate_holds=last_rate_holds,
        peak_rate=_estimate(value.peak_rate, lower.peak_rate, upper.peak_rate),
        peak_time=peak_time,
        has_earlier_peak=is_peak_inside
        and bool(value.peak_rate > _DISTINCT_PEAK * value.last_rate),
        trend=trend,
        slowed_before=slowed_before,
    )


def _estimate(value: Floats, lower: Floats, upper: Floats) -> Estimate:
    return Estimate(float(value), float(lower), float(upper))


def _marks_with_limits(
    best: CurveDetail, rivals: Sequence[Fit], period: DataScale
) -> tuple[_Marks, _Marks, _Marks]:
    """The best curve's marks, and lower and upper limits that also hold its rivals' marks."""
    read_marks = partial(_read_marks, period=period)
    values = read_marks(internals(best.fit).optimum)
    lower, upper = best.limits(read_marks)
    # Sizes have limits of their own, which stay above zero under multiplicative error.
    (first_lower, last_lower), (first_upper, last_upper) = best.size_limits(period.ends)
    lower_marks = _Marks(*lower)._replace(first_size=first_lower, last_size=last_lower)
    upper_marks = _Marks(*upper)._replace(first_size=first_upper, last_size=last_upper)

    rival_values = [read_marks(internals(rival).optimum) for rival in rivals[:_MOST_RIVALS]]
    candidates = np.array([lower_marks, upper_marks, values, *rival_values])
    return _Marks(*values), _Marks(*candidates.min(axis=0)), _Marks(*candidates.max(axis=0))


def _read_marks(curves: Curves, period: DataScale) -> Floats:
    """The marks of each curve, along the last axis, in the order of `_Marks`."""
    first_size, last_size = np.moveaxis(curves.size(period.ends), -1, 0)
    late_times = np.array([period.last - _LATE_SHARE * period.span, period.last])
    earlier_rate, last_rate = np.moveaxis(curves.rate(late_times), -1, 0)
    peak_rate = fastest_growth(curves, period).rate
    marks = _Marks(
        first_size=first_size,
        last_size=last_size,
        last_rate=last_rate,
        peak_rate=peak_rate,
        late_change=last_rate - earlier_rate,
        fall_since_peak=peak_rate - last_rate,
    )
    return np.stack(marks, axis=-1)


def _samplings_slow_too(best: CurveDetail, peak_time: float) -> bool:
    """Whether the samplings confirm a slowing. Only a curve that misses them needs that."""
    if not _misses_the_shape(best):
        return True
    means = internals(best.fit).data.additive.pooled(_STRETCHES)
    gains = np.diff(means.mean) / np.diff(means.time)
    period_of_peak = min(int(means.time[1:].searchsorted(peak_time)), len(gains) - 1)
    return bool(gains[-1] < _MEASURED_SLOWING * gains[period_of_peak])


def _samplings_still_rise(best: CurveDetail, negligible_rate: float) -> bool:
    """Whether the curve misses the sizes, and those of the last half of the period rise."""
    if not _misses_the_shape(best):
        return False
    means = internals(best.fit).data.additive
    is_late = means.time >= (means.time[0] + means.time[-1]) / 2
    if is_late.sum() < 2:
        return False
    slope, _ = np.polyfit(
        means.time[is_late], means.mean[is_late], 1, w=means.weight[is_late] ** 0.5
    )
    return bool(slope > negligible_rate)


def _misses_the_shape(best: CurveDetail) -> bool:
    return any(check.miss for check in best.checks if check.topic is Topic.SHAPE)
