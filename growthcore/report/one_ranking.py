"""What people are told about the curves fitted to one set of rows."""

import math

import pandas as pd

from growthcore.fitting.analysis import repeated_subjects
from growthcore.fitting.bootstrap import Bootstrap
from growthcore.fitting.estimate_tables import skewness_text
from growthcore.fitting.fit import Fit
from growthcore.fitting.ranking import Ranking
from growthcore.models import CURVES
from growthcore.study.study import Study
from growthcore.study.units import Units
from growthcore.text import number, titled

FLAGS = {
    "no_asymptote": "no maximum in sight",
    "at_boundary": "at the edge of its shapes",
    "not_identifiable": "parameters not pinned down",
    "implausible_asymptote": "implausible maximum",
    "negative_size": "dips below zero",
    "shrinks": "turns down",
}
"""The warnings that set one curve apart from another, in a few words."""


def under_best_error(ranking: Ranking) -> Ranking:
    """Each model once, under the error of the best fit."""
    fits = tuple(fit for fit in ranking.fits if fit.error == ranking.best.error)
    return Ranking(fits, ranking.skipped)


def error_sentence(ranking: Ranking) -> str:
    """Which error the best fit has, and why."""
    best = ranking.best
    meaning = {"additive": "is the same at every size", "multiplicative": "grows with size"}
    sentence = f"Fitted with {best.error} error, in which scatter {meaning[best.error]}"
    rival = next((fit for fit in ranking.fits if fit.error != best.error), None)
    if rival is None or ranking.weights.isna().all() or math.isnan(rival.aicc):
        return f"{sentence}."
    lead = rival.aicc - best.aicc
    if lead < 2:
        return f"{sentence}; {rival.error} error fits about as well."
    return f"{sentence}: it beats {rival.error} error by {number(lead, 3)} in AICc."


def independence_caution(study: Study, rows: pd.DataFrame) -> str | None:
    """Least squares counts every row as fresh evidence, which repeated measurements are not."""
    if repeated_subjects(rows) < 2:
        return None
    return (
        f"Rows with the same “{study.subject_name}” are not independent of each other, so the "
        "ranking and the profile intervals may look surer than they are."
    )


def intervals_note(study: Study, rows: pd.DataFrame, resampled: Bootstrap) -> str:
    """What the two kinds of interval are, and which to trust."""
    refits = f"The bootstrap refits {len(resampled):,} resamples"
    if resampled.method == "clusters":
        subjects = repeated_subjects(rows)
        few = f" With only {subjects} of them, it is rough." if subjects < 8 else ""
        return (
            f"{refits}, each of whole “{study.subject_name}” series, so it is the interval to "
            f"quote.{few} The profile takes every row as independent."
        )
    return f"Neither interval assumes symmetry. {refits} of the residuals."


def sentences(study: Study, rows: pd.DataFrame, ranking: Ranking) -> list[str]:
    """The verdict, then what qualifies it."""
    caution = independence_caution(study, rows)
    return [under_best_error(ranking).verdict, error_sentence(ranking), *filter(None, [caution])]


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


def equation(model: str, units: Units) -> str:
    """LaTeX."""
    return CURVES[model].equation.replace("Y", units.letter)


def correlation_table(fit: Fit) -> pd.DataFrame:
    labels = [p.label(fit._data.units) for p in CURVES[fit.model].parameters]
    table = fit.correlation.round(3).map(number).set_axis(labels, axis="columns")
    table.insert(0, "Correlation", labels)
    return table


def skewness_table(ranking: Ranking) -> pd.DataFrame:
    """A row for each model, and in each cell one of its parameters."""
    rows = []
    for fit in ranking.fits:
        parameters = zip(CURVES[fit.model].parameters, fit.skewness, strict=True)
        cells = [f"{p.label(fit._data.units)}: {skewness_text(h) or '–'}" for p, h in parameters]
        rows.append({"Model": fit.name} | {f"Parameter {i}": c for i, c in enumerate(cells, 1)})
    return pd.DataFrame(rows).fillna("")
