"""An analysis's sentences, plots and tables on a page."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from growthcore.analyses.settings import Name
from growthcore.errors import DataError, message_of
from growthcore.presenting.blocks import Block, Chapter, Equation, Plots, Tab, Table, Tiles, Words
from growthcore.presenting.contents import chapters_of
from growthcore.presenting.held_back import AS_TYPED
from growthcore.text import render, say_plural
from ui.copying import offer_to_copy
from ui.data_checks import ask_about_findings
from ui.display import expander_if_open, show_figures, spinner
from ui.exclusions import show_pickable
from ui.fits import current_project
from ui.linked import show_linked
from ui.literal import literal
from ui.paper import offer_for_a_paper
from ui.readings import ask_about_the_reading
from ui.requiring import require_import
from ui.tables import OnPick, show_table, show_worded_table
from ui.tooltips import tooltip_for

Controls = Mapping[str, Callable[[], None]]
"""For the id of a tab, a function that draws the widgets at its top."""

_MOST_LETTERS_IN_LARGE = 20
_MARKS = {
    "pass": ":green[:material/check_circle:]",
    "caution": ":orange[:material/warning:]",
    "fail": ":red[:material/cancel:]",
}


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
        show_blocks(chapter.lead, on_pick, chapter.id)
        _show_tabs(chapter, controls, on_pick)


def _show_held_back(chapter: Chapter, controls: Controls | None, on_pick: OnPick | None) -> None:
    """Ask first about the reading, since the findings rest on it. The figures are folded away."""
    if chapter.review.doubts:
        ask_about_the_reading(require_import())
    else:
        ask_about_findings(chapter.review)
    show_blocks([block for block in chapter.lead if isinstance(block, Plots)], place=chapter.id)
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
                _show_tab(tab, controls or {}, on_pick, f"{chapter.id}-{tab.id}")


def show_blocks(blocks: Sequence[Block], on_pick: OnPick | None = None, place: str = "") -> None:
    """Show sentences, plots and tables, one under another. `place` names them on their page."""
    plots = [block for block in blocks if isinstance(block, Plots)]
    short_tables = sum(isinstance(block, Table) and not block.is_long for block in blocks)
    cautions = [block for block in blocks if isinstance(block, Words) and block.tone == "caution"]
    for block in blocks:
        if cautions and block is cautions[0]:
            _show_cautions(cautions)
        elif block in cautions:
            continue
        elif isinstance(block, Words):
            _show_words(block)
        elif isinstance(block, Equation):
            st.latex(block.latex)
        elif isinstance(block, Plots):
            _show_plots(block)
            offer_for_a_paper(block, f"{place}-{plots.index(block)}")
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


def _show_tab(tab: Tab, controls: Controls, on_pick: OnPick | None, place: str) -> None:
    try:
        if tab.id in controls:
            controls[tab.id]()
        with spinner():
            blocks = tab.blocks()
        show_blocks(blocks, on_pick, place)
    except DataError as refusal:
        st.info(literal(message_of(refusal)))


def _show_words(words: Words) -> None:
    text = literal(words.text)
    tooltip = tooltip_for(words.text)
    if words.tone == "verdict":
        st.subheader(text, anchor=False, help=tooltip)
    elif words.tone == "aside":
        st.caption(text, help=tooltip)
    else:
        st.markdown(text, help=tooltip)


def _show_cautions(cautions: Sequence[Words]) -> None:
    """Show the first caution, which is the gravest, and fold the rest."""
    gravest, *others = cautions
    _show_caution(gravest)
    if others:
        label = say_plural("{n} more caution", "{n} more cautions", len(others))
        with st.expander(render(label), type="compact"):
            for caution in others:
                _show_caution(caution)


def _show_caution(caution: Words) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        st.warning(literal(caution.text), icon=":material/warning:")
        if tooltip := tooltip_for(caution.text):
            st.markdown("", help=tooltip, width="content")


def _show_tiles(tiles: Tiles) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for tile in tiles.tiles:
            value, detail = literal(tile.value), literal(tile.detail)
            st.metric(
                literal(tile.label),
                f":small[{value}]" if len(tile.value) > _MOST_LETTERS_IN_LARGE else value,
                delta_description=f"{_MARKS[tile.tone]} {detail}" if tile.tone else detail,
                help=literal(tile.help) if tile.help else tooltip_for(tile.label),
                border=True,
            )


def _show_plots(plots: Plots) -> None:
    if plots.points:
        show_pickable(plots)
    elif plots.are_linked:
        show_linked(plots.in_the_language())
    else:
        show_figures(plots.in_the_language())
    if plots.caption:
        st.caption(literal(plots.caption), help=tooltip_for(plots.caption))


def _show_worded(table: Table) -> None:
    show_worded_table(table)
    if table.is_for_pasting:
        offer_to_copy(table)


def _show_folded(table: Table) -> None:
    if box := expander_if_open(render(table.title), key=f"box-{table.id}"):
        with box:
            show_table(table)
