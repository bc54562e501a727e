"""The Diagnostics chapter: can the fit be trusted?"""

from collections.abc import Iterator
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from growthcore.chapters.blocks import Block, Chapter, Parts, Plots, Sheet, Words, plot
from growthcore.chapters.checklist import error_verdict, overall, shape_tests
from growthcore.chapters.fit_tables import correlation_table, skewness_table
from growthcore.chapters.fit_view import View
from growthcore.plots import diagnostics as plots
from growthcore.plots.curves import curves, size_points
from growthcore.plots.residuals import residual_points, residuals


def chapter(view: View) -> Chapter:
    study, rows, fit, checks = view.study, view.rows, view.fit, view.checks(view.fit)
    excluded = view.analysis.excluded(view.group)

    def curve() -> go.Figure:
        return curves(study, rows, [fit], excluded, height=320).update_layout(showlegend=False)

    lines = [(c.status.capitalize(), c.topic, f"{c.finding} {c.advice}".strip()) for c in checks]
    table = pd.DataFrame(lines, columns=["Status", "Topic", "Finding"])
    misses = partial(residuals, study, rows, fit, "time", 320)
    lead: list[Block] = [
        Words(overall(fit, checks), "verdict"),
        Sheet("Checklist", table, is_worded=True),
        Plots(
            {"The curve over the measurements": curve, "Residuals against time": misses},
            (size_points(pd.concat([rows, excluded])), residual_points(rows, fit, "time")),
        ),
    ]
    tabs = {"Shape": _shape, "Spread": _spread, "Parameters": _parameters}
    parts: Parts = {title: partial(part, view) for title, part in tabs.items()}
    return Chapter("Diagnostics" + f", {view.titled('')}" * bool(view.group), lead, parts, "")


def _shape(view: View) -> Iterator[Block]:
    yield Words("A good curve leaves points scattered evenly about zero, with no wave or funnel.")
    draw = partial(residuals, view.study, view.rows, view.fit, "size")
    yield plot("Residuals against fitted size", draw)
    yield from map(Words, shape_tests(view.analysis.diagnosis(view.fit)))


def _spread(view: View) -> Iterator[Block]:
    study, fit, diagnosis = view.study, view.fit, view.analysis.diagnosis(view.fit)
    yield Words(error_verdict(fit, view.analysis.under_other_error(fit)))
    figures = {"Normal quantiles": partial(plots.normal_quantiles, diagnosis, view.rows.index)}
    if len(diagnosis.variance_by_time) > 1:
        figures["Scatter at each time"] = partial(plots.scatter_by_time, study, diagnosis)
    yield Plots(figures)
    yield Words(
        "Under the right error the quantiles follow their line, and the SD is level.", "aside"
    )
    sizes = partial(plots.histogram, view.rows["size"].to_numpy(), study.size_label)
    misses = partial(plots.residual_histogram, study, fit)
    yield Plots({"Histogram of the residuals": misses, "Histogram of the sizes": sizes})


def _parameters(view: View) -> Iterator[Block]:
    yield Words("Parameters with a correlation near ±1 can stand in for each other.")
    yield Sheet("Correlations", correlation_table(view.fit), is_worded=True)
    levelling = [fit for fit in view.fits if plots.has_asymptote(fit)]
    shown = levelling[0] if levelling else view.fit
    if axes := plots.cloud_axes(shown):
        yield Words(f"Each dot is a refit of the {shown.name} curve to resampled data.")
        yield plot(
            "The bootstrap cloud",
            lambda: plots.cloud(view.study, shown, view.resampled(shown), axes),
        )
    yield Words(
        "Hougaard's skewness says how lopsided each estimate's uncertainty is: up to 0.1 is "
        "negligible, and over 0.15 severe. Where it is severe, estimate ± SE misleads."
    )
    yield Sheet("Skewness", skewness_table(view.ranking), is_worded=True)
    if levelling:
        yield Words(
            "The growth coefficient k(t) is the share of the remaining growth that is made per "
            "unit of time. Von Bertalanffy's curve takes it to be constant."
        )
        draw = partial(plots.growth_coefficient, view.study, levelling)
        yield plot("The growth coefficient over time", draw)
