"""Tables, figures and warnings, shown alike on every page."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator


def working(doing: str = "Working…") -> AbstractContextManager[object]:
    return st.spinner(doing, show_time=True)


def opened(label: str, key: str = "", **looks: Any) -> DeltaGenerator | None:
    """An expander, or None while it is shut and so needs no content."""
    box = st.expander(label, key=key or f"box-{label}", on_change="rerun", **looks)
    return box if box.open else None


def plot_config(name: str) -> dict[str, Any]:
    image = {"format": st.session_state.get("image_format", "PNG").lower(), "filename": name}
    image |= {"scale": 2} if image["format"] == "png" else {}
    return {"displaylogo": False, "showSendToCloud": False, "toImageButtonOptions": image}


def for_this_screen(figure: go.Figure) -> go.Figure:
    """On a phone, a legend beside the plot would leave it no room. Others may share `figure`."""
    if "Mobi" not in st.context.headers.get("User-Agent", ""):
        return figure
    is_listed = sum(trace.showlegend is not False for trace in figure.data) > 1
    if not is_listed or figure.layout.showlegend is False:
        return figure
    legend = {"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom", "x": 0}
    height = (figure.layout.height or 400) + 12 * min(len(figure.data), 16)
    return go.Figure(figure).update_layout(legend=legend, height=height)


def show_figure(figure: go.Figure, alt: str) -> None:
    st.plotly_chart(for_this_screen(figure), config=plot_config(alt), alt=alt)


def show_figures(figures: Mapping[str, go.Figure]) -> None:
    """Side by side, each under its description."""
    for column, (alt, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with column:
            show_figure(figure, alt)
