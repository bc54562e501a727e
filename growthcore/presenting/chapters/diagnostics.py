"""The Diagnostics chapter: can the fit be trusted?"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.growth.checks import Check, Topic
from growthcore.analyses.growth.detail import CurveDetail
from growthcore.analyses.growth.result import GrowthResult
from growthcore.models import find_curve
from growthcore.numerics.fitting.diagnosis import Diagnosis
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.population.solution import Population
from growthcore.presenting.blocks import (
    STATUS_LABELS,
    Block,
    Chapter,
    Column,
    Plots,
    Tab,
    Table,
    Tile,
    Tiles,
    Words,
    cautions,
    plot,
)
from growthcore.presenting.chapters.fit import group_title
from growthcore.presenting.chapters.parameters import skewness_in_words
from growthcore.presenting.chapters.ranking import CLOSE_IN_AICC
from growthcore.presenting.plots import diagnostics as plots
from growthcore.presenting.plots.curves import model_curves, size_points
from growthcore.presenting.plots.drawn_curves import models_as_drawn
from growthcore.presenting.plots.population import deviations
from growthcore.presenting.plots.residuals import residual_points, residuals
from growthcore.presenting.plots.style import literal
from growthcore.text import Text, listed, number, paragraph, probability, say, verbatim

_TOPICS = {
    Topic.SHAPE: say("Shape"),
    Topic.SPREAD: say("Spread"),
    Topic.OUTLIERS: say("Outliers"),
    Topic.PARAMETERS: say("Parameters"),
    Topic.PLAUSIBILITY: say("Plausibility"),
}
# In a few words, what it means to pass each check, and not to.
_IF_PASSED = {
    Topic.SHAPE: say("the curve follows the sizes"),
    Topic.SPREAD: say("the scatter is even"),
    Topic.OUTLIERS: say("no size is far off"),
    Topic.PARAMETERS: say("they are well estimated"),
    Topic.PLAUSIBILITY: say("the curve makes sense"),
}
_IF_NOT_PASSED = {
    Topic.SHAPE: say("the curve may fit poorly"),
    Topic.SPREAD: say("the scatter is uneven"),
    Topic.OUTLIERS: say("some sizes are far off"),
    Topic.PARAMETERS: say("some are unsure"),
    Topic.PLAUSIBILITY: say("the curve is unlikely"),
}
_PLOT_HEIGHT = 320


def chapter(result: GrowthResult, detail: CurveDetail) -> Chapter:
    """Tell how the curve in detail does in the five checks."""
    lead: list[Block] = [
        Words(overall(detail.fit, detail.checks), "verdict"),
        Tiles([_tile(check) for check in detail.checks]),
        *_what_to_do(detail.checks),
        *cautions(warning for warning in result.warnings if warning.code == "too_warm"),
        _pickable_plots(result, detail),
    ]
    tabs = [
        Tab("checklist", say("Checklist"), lambda: [_checklist(detail.checks)]),
        Tab("shape", say("Shape"), partial(_shape, result, detail)),
        Tab("spread", say("Spread"), partial(_spread, result, detail)),
        Tab("parameters", say("Parameters"), partial(_parameters, result, detail)),
    ]
    if detail.population and detail.population.mixed.design.by_pond:
        tabs.append(Tab("ponds", say("Ponds"), partial(_ponds, detail.population)))
    group = group_title(result)
    title = say("Diagnostics, {group}", group=group) if group else say("Diagnostics")
    return Chapter("diagnostics", title, lead, tabs)


def overall(fit: Fit, checks: Sequence[Check]) -> Text:
    """Sum up the checks in a headline."""
    failed = [check.topic for check in checks if check.status == "fail"]
    doubtful = [check.topic for check in checks if check.status == "caution"]
    if failed == [Topic.PARAMETERS]:
        return say(
            "The {model} curve can be used within the data, but its parameters cannot.",
            model=fit.name,
        )
    if failed:
        return say(
            "Do not rely on the {model} curve. It fails on: {checks}.",
            model=fit.name,
            checks=listed(_TOPICS[topic] for topic in failed),
        )
    if doubtful:
        return say(
            "The {model} curve can be used, with caution on: {checks}.",
            model=fit.name,
            checks=listed(_TOPICS[topic] for topic in doubtful),
        )
    return say("The {model} curve passes all five checks, and can be used.", model=fit.name)


def _tile(check: Check) -> Tile:
    meanings = _IF_PASSED if check.status == "pass" else _IF_NOT_PASSED
    label, value = _TOPICS[check.topic], STATUS_LABELS[check.status]
    return Tile(check.topic, label, value, meanings[check.topic], check.status, help=check.message)


def _what_to_do(checks: Sequence[Check]) -> Iterator[Block]:
    """The finding and the advice of each check that was not passed, the failures first."""
    for status in ("fail", "caution"):
        for check in checks:
            if check.status == status:
                yield Words(check.message, "caution", f"check_{check.topic}")


def _checklist(checks: Sequence[Check]) -> Table:
    columns = [
        Column("status", say("Status"), [check.status for check in checks], "status"),
        Column("topic", say("Topic"), [_TOPICS[check.topic] for check in checks]),
        Column("finding", say("Finding"), [check.message for check in checks]),
    ]
    return Table("checklist", say("Checklist"), columns, is_worded=True)


def _pickable_plots(result: GrowthResult, detail: CurveDetail) -> Plots:
    """The curve and its residuals, in which points can be picked to exclude them."""
    fit = detail.fit
    own_curve = _about_own_curves(detail)
    records = result.records
    rows = result.rows
    excluded = records.excluded_from(result.group)

    def draw_curve() -> go.Figure:
        curves = models_as_drawn([fit], rows, result.clock)
        figure = model_curves(records, curves, excluded, height=_PLOT_HEIGHT)
        return figure.update_layout(showlegend=False)

    def draw_residuals() -> go.Figure:
        figure = residuals(records, rows, fit, "time", _PLOT_HEIGHT)
        if own_curve:
            # A title, since the place for a note may tell how many of the points are drawn.
            title = {"text": literal(own_curve), "font": {"size": 13, "weight": "normal"}}
            figure.update_layout(title={**title, "y": 1, "yanchor": "top", "pad": {"t": 2}})
        return figure

    figures: dict[Text, Callable[[], go.Figure]] = {
        say("The curve over the measurements"): draw_curve,
        say("Residuals against time"): draw_residuals,
    }
    points = (size_points(pd.concat([rows, excluded])), residual_points(rows, fit, "time"))
    if not own_curve:
        return Plots(figures, points)
    caption = say(
        "The residuals are not measured from the curve that is drawn, so the two plots can look "
        "different."
    )
    return Plots(figures, points, caption)


def _about_own_curves(detail: CurveDetail) -> Text | None:
    """What a residual is, where each animal or pond has a curve of its own."""
    design = detail.population.mixed.design if detail.population else None
    if design and design.by_animal:
        return say("Each dot's distance from its own animal's curve")
    if design and design.by_pond:
        return say("Each dot's distance from its own pond's curve")
    return None


def _shape(result: GrowthResult, detail: CurveDetail) -> Iterator[Block]:
    caption = say("A good curve leaves points scattered evenly about zero, with no wave or funnel.")
    if detail.population:
        caption = paragraph(caption, say("Each residual is from its own pond's or animal's curve."))
    draw = partial(residuals, result.records, result.rows, detail.fit, "size")
    yield plot(say("Residuals against fitted size"), draw, caption)
    yield Words(_lack_of_fit(detail.diagnosis), code="lack_of_fit")
    runs = detail.diagnosis.runs
    if runs is not None and not detail.diagnosis.exact:
        sentence = say(
            "Runs test on the mean at each time: {runs} runs above or below the curve, where "
            "chance gives {expected}, {p}.",
            runs=runs.runs,
            expected=number(runs.expected, 3),
            p=probability(runs.p),
        )
        yield Words(sentence, code="runs")


def _lack_of_fit(diagnosis: Diagnosis) -> Text:
    test = diagnosis.lack_of_fit
    if test is None:
        return say("The lack-of-fit test needs more times than parameters, and repeats at each.")
    if test.pooled:
        basis = say("Lack of fit is tested against the scatter among neighbouring times.")
    else:
        basis = say("Lack of fit is tested against the scatter within each time.")
    outcome = say(
        "F = {F} on {between} and {within} degrees of freedom, {p}.",
        F=number(test.F, 3),
        between=test.df_between,
        within=test.df_within,
        p=probability(test.p),
    )
    return paragraph(basis, outcome)


def _spread(result: GrowthResult, detail: CurveDetail) -> Iterator[Block]:
    records = result.records_on_clock
    diagnosis = detail.diagnosis
    yield Words(which_error(detail.fit, detail.other_error), code="error")
    figures = {
        say("Normal quantiles"): partial(plots.normal_quantiles, diagnosis, result.rows.index)
    }
    if len(diagnosis.variance_by_time) > 1:
        figures[say("Scatter at each time")] = partial(plots.scatter_by_time, records, diagnosis)
    caption = say("Under the right error the quantiles are in line, and the SD is level.")
    yield Plots(figures, caption=caption)
    sizes = result.rows["size"].to_numpy()
    yield Plots(
        {
            say("Histogram of the residuals"): partial(
                plots.residual_histogram, records, detail.fit
            ),
            say("Histogram of the sizes"): partial(plots.histogram, sizes, records.size_label),
        }
    )


def which_error(fit: Fit, other: Fit | None) -> Text:
    """Advise on additive or multiplicative error. `other` is the same curve under the other."""
    if other is None and fit.error == "additive":
        return say("Only additive error can be fitted to these sizes.")
    if other is None:
        return say("Only multiplicative error can be fitted to these sizes.")
    if math.isnan(fit.aicc):
        return say("There are too few measurements to choose between the two errors.")
    better = other if other.aicc < fit.aicc else fit
    lead = abs(fit.aicc - other.aicc)
    if lead < CLOSE_IN_AICC:
        return say("Additive and multiplicative error fit about equally well.")
    if better.error == "additive":
        return say(
            "Use additive error: the scatter stays about the same (AICc lower by {lead}).",
            lead=number(lead, 3),
        )
    return say(
        "Use multiplicative error: the scatter grows with size (AICc lower by {lead}).",
        lead=number(lead, 3),
    )


def _parameters(result: GrowthResult, detail: CurveDetail) -> Iterator[Block]:
    fit = detail.fit
    records = result.records_on_clock
    yield Words(say("Parameters with a correlation near ±1 can stand in for each other."))
    yield _correlation_table(fit)
    if detail.resampled is None:
        yield Words(say("Hougaard's skewness is for least squares, so it is of the pooled curves."))
    else:
        if axes := plots.cloud_axes(fit):
            yield plot(
                say("The bootstrap cloud"),
                partial(plots.cloud, records, fit, detail.resampled, axes),
                say("Each dot is a refit of the {model} curve to resampled data.", model=fit.name),
            )
        yield Words(
            say(
                "Hougaard's skewness says how lopsided each estimate's uncertainty is: up to 0.1 "
                "is negligible, and over 0.15 severe. Where it is severe, estimate ± SE misleads."
            )
        )
    yield _skewness_table([f for f in result.selection.pooled.fits if f.error == fit.error])
    if levelling := [f for f in result.selection.ranking.fits if plots.has_asymptote(f)]:
        yield plot(
            say("The growth coefficient over time"),
            partial(plots.growth_coefficient, records, levelling),
            say(
                "The growth coefficient k(t) is the share of the remaining growth that is made per "
                "unit of time. Von Bertalanffy's curve takes it to be constant."
            ),
        )


def _labels(fit: Fit) -> list[Text]:
    return [p.label(internals(fit).data.units) for p in find_curve(fit.model).parameters]


def _correlation_table(fit: Fit) -> Table:
    columns = [Column("parameter", say("Correlation"), _labels(fit))]
    for label, (name, values) in zip(_labels(fit), fit.correlation.round(3).items(), strict=True):
        columns.append(Column(str(name), label, [number(value) for value in values]))
    return Table("correlations", say("Correlations"), columns, is_worded=True)


def _skewness_table(fits: Sequence[Fit]) -> Table:
    """A row for each curve, with one of its parameters in each cell."""
    rows = [
        [
            say("{label}: {value}", label=label, value=skewness_in_words(skewness) or "–")
            for label, skewness in zip(_labels(fit), fit.skewness, strict=True)
        ]
        for fit in fits
    ]
    columns = [Column("model", say("Model"), [fit.name for fit in fits])]
    for position in range(max(map(len, rows), default=0)):
        cells = [row[position] if position < len(row) else verbatim("") for row in rows]
        columns.append(Column(str(position), say("Parameter {n}", n=position + 1), cells))
    return Table("skewness", say("Skewness"), columns, is_worded=True)


def _ponds(population: Population) -> Iterator[Block]:
    yield plot(
        say("The ponds' own deviations"),
        partial(deviations, population),
        say("The model takes these to scatter normally. Look into a pond that stands far apart."),
    )
