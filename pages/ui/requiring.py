"""Gives a page the data that it needs, or else says what is missing and stops it."""

from collections.abc import Callable

import streamlit as st

from growthcore.reading.import_state import ImportState
from growthcore.records.design import is_a_survey_of_ages
from growthcore.records.records import Records
from growthcore.text import paragraph, render, translate
from ui.example_cards import show_examples
from ui.needs import needs_of_this_page
from ui.session import current_import


def require_import(meanwhile: Callable[[], None] = lambda: None) -> ImportState:
    """The loaded import. With none, the page offers examples, calls `meanwhile`, and stops."""
    import_state = current_import()
    if import_state is None:
        _show_empty_state(import_state)
        meanwhile()
        st.stop()
    return import_state


def require_records() -> Records:
    """The records: one object until their file or columns change. With none, the page stops."""
    import_state = require_import()
    if import_state.records is None:
        _show_empty_state(import_state)
        st.stop()
    return import_state.records


def require_ponds() -> Records:
    """The records of a farm. With a survey of wild fish, the page says what it needs, and stops."""
    records = require_records()
    if is_a_survey_of_ages(records):
        st.subheader(
            translate("This page is for ponds, and your table looks like wild fish of many ages."),
            anchor=False,
        )
        st.markdown(render(paragraph(*needs_of_this_page())))
        st.markdown(
            translate(
                "Use Fit or Compare for these fish. If they are farmed, choose the column of ponds "
                "or the unit of time on the Data page."
            )
        )
        with st.container(horizontal=True):
            if st.button(translate("Fit growth curves"), type="primary"):
                st.switch_page("fit.py")
            if st.button(translate("Go to the Data page")):
                st.switch_page("data.py")
        st.stop()
    return records


def _show_empty_state(import_state: ImportState | None) -> None:
    if import_state:
        st.info(translate("Your file needs a choice on the Data page first."))
        label = translate("Go to the Data page")
    else:
        gives, needs = needs_of_this_page()
        st.subheader(render(gives), anchor=False)
        st.markdown(render(needs))
        label = translate("Open your own file")
    if st.button(label, icon=":material/table:", type="primary"):
        st.switch_page("data.py")
    if not import_state:
        show_examples()
