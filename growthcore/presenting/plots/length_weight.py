"""Weight against length."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.ponds.length_weight import Relation
from growthcore.presenting.plots.style import (
    NEUTRAL,
    PALETTE,
    group_colours,
    hover,
    line,
    literal,
    new_figure,
    point_marker,
    rows_to_draw,
)
from growthcore.text import say

_LINE_WIDTH = 2


def weight_against_length(
    rows: pd.DataFrame, groups: pd.Series, relations: Mapping[str, Relation]
) -> go.Figure:
    """Each animal on log scales, under the line of its group. `rows` holds the logged sizes."""
    figure = new_figure(say("Length (cm)"), say("Weight (g)"), 380)
    shown = rows_to_draw(figure, rows)
    colours = group_colours(map(str, groups.astype("category").cat.categories))
    for group, part in shown.groupby(groups, observed=True):
        colour = colours[str(group)] if len(relations) > 1 else NEUTRAL
        figure.add_scatter(
            x=np.exp(part["log_length"].to_numpy()),
            y=np.exp(part["log_weight"].to_numpy()),
            mode="markers",
            marker=point_marker(len(shown), colour),
            legendgroup=literal(str(group)),
            showlegend=False,
            hovertemplate=hover(literal(str(group))),
        )
    has_legend = 1 < len(relations) <= len(PALETTE)
    for name, relation in relations.items():
        logs = rows["log_length"][groups == name]
        ends = np.exp([logs.min(), logs.max()])
        trace = line(ends, relation.a * ends**relation.b, name, colours[name], _LINE_WIDTH)
        figure.add_trace(trace.update(legendgroup=literal(name), showlegend=has_legend))
    # Without a format, Plotly would label 20 and 50 as 2 and 5. "D2" ticks at 1, 2 and 5.
    axis = {"type": "log", "tickformat": "~r"}
    return figure.update_xaxes(axis).update_yaxes(axis, dtick="D2")
