"""Fitted curves over the observations."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.presenting.plots.drawn_curves import DrawnCurve, lines_of
from growthcore.presenting.plots.observations import add_excluded, measurement_points
from growthcore.presenting.plots.style import explain, new_figure, point_marker, rows_to_draw
from growthcore.records.records import Records
from growthcore.text import quoted, say

# The axis ends this many times as high as the data, if a curve would go on above that.
_HEADROOM = 1.25


def size_points(rows: pd.DataFrame) -> pd.DataFrame:
    """The x and y at which `model_curves` draws each row, so that rows can be picked."""
    return pd.DataFrame({"x": rows["time"], "y": rows["size"]})


def model_curves(
    records: Records,
    curves: Sequence[DrawnCurve],
    excluded: pd.DataFrame,
    under: Sequence[go.Scatter] = (),
    height: int = 400,
) -> go.Figure:
    """Several models, the boldest first, over the rows that they were fitted to."""
    figure = new_figure(records.time_label, records.size_label, height)
    rows = curves[0].rows
    shown = rows_to_draw(figure, rows)
    figure.add_traces([*under, measurement_points(shown, point_marker(len(shown)))])
    add_excluded(figure, excluded)
    lines = _size_lines(curves)
    figure.add_traces(lines)
    if "group" in rows and rows["group"].nunique() == 1 < records.measurements["group"].nunique():
        explain(figure, say("Only {group} is shown.", group=quoted(str(rows["group"].iloc[0]))))
    if len(curves) == 1:
        explain(figure, say("The line is the {model} curve.", model=curves[0].name))
    # A curve that fits badly must not flatten the data.
    boldest = lines[-1].y
    top = _HEADROOM * max(rows["size"].max(), boldest.max(), *excluded["size"])
    if max(np.max(line.y) for line in lines) > top:
        figure.update_yaxes(range=(min(0, boldest.min()) - top / 40, top))
    return figure


def group_curves(
    records: Records, curves: Sequence[DrawnCurve], colours: Mapping[str, str], height: int
) -> go.Figure:
    """One curve for each group, over the points of those groups that have one of `colours`."""
    figure = new_figure(records.time_label, records.size_label, height)
    rows = records.measurements
    shown = rows_to_draw(figure, rows[rows["group"].isin(list(colours))])
    for group, its_rows in shown.groupby("group", observed=True):
        marker = point_marker(len(shown), colours[str(group)])
        figure.add_trace(measurement_points(its_rows, marker, str(group)).update(showlegend=False))
    add_excluded(figure, records.excluded)
    models = {curve.fit.name for curve in curves}
    if len(models) == 1:
        explain(figure, say("Each line is a {model} curve.", model=models.pop()))
    else:
        for curve in (curve for curve in curves if curve.is_listed):
            blanks = {"group": quoted(curve.name), "model": curve.fit.name}
            explain(figure, say("The line of {group} is the {model} curve.", **blanks))
    return figure.add_traces(_size_lines(curves))


def _size_lines(curves: Sequence[DrawnCurve]) -> list[go.Scatter]:
    return lines_of(curves, lambda curve, times: (times, curve.sizes(times)))
