"""The five checks of whether a fit can be trusted."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Literal

import pandas as pd

from growthcore.arrays import ABOVE_ZERO
from growthcore.claims import Claim, asymptote_in_doubt, voided
from growthcore.models import find_curve
from growthcore.numerics.fitting.diagnosis import Diagnosis
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference.residuals import LackOfFit
from growthcore.numerics.inference.skewness import skewness_class
from growthcore.numerics.population.fitter import population_in
from growthcore.records.rows import rows_named
from growthcore.text import Text, listed, number, paragraph, percent, say, say_plural

Status = Literal["pass", "caution", "fail"]

LEAST_R2 = 0.1
"""A curve that explains less of the variation in size than this describes no growth."""

# With many rows, tests find trifles. So they need this p, and the miss must also be large enough.
_SIGNIFICANT = 0.01
# The share by which the averages miss the curve: too little to matter, enough to spoil the growth
# rate, and enough to spoil the curve.
_NEGLIGIBLE_MISS = 0.01
_MISS_THAT_SPOILS_RATES = 0.05
_MISS_THAT_FAILS = 0.1
# With fewer times, even the fewest possible runs could be chance.
_FEWEST_TIMES_FOR_RUNS = 9
_RUNS_P_FOR_CAUTION = 0.05
_RUNS_P_FOR_FAILURE = 0.001
# The other error's lead in AICc, by the usual marks for "less support" and "hardly any".
_LEAD_FOR_CAUTION = 4
_LEAD_FOR_FAILURE = 10
# Scatter that changes by less than this factor leaves the intervals about right.
_EVEN_SCATTER = 1.5
_LARGEST_FACTOR_SHOWN = 100
# Outliers with more than this share of the misfit decide where the curve lies.
_DECISIVE_SHARE = 0.5

_LOOSE_PARAMETERS = ("no_asymptote", "at_boundary", "not_identifiable")
_ODD_CURVE = ("implausible_asymptote", "negative_size", "shrinks")
_TRY_ANOTHER: dict[Status, Text] = {
    "caution": say("Try more curves under Models, or fit groups separately."),
    "fail": say("Try more curves under Models. If none fits, use the measured means."),
}


class Topic(StrEnum):
    """What a check is about."""

    SHAPE = auto()
    SPREAD = auto()
    OUTLIERS = auto()
    PARAMETERS = auto()
    PLAUSIBILITY = auto()


# The fit's own warnings already void what the checks of parameters and plausibility would.
_VOIDED_BY_FAILURE: dict[Topic, tuple[Claim, ...]] = {
    Topic.SHAPE: ("curve",),
    Topic.SPREAD: ("intervals", "ranking"),
    Topic.OUTLIERS: ("curve",),
}


@dataclass(frozen=True)
class Check:
    """The outcome of one check: what was found, and what to do about it."""

    topic: Topic
    status: Status
    finding: Text
    advice: Text | None = None
    miss: float = 0.0
    """For the shape: the share by which the averages miss the curve, where that matters."""

    @property
    def message(self) -> Text:
        """The finding, followed by the advice."""
        return paragraph(self.finding, self.advice)

    @property
    def voids(self) -> tuple[Claim, ...]:
        """The claims that cannot be made after this outcome."""
        if self.status == "fail":
            return _VOIDED_BY_FAILURE.get(self.topic, ())
        if self.miss > _MISS_THAT_SPOILS_RATES:
            return ("rate", "ranking")
        return ()


def checklist(diagnosis: Diagnosis, other_error: Fit | None, rows: pd.Index) -> tuple[Check, ...]:
    """Run the five checks.

    `other_error` is the same curve under the other error, and `rows` are the fitted rows' numbers.
    """
    return (
        _check_shape(diagnosis),
        _check_spread(diagnosis, other_error),
        _check_outliers(diagnosis, rows),
        _check_parameters(diagnosis.fit),
        _check_plausibility(diagnosis.fit),
    )


_GOOD_SHAPE = Check(Topic.SHAPE, "pass", say("The curve follows the data from start to end."))


def _check_shape(diagnosis: Diagnosis) -> Check:
    """Use the lack-of-fit test where each time has repeats, and else the runs test."""
    if diagnosis.exact:
        return _GOOD_SHAPE
    if not diagnosis.fit.r2 >= LEAST_R2:
        return Check(
            Topic.SHAPE,
            "fail",
            say("The curve explains almost none of the variation in size."),
            say("Check the time and size columns, or fit groups separately."),
        )
    if diagnosis.lack_of_fit is not None:
        return _shape_by_lack_of_fit(diagnosis.lack_of_fit)
    return _shape_by_runs(diagnosis)


def _shape_by_lack_of_fit(test: LackOfFit) -> Check:
    if test.p >= _SIGNIFICANT:
        return _GOOD_SHAPE
    finding = say(
        "The averages miss the curve by about {miss}%, which is more than chance.",
        miss=number(100 * test.miss, 2),
    )
    if test.miss < _NEGLIGIBLE_MISS:
        return Check(Topic.SHAPE, "pass", finding, say("That is too little to matter."))
    status: Status = "fail" if test.miss > _MISS_THAT_FAILS else "caution"
    return Check(Topic.SHAPE, status, finding, _TRY_ANOTHER[status], test.miss)


def _shape_by_runs(diagnosis: Diagnosis) -> Check:
    times = internals(diagnosis.fit).data.scale.n
    if times < _FEWEST_TIMES_FOR_RUNS:
        finding = say("With only {times} times, the shape cannot be tested.", times=times)
        return Check(Topic.SHAPE, "caution", finding, say("Judge it from the residual plot."))
    # There is no test where all the points lie on one side.
    p = 0.0 if diagnosis.runs is None else diagnosis.runs.p
    if p >= _RUNS_P_FOR_CAUTION:
        return _GOOD_SHAPE
    status: Status = "fail" if p < _RUNS_P_FOR_FAILURE else "caution"
    finding = say("The points stay on one side of the curve for long stretches.")
    return Check(Topic.SHAPE, status, finding, _TRY_ANOTHER[status])


def _check_spread(diagnosis: Diagnosis, other_error: Fit | None) -> Check:
    """Check that the scatter is as the fit's error assumes."""
    fit = diagnosis.fit
    trend = diagnosis.spread
    if diagnosis.exact:
        finding = say("There is no scatter: the curve passes through every point.")
        return Check(Topic.SPREAD, "pass", finding)
    if other_error is not None and other_error.aicc < fit.aicc - _LEAD_FOR_CAUTION:
        return _other_error_is_better(other_error, lead=fit.aicc - other_error.aicc)
    if trend is None:
        finding = say("There are too few measurements to see how the scatter changes with size.")
        return Check(Topic.SPREAD, "caution", finding, say("Treat the intervals as rough."))
    if trend.p >= _SIGNIFICANT or 1 / _EVEN_SCATTER < trend.ratio < _EVEN_SCATTER:
        return Check(Topic.SPREAD, "pass", say("The scatter is even, as the fit assumes."))
    return _uneven_scatter(fit, trend.ratio)


def _other_error_is_better(other_error: Fit, lead: float) -> Check:
    if other_error.error == "multiplicative":
        finding = say("The scatter suits multiplicative error better than additive.")
        advice = say("Set the scatter to multiplicative, or to automatic.")
    else:
        finding = say("The scatter suits additive error better than multiplicative.")
        advice = say("Set the scatter to additive, or to automatic.")
    return Check(Topic.SPREAD, "fail" if lead > _LEAD_FOR_FAILURE else "caution", finding, advice)


def _uneven_scatter(fit: Fit, large_over_small: float) -> Check:
    if large_over_small > 1:
        finding = say(
            "The scatter is {factor} times as wide among large animals as among small ones.",
            factor=_factor(large_over_small),
        )
        advice = say("The prediction band is too narrow for large animals.")
    else:
        finding = say(
            "The scatter is {factor} times as wide among small animals as among large ones.",
            factor=_factor(1 / max(large_over_small, ABOVE_ZERO)),
        )
        advice = say("The prediction band is too narrow for small animals.")
    if fit.error == "multiplicative":
        finding = paragraph(finding, say("That is in percent of their size."))
    return Check(Topic.SPREAD, "caution", finding, advice)


def _factor(value: float) -> Text:
    if value < _LARGEST_FACTOR_SHOWN:
        return number(value, 2)
    return say("over {number}", number=_LARGEST_FACTOR_SHOWN)


def _check_outliers(diagnosis: Diagnosis, rows: pd.Index) -> Check:
    outliers = diagnosis.outliers
    if not len(outliers):
        finding = say("No point lies further from the curve than chance allows.")
        return Check(Topic.OUTLIERS, "pass", finding)
    squares = diagnosis.fit.residuals**2
    share = float(squares[outliers].sum() / squares.sum())
    finding = say_plural(
        "{n} point is far from the curve ({rows}). It has {share} of all the misfit.",
        "{n} points are far from the curve ({rows}). They have {share} of all the misfit.",
        len(outliers),
        rows=rows_named(rows[outliers], most=5),
        share=percent(share),
    )
    advice = say("Check the records, and exclude only what is a mistake.")
    return Check(Topic.OUTLIERS, "fail" if share > _DECISIVE_SHARE else "caution", finding, advice)


def _check_parameters(fit: Fit) -> Check:
    """Check that the data pins down each parameter."""
    units = internals(fit).data.units
    labels = {
        parameter.name: parameter.label(units) for parameter in find_curve(fit.model).parameters
    }
    warnings = [w for w in fit.warnings if w.code in _LOOSE_PARAMETERS and w.parameters]
    loose_names = {name for warning in warnings for name in warning.parameters}
    loose = listed(label for name, label in labels.items() if name in loose_names)
    if loose and asymptote_in_doubt(warnings):
        return Check(
            Topic.PARAMETERS,
            "caution",
            say(
                "Growth has not clearly levelled off, so the data cannot pin down {parameters}.",
                parameters=loose,
            ),
            say("Use the curve within the data only, or choose one that needs no maximum."),
        )
    if loose:
        return Check(
            Topic.PARAMETERS,
            "fail",
            say("The data cannot pin down {parameters}.", parameters=loose),
            say("Choose a simpler curve, or set a parameter that you know."),
        )
    maximum = find_curve(fit.model).asymptote
    if maximum and any(warning.code == "implausible_asymptote" for warning in fit.warnings):
        finding = say("{maximum} rests on the curve's shape alone.", maximum=labels[maximum])
        return Check(Topic.PARAMETERS, "caution", finding)
    finding = say("The data pins down every parameter.")
    return Check(Topic.PARAMETERS, "pass", finding, _advice_on_skewness(fit, labels))


def _advice_on_skewness(fit: Fit, labels: dict[str, Text]) -> Text | None:
    if population_in(fit):
        return None  # Hougaard's skewness is a measure for least squares.
    skewed = [labels[str(n)] for n, h in fit.skewness.items() if skewness_class(h) == "severe"]
    if not skewed:
        return None
    return say(
        "The uncertainty of {parameters} is lopsided: quote the interval, not ± an SE.",
        parameters=listed(skewed),
    )


def _check_plausibility(fit: Fit) -> Check:
    """Check that the curve could be that of a growing animal."""
    problems = [w for w in fit.warnings if w.code in _ODD_CURVE or "curve" in w.voids]
    if not problems:
        finding = say("The curve stays above zero, never shrinks, and claims no unlikely maximum.")
        return Check(Topic.PLAUSIBILITY, "pass", finding)
    is_not_growth = "curve" in voided(problems)
    finding = paragraph(*(warning.message for warning in problems))
    return Check(Topic.PLAUSIBILITY, "fail" if is_not_growth else "caution", finding)
