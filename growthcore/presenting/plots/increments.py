"""The plots of the Gulland-Holt page."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.increments import effects
from growthcore.analyses.increments.effects import Scenario
from growthcore.analyses.increments.result import IncrementResult
from growthcore.analyses.increments.scale import Scale
from growthcore.analyses.increments.validation import Validation
from growthcore.claims import voided
from growthcore.numerics.increments.result import IncrementFit, Method, line_of
from growthcore.numerics.increments.terms import is_category
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.style import (
    BLUE,
    NEUTRAL,
    ORANGE,
    PALETTE,
    dots,
    explain,
    group_colours,
    line,
    literal,
    new_figure,
)
from growthcore.records.phrases import size_label, time_unit_plural
from growthcore.records.rates import Rates
from growthcore.text import Text, render, say, titled, translate

METHOD_NAMES: dict[Method, Text] = {
    "standard": say("standard"),
    "extended": say("extended"),
    "forced": say("forced"),
    "extended forced": say("extended forced"),
    "direct K": say("direct K"),
    "Fabens": say("Fabens"),
    "repeated": say("repeated"),
    "extended Fabens": say("extended Fabens"),
}
"""Their order here gives each method its colour."""

# A maximum more than this many times the largest length would squeeze the points into a corner.
_FURTHEST_MAXIMUM_DRAWN = 4
_BAND_OPACITY = 0.28


def _colour(method: Method) -> str:
    return PALETTE[list(METHOD_NAMES).index(method)]


def rate_title(scale: Scale, rates: Rates, label: Text) -> Text:
    """A label with the unit of dL/dt."""
    return titled(label, rates.unit(scale.unit))


def _size_title(result: IncrementResult) -> Text:
    return titled(size_label(result.scale.shown_units), result.scale.shown_units.size)


def mean_length_title(scale: Scale) -> Text:
    """The label of the Gulland-Holt plot's x axis."""
    if scale.is_cube_root:
        return titled(say("Mean cube root of weight"), scale.unit)
    return titled(say("Mean length") if scale.shown_units.kind else say("Mean size"), scale.unit)


def gulland_holt(result: IncrementResult, rates: Rates) -> go.Figure:
    """Each increment's rate against its mean length, with the answer's line and each group's."""
    fit = result.answer
    fitted = result.line
    rows = fitted.rows
    colour = _colour_of_the_answer(result)
    rate_label = say("Growth in average conditions") if fitted.terms else say("Growth rate")
    figure = new_figure(
        mean_length_title(result.scale), rate_title(result.scale, rates, rate_label), 340
    )
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1})
    _add_the_increments(figure, result, rates)

    lengths = np.linspace(rows.mean_length.min(), rows.mean_length.max(), 50)
    rate = fitted.rate(lengths, fitted.centre) * rates.factor
    reach = fitted.reach(fitted.design(lengths, fitted.centre)) * rates.factor
    limits = (rate - reach, rate + reach)
    figure.add_trace(band(lengths, limits, translate("95% band"), colour, _BAND_OPACITY))
    explain(
        figure, say("Each point is one growth increment. The shading is the line's 95% interval.")
    )
    is_quotable = "Linf" not in voided(fit.warnings) and fit.K > 0
    if is_quotable and fit.Linf < _FURTHEST_MAXIMUM_DRAWN * lengths[-1]:
        _add_the_maximum(figure, result, rates, lengths[-1])
    figure.update_traces(showlegend=False)

    name = say("All together") if result.by_group else METHOD_NAMES[fit.method]
    figure.add_trace(line(lengths, rate, name, colour, 3))
    colours = group_colours(result.records.groups())
    for group, its_fit in result.by_group.items():
        _add_a_line(figure, its_fit, rates, group, colours[group])
    return figure.update_layout(showlegend=bool(result.by_group))


def _colour_of_the_answer(result: IncrementResult) -> str:
    """Where there are groups, the colours are theirs."""
    return NEUTRAL if result.by_group else _colour(result.answer.method)


def _add_the_increments(figure: go.Figure, result: IncrementResult, rates: Rates) -> None:
    """Draw a dot for each increment, in its group's colour if the groups have lines."""
    fitted = result.line
    lengths = fitted.rows.mean_length
    gains = (fitted.rate(lengths, fitted.centre) + effects.residuals(fitted)) * rates.factor
    steps = result.steps.table.iloc[fitted.rows.positions]
    # The label is translated once and filled in for each point, since there may be thousands.
    label = translate("row {row}, {series}")
    names = zip(steps["row"], steps["series"], strict=True)
    labels = pd.Series([label.format(row=row, series=render(str(series))) for row, series in names])
    if not result.by_group:
        dots(figure, lengths, gains, labels)
        return
    groups = result.steps.labels["group"].to_numpy()[fitted.rows.positions]
    for group, colour in group_colours(result.records.groups()).items():
        is_its = groups == group
        its_labels = labels[is_its].reset_index(drop=True)
        dots(figure, lengths[is_its], gains[is_its], its_labels, colour)


def _add_a_line(figure: go.Figure, fit: IncrementFit, rates: Rates, name: str, colour: str) -> None:
    """Draw a fit over the lengths that it was made from."""
    lengths = line_of(fit).rows.mean_length
    ends = np.array([lengths.min(), lengths.max()])
    figure.add_trace(line(ends, fit.rate(ends) * rates.factor, name, colour, 2.2))


def groups_compared(result: IncrementComparison, rates: Rates) -> go.Figure:
    """Each group's increments, with its own line by Fabens's method."""
    scale = result.scale
    y_title = rate_title(scale, rates, say("Growth rate"))
    figure = new_figure(mean_length_title(scale), y_title, 380)
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1})
    colours = group_colours(result.fits)
    for group, fit in result.fits.items():
        fitted = line_of(fit)
        gains = fitted.observed_rates * rates.factor
        dots(figure, fitted.rows.mean_length, gains, colour=colours[group])
    figure.update_traces(showlegend=False)
    for group, fit in result.fits.items():
        _add_a_line(figure, fit, rates, group, colours[group])
    return figure


def _add_the_maximum(
    figure: go.Figure, result: IncrementResult, rates: Rates, largest: float
) -> None:
    """Carry the line on, dashed, to where growth stops."""
    fit = result.answer
    colour = _colour_of_the_answer(result)
    beyond = np.array([largest, fit.Linf])
    gains = fit.rate(beyond) * rates.factor
    figure.add_trace(line(beyond, gains, "", colour, 2).update(line_dash="dash"))
    symbol = "∛W∞" if result.scale.is_cube_root else "L∞"
    figure.add_scatter(
        x=[fit.Linf],
        y=[0],
        text=[symbol],
        mode="markers+text",
        textposition="top center",
        marker={"color": colour, "size": 11, "symbol": "diamond"},
        hovertemplate=f"{symbol} %{{x:.4~r}}<extra></extra>",
    )


def implied_curves(result: IncrementResult) -> go.Figure:
    """The growth curve that each method implies, over the sizes at the samplings."""
    steps = result.steps.table
    scale = result.scale
    figure = new_figure(result.records.time_label, _size_title(result), 360)
    samplings = pd.DataFrame(
        {
            "time": pd.concat([steps["start"], steps["start"] + steps["dt"]]),
            "size": scale.to_shown(pd.concat([steps["l1"], steps["l2"]])),
            "series": pd.concat([steps["series"], steps["series"]]),
        }
    ).drop_duplicates()
    dots(figure, samplings["time"], samplings["size"], samplings["series"])
    times = np.linspace(samplings["time"].min(), samplings["time"].max(), 120)
    for method, fit in (result.methods | {result.answer.method: result.answer}).items():
        sizes = scale.to_shown(effects.implied_curve(line_of(fit), steps, times))
        figure.add_trace(line(times, sizes, METHOD_NAMES[method], _colour(method), 2.2))
    return figure


def partial_effect(result: IncrementResult, rates: Rates, name: str) -> go.Figure:
    """The growth rate against one condition, with all else held at its mean."""
    values = result.line.rows.covariates[name]
    colour = _colour(result.answer.method)
    adjusted, fitted = effects.partial_effect(result.line, name)
    figure = new_figure(name, rate_title(result.scale, rates, say("Adjusted dL/dt")), 270)
    x = fitted["value"].to_numpy()
    rate, reach = (fitted[column].to_numpy() * rates.factor for column in ("rate", "reach"))
    adjusted = adjusted * rates.factor
    if is_category(values):
        dots(figure, values.astype(str).map(literal), adjusted)
        levels = [literal(level) for level in x]
        bars = {"array": reach, "thickness": 3}
        figure.add_scatter(x=levels, y=rate, error_y=bars, mode="markers", marker_color=colour)
        figure.update_xaxes(type="category", categoryarray=levels)
    else:
        dots(figure, values, adjusted)
        limits = (rate - reach, rate + reach)
        figure.add_trace(band(x, limits, translate("95% band"), colour, _BAND_OPACITY))
        figure.add_trace(line(x, rate, name, colour, 3))
    return figure.update_layout(showlegend=False)


def residuals(result: IncrementResult, rates: Rates) -> go.Figure:
    """The line's residuals against the rates that it predicts."""
    fitted = result.line
    x_title = rate_title(result.scale, rates, say("Predicted dL/dt"))
    figure = new_figure(x_title, rate_title(result.scale, rates, say("Residual")), 320)
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1.5})
    predicted = fitted.rate(fitted.rows.mean_length, fitted.x) * rates.factor
    misses = effects.residuals(fitted) * rates.factor
    return dots(figure, predicted, misses, colour=_colour(result.answer.method))


def validation(result: IncrementResult, rates: Rates, unseen: Validation) -> go.Figure:
    """The predicted rates of unseen increments, against those observed."""
    x_title = rate_title(result.scale, rates, say("Observed dL/dt"))
    figure = new_figure(x_title, rate_title(result.scale, rates, say("Predicted dL/dt")), 320)
    observed, predicted = unseen.observed * rates.factor, unseen.predicted * rates.factor
    dots(figure, observed, predicted, colour=_colour(result.answer.method))
    ends = np.array([observed.min(), observed.max()])
    figure.add_trace(line(ends, ends, translate("Perfect"), NEUTRAL, 1.5))
    return figure.update_layout(showlegend=False)


def against_maximum(estimates: pd.DataFrame, name: str, titles: Mapping[str, Text]) -> go.Figure:
    """How K or the index changes with the maximum that is assumed."""
    figure = new_figure(titles["Linf"], titles[name], 300)
    x, y = estimates["Linf"].to_numpy(), estimates[name].to_numpy()
    return figure.add_trace(line(x, y, "", _colour("forced"), 3)).update_layout(showlegend=False)


def yields(ponds: pd.DataFrame, x_title: Text, y_title: Text) -> go.Figure:
    """A dot for each pond: its yield against its predicted growth."""
    figure = new_figure(x_title, y_title, 300)
    return dots(figure, ponds["predicted"], ponds["yield"], ponds.index.to_series(), BLUE)


def what_if(
    result: IncrementResult, average: Scenario, chosen: Scenario, target: float
) -> go.Figure:
    """Growth under average conditions and under the user's, with the target size."""
    unit = result.records.units.time
    x_title = titled(say("Time"), time_unit_plural(unit) if unit else None)
    figure = new_figure(x_title, _size_title(result), 340)
    figure.add_hline(target, line={"color": NEUTRAL, "width": 1, "dash": "dot"})
    for scenario, name, colour in (
        (average, translate("Average conditions"), NEUTRAL),
        (chosen, translate("Your conditions"), ORANGE),
    ):
        sizes = result.scale.to_shown(scenario.lengths.clip(0))
        figure.add_trace(line(scenario.elapsed, sizes, name, colour, 3))
    return figure
