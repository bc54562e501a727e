"""What a curve leaves unexplained."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.arrays import Floats
from growthcore.numerics.fitting.fit import Fit
from growthcore.presenting.plots.drawn_curves import DrawnCurve, lines_of, model_colour
from growthcore.presenting.plots.style import (
    NEUTRAL,
    evenly_picked,
    explain,
    hover_with_row,
    line,
    new_figure,
    point_marker,
    row_id_options,
    rows_to_draw,
)
from growthcore.records.records import Records
from growthcore.text import Text, quoted, say, titled, translate

_FITTED = {"length": say("Fitted length"), "weight": say("Fitted weight"), None: say("Fitted size")}
# With more points than this a wave is hard to see, so a line is drawn through their averages.
_CROWDED = 40
# That line averages at most this many stretches, each of at least this many points.
_MOST_STRETCHES = 20
_FEWEST_IN_A_STRETCH = 8
# A small plot is black with more points than this.
_MOST_IN_A_SMALL_PLOT = 600


def residual_label(records: Records, in_percent: bool) -> Text:
    """The title of an axis of residuals."""
    return titled(say("Residual"), "%" if in_percent else records.units.size)


def is_in_percent(fit: Fit) -> bool:
    """Where scatter grows with size, residuals are shown as a percentage of the fitted size."""
    return fit.error == "multiplicative"


def shown_residuals(fit: Fit, in_percent: bool) -> Floats:
    """Each row's distance from the curve, in the unit of size or as a percentage."""
    if fit.error == "multiplicative":
        shares = np.expm1(fit.residuals)
        return 100 * shares if in_percent else shares * fit.fitted
    return 100 * fit.residuals / fit.fitted if in_percent else fit.residuals


def residual_points(rows: pd.DataFrame, fit: Fit, against: Literal["time", "size"]) -> pd.DataFrame:
    """The x and y at which `residuals` draws each row, so that rows can be picked."""
    x = rows["time"].to_numpy() if against == "time" else fit.fitted
    return pd.DataFrame({"x": x, "y": shown_residuals(fit, is_in_percent(fit))}, rows.index)


def residuals(
    records: Records,
    rows: pd.DataFrame,
    fit: Fit,
    against: Literal["time", "size"],
    height: int = 300,
) -> go.Figure:
    """Each row's residual, with a line through their averages where there are many."""
    fitted_label = titled(_FITTED[records.units.kind], records.units.size)
    x_title = records.time_label if against == "time" else fitted_label
    figure = new_figure(x_title, residual_label(records, is_in_percent(fit)), height)
    table = residual_points(rows, fit, against)
    is_crowded = len(table) > _CROWDED
    colour = model_colour(fit.model)
    _add_points(figure, rows_to_draw(figure, table), NEUTRAL if is_crowded else colour)
    if is_crowded:
        x, y = _averages(table["x"].to_numpy(), table["y"].to_numpy())
        figure.add_trace(line(x, y, translate("Average"), colour, 2.5))
        explain(figure, say("The line joins their averages."))
    return figure.update_layout(showlegend=False)


def residuals_of_each(records: Records, curves: Sequence[DrawnCurve], height: int) -> go.Figure:
    """A line through each curve's average residuals, over the boldest curve's own."""
    in_percent = all(is_in_percent(curve.fit) for curve in curves)
    figure = new_figure(records.time_label, residual_label(records, in_percent), height)

    def points_of(curve: DrawnCurve) -> tuple[Floats, Floats]:
        return curve.rows["time"].to_numpy(), shown_residuals(curve.fit, in_percent)

    boldest = max(curves, key=lambda curve: curve.width)
    x, y = points_of(boldest)
    table = pd.DataFrame({"x": x, "y": y}, boldest.rows.index)
    _add_points(figure, table.iloc[evenly_picked(len(table), _MOST_IN_A_SMALL_PLOT)], NEUTRAL)
    figure.update_traces(marker={"size": 4, "opacity": 0.35}, legendgroup=boldest.legend_group)
    about = say(
        "Lines join the average residuals, and the points are the residuals of {curve}.",
        curve=quoted(boldest.name),
    )
    explain(figure, about)
    return figure.add_traces(lines_of(curves, lambda curve, _times: _averages(*points_of(curve))))


def _add_points(figure: go.Figure, table: pd.DataFrame, colour: str) -> None:
    zero = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 0, "y1": 0}
    figure.add_shape(**zero, line={"color": NEUTRAL, "width": 1.5}, layer="below")
    figure.add_scatter(
        x=table["x"].to_numpy(),
        y=table["y"].to_numpy(),
        **row_id_options(table.index),
        mode="markers",
        marker=point_marker(len(table), colour),
        hovertemplate=hover_with_row(),
    )


def _averages(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The mean at each x. If there are many, neighbours are averaged together."""
    values, position = np.unique(x, return_inverse=True)
    if len(values) > _MOST_STRETCHES and len(x) > _CROWDED:
        stretches = min(_MOST_STRETCHES, len(x) // _FEWEST_IN_A_STRETCH)
        edges = np.quantile(x, np.arange(1, stretches) / stretches)
        _, position = np.unique(np.searchsorted(edges, x), return_inverse=True)
    counts = np.bincount(position)
    return np.bincount(position, x) / counts, np.bincount(position, y) / counts
