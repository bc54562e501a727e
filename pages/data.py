"""The Data page: bring a table in, check how it was read, and see the measurements."""

import streamlit as st

from growthcore.presenting.chapters.loaded import tiles
from ui.browser import show_recent
from ui.cells import show_cells
from ui.chapters import show_blocks
from ui.column_choices import show_main_choices
from ui.data_views import show_details, show_headline, show_notes, show_plot
from ui.editing import show_editor
from ui.example_cards import show_examples
from ui.opening import show_expected_layout, show_ways_in, show_welcome, show_what_comes
from ui.questions import ask_for_units, show_problem
from ui.readings import ask_about_the_reading, offer_to_check_a_role
from ui.session import current_import

state = current_import()
# The editor has the same place whatever is loaded.
with st.container(gap=None):
    with st.container():
        with st.container():
            if state is None:
                show_welcome()
            else:
                show_headline(state)
        show_ways_in(is_loaded=state is not None)
    show_editor(state)

if state is None:
    show_recent()
    show_what_comes()
    show_examples()
    show_expected_layout()
    st.stop()

records = state.records
if records is None:
    show_problem(state)
    show_cells(state)
elif records.doubts:
    ask_about_the_reading(state)
    show_cells(state)
else:
    ask_for_units(state.recipe)
    show_blocks([tiles(records)])
    show_notes(records)
    picture, cells = st.columns([6, 5], gap="medium")
    with picture:
        show_plot()
    with cells:
        show_cells(state)
    offer_to_check_a_role(state)

show_main_choices(state)
if records and records.doubts:
    show_notes(records)
show_details(state)
show_recent()
