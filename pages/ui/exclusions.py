"""Picking points on plots, to exclude or to restore them."""

from collections.abc import Callable
from functools import partial

import plotly.graph_objects as go
import streamlit as st

from growthcore.presenting.blocks import Plots
from growthcore.presenting.plots.selection import picked_rows
from growthcore.text import render, say_plural, translate
from growthcore.text.languages import current_language
from ui.display import plot_config
from ui.fits import key_for_this_file
from ui.requiring import require_records
from ui.session import choose


def show_pickable(plots: Plots) -> None:
    """Show figures side by side, with buttons to exclude or restore the points picked in them."""
    excluded = set(require_records().excluded.index)
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        tool = _choose_tool()
    chosen: set[int] = set()
    columns = st.columns(len(plots.figures))
    for position, (description, draw) in enumerate(plots.figures.items()):
        alt = render(description)
        event = columns[position].plotly_chart(
            plots.drawn((alt, tool, current_language()), partial(_with_tool, draw, tool)),
            config=plot_config(),
            alt=alt,
            on_select="rerun",
            # A new key forgets the selection once its points have been dealt with.
            key=key_for_this_file(f"pick-{position}-{tool}-{hash(frozenset(excluded))}"),
        )
        chosen.update(picked_rows(plots.points[position], event["selection"]))
    with bar:
        _show_buttons(chosen, excluded)


def _choose_tool() -> str:
    """Plotly's drag mode. Streamlit turns clicks off under the lasso, so it is one or the other."""
    tools = {"pan": translate("Click"), "lasso": translate("Lasso")}
    return st.segmented_control(
        translate("Pick points by"),
        list(tools),
        format_func=tools.__getitem__,
        default="pan",
        required=True,
        label_visibility="collapsed",
        key="picking",
        persist_state="session",
    )


def _show_buttons(chosen: set[int], excluded: set[int]) -> None:
    if to_exclude := chosen - excluded:
        label = say_plural("Exclude {n} point", "Exclude {n} points", len(to_exclude))
        st.button(render(label), type="primary", on_click=_exclude, args=(excluded | chosen,))
    if to_restore := chosen & excluded:
        label = say_plural("Restore {n} point", "Restore {n} points", len(to_restore))
        st.button(render(label), on_click=_exclude, args=(excluded - chosen,))
    st.caption(
        translate("Pick points to exclude them from every page, or crosses to restore them.")
    )


def _with_tool(draw: Callable[[], go.Figure], tool: str) -> go.Figure:
    figure = draw().update_layout(dragmode=tool)
    if tool == "pan":
        # With nothing to pan, a swipe over the plot scrolls the page.
        figure.update_layout(dragmode=False)
    return figure


def _exclude(rows: set[int]) -> None:
    choose(excluded=tuple(sorted(map(int, rows))))
