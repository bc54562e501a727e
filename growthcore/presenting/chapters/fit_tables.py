"""Fits as tables for people. A number that a warning voids is marked."""

import math
from collections.abc import Collection

import numpy as np
import pandas as pd

from growthcore.analyses.growth.selection import ModelSelection
from growthcore.arrays import Floats
from growthcore.claims import asymptote_in_doubt, voided
from growthcore.models import CURVES
from growthcore.models.forms.frame import DataScale
from growthcore.numerics.fitting.bootstrap import Bootstrap
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.numerics.fitting.summary import INTERVAL, estimates, limits
from growthcore.numerics.inference.derived import fastest_growth, performance_index
from growthcore.numerics.inference.skewness import skewness_class
from growthcore.numerics.population.fitter import is_no_rival
from growthcore.numerics.solver.optimum import Curves
from growthcore.presenting.blocks import UNSUPPORTED
from growthcore.records.phrases import interval, rate_unit
from growthcore.records.units import Units
from growthcore.text import number, titled

FLAGS = {
    "no_asymptote": "no maximum in sight",
    "at_boundary": "at the edge of its shapes",
    "not_identifiable": "parameters not pinned down",
    "implausible_asymptote": "implausible maximum",
    "negative_size": "dips below zero",
    "shrinks": "turns down",
    "simpler_structure": "fewer kinds of variation",
}
"""The warnings that set one curve apart from another, in a few words."""


def flags(fit: Fit) -> str:
    return "; ".join(dict.fromkeys(FLAGS[w.code] for w in fit.warnings if w.code in FLAGS))


def ranking_table(answer: ModelSelection) -> pd.DataFrame:
    """The ranking with headers for people. Its numbers stay numbers."""
    ranking, table, units = answer.ranking, answer.ranking.table, answer.analysis.records.units
    notes = [
        "; ".join(filter(None, [f"same curve as {CURVES[twin].name}" if twin else "", flags(fit)]))
        for fit, twin in zip(ranking.fits, table["same_as"], strict=True)
    ]
    if not answer.rows_are_independent:
        # Akaike weights would count every sampling as fresh evidence.
        first_supported = [_standing(answer, fit) for fit in ranking.fits]
        names = {"Model": [fit.name for fit in ranking.fits], "Standing": first_supported}
        lead = table["aicc"] - table["aicc"][0]
        return pd.DataFrame(names | {"AICc": table["aicc"], "ΔAICc": lead.clip(0), "Notes": notes})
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


def _standing(answer: ModelSelection, fit: Fit) -> str:
    if fit is answer.best or fit in answer.rivals:
        return "best" if fit is answer.best else "not ruled out"
    return "contains the best" if is_no_rival(answer.best, fit) else "ruled out"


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


def parameter_table(
    fit: Fit, resampled: Bootstrap | None, void: Collection[str] = ()
) -> pd.DataFrame:
    solution, parameters = internals(fit), CURVES[fit.model].parameters
    table, units = estimates(solution), solution.data.units
    is_given = table[INTERVAL] != ""
    if resampled:
        ends = enumerate(resampled.confint().to_numpy())
        texts = pd.Series([interval(*limits(solution, i, *each)) for i, each in ends], table.index)
        table.insert(2, "95% bootstrap", texts.where(is_given, ""))
        table.insert(4, "Skewness", fit.skewness.map(_skewness).where(table["SE"] != "", ""))
        table = table.rename(columns={INTERVAL: "95% profile"})
    table.insert(0, "Parameter", [p.label(units) for p in parameters])
    table.loc[is_given & table.index.isin({*voided(fit.warnings), *void}), "Estimate"] += (
        " (do not quote)"
    )
    return table.assign(Meaning=[p.explain(units) for p in parameters])


@np.errstate(all="ignore")
def derived_table(
    answer: ModelSelection, fit: Fit, frame: DataScale, void: set[str]
) -> pd.DataFrame:
    """Fastest growth and the growth index."""
    units = internals(fit).data.units
    index = internals(fit).index(units.kind or "")
    time, size, rate = map(float, fastest_growth(internals(fit).optimum, frame))
    has_index = math.isfinite(index) and "index" not in voided(fit.warnings)

    def figures(curves: Curves) -> Floats:
        values = curves.parameters() if has_index else {}
        indices = [performance_index(values["K"], values["Linf"], units)] if values else []
        return np.stack([*fastest_growth(curves, frame), *indices], axis=-1)

    rows = {2: ("Fastest growth in the period", rate, rate_unit(units))}
    if frame.first + 1e-6 * frame.span < time < frame.last - 1e-6 * frame.span:
        rows[0] = "Time of fastest growth", time, f"{units.time or 'time unit'}s"
        rows[1] = f"{units.noun.capitalize()} then", size, units.size or ""
    if has_index:
        name, unit = ("φ′", "cm") if units.kind == "length" else ("φ", "g")
        rows[3] = f"Growth index {name}", index, f"per year, {unit}"
    lower, upper = answer.limits(fit, figures)
    lower[0], upper[0] = np.clip([lower[0], upper[0]], *frame.ends)
    mark = " (do not quote)" * bool(void & {"rate", "curve"})
    cells = [
        (
            label,
            number(value, digits) + mark * (at < 3),
            interval(lower[at], upper[at], digits),
            unit,
        )
        for at, (label, value, unit) in rows.items()
        for digits in [6 if at == 0 and value > 1_000 else 3]
    ]
    return pd.DataFrame(cells, columns=["Quantity", "Estimate", INTERVAL, "Unit"])


def _skewness(h: float) -> str:
    return "" if math.isnan(h) else f"{number(round(h, 3), 2)}, {skewness_class(h)}"


def correlation_table(fit: Fit) -> pd.DataFrame:
    labels = [p.label(internals(fit).data.units) for p in CURVES[fit.model].parameters]
    table = fit.correlation.round(3).map(number).set_axis(labels, axis="columns")
    table.insert(0, "Correlation", labels)
    return table


def skewness_table(fits: list[Fit]) -> pd.DataFrame:
    """A row for each model, and in each cell one of its parameters."""
    rows = []
    for fit in fits:
        parameters = zip(CURVES[fit.model].parameters, fit.skewness, strict=True)
        cells = [
            f"{p.label(internals(fit).data.units)}: {_skewness(h) or '–'}" for p, h in parameters
        ]
        rows.append({"Model": fit.name} | {f"Parameter {i}": c for i, c in enumerate(cells, 1)})
    return pd.DataFrame(rows).fillna("")
