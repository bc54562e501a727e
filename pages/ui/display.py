"""Spinners, boxes and figures, shown alike on every page."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from growthcore.text import translate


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


def show_figure(figure: go.Figure, alt: str) -> None:
    """Show a figure. `alt` describes it for screen readers."""
    st.plotly_chart(figure, config=plot_config(alt), alt=alt)


def show_figures(figures: Mapping[str, go.Figure]) -> None:
    """Show figures side by side. They are given by their descriptions."""
    for column, (alt, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with column:
            show_figure(figure, alt)
