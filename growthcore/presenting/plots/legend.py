"""A figure's legend as plain values, for a page that draws one legend for several figures."""

import html
from typing import Literal, NamedTuple

import plotly.graph_objects as go

# Plotly's rank for a trace that was given none.
_UNRANKED = 1000


class LegendEntry(NamedTuple):
    """What one trace is called, and how it looks."""

    name: str
    shape: Literal["line", "band", "marker"]
    colour: str
    width: float = 0
    symbol: str = ""
    curve: str = ""
    """For a line, the legend group that its traces have in every figure."""


def legend_of(figure: go.Figure) -> list[LegendEntry]:
    """The entries that Plotly's own legend would have, in their order."""
    listed = [trace for trace in figure.data if trace.showlegend is not False]
    listed.sort(key=lambda trace: _UNRANKED if trace.legendrank is None else trace.legendrank)
    return [_entry_for(trace) for trace in listed]


def _entry_for(trace: go.Scatter) -> LegendEntry:
    name = html.unescape(trace.name)
    if trace.fill:
        return LegendEntry(name, "band", trace.fillcolor)
    if "lines" in trace.mode:
        curve = trace.legendgroup or ""
        return LegendEntry(name, "line", trace.line.color, trace.line.width, curve=curve)
    colour = trace.marker.color or trace.marker.line.color
    return LegendEntry(name, "marker", colour, symbol=trace.marker.symbol or "")
