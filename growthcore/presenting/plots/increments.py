"""The pictures of the Gulland-Holt page."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.increments import effects
from growthcore.analyses.increments.analysis import IncrementAnalysis
from growthcore.analyses.increments.effects import Scenario
from growthcore.claims import voided
from growthcore.numerics.increments.result import line_of
from growthcore.numerics.increments.terms import is_category
from growthcore.numerics.increments.validation import Validation
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.curves import line
from growthcore.presenting.plots.style import NEUTRAL, PALETTE, dots, literal, new_figure
from growthcore.records.phrases import rate_unit
from growthcore.records.units import Units
from growthcore.text import titled

_METHODS = ("standard", "extended", "forced", "extended forced", "direct K", "Fabens", "repeated")


def _colour(method: str) -> str:
    return PALETTE[_METHODS.index(method)]


def _rate_title(analysis: IncrementAnalysis, what: str = "dL/dt") -> str:
    return f"{what} ({rate_unit(Units(analysis.records.units.time, analysis.scale.unit))})"


def _told_title(analysis: IncrementAnalysis) -> str:
    return titled(analysis.scale.told.noun.capitalize(), analysis.scale.told.size)


def gulland_holt(analysis: IncrementAnalysis) -> go.Figure:
    fit, scale = analysis.shown, analysis.scale
    rows, colour = analysis.line.rows, _colour(fit.method)
    figure = new_figure(titled(f"Mean {scale.noun}", scale.unit), _rate_title(analysis), 390)
    labels = "row " + analysis.table["row"].astype(str) + ", " + analysis.table["series"]
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1})
    adjusted = (
        analysis.line.rate(rows.mean, analysis.line.centre)[0]
        + effects.residuals(analysis.line)["residual"]
    )
    dots(figure, rows.mean, adjusted, labels.iloc[rows.positions])
    if analysis.line.terms:
        figure.update_yaxes(
            title_text=literal(_rate_title(analysis, "dL/dt at average conditions"))
        )
    lengths = np.linspace(rows.mean.min(), rows.mean.max(), 50)
    rate, reach = analysis.line.rate(lengths, analysis.line.centre)
    figure.add_trace(band(lengths, (rate - reach, rate + reach), "95% band", colour, 0.28))
    figure.add_trace(line(lengths, rate, fit.method, colour, 3))
    if "Linf" not in voided(fit.warnings) and fit.K > 0 and fit.Linf < 4 * lengths[-1]:
        beyond = np.array([lengths[-1], fit.Linf])
        figure.add_trace(line(beyond, fit.rate(beyond), "", colour, 2).update(line_dash="dash"))
        mark = "∛W∞" if scale.is_cube_root else "L∞"
        figure.add_scatter(
            x=[fit.Linf],
            y=[0],
            text=[mark],
            mode="markers+text",
            textposition="top center",
            marker={"color": colour, "size": 11, "symbol": "diamond"},
            hovertemplate=f"{mark} %{{x:.4~g}}<extra></extra>",
        )
    return figure.update_layout(showlegend=False)


def implied_curves(analysis: IncrementAnalysis) -> go.Figure:
    table, scale = analysis.table, analysis.scale
    figure = new_figure(analysis.records.time_label, _told_title(analysis), 360)
    ends = pd.DataFrame(
        {
            "time": pd.concat([table["start"], table["start"] + table["dt"]]),
            "size": scale.tell(pd.concat([table["l1"], table["l2"]])),
            "series": pd.concat([table["series"]] * 2),
        }
    ).drop_duplicates()
    dots(figure, ends["time"], ends["size"], ends["series"])
    times = np.linspace(ends["time"].min(), ends["time"].max(), 120)
    for method, fit in (analysis.methods | {analysis.shown.method: analysis.shown}).items():
        sizes = scale.tell(effects.implied_curve(line_of(fit), table, times))
        figure.add_trace(line(times, sizes, method, _colour(method), 2.2))
    return figure


def partial_effect(analysis: IncrementAnalysis, name: str) -> go.Figure:
    fit = analysis.shown
    values, colour = analysis.line.rows.covariates[name], _colour(fit.method)
    rates, fitted = effects.partial_effect(analysis.line, name)
    figure = new_figure(name, _rate_title(analysis, "Adjusted dL/dt"), 270)
    x, rate, reach = (fitted[column].to_numpy() for column in ("value", "rate", "reach"))
    if is_category(values):
        dots(figure, values.astype(str).map(literal), rates)
        errors = {"array": reach, "thickness": 3}
        levels = [literal(level) for level in x]
        figure.add_scatter(x=levels, y=rate, error_y=errors, mode="markers", marker_color=colour)
        figure.update_xaxes(type="category", categoryarray=levels)
    else:
        dots(figure, values, rates)
        figure.add_trace(band(x, (rate - reach, rate + reach), "95% band", colour, 0.28))
        figure.add_trace(line(x, rate, name, colour, 3))
    return figure.update_layout(showlegend=False)


def residuals(analysis: IncrementAnalysis) -> go.Figure:
    table = effects.residuals(analysis.line)
    figure = new_figure(_rate_title(analysis, "Predicted dL/dt"), "Observed − predicted", 320)
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1.5})
    return dots(
        figure, table["predicted"], table["residual"], colour=_colour(analysis.shown.method)
    )


def validation(analysis: IncrementAnalysis, result: Validation) -> go.Figure:
    titles = (_rate_title(analysis, f"{which} dL/dt") for which in ("Observed", "Predicted"))
    figure = new_figure(next(titles), next(titles), 320)
    dots(figure, result.observed, result.predicted, colour=_colour(analysis.shown.method))
    ends = np.array([result.observed.min(), result.observed.max()])
    return figure.add_trace(line(ends, ends, "Perfect", NEUTRAL, 1.5)).update_layout(
        showlegend=False
    )


def relation(x: pd.Series, y: pd.Series, joined: bool) -> go.Figure:
    """One named series against another: a line, or a dot for each label of their index."""
    figure = new_figure(str(x.name), str(y.name), 300)
    if joined:
        figure.add_trace(line(x.to_numpy(), y.to_numpy(), "", _colour("forced"), 3))
    else:
        dots(figure, x, y, x.index.to_series(), PALETTE[0])
    return figure.update_layout(showlegend=False)


def what_if(
    analysis: IncrementAnalysis, scenarios: Mapping[str, Scenario], target: float
) -> go.Figure:
    unit = analysis.records.units.time
    figure = new_figure(f"{unit.capitalize()}s" if unit else "Time", _told_title(analysis), 340)
    figure.add_hline(target, line={"color": NEUTRAL, "width": 1, "dash": "dot"})
    for (name, each), colour in zip(scenarios.items(), (NEUTRAL, PALETTE[1]), strict=False):
        figure.add_trace(
            line(each.elapsed, analysis.scale.tell(each.lengths.clip(0)), name, colour, 3)
        )
    return figure.update_layout(legend={"x": 0.6, "y": 0.05, "bgcolor": "rgba(0, 0, 0, 0)"})
