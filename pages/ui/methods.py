"""The methods and their references on the Report page, ready to copy."""

import streamlit as st

from growthcore.presenting.export.bibliography import as_bibtex, as_entry
from growthcore.presenting.methods import Methods
from growthcore.text import render, translate
from ui.copying import offer_to_copy_bibtex, offer_to_copy_paragraphs
from ui.display import expander_if_open
from ui.literal import literal


def show_methods(methods: Methods) -> None:
    """Offer what was done and the works that it cites, for a paper."""
    st.subheader(translate("Methods for a paper"), anchor=False)
    st.caption(translate("The text tells what was done on the pages that you chose above."))
    paragraphs = [render(text) for text in methods.paragraphs]
    entries = [as_entry(reference) for reference in methods.references]
    heading = [translate("References")] if entries else []
    offer_to_copy_paragraphs("methods", [*paragraphs, *heading, *entries])
    if methods.to_check:
        st.caption(literal(methods.to_check))
    box = expander_if_open(translate("Read the methods and references"), key="methods")
    if box is None:
        return
    with box:
        for text in paragraphs:
            st.markdown(literal(text))
        if entries:
            st.markdown(f"**{translate('References')}**")
            st.caption("\n\n".join(map(literal, entries)))
            offer_to_copy_bibtex("bibtex", as_bibtex(methods.references))
