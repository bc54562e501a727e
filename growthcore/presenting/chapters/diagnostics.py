"""The Diagnostics chapter: can the fit be trusted?"""

from collections.abc import Iterator
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.growth.checks import error_verdict, overall, shape_tests
from growthcore.analyses.growth.result import GrowthResult
from growthcore.numerics.population.fitter import population_in
from growthcore.numerics.population.solution import Population
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Parts,
    Plots,
    Sheet,
    Words,
    cautions,
    old_chapter,
    plot,
)
from growthcore.presenting.chapters.fit_tables import correlation_table, skewness_table
from growthcore.presenting.plots import diagnostics as plots
from growthcore.presenting.plots.curves import curves, size_points
from growthcore.presenting.plots.population import deviations
from growthcore.presenting.plots.residuals import residual_points, residuals


def chapter(view: GrowthResult) -> Chapter:
    records, rows, fit, checks = view.records, view.rows, view.fit, view.checks(view.fit)
    excluded = view.calendar.excluded(view.group)

    def curve() -> go.Figure:
        figure = curves(records, rows, [fit], excluded, height=320, clock=view.clock)
        return figure.update_layout(showlegend=False)

    lines = [(c.status.capitalize(), c.topic, f"{c.finding} {c.advice}".strip()) for c in checks]
    table = pd.DataFrame(lines, columns=["Status", "Topic", "Finding"])
    misses = partial(residuals, records, rows, fit, "time", 320)
    lead: list[Block] = [
        Words(overall(fit, checks), "verdict"),
        Sheet("Checklist", table, is_worded=True),
        *cautions(w for w in view.warnings if w.code == "too_warm"),
        Plots(
            {"The curve over the measurements": curve, "Residuals against time": misses},
            (size_points(pd.concat([rows, excluded])), residual_points(rows, fit, "time")),
        ),
    ]
    tabs = {"Shape": _shape, "Spread": _spread, "Parameters": _parameters}
    parts: Parts = {title: partial(part, view) for title, part in tabs.items()}
    if (population := population_in(fit)) and population.mixed.design.by_pond:
        parts["Ponds"] = partial(_ponds, population)
    return old_chapter("Diagnostics" + f", {view.titled('')}" * bool(view.group), lead, parts, "")


def _shape(view: GrowthResult) -> Iterator[Block]:
    good = "A good curve leaves points scattered evenly about zero, with no wave or funnel."
    if population_in(view.fit):
        good += " Each residual is from its own pond's or animal's curve."
    draw = partial(residuals, view.records, view.rows, view.fit, "size")
    yield plot("Residuals against fitted size", draw, good)
    yield from map(Words, shape_tests(view.analysis.diagnosis(view.fit)))


def _spread(view: GrowthResult) -> Iterator[Block]:
    records, fit, diagnosis = view.analysis.records, view.fit, view.analysis.diagnosis(view.fit)
    yield Words(error_verdict(fit, view.answer.under_other_error(fit)))
    figures = {"Normal quantiles": partial(plots.normal_quantiles, diagnosis, view.rows.index)}
    if len(diagnosis.variance_by_time) > 1:
        figures["Scatter at each time"] = partial(plots.scatter_by_time, records, diagnosis)
    yield Plots(
        figures, (), "Under the right error the quantiles are in line, and the SD is level."
    )
    sizes = partial(plots.histogram, view.rows["size"].to_numpy(), records.size_label)
    misses = partial(plots.residual_histogram, records, fit)
    yield Plots({"Histogram of the residuals": misses, "Histogram of the sizes": sizes})


def _parameters(view: GrowthResult) -> Iterator[Block]:
    fit = view.fit
    yield Words("Parameters with a correlation near ±1 can stand in for each other.")
    yield Sheet("Correlations", correlation_table(fit), is_worded=True)
    if view.answer.rows_are_independent:
        if axes := plots.cloud_axes(fit):
            yield plot(
                "The bootstrap cloud",
                lambda: plots.cloud(view.analysis.records, fit, view.resampled(fit), axes),
                f"Each dot is a refit of the {fit.name} curve to resampled data.",
            )
        yield Words(
            "Hougaard's skewness says how lopsided each estimate's uncertainty is: up to 0.1 is "
            "negligible, and over 0.15 severe. Where it is severe, estimate ± SE misleads."
        )
    else:
        yield Words("Hougaard's skewness is for least squares, so it is of the pooled curves.")
    pooled = [each for each in view.answer.pooled.fits if each.error == fit.error]
    yield Sheet("Skewness", skewness_table(pooled), is_worded=True)
    if levelling := [each for each in view.fits if plots.has_asymptote(each)]:
        yield plot(
            "The growth coefficient over time",
            partial(plots.growth_coefficient, view.analysis.records, levelling),
            "The growth coefficient k(t) is the share of the remaining growth that is made per "
            "unit of time. Von Bertalanffy's curve takes it to be constant.",
        )


def _ponds(population: Population) -> Iterator[Block]:
    caption = "The model takes these to scatter normally. Look into a pond that stands far apart."
    yield plot("The ponds' own deviations", partial(deviations, population), caption)
