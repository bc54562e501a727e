"""Plots that share one legend. Pointing at a curve picks it out in all of them."""

from collections.abc import Mapping
from html import escape
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from growthcore.presenting.plots.legend import LegendEntry, legend_of
from growthcore.text import translate
from ui.display import show_figure

_SCRIPT = Path(__file__).with_suffix(".js")


def show_linked(figures: Mapping[str, go.Figure]) -> None:
    """Show the first figure large, the others beside it, and the first one's legend below."""
    (main_alt, main), *others = figures.items()
    with st.container(gap=None):
        large, small = st.columns([3, 2])
        with large:
            show_figure(main.update_layout(showlegend=False), main_alt)
        with small.container(gap=None):
            for alt, figure in others:
                show_figure(figure, alt)
        entries = "".join(map(_as_html, legend_of(main)))
        label = translate("Legend")
        st.html(
            f'<ul class="legend" aria-label="{escape(label)}">{entries}</ul>'
            f"<script>{_SCRIPT.read_text('utf-8')}</script>",
            unsafe_allow_javascript=True,
        )


def _as_html(entry: LegendEntry) -> str:
    style = f"background: {entry.colour};"
    picking = ""
    if entry.shape == "line":
        style += f" height: {entry.width}px;"
    if entry.curve:
        picking = f' data-curve="{escape(entry.curve)}" tabindex="0"'
    sample = f'<i class="{entry.shape} {entry.symbol}" style="{style}"></i>'
    return f"<li{picking}>{sample}{escape(entry.name)}</li>"
