"""Picking points on plots, to exclude or to restore them."""

from collections.abc import Callable
from functools import partial

import plotly.graph_objects as go
import streamlit as st

from growthcore.presenting.blocks import Plots
from growthcore.presenting.plots.selection import picked
from growthcore.text import count
from ui.display import plot_config
from ui.fits import scoped
from ui.session import choose, require_records

# Streamlit turns clicks off while the lasso is in hand, so it is one or the other.
_TOOLS = {"Click": "pan", "Lasso": "lasso"}


def show_pickable(plots: Plots) -> None:
    """Figures side by side, whose points can be picked."""
    excluded, chosen = set(require_records().excluded.index), set()
    bar = st.container(horizontal=True, vertical_alignment="center")
    tool = bar.segmented_control(
        "Pick points by",
        list(_TOOLS),
        default="Click",
        required=True,
        label_visibility="collapsed",
        key="picking",
        persist_state="session",
    )
    columns = st.columns(len(plots.figures))
    for column, (alt, draw), points in zip(
        columns, plots.figures.items(), plots.points, strict=True
    ):
        event = column.plotly_chart(
            plots.drawn((alt, tool), partial(_with_tool, draw, tool)),
            config=plot_config(alt),
            alt=alt,
            on_select="rerun",
            key=scoped(f"pick-{alt}-{tool}-{hash(frozenset(excluded))}"),
        )
        chosen |= {*picked(points, event["selection"])}
    if chosen - excluded:
        label = f"Exclude {count(len(chosen - excluded), 'point')}"
        bar.button(label, type="primary", on_click=_exclude, args=(excluded | chosen,))
    if chosen & excluded:
        label = f"Restore {count(len(chosen & excluded), 'point')}"
        bar.button(label, on_click=_exclude, args=(excluded - chosen,))
    bar.caption("Pick points to exclude them from every page, or crosses to restore them.")


def _with_tool(draw: Callable[[], go.Figure], tool: str) -> go.Figure:
    return draw().update_layout(dragmode=_TOOLS[tool])


def _exclude(rows: set[int]) -> None:
    choose(excluded=tuple(sorted(map(int, rows))))
