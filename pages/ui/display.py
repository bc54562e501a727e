"""Spinners, boxes and figures, shown alike on every page."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from growthcore.presenting.plots.language import language_config
from growthcore.text import translate


def spinner(doing: str | None = None) -> AbstractContextManager[object]:
    """A spinner that counts the seconds while a `with` block runs."""
    return st.spinner(doing or translate("Working…"), show_time=True)


def expander_if_open(label: str, key: str = "", **looks: Any) -> DeltaGenerator | None:
    """An expander, or None while it is shut and so needs no content."""
    box = st.expander(label, key=key or f"box-{label}", on_change="rerun", **looks)
    return box if box.open else None


def plot_config(is_static: bool = False) -> dict[str, Any]:
    """Plotly's settings. “Figure for a paper” takes the place of its camera button."""
    toolbar = {
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": ["toImage"],
    }
    return {"staticPlot": is_static, **toolbar, **language_config()}


def show_figure(figure: go.Figure, alt: str) -> None:
    """Show a figure. `alt` describes it for screen readers."""
    st.plotly_chart(figure, config=plot_config(), alt=alt)


def show_figures(figures: Mapping[str, go.Figure]) -> None:
    """Show figures side by side. They are given by their descriptions."""
    for column, (alt, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with column:
            show_figure(figure, alt)
