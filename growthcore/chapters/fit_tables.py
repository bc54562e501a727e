"""Fits as tables for people. A number that a warning voids is marked."""

import math

import pandas as pd

from growthcore.chapters.blocks import UNSUPPORTED
from growthcore.claims import asymptote_in_doubt, voided
from growthcore.fitting.bootstrap import Bootstrap
from growthcore.fitting.fit import Fit, behind
from growthcore.fitting.ranking import Ranking
from growthcore.fitting.summary import INTERVAL, estimates, limits
from growthcore.inference.skewness import skewness_class
from growthcore.models import CURVES
from growthcore.study.phrases import interval, rate_unit
from growthcore.study.units import Units
from growthcore.text import number, titled

_RESAMPLED = "95% bootstrap"
FLAGS = {
    "no_asymptote": "no maximum in sight",
    "at_boundary": "at the edge of its shapes",
    "not_identifiable": "parameters not pinned down",
    "implausible_asymptote": "implausible maximum",
    "negative_size": "dips below zero",
    "shrinks": "turns down",
}
"""The warnings that set one curve apart from another, in a few words."""


def flags(fit: Fit) -> str:
    return "; ".join(dict.fromkeys(FLAGS[w.code] for w in fit.warnings if w.code in FLAGS))


def ranking_table(ranking: Ranking, units: Units) -> pd.DataFrame:
    """The ranking with headers for people. Its numbers stay numbers."""
    table = ranking.table
    notes = [
        "; ".join(filter(None, [f"same curve as {CURVES[twin].name}" if twin else "", flags(fit)]))
        for fit, twin in zip(ranking.fits, table["same_as"], strict=True)
    ]
    if table["weight"].isna().all():
        criteria = {"Residual variance": table["residual_variance"]}
    else:
        criteria = {
            "Akaike weight": table["weight"],
            "AICc": table["aicc"],
            "ΔAICc": table["delta_aicc"],
        }
    return pd.DataFrame(
        {
            "Model": [fit.name for fit in ranking.fits],
            **criteria,
            "r²": table["r2"],
            titled("RMSE", units.size): table["rmse"],
            "Notes": notes,
        }
    )


def estimable(fit: Fit) -> pd.Series:
    """The estimates, without those that ran off with the maximum."""
    endless = voided(w for w in fit.warnings if asymptote_in_doubt([w]))
    return fit.params.mask(fit.params.index.isin(endless))


def estimates_table(ranking: Ranking, units: Units) -> pd.DataFrame:
    rows = []
    for fit in ranking.fits:
        values, void = estimable(fit), voided(fit.warnings)
        for p in CURVES[fit.model].parameters:
            numbers = values[p.name], fit.se.where(values.notna())[p.name]
            rows.append(
                (fit.name, fit.error, p.name, *numbers, p.unit(units), "×" * (p.name in void))
            )
    headers = ["Model", "Error", "Parameter", "Estimate", "SE", "Unit", UNSUPPORTED]
    return pd.DataFrame(rows, columns=headers)


def parameter_table(fit: Fit, resampled: Bootstrap) -> pd.DataFrame:
    solution, parameters = behind(fit), CURVES[fit.model].parameters
    table, units = estimates(solution), solution.data.units
    ends = enumerate(resampled.confint().to_numpy())
    texts = pd.Series([interval(*limits(solution, i, *each)) for i, each in ends], table.index)
    is_given = table[INTERVAL] != ""
    table.insert(1 if resampled.method == "clusters" else 2, _RESAMPLED, texts.where(is_given, ""))
    table.insert(4, "Skewness", fit.skewness.map(_skewness).where(table["SE"] != "", ""))
    table.insert(0, "Parameter", [p.label(units) for p in parameters])
    table.loc[is_given & table.index.isin(voided(fit.warnings)), "Estimate"] += " (do not quote)"
    table["Meaning"] = [p.explain(units) for p in parameters]
    return table.rename(columns={INTERVAL: "95% profile"})


def derived_table(fit: Fit, resampled: Bootstrap) -> pd.DataFrame:
    """Fastest growth and the growth index, each with its bootstrap interval."""
    units, peak, ends = behind(fit).data.units, fit.fastest_growth, resampled.derived()
    rows = {"fastest_rate": ("Fastest growth in the period", peak.rate, rate_unit(units))}
    if peak.inside:
        rows["fastest_time"] = "Time of fastest growth", peak.time, f"{units.time or 'time unit'}s"
        rows["fastest_size"] = f"{units.noun.capitalize()} then", peak.size, units.size or ""
    if "index" not in voided(fit.warnings):
        rows["phi_prime"] = "Growth index φ′", fit.phi_prime, "per year, cm"
        rows["phi"] = "Growth index φ", fit.phi, "per year, g"
    cells = [
        (
            label,
            number(value, digits),
            interval(ends["lower"][name], ends["upper"][name], digits),
            unit,
        )
        for name, (label, value, unit) in rows.items()
        if math.isfinite(value)
        for digits in [6 if name == "fastest_time" and value > 1_000 else 3]
    ]
    return pd.DataFrame(cells, columns=["Quantity", "Estimate", _RESAMPLED, "Unit"])


def _skewness(h: float) -> str:
    return "" if math.isnan(h) else f"{number(round(h, 3), 2)}, {skewness_class(h)}"


def correlation_table(fit: Fit) -> pd.DataFrame:
    labels = [p.label(behind(fit).data.units) for p in CURVES[fit.model].parameters]
    table = fit.correlation.round(3).map(number).set_axis(labels, axis="columns")
    table.insert(0, "Correlation", labels)
    return table


def skewness_table(ranking: Ranking) -> pd.DataFrame:
    """A row for each model, and in each cell one of its parameters."""
    rows = []
    for fit in ranking.fits:
        parameters = zip(CURVES[fit.model].parameters, fit.skewness, strict=True)
        cells = [f"{p.label(behind(fit).data.units)}: {_skewness(h) or '–'}" for p, h in parameters]
        rows.append({"Model": fit.name} | {f"Parameter {i}": c for i, c in enumerate(cells, 1)})
    return pd.DataFrame(rows).fillna("")
