"""The look that every figure shares."""

import html
import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike
from plotly.colors import sample_colorscale

from growthcore.arrays import Floats
from growthcore.presenting.plots.means import are_drawn_as_means
from growthcore.records.rows import row_numbers
from growthcore.text import Text, render, translate

# Okabe and Ito's colours, with wine and grey for their yellow and black, which vanish on one theme.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
PINK = "#CC79A7"
SKY_BLUE = "#56B4E9"
WINE = "#AA3377"
GREY = "#8C8C8C"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, PINK, SKY_BLUE, WINE, GREY)
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x", "star")
NEUTRAL = "#808891"
"""For observations under curves, and for guide lines: legible on white and on black."""
MAX_POINTS = 5_000
"""As many markers as a browser draws briskly without WebGL, which old laptops lack."""
NOTE = "note"
"""The name of an annotation that is a remark on the whole plot."""

# Up to these many points, large and then medium markers hardly overlap.
_FEW_POINTS = 100
_MANY_POINTS = 1_000
_GRID = "rgba(128, 136, 145, 0.2)"
_CLEAR = "rgba(0, 0, 0, 0)"
# Beside the plot, a legend would take most of a phone's width.
_LEGEND_BELOW = {
    "orientation": "h",
    "x": 0,
    "xref": "container",
    "y": 0,
    "yref": "container",
    "yanchor": "bottom",
    "itemsizing": "constant",
}


def literal(text: str) -> str:
    """Users' text, safe from Plotly's HTML and from its `%{...}` templates."""
    return html.escape(render(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def hover(label: str = "", y: str = ":.4~r", x: str = ":.4~r") -> str:
    """Plotly's template for "12.3 at 84", with a label beside it. `y` and `x` are d3 formats.

    The label is Plotly's markup, so users' text must go through `literal` first.
    """
    values = translate("{y} at {x}", y=f"%{{y{y}}}", x=f"%{{x{x}}}")
    return f"{values}<extra>{label}</extra>"


def hover_with_row(label: str = "") -> str:
    """The same template for a point with `row_id_options`, which also names its row."""
    values = translate("{y} at {x}, row {row}", y="%{y:.4~r}", x="%{x:.4~r}", row="%{text}")
    return f"{values}<extra>{label}</extra>"


def evenly_picked(total: int, most: int) -> slice:
    """A slice that takes at most `most` of `total` items, evenly spaced."""
    return slice(None, None, math.ceil(total / most) or 1)


def group_colours(groups: Iterable[str]) -> dict[str, str]:
    """A colour for each group. Pass all of the records' groups, so that each keeps its own."""
    labels = list(groups)
    if len(labels) <= len(PALETTE):
        return dict(zip(labels, PALETTE, strict=False))
    # The ends of the scale are left off: they vanish on a dark and on a light background.
    shades = sample_colorscale("Viridis", np.linspace(0.15, 0.9, len(labels)).tolist())
    return dict(zip(labels, shades, strict=True))


def new_figure(x_title: str, y_title: str, height: int = 420) -> go.Figure:
    """An empty figure that takes its background from the page. The titles are escaped here."""
    axis = {"gridcolor": _GRID, "showgrid": True, "zeroline": False, "automargin": True}
    axis |= {"exponentformat": "none"}
    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
            "paper_bgcolor": _CLEAR,
            "plot_bgcolor": _CLEAR,
            "colorway": PALETTE,
            "hovermode": "closest",
            "modebar": {"bgcolor": _CLEAR, "color": NEUTRAL, "activecolor": BLUE},
            "legend": _LEGEND_BELOW,
            # Otherwise a swipe over the plot would zoom it, and the page could not be scrolled.
            "dragmode": False,
            "xaxis": {**axis, "title": {"text": literal(x_title)}},
            "yaxis": {**axis, "title": {"text": literal(y_title)}},
        }
    )


def rows_to_draw(figure: go.Figure, rows: pd.DataFrame, limit: int = MAX_POINTS) -> pd.DataFrame:
    """At most `limit` of the rows, always the same ones. If any are held back, `figure` says so."""
    if len(rows) <= limit or are_drawn_as_means(rows):
        return rows
    note(
        figure,
        translate(
            "Showing a random {shown} of {total} points; calculations use them all",
            shown=limit,
            total=len(rows),
        ),
    )
    return rows.iloc[np.sort(np.random.default_rng(0).choice(len(rows), limit, replace=False))]


def row_id_options(index: pd.Index) -> dict[str, object]:
    """Options that tie a trace's points to their rows, for picking them and for hovering."""
    return {"customdata": index.to_numpy(dtype=float), "text": row_numbers(index).astype(str)}


def note(figure: go.Figure, text: str) -> None:
    """Write a remark above the plot."""
    figure.add_annotation(
        name=NOTE,
        text=literal(text),
        xref="paper",
        yref="paper",
        x=0,
        y=1,
        xanchor="left",
        yanchor="bottom",
        showarrow=False,
        font={"size": 12, "color": NEUTRAL},
    )


def explain(figure: go.Figure, sentence: Text) -> go.Figure:
    """Say what a part of the figure is, for its caption in a paper. No page shows this."""
    sentences = dict.fromkeys([*(figure.layout.meta or ()), render(sentence)])
    return figure.update_layout(meta=list(sentences))


def dots(
    figure: go.Figure,
    x: ArrayLike,
    y: ArrayLike,
    labels: pd.Series | None = None,
    colour: str = NEUTRAL,
) -> go.Figure:
    """Add points, thinned if they are many, each with its label on hover."""
    text = "" if labels is None else labels.to_numpy()
    shown = rows_to_draw(
        figure, pd.DataFrame({"x": np.asarray(x), "y": np.asarray(y), "text": text})
    )
    return figure.add_scatter(
        x=shown["x"].to_numpy(),
        y=shown["y"].to_numpy(),
        text=shown["text"].map(literal).to_numpy(),
        mode="markers",
        marker=point_marker(len(shown), colour),
        showlegend=False,
        hovertemplate=hover("%{text}", x=""),
    )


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


def bundle(
    lines: Iterable[tuple[str, ArrayLike, ArrayLike]], colour: str, width: float
) -> go.Scatter:
    """Many named lines as one trace, since a browser draws hundreds of traces slowly."""
    names = []
    xs = [np.empty(0)]
    ys = [np.empty(0)]
    for name, x, y in lines:
        xs.append(np.append(x, np.nan))
        ys.append(np.append(y, np.nan))
        names += [literal(name)] * len(xs[-1])
    return go.Scatter(
        x=np.concatenate(xs),
        y=np.concatenate(ys),
        text=np.array(names, dtype=object),
        mode="lines",
        line={"color": colour, "width": width},
        showlegend=False,
        hovertemplate=hover("%{text}"),
    )


def point_marker(points: int, colour: str = NEUTRAL) -> dict[str, object]:
    """A marker that gets smaller and fainter as the figure's `points` crowd."""
    if points <= _FEW_POINTS:
        return {"color": colour, "size": 8, "opacity": 0.85}
    if points <= _MANY_POINTS:
        return {"color": colour, "size": 6, "opacity": 0.6}
    return {"color": colour, "size": 4, "opacity": 0.4}
