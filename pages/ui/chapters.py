"""An analysis's sentences, plots and tables on a page."""

from collections.abc import Callable, Iterable, Mapping

import streamlit as st

from growthcore.chapters.blocks import Block, Chapter, Plots, Sheet, Words
from growthcore.chapters.settings import Name
from growthcore.errors import DataError
from growthcore.export.spreadsheets import as_pasted
from ui.display import opened, show_figures, show_table, show_words, working
from ui.exclusions import show_pickable
from ui.fits import current_work
from ui.literal import literal


def show(blocks: Iterable[Block]) -> None:
    blocks = list(blocks)
    for block in blocks:
        if isinstance(block, Words):
            _say(block)
        elif isinstance(block, Plots):
            if block.points:
                show_pickable(block)
            else:
                show_figures({alt: block.memo(alt, draw) for alt, draw in block.figures.items()})
            if block.caption:
                st.caption(literal(block.caption))
        elif block.is_worded:
            show_words(block.table)
            if block.is_for_pasting:
                with st.expander("Copy for Word or Excel"):
                    st.code(as_pasted(block.table), language=None)
                    st.caption("In Word, paste it and then choose Convert Text to Table.")
        elif block.is_long and len(blocks) > 1:
            if box := opened(block.title):
                with box:
                    show_table(block.table, block.title)
        else:
            if sum(isinstance(other, Sheet) and not other.is_long for other in blocks) > 1:
                st.markdown(f"**{block.title}**")
            show_table(block.table, block.title, block.notes)


def _say(words: Words) -> None:
    text = literal(words.text)
    if words.tone == "verdict":
        st.markdown(f"##### {text}", anchors=False)
    elif words.tone == "equation":
        st.latex(words.text)
    elif words.tone == "caution":
        st.warning(text, icon=":material/warning:")
    else:
        (st.caption if words.tone == "aside" else st.markdown)(text)


def chapter_of(name: Name) -> Chapter:
    with working():
        return current_work().chapters(name)[0]


def show_chapter(
    chapter: Chapter, controls: Mapping[str, Callable[[], None]] | None = None, name: str = ""
) -> None:
    """The answer, and a tab for each part. `controls` head a part's tab, or have their own."""
    show(chapter.lead)
    controls = controls or {}
    titles = list(dict.fromkeys([*chapter.parts, *controls]))
    tabs = st.tabs(titles, key=f"tabs-{name or chapter.title}", on_change="rerun") if titles else ()
    for title, tab in zip(titles, tabs, strict=True):
        if tab.open:
            with tab:
                try:
                    if title in controls:
                        controls[title]()
                    with working():
                        blocks = chapter.part(title) if title in chapter.parts else []
                    show(blocks)
                except DataError as refusal:
                    st.info(literal(str(refusal)))
