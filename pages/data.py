"""The Data page: bring a table in, check how it was read, and see the measurements."""

import streamlit as st

from ui.browser import show_recent
from ui.cells import show_cells
from ui.column_choices import show_main_choices
from ui.data_views import show_details, show_notes, show_plot, show_summary
from ui.editing import show_editor
from ui.opening import EDITING, show_expected_layout, show_ways_in, show_welcome
from ui.questions import ask_for_units, show_problem
from ui.readings import ask_about_the_reading, offer_to_check_a_role
from ui.session import current_import, show_examples

state = current_import()
if state is None:
    show_welcome()
    show_ways_in(is_loaded=False)
    show_recent()
    show_examples()
    show_expected_layout()
    st.stop()

show_ways_in(is_loaded=True)
if st.session_state[EDITING]:
    show_editor(state)

records = state.records
if records is None:
    show_problem(state)
    show_cells(state)
elif records.doubts:
    ask_about_the_reading(state)
    show_cells(state)
else:
    show_summary(records)
    ask_for_units(state.recipe)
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
