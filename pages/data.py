"""The Data page: bring a table in, check how it was read, and see the measurements."""

import streamlit as st

from growthcore.reading.describing import describe_records
from growthcore.reading.tables.table import AmbiguityError
from ui.browser import show_recent
from ui.cells import show_cells
from ui.column_choices import show_main_choices
from ui.data_views import show_details, show_notes, show_plot
from ui.editing import show_editor
from ui.literal import literal
from ui.opening import EDITING, show_expected_layout, show_ways_in
from ui.questions import ask, ask_for_units, show_readings
from ui.session import TYPED, current_draft, show_examples

state = current_draft()
if state is None:
    st.markdown(
        "Drop in an Excel, OpenDocument or CSV file of **lengths or weights over time**, laid out "
        "as you keep it. Each size needs an age, a day number or a date. A pond or a treatment is "
        "optional. A saved project opens here too."
    )
    show_ways_in(with_examples=False)
    show_recent()
    show_examples()
    show_expected_layout()
    st.stop()

show_ways_in(with_examples=True)
if st.session_state[EDITING]:
    show_editor(state)
records = state.records
if records and records.doubts:
    show_readings(state)
elif records:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"##### {literal(describe_records(records))}", width="stretch", anchors=False)
        if st.button("Fit growth curves", type="primary", icon=":material/arrow_forward:"):
            st.switch_page("fit.py")
    ask_for_units(state.recipe)
elif isinstance(state.problem, AmbiguityError):
    ask(state.problem.doubt)
elif state.source.name == TYPED and len(state.chosen.edits) < 6:
    st.info("Type a row for each sampling, with dates such as 2025-03-31. Headers can be changed.")
else:
    st.warning(literal(str(state.problem)), icon=":material/help:")

if records and not records.doubts:
    show_notes(records, state.recipe)
    picture, cells = st.columns([6, 5], gap="medium")
    with picture:
        show_plot()
else:
    cells = st.container()
with cells:
    show_cells(state)
show_main_choices(state)
if records and records.doubts:
    show_notes(records, state.recipe)
show_details(state)
show_recent()
