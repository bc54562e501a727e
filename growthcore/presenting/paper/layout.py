"""A figure's size on paper, its axes and legend, and its panels."""

import html
import math
from collections.abc import Sequence
from string import ascii_lowercase

import plotly.graph_objects as go

from growthcore.analyses.figure_choices import FigureChoices
from growthcore.presenting.paper.ink import BLACK
from growthcore.presenting.paper.names import is_listed
from growthcore.presenting.plots.style import NOTE

PIXELS_AN_INCH = 96
"""A browser's own unit of length, in which the figure is laid out."""
MM_AN_INCH = 25.4
BORDER = 3
"""The pixels that are added on each side of what Plotly draws. They count in the width."""
_POINTS_AN_INCH = 72
_FONTS = "Arial, Helvetica, Liberation Sans, sans-serif"
_PANEL_LETTER = "panel"

# From this width in mm, the small panels stand beside the large one and not under it.
_WIDE = 120
# A figure's height without its legend, as a share of its width.
_HEIGHT_SHARE, _HEIGHT_SHARE_IF_WIDE = 0.75, 0.55
_HEIGHT_SHARE_IF_STACKED = 1.45
# The panels' shares of the height where they are stacked, and the large one's of the width if not.
_STACKED_SHARES = (0.46, 0.25, 0.29)
_LARGE_PANEL_SHARE = 0.56

# These are in heights of the font.
_ROOM_FOR_AN_AXIS = 4.6
_ROOM_BETWEEN_PANELS = 1.9
_ROOM_FOR_A_NAMED_ROW = 2.6
_LETTER_WIDTH = 0.55
_LEGEND_ROW = 1.3
# Plotly gives each entry of a legend a sample of at least 30 pixels, and these gaps in pixels.
_LEGEND_SAMPLE = 30
_LEGEND_GAPS = 20
_LEAST_LEGEND_ROW = 19


def with_panels(panels: Sequence[go.Figure], choices: FigureChoices) -> go.Figure:
    """One figure of the right size: a plot alone, or one large and two small ones, a to c."""
    width = _width(choices)
    font = _font(choices)
    is_wide = choices.width >= _WIDE
    height = width * (_HEIGHT_SHARE_IF_WIDE if is_wide else _HEIGHT_SHARE)
    if len(panels) == 1:
        figure = panels[0]
        named_rows = len(figure.layout.yaxis.tickvals or ())
        if named_rows:
            height = font * (_ROOM_FOR_AN_AXIS + _ROOM_FOR_A_NAMED_ROW * (named_rows + 0.5))
        return figure.update_layout(height=height)

    if not is_wide:
        height = width * _HEIGHT_SHARE_IF_STACKED
    gap = font * _ROOM_BETWEEN_PANELS / height
    gutter = font * (_ROOM_FOR_AN_AXIS + 0.6) / width
    if is_wide:
        beside = (_LARGE_PANEL_SHARE + gutter, 1.0)
        places = [((0, _LARGE_PANEL_SHARE), (0, 1)), (beside, (0.55 + gap, 1)), (beside, (0, 0.55))]
    else:
        _, middle, bottom = _STACKED_SHARES
        rows = [(bottom + middle + gap, 1), (bottom + gap, bottom + middle), (0, bottom)]
        places = [((0, 1), row) for row in rows]
    figure = go.Figure(layout={"height": height, "showlegend": True})
    for number, (panel, (across, up)) in enumerate(zip(panels, places, strict=True), start=1):
        _add_panel(figure, panel, number, across, up)
    return figure


def _add_panel(
    figure: go.Figure,
    panel: go.Figure,
    number: int,
    across: tuple[float, float],
    up: tuple[float, float],
) -> None:
    suffix = "" if number == 1 else str(number)
    x, y = f"x{suffix}", f"y{suffix}"
    figure.layout[f"xaxis{suffix}"] = panel.layout.xaxis
    figure.layout[f"yaxis{suffix}"] = panel.layout.yaxis
    figure.layout[f"xaxis{suffix}"].update(domain=across, anchor=y)
    figure.layout[f"yaxis{suffix}"].update(domain=up, anchor=x)
    if number > 1:
        figure.layout[f"xaxis{suffix}"].update(matches="x", range=None)
    if up[0] > 0:
        # The panel below has the same times, and their title.
        figure.layout[f"xaxis{suffix}"].update(title_text=None, showticklabels=False)
    for trace in panel.data:
        trace.update(xaxis=x, yaxis=y, showlegend=number == 1 and is_listed(panel, trace))
        figure.add_trace(trace)
    for shape in panel.layout.shapes:
        figure.add_shape(shape.update(xref=f"{x} domain", yref=y))
    figure.add_annotation(
        name=_PANEL_LETTER,
        text=f"<b>{ascii_lowercase[number - 1]}</b>",
        xref=f"{x} domain",
        yref=f"{y} domain",
        x=0,
        y=1,
        xanchor="left",
        yanchor="bottom",
        showarrow=False,
    )


def lay_out(figure: go.Figure, choices: FigureChoices) -> go.Figure:
    """Set the width, the type and the axes, and add room for the legend below."""
    font = {"family": _FONTS, "size": _font(choices), "color": BLACK}
    axis: dict[str, object] = {
        "showgrid": False,
        "gridcolor": None,
        "showline": True,
        "linecolor": BLACK,
        "linewidth": 0.8,
    }
    axis |= {"ticks": "outside", "ticklen": 3, "tickwidth": 0.8, "tickcolor": BLACK}
    axis |= {"tickfont": font, "title": {"font": font, "standoff": 8}, "automargin": True}
    figure.update_xaxes(axis)
    figure.update_yaxes(axis)
    figure.layout.annotations = [note for note in figure.layout.annotations if note.name != NOTE]
    figure.update_annotations(font=font)
    has_letters = any(note.name == _PANEL_LETTER for note in figure.layout.annotations)
    names = [html.unescape(trace.name) for trace in figure.data if is_listed(figure, trace)]
    return figure.update_layout(
        template="none",
        title_text=None,
        font=font,
        width=round(_width(choices)) - 2 * BORDER,
        height=round(figure.layout.height + _legend_height(figure, names, choices)),
        margin={"l": 2, "r": 8, "b": 2, "t": _font(choices) * (1.7 if has_letters else 0.7)},
        paper_bgcolor="white",
        plot_bgcolor="white",
        showlegend=len(names) > 1,
        legend={
            **{"orientation": "h", "x": 0.5, "xanchor": "center", "xref": "container"},
            **{"y": 0, "yanchor": "bottom", "yref": "container", "traceorder": "normal"},
            **{"font": font, "itemsizing": "trace", "title": {"font": font, "side": "top"}},
        },
    )


def _legend_height(figure: go.Figure, names: list[str], choices: FigureChoices) -> float:
    """About how high Plotly will make the legend, whose columns are as wide as its longest name."""
    if len(names) < 2:
        return 0
    font = _font(choices)
    widths = [_LEGEND_SAMPLE + _LEGEND_GAPS + font * _LETTER_WIDTH * len(name) for name in names]
    columns = len(names) if sum(widths) < _width(choices) else _width(choices) // max(widths)
    rows = math.ceil(len(names) / max(columns, 1)) + bool(figure.layout.legend.title.text)
    return (rows + 0.5) * max(font * _LEGEND_ROW + 3, _LEAST_LEGEND_ROW)


def _width(choices: FigureChoices) -> float:
    return choices.width / MM_AN_INCH * PIXELS_AN_INCH


def _font(choices: FigureChoices) -> float:
    return choices.font_size / _POINTS_AN_INCH * PIXELS_AN_INCH
