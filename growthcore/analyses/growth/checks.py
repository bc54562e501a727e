"""Whether a fit can be trusted, as five lines in plain words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from growthcore.claims import Claim, asymptote_in_doubt
from growthcore.models import CURVES
from growthcore.numerics.fitting.diagnosis import Diagnosis
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference.skewness import skewness_class
from growthcore.numerics.population.fitter import population_in
from growthcore.records.rows import row_numbers
from growthcore.text import count, listed, number, probability

Status = Literal["pass", "caution", "fail"]

_FEWEST_TIMES_FOR_RUNS = 9
_TRY_ANOTHER = "Try more curves, or fit groups separately."
_VOIDS: dict[str, tuple[Claim, ...]] = {
    "Shape": ("curve",),
    "Spread": ("intervals", "ranking"),
    "Outliers": ("curve",),
}


@dataclass(frozen=True)
class Check:
    topic: str
    status: Status
    finding: str
    advice: str = ""
    miss: float = 0.0

    @property
    def voids(self) -> tuple[Claim, ...]:
        """The fit's own warnings speak for the last two checks."""
        if self.status == "fail":
            return _VOIDS.get(self.topic, ())
        return ("rate", "ranking") if self.miss > 0.05 else ()


def checklist(diagnosis: Diagnosis, other_error: Fit | None, rows: pd.Index) -> tuple[Check, ...]:
    """`other_error` is the same model under the other error, and `rows` are the rows' numbers."""
    fit = diagnosis.fit
    return (
        _shape(diagnosis),
        _spread(diagnosis, other_error),
        _outliers(diagnosis, rows),
        _parameters(fit),
        _plausibility(fit),
    )


def overall(fit: Fit, checks: Sequence[Check]) -> str:
    failed, doubtful = (
        [c.topic.lower() for c in checks if c.status == s] for s in ("fail", "caution")
    )
    if failed == ["parameters"]:
        return f"The {fit.name} curve can be used within the data, but its parameters cannot."
    if failed:
        return f"Do not rely on the {fit.name} fit as it stands: it fails on {listed(failed)}."
    if doubtful:
        return f"The {fit.name} fit is usable, with caution on {listed(doubtful)}."
    return f"The {fit.name} fit passes all five checks."


def _shape(diagnosis: Diagnosis) -> Check:
    test, runs, fit = diagnosis.lack_of_fit, diagnosis.runs, diagnosis.fit
    follows = Check("Shape", "pass", "The curve follows the data, with no systematic miss.")
    if diagnosis.exact:
        return follows
    if not fit.r2 >= 0.1:
        finding = "The curve explains almost none of the variation in size."
        return Check(
            "Shape", "fail", finding, "Check the time and size columns, or fit groups separately."
        )
    if test is not None:
        if test.p >= 0.01:
            return follows
        finding = (
            f"The averages miss the curve by about {number(100 * test.miss, 2)}%, beyond chance."
        )
        if test.miss < 0.01:
            return Check("Shape", "pass", f"{finding} That is too little to matter.")
        return Check(
            "Shape", "fail" if test.miss > 0.1 else "caution", finding, _TRY_ANOTHER, test.miss
        )
    if internals(fit).data.frame.n < _FEWEST_TIMES_FOR_RUNS:
        finding = f"With only {internals(fit).data.frame.n} times, the shape cannot be tested."
        return Check("Shape", "caution", finding, "Judge it from the residual plot.")
    if runs is None or runs.p < 0.05:
        finding = "The points stay on one side of the curve for long stretches."
        return Check(
            "Shape", "fail" if runs is None or runs.p < 0.001 else "caution", finding, _TRY_ANOTHER
        )
    return follows


def _spread(diagnosis: Diagnosis, other: Fit | None) -> Check:
    fit, trend = diagnosis.fit, diagnosis.spread
    if diagnosis.exact:
        return Check("Spread", "pass", "There is no scatter: the curve passes through every point.")
    if other is not None and other.aicc < fit.aicc - 4:
        status: Status = "fail" if other.aicc < fit.aicc - 10 else "caution"
        finding = f"The scatter suits {other.error} error better than {fit.error}."
        return Check("Spread", status, finding, f"Set the error to {other.error}, or to automatic.")
    if trend is None:
        finding = "There are too few measurements to see how the scatter changes with size."
        return Check("Spread", "caution", finding, "Treat the intervals as rough.")
    if trend.p >= 0.01 or 1 / 1.5 < trend.ratio < 1.5:
        return Check("Spread", "pass", f"The scatter is even, as {fit.error} error assumes.")
    kind = "Relative scatter" if fit.error == "multiplicative" else "Scatter"
    wide, narrow = ("large", "small") if trend.ratio > 1 else ("small", "large")
    factor = max(trend.ratio, 1 / max(trend.ratio, 1e-300))
    times = number(factor, 2) if factor < 100 else "over 100"
    return Check(
        "Spread",
        "caution",
        f"{kind} is {times} times as wide among {wide} animals as among {narrow} ones.",
        f"The prediction band is too narrow for {wide} animals.",
    )


def _outliers(diagnosis: Diagnosis, rows: pd.Index) -> Check:
    found = diagnosis.outliers
    if not len(found):
        return Check("Outliers", "pass", "No point lies further from the curve than chance allows.")
    named = [str(row) for row in row_numbers(rows[found[:5]])] + [f"{len(found) - 5:,} more"] * (
        len(found) > 5
    )
    share = float((diagnosis.fit.residuals[found] ** 2).sum() / (diagnosis.fit.residuals**2).sum())
    return Check(
        "Outliers",
        "fail" if share > 0.5 else "caution",
        f"{count(len(found), 'point')} far from the curve ({'row' if len(found) == 1 else 'rows'} "
        f"{listed(named)}), with {share:.0%} of all the misfit.",
        "Check the records, and exclude only what is a mistake.",
    )


def _parameters(fit: Fit) -> Check:
    units = internals(fit).data.units
    labels = {p.name: p.label(units) for p in CURVES[fit.model].parameters}
    codes = ("no_asymptote", "at_boundary", "not_identifiable")
    warnings = [w for w in fit.warnings if w.code in codes and w.parameters]
    if loose := [
        label for name, label in labels.items() if any(name in w.parameters for w in warnings)
    ]:
        if asymptote_in_doubt(warnings):
            return Check(
                "Parameters",
                "caution",
                f"Growth has not clearly levelled off, so {listed(loose)} cannot be pinned down.",
                "Use the curve within the data only, or choose one that needs no maximum.",
            )
        advice = "Choose a simpler curve, or fix a parameter that you know."
        return Check("Parameters", "fail", f"The data cannot pin down {listed(loose)}.", advice)
    if any(w.code == "implausible_asymptote" for w in fit.warnings):
        return Check("Parameters", "caution", f"{labels['Linf']} rests on the curve's shape alone.")
    skewed = [labels[str(n)] for n, h in fit.skewness.items() if skewness_class(h) == "severe"]
    finding = "The data pins down every parameter."
    if not skewed or population_in(fit):
        return Check("Parameters", "pass", finding)
    advice = f"The uncertainty of {listed(skewed)} is lopsided: quote the interval, not ± an SE."
    return Check("Parameters", "pass", finding, advice)


def _plausibility(fit: Fit) -> Check:
    serious = ("sizes_fall", "impossible_size")
    codes = (*serious, "implausible_asymptote", "negative_size", "shrinks")
    problems = [w for w in fit.warnings if w.code in codes]
    if not problems:
        finding = "The curve stays above zero, never shrinks, and claims no unlikely maximum."
        return Check("Plausibility", "pass", finding)
    status: Status = "fail" if any(w.code in serious for w in problems) else "caution"
    return Check("Plausibility", status, " ".join(w.message for w in problems))


def error_verdict(fit: Fit, other: Fit | None) -> str:
    """Additive or multiplicative?"""
    if other is None:
        return f"Only {fit.error} error can be fitted to these sizes."
    if math.isnan(fit.aicc):
        return "There are too few measurements to choose between the two errors."
    better, worse = sorted((fit, other), key=lambda f: f.aicc)
    lead = worse.aicc - better.aicc
    if lead < 2:
        return "Additive and multiplicative error fit about equally well."
    why = "stays about the same" if better.error == "additive" else "grows with size"
    return f"Use {better.error} error: the scatter {why} (AICc lower by {number(lead, 3)})."


def shape_tests(diagnosis: Diagnosis) -> list[str]:
    """The lack-of-fit and runs tests, in a sentence each."""
    test, runs = diagnosis.lack_of_fit, diagnosis.runs
    sentences = ["The lack-of-fit test needs more times than parameters, and repeats at each."]
    if test is not None:
        within = "stretch of neighbouring times" if test.pooled else "time"
        sentences = [
            f"Lack of fit, against the scatter within each {within}: F = {number(test.F, 3)} on "
            f"{test.df_between:,} and {test.df_within:,} degrees of freedom, {probability(test.p)}."
        ]
    if runs is not None and not diagnosis.exact:
        sentences.append(
            f"Runs test on the mean at each time: {runs.runs:,} runs above or below the curve, "
            f"where chance gives {number(runs.expected, 3)}, {probability(runs.p)}."
        )
    return sentences
