"""A fit in words. Printing, the dashboard and the command line all use these."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING

from growthcore.fitting.bootstrap import Bootstrap
from growthcore.fitting.estimate_tables import parameter_table
from growthcore.fitting.phrases import interval, rate_unit, sized, when
from growthcore.fitting.warnings import asymptote_in_doubt
from growthcore.text import count, number

if TYPE_CHECKING:
    from growthcore.fitting.fit import Fit


def findings(fit: Fit) -> list[str]:
    """Sentences on what follows from the curve."""
    sentences = [_fastest(fit)]
    if not asymptote_in_doubt(fit.warnings):
        if math.isfinite(fit.phi_prime):
            sentences.append(f"The growth index φ′ is {fit.phi_prime:.2f} (per year, cm).")
        if math.isfinite(fit.phi):
            sentences.append(
                f"The growth index φ is {fit.phi:.2f} (per year, g); it cannot be compared with "
                "φ′, the index for lengths."
            )
    return [*sentences, *_constants(fit)]


def remarks(fit: Fit) -> list[str]:
    """The findings that a table of the derived quantities does not give."""
    return [*([] if fit.fastest_growth.inside else [_fastest(fit)]), *_constants(fit)]


def _constants(fit: Fit) -> list[str]:
    curve, units, frame = fit._optimum.curve, fit._data.units, fit._data.frame
    sentences = []
    if remark := curve.remark(dict(zip(fit._names, fit.params, strict=True))):
        sentences.append(remark)
    if curve.uses_reference_times:
        steps = f", and n is {frame.n:,} sampling times" if "k" in fit.params else ""
        sentences.append(f"t₁ is {when(frame.t1, units)}, t₂ is {when(frame.t2, units)}{steps}.")
    return sentences


def _fastest(fit: Fit) -> str:
    units, frame, peak = fit._data.units, fit._data.frame, fit.fastest_growth
    speed = f"{number(peak.rate, 3)} {rate_unit(units)}"
    if peak.rate * frame.span <= 1e-6 * frame.scale:
        return "The curve does not rise."
    if all(math.isclose(fit.rate(t), peak.rate, rel_tol=1e-6) for t in (frame.first, frame.last)):
        return f"Growth is steady, at {speed}."
    if peak.inside:
        place = f"{when(peak.time, units)} and a {units.noun} of {sized(peak.size, units)}"
        return f"Growth is fastest at {place}: {speed}."
    if peak.time > frame.first + frame.span / 2:
        return f"Growth is still speeding up at the last sample, where it is {speed}."
    return f"Growth is fastest at the first sample, where it is {speed}."


def time_to_sentence(fit: Fit, resampled: Bootstrap, size: float) -> str:
    """When the curve reaches a size, and whether the data covers that time."""
    units, frame = fit._data.units, fit._data.frame
    time, target = fit.time_to(size), sized(size, units)
    if math.isnan(time):
        return f"This curve is never as small as {target}."
    if math.isinf(time):
        return f"This curve never reaches {target}."
    ends = interval(*resampled.time_to(size), digits=5 if 1000 <= time < 3000 else 3)
    sentence = f"This curve reaches {target} at {when(time, units)} (95% interval: {ends})."
    if frame.first <= time <= frame.last:
        return sentence
    return f"{sentence} That is outside the data, where the curve may be far off."


def statistics_line(fit: Fit) -> str:
    rmse = sized(fit.rmse, fit._data.units)
    aicc = "–" if math.isnan(fit.aicc) else f"{fit.aicc:.1f}"
    return f"RSS {number(fit.rss)}, r² {number(fit.r2)}, RMSE {rmse}, AICc {aicc}"


def summarise(fit: Fit) -> str:
    table = parameter_table(fit).drop(columns=["Parameter", "Meaning"])
    table = table.loc[:, (table != "").any()]
    lines = [
        f"{fit.name}, {fit.error} error, {count(fit.n, 'measurement')}",
        table.to_string(),
        statistics_line(fit),
        *(textwrap.fill(sentence, 100) for sentence in findings(fit)),
        *(
            textwrap.fill(f"Warning: {w.message}", 100, subsequent_indent="  ")
            for w in fit.warnings
        ),
    ]
    return "\n".join(lines)
