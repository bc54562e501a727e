"""The Data page: bring a table in, check the guessed columns, and see the measurements."""

import streamlit as st

from growthcore.study.loading import describe_study
from growthcore.tables.table import AmbiguityError
from ui.column_choices import ask, show_column_choices
from ui.data_views import show_left_out, show_notes, show_plot, show_table
from ui.literal import literal
from ui.opening import show_expected_layout, show_ways_in
from ui.session import current_draft, show_examples

draft = current_draft()
if draft is None:
    st.title("Growth curves from your spreadsheet", anchor=False)
    st.markdown(
        "Drop in an Excel, OpenDocument or CSV file of **lengths or weights over time**. It needs "
        "a row for each measurement, with its age, day number or date. A column for the pond or "
        "the treatment is optional."
    )
    show_ways_in(with_examples=False)
    show_examples()
    show_expected_layout()
    st.stop()

st.header("Data", anchor=False)
show_ways_in(with_examples=True)
study = draft.study
if study:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"##### {literal(describe_study(study))}", width="stretch", anchors=False)
        if st.button("Fit growth curves", type="primary", icon=":material/arrow_forward:"):
            st.switch_page("fit.py")
    show_notes(study)

picture, choices = st.columns([7, 3], gap="medium")
with choices:
    st.caption("Check these guesses, and change any.")
    show_column_choices(draft)
with picture:
    if study:
        show_plot(study)
        show_left_out(study)
    elif isinstance(draft.problem, AmbiguityError):
        ask(draft.problem.doubt)
    else:
        st.warning(literal(str(draft.problem)), icon=":material/help:")
    if draft.table:
        show_table(draft.table, expanded=study is None)
