"""The plots behind the checklist."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from scipy.special import ndtri

from growthcore.arrays import Floats
from growthcore.claims import asymptote_in_doubt
from growthcore.models import find_curve
from growthcore.numerics.fitting.bootstrap import Bootstrap
from growthcore.numerics.fitting.diagnosis import Diagnosis
from growthcore.numerics.fitting.fit import Fit
from growthcore.presenting.plots.drawn_curves import model_colour, observed_times
from growthcore.presenting.plots.residuals import is_in_percent, residual_label, shown_residuals
from growthcore.presenting.plots.style import (
    MAX_POINTS,
    NEUTRAL,
    hover,
    hover_with_row,
    line,
    new_figure,
    note,
    point_marker,
    row_id_options,
)
from growthcore.records.phrases import time_unit_name
from growthcore.records.records import Records
from growthcore.text import say, titled, translate

_HEIGHT = 280
# Of very many residuals, this many in each tail are drawn, and this many of the rest.
_TAIL = 200
_MIDDLE = 1_000
# A histogram has the root of its count in bars: enough for a shape, and each wide enough to see.
_FEWEST_BARS = 5
_MOST_BARS = 50
# Values that differ by less than this share are the same, but for rounding.
_ROUNDING = 1e-12
# Values that span more than this factor are drawn on a log scale.
_WIDE_SPAN = 20
# Within this share of the asymptote, both parts of k(t)'s ratio are only rounding.
_AT_ASYMPTOTE = 1e-9


def normal_quantiles(diagnosis: Diagnosis, rows: pd.Index) -> go.Figure:
    """The residuals in order, against where a normal scatter would put them."""
    figure = new_figure(say("Expected of a normal scatter"), say("Studentised residual"), _HEIGHT)
    order = np.argsort(diagnosis.studentised)
    n = len(rows)
    ranks = np.arange(n)
    if n > MAX_POINTS:
        middle = np.linspace(_TAIL, n - _TAIL - 1, _MIDDLE).astype(int)
        ranks = np.concatenate([ranks[:_TAIL], middle, ranks[-_TAIL:]])
        note(figure, say("Showing both tails and a spread of the rest, of {n} points", n=n))
    # Blom's plotting positions, for ranks that start at 0.
    expected = ndtri((ranks + 0.625) / (n + 0.25))
    figure.add_trace(line(expected[[0, -1]], expected[[0, -1]], say("Normal"), NEUTRAL, 1.5))
    figure.add_scatter(
        x=expected,
        y=diagnosis.studentised[order[ranks]],
        **row_id_options(rows[order[ranks]]),
        mode="markers",
        marker=point_marker(len(ranks), model_colour(diagnosis.fit.model)),
        hovertemplate=hover_with_row(),
    )
    return figure.update_layout(showlegend=False)


def scatter_by_time(records: Records, diagnosis: Diagnosis) -> go.Figure:
    """The SD of the residuals at each time, beside the constant one that the fit assumes."""
    fit = diagnosis.fit
    table = diagnosis.variance_by_time
    scale = say("log scale") if fit.error == "multiplicative" else records.units.size
    figure = new_figure(records.time_label, titled(say("SD"), scale), _HEIGHT)
    figure.add_hline(fit.residual_variance**0.5, line={"color": NEUTRAL, "width": 1.5})
    figure.add_scatter(
        x=table["time"].to_numpy(),
        y=table["sd"].to_numpy(),
        customdata=table["n"].to_numpy(),
        mode="lines+markers",
        line_color=model_colour(fit.model),
        hovertemplate=hover(translate("Rows: {n}", n="%{customdata}")),
    )
    return figure.update_yaxes(rangemode="tozero")


def histogram(values: Floats, title: str, colour: str = NEUTRAL) -> go.Figure:
    """A histogram. It is counted here, so that the browser is sent bars and not rows."""
    figure = new_figure(title, say("Measurements"), _HEIGHT)
    if np.ptp(values) <= _ROUNDING * np.abs(values).max():
        values = values.round(9)  # numpy cannot split a range that is only rounding.
    bars = int(np.clip(np.sqrt(len(values)), _FEWEST_BARS, _MOST_BARS))
    counts, edges = np.histogram(values, bars)
    figure.add_bar(
        x=(edges[1:] + edges[:-1]) / 2,
        y=counts,
        marker_color=colour,
        hovertemplate=hover(y="", x=":.3~r"),
    )
    return figure.update_layout(bargap=0.05)


def residual_histogram(records: Records, fit: Fit) -> go.Figure:
    """A histogram of the fit's residuals."""
    in_percent = is_in_percent(fit)
    label = residual_label(records, in_percent)
    return histogram(shown_residuals(fit, in_percent), label, model_colour(fit.model))


def cloud_axes(fit: Fit) -> tuple[str, str] | None:
    """The two parameters to draw the bootstrap cloud of, or None if only one was estimated.

    They are the maximum and the rate that trades off against it, or else the most correlated pair.
    """
    free = [p for p in find_curve(fit.model).parameters if p.name not in fit.fixed]
    rates = [p.name for p in free if p.role == "rate"]
    if rates and free[0].name == find_curve(fit.model).asymptote:
        return rates[0], free[0].name
    strengths = fit.correlation.abs().fillna(0)
    pairs = [(b.name, a.name) for i, a in enumerate(free) for b in free[i + 1 :]]
    return max(pairs, key=lambda pair: strengths[pair[0]][pair[1]], default=None)


def cloud(records: Records, fit: Fit, resampled: Bootstrap, axes: tuple[str, str]) -> go.Figure:
    """Two parameters of each resample. Those that ran off cannot be drawn, and are counted."""
    titles = {p.name: p.title(records.units) for p in find_curve(fit.model).parameters}
    x_name, y_name = axes
    figure = new_figure(titles[x_name], titles[y_name], _HEIGHT + 40)
    draws = resampled.params[list(axes)]
    drawn = draws[np.isfinite(draws.to_numpy()).all(axis=1)]
    if len(drawn) < len(draws):
        note(
            figure,
            say(
                "{n} of {total} resamples run off to infinity",
                n=len(draws) - len(drawn),
                total=len(draws),
            ),
        )
    x, y = drawn[x_name].to_numpy(), drawn[y_name].to_numpy()
    # A cloud is denser than other plots, so it gets the marker for twice as many points.
    marker = point_marker(2 * len(drawn), model_colour(fit.model))
    figure.add_scatter(x=x, y=y, mode="markers", marker=marker, hovertemplate=hover())
    figure.add_scatter(
        x=[fit.params[x_name]],
        y=[fit.params[y_name]],
        mode="markers",
        marker={"symbol": "cross", "size": 13, "color": "white", "line_width": 1.5},
        hovertemplate=hover(translate("Estimate")),
    )
    if len(y) and 0 < _WIDE_SPAN * y.min() < y.max():
        figure.update_yaxes(type="log")
    return figure.update_layout(showlegend=False)


def has_asymptote(fit: Fit) -> bool:
    """Whether the fit has an asymptote that the data supports."""
    if asymptote_in_doubt(fit.warnings):
        return False
    return math.isfinite(_asymptote(fit))


def _asymptote(fit: Fit) -> float:
    name = find_curve(fit.model).asymptote
    return float(fit.params[name]) if name else math.nan


def growth_coefficient(records: Records, fits: list[Fit]) -> go.Figure:
    """Porch's k(t) = (dy/dt)/(Linf − y), which is constant for von Bertalanffy's curve."""
    title = say("k(t) (per {time_unit})", time_unit=time_unit_name(records.units.time))
    figure = new_figure(records.time_label, title, _HEIGHT + 40)
    for fit in fits:
        t = observed_times(fit)
        room = _asymptote(fit) - fit.predict(t)
        k = fit.rate(t) / np.where(room > _AT_ASYMPTOTE * _asymptote(fit), room, np.nan)
        figure.add_trace(line(t, k, fit.name, model_colour(fit.model), 2))
    return figure.update_layout(showlegend=True, yaxis_rangemode="tozero")
