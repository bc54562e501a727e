"""Lines and symbols for print: thin, and told apart by more than their colour."""

import re
from collections.abc import Hashable, Iterable
from itertools import product
from typing import Any

import plotly.graph_objects as go

from growthcore.analyses.figure_choices import FigureChoices
from growthcore.presenting.paper.names import is_listed
from growthcore.presenting.plots.style import NEUTRAL

_DASHES = (
    "solid",
    "6px,3px",
    "1.2px,2px",
    "7px,2px,1.2px,2px",
    "13px,3px",
    "7px,2px,1.2px,2px,1.2px,2px",
    "3px,3px",
    "13px,2px,3px,2px",
)
_SYMBOLS = (
    *("circle", "square-open", "triangle-up", "diamond-open"),
    *("square", "circle-open", "triangle-down", "cross-open"),
)
BLACK = "#000000"
_DARK_GREY = "#666666"
_LIGHT_GREY = "#999999"
_PALE_GREY = "#DDDDDD"
# A page's lines and markers are this many times as large as print's, beside text of 8 points.
_THINNER = 2.2
_SMALLER = 1.6
_USUAL_FONT = 8
# Journals ask for lines of at least half a point, which is this many pixels.
_THINNEST = 0.67
# Black darkens a band more than a colour does, so it is given this share of the opacity.
_OPACITY_OF_BLACK = 0.55
# Plotly's rank for a trace that was given none.
_UNRANKED = 1000


def restyle(figure: go.Figure, choices: FigureChoices) -> None:
    """Give each of the page's colours a dash and a symbol of its own, and print's thickness."""
    scale = choices.font_size / _USUAL_FONT
    by_rank = sorted(figure.data, key=lambda trace: _rank(figure, trace))
    lines = [trace for trace in by_rank if _has(trace, "lines") and trace.line.color != NEUTRAL]
    marked = [trace for trace in by_rank if _has(trace, "markers") and _is_one_colour(trace)]
    dashes = _numbered((trace.line.color, trace.line.dash) for trace in lines)
    symbols = _numbered(trace.marker.color for trace in marked)
    pairs = _lines_with_their_points(figure)
    for trace in figure.data:
        if _has(trace, "lines"):
            place = dashes.get((trace.line.color, trace.line.dash))
            _restyle_line(trace, place, scale, choices.in_colour)
        if _has(trace, "markers"):
            place = symbols.get(trace.marker.color) if _is_one_colour(trace) else None
            _restyle_markers(trace, place, scale, choices.in_colour)
        if trace.type == "scatter":
            _restyle_bars_and_band(trace, scale, choices.in_colour)
        if not choices.in_colour:
            _take_out_other_colours(trace)
    for shape in figure.layout.shapes:
        shape.line.update(color=_DARK_GREY, width=_THINNEST * scale if shape.line.width else 0)
        if shape.fillcolor and not choices.in_colour:
            shape.fillcolor = BLACK
    for line, points in pairs:
        _list_together(figure, line, points)


def _rank(figure: go.Figure, trace: Any) -> tuple[bool, int]:
    """The first in the legend gets the solid line, and the plainest symbol."""
    return not is_listed(figure, trace), _UNRANKED if trace.legendrank is None else trace.legendrank


def _has(trace: Any, part: str) -> bool:
    """Whether a trace draws "lines" or "markers"."""
    if trace.type == "box":
        return part == "markers"
    return trace.type == "scatter" and part in (trace.mode or "")


def _is_one_colour(trace: Any) -> bool:
    """Whether all its markers have one colour, and that colour stands for something."""
    return isinstance(trace.marker.color, str) and trace.marker.color not in (NEUTRAL, "white")


def _numbered(keys: Iterable[Hashable]) -> dict[Hashable, int]:
    return {key: place for place, key in enumerate(dict.fromkeys(keys))}


def _restyle_line(trace: go.Scatter, place: int | None, scale: float, in_colour: bool) -> None:
    trace.line.width = max((trace.line.width or 2) / _THINNER, _THINNEST) * scale
    # Plotly drops the points that a screen would not show, and print shows the corners.
    trace.line.simplify = False
    if place is None:
        trace.line.color = _LIGHT_GREY
        return
    trace.line.dash = _DASHES[place % len(_DASHES)]
    if not in_colour:
        trace.line.color = BLACK if place < len(_DASHES) else _LIGHT_GREY


def _restyle_markers(trace: Any, place: int | None, scale: float, in_colour: bool) -> None:
    marker = trace.marker
    if marker.size is None or isinstance(marker.size, int | float):
        marker.size = (marker.size or 8) / _SMALLER * scale
    if place is not None and marker.symbol is None:
        marker.symbol = _SYMBOLS[place % len(_SYMBOLS)]
    if marker.line.width:
        marker.line.width = max(marker.line.width / _THINNER, _THINNEST) * scale
    is_background = isinstance(marker.color, str) and marker.color == NEUTRAL
    if is_background:
        marker.color = BLACK if trace.meta else _LIGHT_GREY
    elif not in_colour:
        marker.line.color = BLACK
        is_hollow = isinstance(marker.color, str) and marker.color == "white"
        marker.color = "white" if is_hollow else BLACK


def _restyle_bars_and_band(trace: go.Scatter, scale: float, in_colour: bool) -> None:
    for bars in (trace.error_x, trace.error_y):
        if bars.array is not None:
            thickness = max((bars.thickness or 0) / _THINNER, _THINNEST) * scale
            bars.update(thickness=thickness, width=0 if bars.width == 0 else 2 * scale)
            if not in_colour or bars.color == NEUTRAL:
                bars.color = BLACK
    if trace.fillcolor and not in_colour:
        opacity = float(re.findall(r"[\d.]+", trace.fillcolor)[-1])
        trace.fillcolor = f"rgba(0, 0, 0, {opacity * _OPACITY_OF_BLACK:.2f})"


def _take_out_other_colours(trace: Any) -> None:
    if trace.type == "bar":
        trace.marker.update(color=_LIGHT_GREY, line={"color": BLACK, "width": _THINNEST})
    elif trace.type == "violin":
        trace.update(line_color=BLACK, fillcolor=_PALE_GREY)
    elif not _has(trace, "markers"):
        trace.marker = None


def _lines_with_their_points(figure: go.Figure) -> list[tuple[go.Scatter, go.Scatter]]:
    """Each line and the points of its colour, where the legend lists only one of the two."""
    lines = [t for t in figure.data if t.type == "scatter" and t.mode == "lines"]
    points = [t for t in figure.data if t.type == "scatter" and t.mode == "markers"]
    pairs: dict[str, tuple[go.Scatter, go.Scatter]] = {}
    for line, marked in product(lines, filter(_is_one_colour, points)):
        has_one_entry = is_listed(figure, line) != is_listed(figure, marked)
        if has_one_entry and line.line.color == marked.marker.color:
            pairs.setdefault(line.line.color, (line, marked))
    return list(pairs.values())


def _list_together(figure: go.Figure, line: go.Scatter, points: go.Scatter) -> None:
    """On a page one colour ties a group's points to its curve. In print the legend must."""
    listed = line if is_listed(figure, line) else points
    listed.showlegend = False
    figure.add_scatter(
        x=[None],
        y=[None],
        mode="lines+markers",
        line=line.line,
        marker=points.marker,
        marker_opacity=1,
        name=listed.name,
        legendrank=listed.legendrank,
    )
