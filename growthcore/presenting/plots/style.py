"""The look that every figure shares."""

import html
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike
from plotly.colors import sample_colorscale

from growthcore.records.rows import row_numbers
from growthcore.text import render

# Okabe and Ito's colours, with wine and grey for their yellow and black, which vanish on one theme.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#AA3377", "#8C8C8C")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x", "star")
NEUTRAL = "#808891"
"""For observations under curves, and for guide lines: legible on white and on black."""
MAX_POINTS = 5_000
"""As many markers as a browser draws briskly without WebGL, which old laptops lack."""

_GRID = "rgba(128, 136, 145, 0.2)"
_CLEAR = "rgba(0, 0, 0, 0)"


def literal(text: str) -> str:
    """Users' text, safe from Plotly's HTML and from its `%{...}` templates."""
    return html.escape(render(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def group_colours(groups: Iterable[str]) -> dict[str, str]:
    """A colour for each group. Pass all of a study's groups, so that each keeps its own."""
    labels = list(groups)
    if len(labels) <= len(PALETTE):
        return dict(zip(labels, PALETTE, strict=False))
    # The ends of the scale are left off: they vanish on a dark and on a light background.
    shades = sample_colorscale("Viridis", np.linspace(0.15, 0.9, len(labels)).tolist())
    return dict(zip(labels, shades, strict=True))


def new_figure(x_title: str, y_title: str, height: int = 420) -> go.Figure:
    """An empty figure that takes its background from the page. The titles are escaped here."""
    axis = {"gridcolor": _GRID, "showgrid": True, "zeroline": False, "automargin": True}
    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
            "paper_bgcolor": _CLEAR,
            "plot_bgcolor": _CLEAR,
            "colorway": PALETTE,
            "hovermode": "closest",
            "modebar": {"bgcolor": _CLEAR, "color": NEUTRAL, "activecolor": PALETTE[0]},
            "legend": {"itemsizing": "constant"},
            "xaxis": {**axis, "title": {"text": literal(x_title)}},
            "yaxis": {**axis, "title": {"text": literal(y_title)}},
        }
    )


def thinned(figure: go.Figure, rows: pd.DataFrame, limit: int = MAX_POINTS) -> pd.DataFrame:
    """At most `limit` of the rows, always the same ones. If any are held back, `figure` says so."""
    if len(rows) <= limit:
        return rows
    note(figure, f"Showing a random {limit:,} of {len(rows):,} points; calculations use them all")
    return rows.iloc[np.sort(np.random.default_rng(0).choice(len(rows), limit, replace=False))]


def identified(index: pd.Index) -> dict[str, object]:
    """For a trace: what a selection returns, and the file's row number for %{text}."""
    return {"customdata": index.to_numpy(dtype=float), "text": row_numbers(index).astype(str)}


def in_legend_only(figure: go.Figure, names: Collection[str]) -> go.Figure:
    """These traces are drawn when their name is clicked."""
    written = {*map(literal, names)}
    return figure.update_traces(visible="legendonly", selector=lambda trace: trace.name in written)


def note(figure: go.Figure, text: str) -> None:
    """A remark above the plot."""
    figure.add_annotation(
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


def dots(
    figure: go.Figure,
    x: ArrayLike,
    y: ArrayLike,
    labels: pd.Series | None = None,
    colour: str = NEUTRAL,
) -> go.Figure:
    """Adds points, thinned if they are many, each with its label on hover."""
    text = "" if labels is None else labels.to_numpy()
    shown = thinned(figure, pd.DataFrame({"x": np.asarray(x), "y": np.asarray(y), "text": text}))
    return figure.add_scatter(
        x=shown["x"].to_numpy(),
        y=shown["y"].to_numpy(),
        text=shown["text"].map(literal).to_numpy(),
        mode="markers",
        marker=point_marker(len(shown), colour),
        showlegend=False,
        hovertemplate="%{y:.4~g} at %{x}<extra>%{text}</extra>",
    )


def bundle(
    lines: Iterable[tuple[str, ArrayLike, ArrayLike]], colour: str, width: float
) -> go.Scatter:
    """Many named lines as one trace, since a browser draws hundreds of traces slowly."""
    names, xs, ys = [], [np.empty(0)], [np.empty(0)]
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
        hovertemplate="%{y:.4~g} at %{x:.4~g}<extra>%{text}</extra>",
    )


def point_marker(points: int, colour: str = NEUTRAL) -> dict[str, object]:
    """A marker that gets smaller and fainter as the figure's `points` crowd."""
    size, opacity = (8, 0.85) if points <= 100 else (6, 0.6) if points <= 1_000 else (4, 0.4)
    return {"color": colour, "size": size, "opacity": opacity}
