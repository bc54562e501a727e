"""How the animals grew, in one sentence."""

import numpy as np

from growthcore.arrays import Floats
from growthcore.chapters.fit_view import View
from growthcore.claims import Statement, standing
from growthcore.fitting.bootstrap import curves_of
from growthcore.fitting.fit import behind
from growthcore.fitting.ranking import rivals
from growthcore.inference.derived import fastest_growth
from growthcore.inference.resampling import percentiles
from growthcore.models.forms.frame import Frame
from growthcore.solver.optimum import Curves
from growthcore.study.phrases import interval, rate_unit, sized, when
from growthcore.text import number


def _figures(curves: Curves, frame: Frame) -> Floats:
    """The first and last size, the last and highest rate, and how the rate lately changed."""
    rates = curves.rate(np.array([frame.last - frame.span / 10, frame.last]))
    ends, peak = np.moveaxis(curves.size(frame.ends), -1, 0), fastest_growth(curves, frame)[2]
    return np.stack([*ends, rates[..., 1], peak, rates[..., 1] - rates[..., 0]], axis=-1)


def how_they_grew(view: View) -> Statement:
    best, units, warnings = behind(view.ranking.best), view.study.units, view.warnings
    frame = best.data.frame
    values = _figures(best.optimum, frame)
    # The intervals also hold what the curves that fit about as well would say.
    others = [_figures(behind(rival).optimum, frame) for rival in rivals(view.ranking)]
    ends = percentiles(_figures(curves_of(view.resampled(view.ranking.best)), frame), 0.95)
    lower, upper = (pick([*ends, *others, values], axis=0) for pick in (np.min, np.max))

    def said(at: int, unit: str | None) -> Statement:
        value = f"{number(values[at], 3)} {unit or ''}".rstrip()
        within = Statement(f"{value} ({interval(lower[at], upper[at])})", "intervals")
        return standing(warnings, within, Statement(f"about {value}"))

    first, last = when(frame.first, units), when(frame.last, units)
    start = Statement(f"The animals grew from {sized(values[0], units)} at {first} to ", "start")
    sizes = standing(warnings, start if values[0] > 0 else None, Statement("The animals grew to "))
    sizes += said(1, units.size) + Statement(f" at {last}", "curve")
    rates = Statement(", and were then gaining ", "rate") + said(2, rate_unit(units))
    trend, slight = "growth is not clearly slowing", 1e-3 * values[3]
    trend = "growth is slowing" if upper[4] < -slight else trend
    trend = "growth is still speeding up" if lower[4] > slight else trend
    if values[3] > 1.02 * values[2]:
        peak = Statement(" at the peak, ") + when(best.peak.time, units)
        rates += Statement(", against ") + said(3, None) + peak
    coarse = best.data.additive.pooled(24)
    early, late = (
        f"{sized(coarse.mean[i], units)} at {when(coarse.time[i], units)}" for i in (0, -1)
    )
    measured = Statement(f"The measured mean {units.noun} went from {early} to {late}.")
    grew = [sizes + rates + f": {trend}.", sizes + "."] if values[1] > values[0] else []
    return standing(warnings, *grew, measured)
