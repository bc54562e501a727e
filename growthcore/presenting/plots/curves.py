"""Fitted curves over the observations."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.clock.degree_days import DegreeDayRecords
from growthcore.arrays import Floats
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.presenting.plots.observations import add_excluded, measurement_points
from growthcore.presenting.plots.style import (
    BLUE,
    NEUTRAL,
    PALETTE,
    VERMILION,
    bundle,
    group_colours,
    hover,
    literal,
    new_figure,
    point_marker,
    rows_to_draw,
)
from growthcore.records.clock import CALENDAR, Clock
from growthcore.records.records import Records
from growthcore.text import translate

# Mostly Paul Tol's muted and light colours, for the curves after the first seven.
_MODEL_COLOURS = (
    *PALETTE[:7],
    *("#7B6FD0", "#999933", "#6B7A8F", "#CC6677", "#A6761D", "#117733", "#EE8866"),
    *("#AA4499", "#77AADD"),
)


# A seasonal curve needs two points a month to show its waves, up to what a browser draws briskly.
_POINTS_A_YEAR = 24
_MOST_POINTS = 1_500
# The axis ends this many times as high as the data, if a curve would go on above that.
_HEADROOM = 1.25
# More groups than this are drawn as one faint bundle.
_MOST_SEPARATE_LINES = 40
_HIGHLIGHT = VERMILION


def model_colour(model: str) -> str:
    """The colour that a model has in every plot."""
    return _MODEL_COLOURS[list(CURVES).index(model) % len(_MODEL_COLOURS)]


def observed_times(fit: Fit, points: int = 300) -> Floats:
    """Times from the first observation to the last, close enough to show every season."""
    scale = internals(fit).data.scale
    if scale.year and CURVES[fit.model].purpose == "seasons":
        points = max(points, int(_POINTS_A_YEAR * scale.span / scale.year))
    return np.linspace(scale.first, scale.last, min(points, _MOST_POINTS))


def drawn_times(fit: Fit, rows: pd.DataFrame, points: int = 300) -> Floats:
    """Calendar times at which to draw a fit over its rows, whatever clock the fit is on."""
    return np.linspace(rows["time"].min(), rows["time"].max(), len(observed_times(fit, points)))


def line(
    x: Floats, y: Floats, name: str, colour: str, width: float, **options: object
) -> go.Scatter:
    """A named line, which shows its values on hover."""
    return go.Scatter(
        x=x,
        y=y,
        mode="lines",
        name=literal(name),
        line={"color": colour, "width": width},
        hovertemplate=hover(literal(name)),
        **options,
    )


def model_lines(
    fits: Sequence[Fit], xs: Sequence[Floats], ys: Sequence[Floats]
) -> list[go.Scatter]:
    """A line for each fit. The first is the boldest, on top, and first in the legend."""
    lines = []
    for rank, (fit, x, y) in enumerate(zip(fits, xs, ys, strict=True)):
        width = 3.5 if rank == 0 else 1.6
        colour = model_colour(fit.model)
        lines.append(line(x, y, fit.name, colour, width, legendrank=rank, legendgroup=fit.model))
    # Plotly draws later traces over earlier ones.
    return lines[::-1]


def size_points(rows: pd.DataFrame) -> pd.DataFrame:
    """The x and y at which `curves` draws each row, so that rows can be picked."""
    return pd.DataFrame({"x": rows["time"], "y": rows["size"]})


def curves(
    records: Records,
    rows: pd.DataFrame,
    fits: Sequence[Fit],
    excluded: pd.DataFrame,
    under: Sequence[go.Scatter] = (),
    height: int = 400,
    clock: Clock = CALENDAR,
) -> go.Figure:
    """Several models, the boldest first, over the rows that they were fitted to."""
    figure = new_figure(records.time_label, records.size_label, height)
    shown = rows_to_draw(figure, rows)
    figure.add_traces([*under, measurement_points(shown, point_marker(len(shown)))])
    add_excluded(figure, excluded)
    times = [drawn_times(fit, rows) for fit in fits]
    sizes = [fit.predict(clock.read(t)) for fit, t in zip(fits, times, strict=True)]
    figure.add_traces(model_lines(fits, times, sizes))
    figure.update_layout(legend_traceorder="normal")
    # A curve that fits badly must not flatten the data.
    top = _HEADROOM * max(rows["size"].max(), sizes[0].max(), *excluded["size"])
    if max(size.max() for size in sizes) > top:
        figure.update_yaxes(range=(min(0, sizes[0].min()) - top / 40, top))
    return figure


def averaged_line(ranking: Ranking, rows: pd.DataFrame, clock: Clock) -> go.Scatter:
    """The line of the curves averaged by their Akaike weights."""
    times = drawn_times(ranking.best, rows)
    sizes = ranking.predict(clock.read(times))
    return line(times, sizes, translate("Weighted average"), NEUTRAL, 4, line_dash="dot")


def group_curves(
    records: Records,
    fits: Mapping[str, Fit],
    highlight: str | None,
    degree_days: DegreeDayRecords | None = None,
) -> go.Figure:
    """One curve for each group. Beyond a few groups, only the highlighted one shows its points."""
    figure = new_figure(records.time_label, records.size_label, 400)
    groups = records.groups()
    colours = group_colours(groups)
    are_few = len(groups) <= len(PALETTE)

    def curve_of(group: str, points: int) -> tuple[Floats, Floats]:
        times = drawn_times(fits[group], groups[group], points)
        clock = degree_days.clock_for(groups[group]) if degree_days else CALENDAR
        return times, fits[group].predict(clock.read(times))

    def add_curve(group: str, colour: str, width: float, is_listed: bool) -> None:
        trace = line(*curve_of(group, 80), group, colour, width)
        figure.add_trace(trace.update(showlegend=is_listed, legendgroup=literal(group)))

    if are_few:
        _add_points(figure, records.measurements, colours)
    elif highlight is not None:
        _add_points(figure, groups[highlight], {highlight: _HIGHLIGHT})
    add_excluded(figure, records.excluded)

    if are_few:
        for group in fits:
            add_curve(group, colours[group], 3.5 if group == highlight else 2, is_listed=True)
    elif len(fits) <= _MOST_SEPARATE_LINES:
        for group in fits:
            if group != highlight:
                add_curve(group, colours[group], 1.2, is_listed=False)
    else:
        lines = [(group, *curve_of(group, 30)) for group in fits]
        figure.add_trace(bundle(lines, BLUE, 1).update(opacity=0.4))
    if not are_few and highlight is not None and highlight in fits:
        add_curve(highlight, _HIGHLIGHT, 3.5, is_listed=True)
    return figure.update_layout(
        showlegend=True, legend_title_text=literal(records.group_name or "")
    )


def _add_points(figure: go.Figure, rows: pd.DataFrame, colours: Mapping[str, str]) -> None:
    shown = rows_to_draw(figure, rows)
    for group, its_rows in shown.groupby("group", observed=True):
        marker = point_marker(len(shown), colours[str(group)])
        figure.add_trace(measurement_points(its_rows, marker, str(group)).update(showlegend=False))
