"""How the animals grew, in one sentence."""

from functools import partial

import numpy as np

from growthcore.analyses.growth.result import GrowthResult
from growthcore.arrays import Floats
from growthcore.claims import Statement, first_supported
from growthcore.models.forms.frame import DataScale
from growthcore.numerics.fitting.fit import internals
from growthcore.numerics.fitting.observations import Observations
from growthcore.numerics.inference.derived import fastest_growth
from growthcore.numerics.solver.optimum import Curves
from growthcore.records.phrases import interval, rate_unit, sized, when
from growthcore.text import number


def _figures(curves: Curves, frame: DataScale) -> Floats:
    """The first and last size, the last and highest rate, its late change, and its fall."""
    early, late = np.moveaxis(
        curves.rate(np.array([frame.last - frame.span / 10, frame.last])), -1, 0
    )
    ends, peak = np.moveaxis(curves.size(frame.ends), -1, 0), fastest_growth(curves, frame)[2]
    return np.stack([*ends, late, peak, late - early, peak - late], axis=-1)


def _measured_slower(view: GrowthResult, peak: float) -> bool:
    """A curve that misses the samplings may slow only because its shape must."""
    fit = view.ranking.best
    sample = internals(fit).data.additive.pooled(8)
    gains = np.diff(sample.mean) / np.diff(sample.time)
    at_peak = gains[min(int(sample.time[1:].searchsorted(peak)), len(gains) - 1)]
    return not view.checks(fit)[0].miss or bool(gains[-1] < 0.9 * at_peak)


def as_measured(data: Observations) -> Statement:
    coarse, units = data.additive.pooled(24), data.units
    early, late = (
        f"{sized(coarse.mean[i], units)} at {when(coarse.time[i], units)}" for i in (0, -1)
    )
    return Statement(f"The measured mean {units.noun} went from {early} to {late}.")


def how_they_grew(view: GrowthResult) -> Statement:
    fit, units, warnings, frame = view.ranking.best, view.records.units, view.warnings, view.frame
    best = internals(fit)
    values = _figures(best.optimum, frame)
    lower, upper = view.answer.limits(fit, partial(_figures, frame=frame))
    lower[:2], upper[:2] = view.answer.size_limits(fit, frame.ends)
    # The intervals also hold what the curves that fit about as well would say.
    others = [_figures(internals(rival).optimum, frame) for rival in view.answer.rivals[:3]]
    lower, upper = (pick([lower, upper, *others, values], axis=0) for pick in (np.min, np.max))

    # The trend is judged on the curve's own clock, and the rate is told by the calendar.
    shown = np.array([values, lower, upper])
    shown[:, 2] *= view.clock.pace(view.period[1])

    def said(at: int, unit: str | None) -> Statement:
        value = f"{number(shown[0, at], 3)} {unit or ''}".rstrip()
        within = Statement(f"{value} ({interval(*shown[1:, at])})", "intervals")
        return first_supported(warnings, within, Statement(f"about {value}"))

    first, last = (when(end, units) for end in view.period)
    start = Statement(f"The animals grew from {sized(values[0], units)} at {first} to ", "start")
    sizes = first_supported(
        warnings, start if values[0] > 0 else None, Statement("The animals grew to ")
    )
    sizes += said(1, units.size) + Statement(f" at {last}", "curve")
    rates = Statement(", and were then gaining ", "rate") + said(2, rate_unit(units))
    trend, slight = "growth is not clearly slowing", 1e-3 * values[3]
    has_fallen, is_rising = lower[5] > slight, lower[4] > slight
    peaks_at = float(fastest_growth(best.optimum, frame)[0])
    if (has_fallen or upper[4] < -slight) and _measured_slower(view, peaks_at):
        is_cooling = any(warning.code == "cooling" for warning in warnings)
        trend = "growth slowed as the water cooled" if is_cooling else "growth is slowing"
    trend = (
        f"growth is {'picking up again' if has_fallen else 'still speeding up'}"
        if is_rising
        else trend
    )
    if view.thermal:
        trend = f"for each degree-day, {trend}"
    elif values[3] > 1.02 * values[2]:
        rates += Statement(", against ") + said(3, None) + f" at the peak, {when(peaks_at, units)}"
    grew = [sizes + rates + f": {trend}.", sizes + "."] if values[1] > values[0] else []
    return first_supported(warnings, *grew, as_measured(view.calendar.data(view.group)))
