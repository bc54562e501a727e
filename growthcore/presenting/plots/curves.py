"""Fitted curves over the observations."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.clock import DegreeDayFit
from growthcore.arrays import Floats
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.presenting.plots.observations import add_excluded, measured
from growthcore.presenting.plots.style import (
    NEUTRAL,
    PALETTE,
    bundle,
    group_colours,
    literal,
    new_figure,
    point_marker,
    thinned,
)
from growthcore.records.clock import CALENDAR, Clock
from growthcore.records.records import Records

# Mostly Paul Tol's muted and light colours, for the curves after the first seven.
_MODEL_COLOURS = (
    *PALETTE[:7],
    *("#7B6FD0", "#999933", "#6B7A8F", "#CC6677", "#A6761D", "#117733", "#EE8866"),
    *("#AA4499", "#77AADD"),
)


def model_colour(model: str) -> str:
    return _MODEL_COLOURS[list(CURVES).index(model) % len(_MODEL_COLOURS)]


def observed_times(fit: Fit, points: int = 300) -> Floats:
    """Times from the first observation to the last, close enough to show every season."""
    frame = internals(fit).data.frame
    years = frame.span / frame.year if frame.year and "seasonal" in fit.model else 0
    return np.linspace(frame.first, frame.last, min(max(points, int(24 * years)), 1500))


def drawn_times(fit: Fit, rows: pd.DataFrame, points: int = 300) -> Floats:
    """As many, on the calendar of the rows, whatever clock the fit is on."""
    return np.linspace(rows["time"].min(), rows["time"].max(), len(observed_times(fit, points)))


def line(
    x: Floats, y: Floats, name: str, colour: str, width: float, **options: object
) -> go.Scatter:
    return go.Scatter(
        x=x,
        y=y,
        mode="lines",
        name=literal(name),
        line={"color": colour, "width": width},
        hovertemplate=f"%{{y:.4~g}} at %{{x:.4~g}}<extra>{literal(name)}</extra>",
        **options,
    )


def model_lines(
    fits: Sequence[Fit], xs: Sequence[Floats], ys: Sequence[Floats]
) -> list[go.Scatter]:
    """A line for each fit. The first is the boldest, on top, and first in the legend."""
    return [
        line(x, y, fit.name, model_colour(fit.model), 1.6 if rank else 3.5).update(
            legendrank=rank, legendgroup=fit.model
        )
        for rank, (fit, x, y) in enumerate(zip(fits, xs, ys, strict=True))
    ][::-1]


def size_points(rows: pd.DataFrame) -> pd.DataFrame:
    """Where `curves` puts each row."""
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
    shown = thinned(figure, rows)
    figure.add_traces([*under, measured(shown, point_marker(len(shown)))])
    add_excluded(figure, excluded)
    times = [drawn_times(fit, rows) for fit in fits]
    sizes = [fit.predict(clock.read(t)) for fit, t in zip(fits, times, strict=True)]
    figure.add_traces(model_lines(fits, times, sizes))
    figure.update_layout(legend_traceorder="normal")
    # A curve that fits badly must not flatten the data.
    top = 1.25 * max(rows["size"].max(), sizes[0].max(), *excluded["size"])
    if max(size.max() for size in sizes) > top:
        figure.update_yaxes(range=(min(0, sizes[0].min()) - top / 40, top))
    return figure


def averaged(ranking: Ranking, rows: pd.DataFrame, clock: Clock) -> go.Scatter:
    """The curves, averaged by Akaike weight."""
    t = drawn_times(ranking.best, rows)
    sizes = ranking.predict(clock.read(t))
    return line(t, sizes, "Weighted average", NEUTRAL, 4).update(line_dash="dot")


def group_curves(
    records: Records,
    fits: Mapping[str, Fit],
    highlight: str | None,
    thermal: DegreeDayFit | None = None,
) -> go.Figure:
    """One curve for each group. Beyond a few groups, only the highlighted one shows its points."""
    figure = new_figure(records.time_label, records.size_label, 400)
    groups = records.groups()

    def points(group: str, how_many: int) -> tuple[Floats, Floats]:
        t = drawn_times(fits[group], groups[group], how_many)
        return t, fits[group].predict(thermal.clock(group).read(t) if thermal else t)

    colours, few = group_colours(groups), len(groups) <= len(PALETTE)
    if few or highlight is not None:
        shown = thinned(figure, records.measurements if few else groups[str(highlight)])
        for group, rows in shown.groupby("group", observed=True):
            marker = point_marker(len(shown), colours[str(group)] if few else PALETTE[3])
            figure.add_trace(measured(rows, marker, str(group)).update(showlegend=False))
    add_excluded(figure, records.excluded)
    if len(fits) > 40:
        lines = [(group, *points(group, 30)) for group in fits]
        figure.add_trace(bundle(lines, PALETTE[0], 1).update(opacity=0.4))
        fits = {group: fit for group, fit in fits.items() if group == highlight}
    for group in sorted(fits, key=lambda group: not few and group == highlight):
        bold = group == highlight
        colour = PALETTE[3] if bold and not few else colours[group]
        width = 3.5 if bold else 2 if few else 1.2
        options = {"showlegend": few or bold, "legendgroup": literal(group)}
        t, sizes = points(group, 80)
        figure.add_trace(line(t, sizes, group, colour, width, **options))
    figure.update_layout(showlegend=True, legend_title_text=literal(records.group_name or ""))
    return figure
