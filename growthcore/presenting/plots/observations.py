"""The measurements, before any curve is fitted."""

from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go

from growthcore.presenting.plots.means import are_drawn_as_means, means_of
from growthcore.presenting.plots.style import (
    BLUE,
    MAX_POINTS,
    NEUTRAL,
    PALETTE,
    SYMBOLS,
    VERMILION,
    bundle,
    evenly_picked,
    group_colours,
    hover,
    hover_with_row,
    literal,
    new_figure,
    point_marker,
    row_id_options,
    rows_to_draw,
)
from growthcore.records.records import Records
from growthcore.records.samplings import MOST_SAMPLING_TIMES, mean_at_each_time
from growthcore.text import translate

# More groups than this are drawn in one colour, since no eye tells so many apart.
_MOST_GROUPS_DRAWN = 40
# A small plot shows its shape with this many points, and several are drawn at once.
_MOST_IN_A_THUMBNAIL = 1_500
# Ponds are in step if a time has, on average, this share of them sampled.
_IN_STEP = 0.75
# Lines that are only a background are drawn this faintly.
_FAINT = 0.4
# Neither is in the palette, so that no group is taken for an excluded row or for a mean.
_EXCLUDED_RED = "#E03131"
_OUTLINE_BLACK = "#222"


def observations(records: Records, highlight: str | None = None, height: int = 420) -> go.Figure:
    """Size against time, with a line through each group's means. `highlight` greys the others."""
    figure = new_figure(records.time_label, records.size_label, height)
    shown = rows_to_draw(figure, records.measurements)
    groups = records.groups()
    if not groups or len(groups) > _MOST_GROUPS_DRAWN:
        colour = BLUE if highlight is None else NEUTRAL
        figure.add_trace(measurement_points(shown, point_marker(len(shown), colour)))
        if groups and len(shown) == len(records.measurements):
            means = shown.groupby(["group", "time"], observed=True)["size"].mean().reset_index()
            by_group = means.groupby("group", observed=True)
            lines = ((str(name), rows["time"], rows["size"]) for name, rows in by_group)
            figure.add_trace(bundle(lines, colour, 1).update(opacity=_FAINT))
    else:
        _add_groups(figure, groups, shown, highlight)
    if highlight is not None:
        rows = groups[highlight]
        figure.add_trace(_means(rows, highlight, VERMILION, width=3))
        on_top = shown[shown["group"] == highlight]
        figure.add_trace(
            measurement_points(on_top, point_marker(len(on_top), VERMILION), highlight)
        )
    add_excluded(figure, records.excluded)
    figure.update_layout(
        showlegend=0 < len(groups) <= len(PALETTE) and highlight is None,
        legend_title_text=literal(records.group_name or ""),
    )
    return figure


def thumbnail(records: Records) -> go.Figure:
    """A small plot of one reading of a file, to stand beside those of its other readings."""
    rows = records.measurements
    shown = rows.iloc[evenly_picked(len(rows), _MOST_IN_A_THUMBNAIL)]
    figure = observations(replace(records, measurements=shown), height=190)
    return figure.update_layout(showlegend=False, margin_t=4, hovermode=False)


def _add_groups(
    figure: go.Figure, groups: dict[str, pd.DataFrame], shown: pd.DataFrame, highlight: str | None
) -> None:
    """Add the points and the line of means of every group but the highlighted one."""
    has_few_groups = len(groups) <= len(PALETTE)
    colours = group_colours(groups) if highlight is None else dict.fromkeys(groups, NEUTRAL)
    points = []
    lines = []
    for position, (label, rows) in enumerate(groups.items()):
        if label == highlight:
            continue
        marker = point_marker(len(shown), colours[label])
        if has_few_groups:
            marker["symbol"] = SYMBOLS[position]
        else:
            marker["size"] = 4
        points.append(measurement_points(shown[shown["group"] == label], marker, label))
        # Where nearly every animal has its own age, a line through the means is only noise.
        if rows["time"].nunique() <= MOST_SAMPLING_TIMES:
            lines.append(_means(rows, label, colours[label], width=2 if has_few_groups else 1))
    figure.add_traces(points + lines)
    if highlight is not None:
        figure.update_traces(opacity=_FAINT)


def measurement_points(
    rows: pd.DataFrame, marker: dict[str, object], group: str | None = None
) -> go.Scatter:
    """The points of some measurements, each of which can be picked; or else their means."""
    points = _points(rows, marker, group)
    return means_of(rows, points) if are_drawn_as_means(rows) else points


def _points(rows: pd.DataFrame, marker: dict[str, object], group: str | None) -> go.Scatter:
    return go.Scatter(
        x=rows["time"].to_numpy(),
        y=rows["size"].to_numpy(),
        **row_id_options(rows.index),
        mode="markers",
        marker=marker,
        name=literal(group or translate("Measured")),
        legendgroup=literal(group or ""),
        hovertemplate=hover_with_row(literal(group or "")),
    )


def add_excluded(figure: go.Figure, rows: pd.DataFrame) -> None:
    """Mark the measurements that the user excluded with red crosses."""
    if len(rows):
        cross = {"symbol": "x-thin", "size": 9, "line": {"color": _EXCLUDED_RED, "width": 2}}
        figure.add_trace(_points(rows.iloc[:MAX_POINTS], cross, translate("Excluded")))


def add_means(figure: go.Figure, rows: pd.DataFrame) -> None:
    """Mark the mean at each time with a diamond, if the usual time has several rows."""
    if rows["time"].nunique() > min(MOST_SAMPLING_TIMES, len(rows) / 2) or are_drawn_as_means(rows):
        return
    means = mean_at_each_time(rows)
    outline = {"width": 1.5, "color": _OUTLINE_BLACK}
    figure.add_scatter(
        x=means.index.to_numpy(),
        y=means.to_numpy(),
        mode="markers",
        marker={"symbol": "diamond", "size": 9, "color": "white", "line": outline},
        name=translate("Mean of a sampling"),
        hovertemplate=hover(translate("Mean")),
    )


def _has_ponds_out_of_step(rows: pd.DataFrame) -> bool:
    """Whether the ponds were sampled on different days, so that their joint mean would zigzag."""
    if "pond" not in rows:
        return False
    samplings = rows[["pond", "time"]].drop_duplicates()
    return len(samplings) < _IN_STEP * samplings["pond"].nunique() * samplings["time"].nunique()


def _means(rows: pd.DataFrame, group: str, colour: str, width: int) -> go.Scatter:
    """A line through one group's mean at each time, or through each of its ponds' means."""
    if _has_ponds_out_of_step(rows):
        by_pond = rows.groupby("pond", observed=True)
        ponds = {str(name): mean_at_each_time(own) for name, own in by_pond}
        lines = bundle(((name, means.index, means) for name, means in ponds.items()), colour, 1)
        return lines.update(name=literal(group), legendgroup=literal(group))
    means = mean_at_each_time(rows)
    return go.Scatter(
        x=means.index.to_numpy(),
        y=means.to_numpy(),
        mode="lines",
        line={"color": colour, "width": width},
        name=literal(group),
        legendgroup=literal(group),
        showlegend=False,
        hovertemplate=hover(translate("Mean of {group}", group=literal(group))),
    )
