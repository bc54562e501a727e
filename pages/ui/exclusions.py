"""Picking points on plots, to exclude or to restore them."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from growthcore.plots.selection import picked
from growthcore.text import count
from ui.display import plot_config
from ui.fits import scoped
from ui.session import choose, require_study

# Streamlit turns clicks off while the lasso is in hand, so it is one or the other.
_TOOLS = {"Click": "pan", "Lasso": "lasso"}


def show_pickable(plots: dict[str, go.Figure], places: tuple[pd.DataFrame, ...]) -> None:
    """Figures side by side, each under its description and with the x and y of its rows."""
    excluded, chosen = set(require_study().excluded.index), set()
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
    columns = st.columns(len(plots))
    for column, (alt, figure), points in zip(columns, plots.items(), places, strict=True):
        event = column.plotly_chart(
            figure.update_layout(dragmode=_TOOLS[tool]),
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


def _exclude(rows: set[int]) -> None:
    choose(excluded=tuple(sorted(map(int, rows))))
