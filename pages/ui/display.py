"""Spinners, boxes and figures, shown alike on every page."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from growthcore.text import translate

# On a phone, a plot grows by this many pixels for each of its first traces, to hold the legend.
_PIXELS_PER_TRACE = 12
_MOST_TRACES_COUNTED = 16


def spinner(doing: str | None = None) -> AbstractContextManager[object]:
    """A spinner that counts the seconds while a `with` block runs."""
    return st.spinner(doing or translate("Working…"), show_time=True)


def expander_if_open(label: str, key: str = "", **looks: Any) -> DeltaGenerator | None:
    """An expander, or None while it is shut and so needs no content."""
    box = st.expander(label, key=key or f"box-{label}", on_change="rerun", **looks)
    return box if box.open else None


def plot_config(name: str) -> dict[str, Any]:
    """Plotly's settings for a figure, which its camera button saves under this name."""
    image = {"format": st.session_state.get("image_format", "PNG").lower(), "filename": name}
    if image["format"] == "png":
        image["scale"] = 2
    return {"displaylogo": False, "showSendToCloud": False, "toImageButtonOptions": image}


def for_this_screen(figure: go.Figure) -> go.Figure:
    """On a phone, move the legend below the plot. A copy is changed, since users share figures."""
    if "Mobi" not in st.context.headers.get("User-Agent", ""):
        return figure
    is_listed = sum(trace.showlegend is not False for trace in figure.data) > 1
    if not is_listed or figure.layout.showlegend is False:
        return figure
    legend = {"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom", "x": 0}
    height = (figure.layout.height or 400) + _PIXELS_PER_TRACE * min(
        len(figure.data), _MOST_TRACES_COUNTED
    )
    return go.Figure(figure).update_layout(legend=legend, height=height)


def show_figure(figure: go.Figure, alt: str) -> None:
    """Show a figure. `alt` describes it for screen readers."""
    st.plotly_chart(for_this_screen(figure), config=plot_config(alt), alt=alt)


def show_figures(figures: Mapping[str, go.Figure]) -> None:
    """Show figures side by side. They are given by their descriptions."""
    for column, (alt, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with column:
            show_figure(figure, alt)
