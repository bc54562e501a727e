"""An analysis's sentences, plots and tables on a page."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from growthcore.analyses.settings import Name
from growthcore.errors import DataError, message_of
from growthcore.presenting.blocks import Block, Chapter, Equation, Plots, Tab, Table, Tiles, Words
from growthcore.presenting.contents import chapters_of
from growthcore.presenting.held_back import AS_TYPED
from growthcore.text import render
from ui.copying import offer_to_copy
from ui.data_checks import ask_about_findings
from ui.display import expander_if_open, show_figures, spinner
from ui.exclusions import show_pickable
from ui.fits import current_project
from ui.literal import literal
from ui.readings import ask_about_the_reading
from ui.session import require_import
from ui.tables import OnPick, show_table, show_worded_table

Controls = Mapping[str, Callable[[], None]]
"""For the id of a tab, a function that draws the widgets at its top."""


def chapter_of(name: Name) -> Chapter:
    """Work out one analysis of the loaded file, under a spinner."""
    with spinner():
        return chapters_of(current_project(), name)[0]


def show_chapter(
    chapter: Chapter, controls: Controls | None = None, on_pick: OnPick | None = None
) -> None:
    """Show a chapter's answer and its tabs. Only the open tab is worked out.

    `on_pick` is told what the user clicks in a table whose rows can be picked.
    """
    if chapter.review:
        _show_held_back(chapter, controls, on_pick)
    else:
        show_blocks(chapter.lead, on_pick)
        _show_tabs(chapter, controls, on_pick)


def _show_held_back(chapter: Chapter, controls: Controls | None, on_pick: OnPick | None) -> None:
    """Ask first about the reading, since the findings rest on it. The figures are folded away."""
    if chapter.review.doubts:
        ask_about_the_reading(require_import())
    else:
        ask_about_findings(chapter.review)
    show_blocks([block for block in chapter.lead if isinstance(block, Plots)])
    if box := expander_if_open(render(AS_TYPED), key=f"as-typed-{chapter.id}"):
        with box:
            _show_tabs(chapter, controls, on_pick)


def _show_tabs(chapter: Chapter, controls: Controls | None, on_pick: OnPick | None) -> None:
    if not chapter.tabs:
        return
    labels = [render(tab.label) for tab in chapter.tabs]
    containers = st.tabs(labels, key=f"tabs-{chapter.id}", on_change="rerun")
    for tab, container in zip(chapter.tabs, containers, strict=True):
        if container.open:
            with container:
                _show_tab(tab, controls or {}, on_pick)


def show_blocks(blocks: Sequence[Block], on_pick: OnPick | None = None) -> None:
    """Show sentences, plots and tables, one under another."""
    short_tables = sum(isinstance(block, Table) and not block.is_long for block in blocks)
    for block in blocks:
        if isinstance(block, Words):
            _show_words(block)
        elif isinstance(block, Equation):
            st.latex(block.latex)
        elif isinstance(block, Plots):
            _show_plots(block)
        elif isinstance(block, Tiles):
            _show_tiles(block)
        elif block.is_worded:
            _show_worded(block)
        elif block.is_long and len(blocks) > 1:
            _show_folded(block)
        else:
            if short_tables > 1:
                st.markdown(f"**{literal(block.title)}**")
            show_table(block, on_pick)


def _show_tab(tab: Tab, controls: Controls, on_pick: OnPick | None) -> None:
    try:
        if tab.id in controls:
            controls[tab.id]()
        with spinner():
            blocks = tab.blocks()
        show_blocks(blocks, on_pick)
    except DataError as refusal:
        st.info(literal(message_of(refusal)))


def _show_words(words: Words) -> None:
    text = literal(words.text)
    if words.tone == "verdict":
        st.markdown(f"##### {text}", anchors=False)
    elif words.tone == "caution":
        st.warning(text, icon=":material/warning:")
    elif words.tone == "aside":
        st.caption(text)
    else:
        st.markdown(text)


def _show_tiles(tiles: Tiles) -> None:
    with st.container(horizontal=True):
        for tile in tiles.tiles:
            label, value, detail = map(literal, (tile.label, tile.value, tile.detail))
            st.metric(label, value, detail, delta_color="off", delta_arrow="off", border=True)


def _show_plots(plots: Plots) -> None:
    if plots.points:
        show_pickable(plots)
    else:
        # The description is in the user's language, so each language has a figure of its own.
        drawers = {render(description): draw for description, draw in plots.figures.items()}
        show_figures({alt: plots.drawn(alt, draw) for alt, draw in drawers.items()})
    if plots.caption:
        st.caption(literal(plots.caption))


def _show_worded(table: Table) -> None:
    show_worded_table(table)
    if table.is_for_pasting:
        offer_to_copy(table)


def _show_folded(table: Table) -> None:
    if box := expander_if_open(render(table.title), key=f"box-{table.id}"):
        with box:
            show_table(table)
