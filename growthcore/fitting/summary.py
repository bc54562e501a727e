"""A fit in words. Printing, the dashboard and the command line all use these."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING

import pandas as pd

from growthcore.fitting.phrases import rate_unit, sized, when
from growthcore.models.parameters import Parameter
from growthcore.text import count, number

if TYPE_CHECKING:
    from growthcore.fitting.fit import Fit

NOT_ESTIMABLE = "not estimable"


def parameter_table(fit: Fit) -> pd.DataFrame:
    """Each parameter as it is shown to people: never a number that the data does not support."""
    units = fit._data.units
    rows = [
        {
            "Parameter": p.label(units),
            **_estimate(fit, p),
            "Unit": p.unit(units),
            "Meaning": p.explain(units),
        }
        for p in fit._optimum.curve.parameters
    ]
    return pd.DataFrame(rows, index=fit.params.index)


def _estimate(fit: Fit, parameter: Parameter) -> dict[str, str]:
    name = parameter.name
    value, se = fit.params[name], fit.se[name]
    # A time such as the year 2019.37 needs more digits than its first four.
    span = fit._data.frame.span
    far = parameter.role == "time" and math.isfinite(value) and abs(value) > 30 * span
    digits = 4 + (int(math.log10(abs(value) / span)) if far else 0)
    cells = {"Estimate": number(value, digits), "95% interval": "", "SE": ""}
    if name in fit.fixed:
        return {**cells, "Estimate": f"{number(value, digits)} (fixed)"}
    if math.isnan(value):
        return {**cells, "Estimate": NOT_ESTIMABLE}

    lower, upper = fit._profile(name)
    low, high = number(lower, digits), number(upper, digits)
    codes = {w.code for w in fit.warnings if name in w.parameters}
    if math.isinf(lower) and math.isinf(upper):
        return {**cells, "Estimate": NOT_ESTIMABLE}
    if "no_asymptote" in codes:
        if math.isinf(upper):
            return {**cells, "Estimate": f"at least {low}" if lower else NOT_ESTIMABLE}
        return {**cells, "Estimate": f"at most {high}"}
    if math.isinf(upper):
        interval = f"{low} or more"
    else:
        interval = f"{high} or less" if math.isinf(lower) else f"{low} to {high}"
    shown_se = "" if "not_identifiable" in codes or math.isnan(se) else number(se, 3)
    return {**cells, "95% interval": interval, "SE": shown_se}


def findings(fit: Fit) -> list[str]:
    """Sentences on what follows from the curve."""
    data, curve = fit._data, fit._optimum.curve
    units, frame = data.units, data.frame
    sentences = [_fastest(fit)]
    if not any(w.code == "no_asymptote" for w in fit.warnings):
        if math.isfinite(fit.phi_prime):
            sentences.append(f"The growth index φ′ is {fit.phi_prime:.2f} (per year, cm).")
        if math.isfinite(fit.phi):
            sentences.append(
                f"The growth index φ is {fit.phi:.2f} (per year, g); it cannot be compared with "
                "φ′, the index for lengths."
            )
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


def time_to_sentence(fit: Fit, size: float) -> str:
    """When the curve reaches a size, and whether the data covers that time."""
    units, frame = fit._data.units, fit._data.frame
    time, target = fit.time_to(size), sized(size, units)
    if math.isnan(time):
        return f"This curve is never as small as {target}."
    if math.isinf(time):
        return f"This curve never reaches {target}."
    sentence = f"This curve reaches {target} at {when(time, units)}."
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
