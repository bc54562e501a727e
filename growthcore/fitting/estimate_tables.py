"""Estimates as they are shown to people: never a number that the data does not support."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import pandas as pd

from growthcore.fitting.bootstrap import Bootstrap
from growthcore.fitting.phrases import interval, rate_unit
from growthcore.fitting.warnings import asymptote_in_doubt
from growthcore.inference.skewness import skewness_class
from growthcore.models.parameters import Parameter
from growthcore.text import number

if TYPE_CHECKING:
    from growthcore.fitting.fit import Fit

NOT_ESTIMABLE = "not estimable"
PROFILE, RESAMPLED = "95% interval", "95% bootstrap"


def parameter_table(fit: Fit, resampled: Bootstrap | None = None) -> pd.DataFrame:
    """With `resampled`, also the bootstrap intervals and the skewness."""
    units, parameters = fit._data.units, fit._optimum.curve.parameters
    table = pd.DataFrame([_estimate(fit, p) for p in parameters], fit.params.index)
    if resampled is not None:
        ends, shown = resampled.confint(), table[PROFILE] != ""
        texts = [_interval(fit, p, *ends.loc[p.name].to_numpy()) for p in parameters]
        table.insert(2, RESAMPLED, pd.Series(texts, table.index).where(shown, ""))
        table["Skewness"] = fit.skewness.map(skewness_text).where(table["SE"] != "", "")
        if resampled.method == "clusters":
            table = table[["Estimate", RESAMPLED, PROFILE, "SE", "Skewness"]]
        table = table.rename(columns={PROFILE: "95% profile"})
    table.insert(0, "Parameter", [p.label(units) for p in parameters])
    table["Unit"] = [p.unit(units) for p in parameters]
    table["Meaning"] = [p.explain(units) for p in parameters]
    return table


def skewness_text(h: float) -> str:
    """'0.31, severe'."""
    return "" if math.isnan(h) else f"{number(round(h, 3), 2)}, {skewness_class(h)}"


def _digits(fit: Fit, parameter: Parameter) -> int:
    """A time such as the year 2019.37 needs more digits than its first four."""
    value, span = fit.params[parameter.name], fit._data.frame.span
    far = parameter.role == "time" and math.isfinite(value) and abs(value) > 30 * span
    return 4 + (int(math.log10(abs(value) / span)) if far else 0)


def _open(fit: Fit, parameter: Parameter, end: float) -> float:
    """An end a thousand times beyond the data's scale is no bound at all."""
    scale = max(abs(fit.params[parameter.name]), parameter.typical(fit._data.frame))
    return math.copysign(math.inf, end) if abs(end) > 1e3 * scale else end


def _interval(fit: Fit, parameter: Parameter, lower: float, upper: float) -> str:
    ends = (_open(fit, parameter, end) for end in (lower, upper))
    return interval(*ends, digits=_digits(fit, parameter))


def _estimate(fit: Fit, parameter: Parameter) -> dict[str, str]:
    name, digits = parameter.name, _digits(fit, parameter)
    value, se = fit.params[name], fit.se[name]
    cells = {"Estimate": number(value, digits), PROFILE: "", "SE": ""}
    if name in fit.fixed:
        return {**cells, "Estimate": f"{number(value, digits)} (fixed)"}
    if math.isnan(value):
        return {**cells, "Estimate": NOT_ESTIMABLE}

    lower, upper = (_open(fit, parameter, end) for end in fit._profile(name))
    codes = {w.code for w in fit.warnings if name in w.parameters}
    if math.isinf(lower) and math.isinf(upper):
        return {**cells, "Estimate": NOT_ESTIMABLE}
    if "no_asymptote" in codes:
        if math.isinf(upper):
            at_least = f"at least {number(lower, digits)}"
            return {**cells, "Estimate": at_least if lower else NOT_ESTIMABLE}
        return {**cells, "Estimate": f"at most {number(upper, digits)}"}
    shown_se = "" if "not_identifiable" in codes or math.isnan(se) else number(se, 3)
    return {**cells, PROFILE: interval(lower, upper, digits=digits), "SE": shown_se}


def derived_table(fit: Fit, resampled: Bootstrap) -> pd.DataFrame:
    """Fastest growth and the growth index, each with its bootstrap interval."""
    units, peak, ends = fit._data.units, fit.fastest_growth, resampled.derived()
    rows = {"fastest_rate": ("Fastest growth in the period", peak.rate, rate_unit(units))}
    if peak.inside:
        rows["fastest_time"] = (
            "Time of fastest growth",
            peak.time,
            f"{units.time or 'time unit'}s",
        )
        rows["fastest_size"] = (f"{units.noun.capitalize()} then", peak.size, units.size or "")
    if not asymptote_in_doubt(fit.warnings):
        rows["phi_prime"] = ("Growth index φ′", fit.phi_prime, "per year, cm")
        rows["phi"] = ("Growth index φ", fit.phi, "per year, g")
    return pd.DataFrame(
        {
            "Quantity": label,
            "Estimate": number(value, digits),
            RESAMPLED: interval(*ends.loc[name].to_numpy(), digits=digits),
            "Unit": unit,
        }
        for name, (label, value, unit) in rows.items()
        if math.isfinite(value)
        for digits in [6 if name == "fastest_time" and value > 1_000 else 3]
    )
