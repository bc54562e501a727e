"""The measurements, before any curve is fitted."""

from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go

from growthcore.presenting.plots.style import (
    MAX_POINTS,
    NEUTRAL,
    PALETTE,
    SYMBOLS,
    bundle,
    group_colours,
    identified,
    literal,
    new_figure,
    point_marker,
    thinned,
)
from growthcore.records.records import Records

_MOST_GROUPS_DRAWN = 40
_MOST_TIMES_JOINED = 60
_MOST_IN_A_THUMBNAIL = 1_500


def observations(records: Records, highlight: str | None = None, height: int = 420) -> go.Figure:
    """Size against time, with a line through each group's means. `highlight` greys the others."""
    figure = new_figure(records.time_label, records.size_label, height)
    shown = thinned(figure, records.measurements)
    groups = records.groups()
    if not groups or len(groups) > _MOST_GROUPS_DRAWN:
        colour = PALETTE[0] if highlight is None else NEUTRAL
        figure.add_trace(measured(shown, point_marker(len(shown), colour)))
        if groups and len(shown) == len(records.measurements):
            means = shown.groupby(["group", "time"], observed=True)["size"].mean().reset_index()
            each = means.groupby("group", observed=True)
            lines = ((str(name), rows["time"], rows["size"]) for name, rows in each)
            figure.add_trace(bundle(lines, colour, 1).update(opacity=0.4))
    else:
        _add_groups(figure, groups, shown, highlight)
    if highlight is not None:
        rows = groups[highlight]
        figure.add_trace(_means(rows, highlight, PALETTE[3], width=3))
        on_top = shown[shown["group"] == highlight]
        figure.add_trace(measured(on_top, point_marker(len(on_top), PALETTE[3]), highlight))
    add_excluded(figure, records.excluded)
    figure.update_layout(
        showlegend=0 < len(groups) <= len(PALETTE) and highlight is None,
        legend_title_text=literal(records.group_name or ""),
    )
    return figure


def thumbnail(records: Records) -> go.Figure:
    """Small enough to stand beside those of a file's other readings."""
    rows = records.measurements
    few = replace(records, measurements=rows.iloc[:: -(-len(rows) // _MOST_IN_A_THUMBNAIL)])
    figure = observations(few, height=190)
    return figure.update_layout(showlegend=False, margin_t=4, hovermode=False)


def _add_groups(
    figure: go.Figure, groups: dict[str, pd.DataFrame], shown: pd.DataFrame, highlight: str | None
) -> None:
    few = len(groups) <= len(PALETTE)
    colours = group_colours(groups) if highlight is None else dict.fromkeys(groups, NEUTRAL)
    points, lines = [], []
    for position, (label, rows) in enumerate(groups.items()):
        if label == highlight:
            continue
        marker = point_marker(len(shown), colours[label])
        marker |= {"symbol": SYMBOLS[position]} if few else {"size": 4}
        points.append(measured(shown[shown["group"] == label], marker, label))
        # Where nearly every animal has its own age, a line through the means is only noise.
        if rows["time"].nunique() <= _MOST_TIMES_JOINED:
            lines.append(_means(rows, label, colours[label], width=2 if few else 1))
    figure.add_traces(points + lines)
    if highlight is not None:
        figure.update_traces(opacity=0.4)


def measured(rows: pd.DataFrame, marker: dict[str, object], group: str | None = None) -> go.Scatter:
    return go.Scatter(
        x=rows["time"].to_numpy(),
        y=rows["size"].to_numpy(),
        **identified(rows.index),
        mode="markers",
        marker=marker,
        name=literal(group or "Measured"),
        legendgroup=literal(group or ""),
        hovertemplate=f"%{{y:.4~g}} at %{{x:.4~g}}, row %{{text}}{_tag(group or '')}",
    )


def add_excluded(figure: go.Figure, rows: pd.DataFrame) -> None:
    if len(rows):
        cross = {"symbol": "x-thin", "size": 9, "line": {"color": "#E03131", "width": 2}}
        figure.add_trace(measured(rows.iloc[:MAX_POINTS], cross, "Excluded"))


def add_means(figure: go.Figure, rows: pd.DataFrame) -> None:
    """Each sampling's mean, where there are samplings."""
    if rows["time"].nunique() <= min(_MOST_TIMES_JOINED, len(rows) / 2):
        n = rows.get("count", pd.Series(1.0, rows.index))
        means = (rows["size"] * n).groupby(rows["time"]).sum() / n.groupby(rows["time"]).sum()
        marker = {"symbol": "diamond", "size": 9, "color": "white", "line_width": 1.5}
        figure.add_scatter(
            x=means.index.to_numpy(),
            y=means.to_numpy(),
            mode="markers",
            marker=marker | {"line_color": "#222"},
            name="Mean of a sampling",
            hovertemplate="Mean %{y:.4~g} at %{x:.4~g}<extra></extra>",
        )


def _means(rows: pd.DataFrame, group: str, colour: str, width: int) -> go.Scatter:
    means = rows.groupby("time")["size"].mean()
    return go.Scatter(
        x=means.index.to_numpy(),
        y=means.to_numpy(),
        mode="lines",
        line={"color": colour, "width": width},
        name=literal(group),
        legendgroup=literal(group),
        showlegend=False,
        hovertemplate=f"Mean %{{y:.4~g}} at %{{x:.4~g}}{_tag(group)}",
    )


def _tag(group: str) -> str:
    return f"<extra>{literal(group)}</extra>"
