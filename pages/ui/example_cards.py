"""The examples, each with a small picture of its own data."""

import base64
import html
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from growthcore.presenting.plots.miniature import miniature
from growthcore.reading.examples import EXAMPLES, Example
from growthcore.records.records import Records
from growthcore.text import render, translate
from ui.loading import open_example, shared_examples


def show_examples() -> None:
    """Show a card for each example, with the button that opens it."""
    st.html(Path(__file__).with_suffix(".css"))
    st.subheader(translate("Try a simulated example"), anchor=False)
    with st.container(key="example_cards"):
        cards = [st.container(border=True, height="stretch", gap="xsmall") for _ in EXAMPLES]
    for card, example in zip(cards, EXAMPLES, strict=True):
        with card:
            example_button(example)
            st.caption(render(example.lesson))
    # The pictures come last, since a new server has to read every example for them.
    for card, example in zip(cards, EXAMPLES, strict=True):
        picture = _picture(example.key, shared_examples()[example.key].fits.records)
        alt = html.escape(translate("Sizes over time in {example}", example=example.title))
        card.html(f'<img alt="{alt}" src="data:image/svg+xml;base64,{picture}">')


def example_button(example: Example, then: Callable[[], None] | None = None) -> None:
    """A button that opens an example, and `then` does anything more."""

    def clicked() -> None:
        open_example(example)
        if then:
            then()

    st.button(
        render(example.title),
        key=f"example_{example.key}",
        width="stretch",
        on_click=clicked,
    )


@st.cache_resource(show_spinner=False)
def _picture(key: str, _records: Records) -> str:
    """Drawn once for each key: Streamlit does not look at an argument that starts with _."""
    return base64.b64encode(miniature(_records).encode()).decode()
