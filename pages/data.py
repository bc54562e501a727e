"""The Data page: bring a table in, check the guessed columns, and see the measurements."""

import streamlit as st

from growthcore.study.describing import describe_study
from growthcore.tables.table import AmbiguityError
from ui.column_choices import ask, show_main_choices
from ui.data_views import show_details, show_notes, show_plot
from ui.literal import literal
from ui.opening import show_expected_layout, show_ways_in
from ui.session import current_draft, show_examples

draft = current_draft()
if draft is None:
    st.title("Growth curves from your spreadsheet", anchor=False)
    st.markdown(
        "Drop in an Excel, OpenDocument or CSV file of **lengths or weights over time**, laid out "
        "as you keep it. Each size needs an age, a day number or a date. A pond or a treatment is "
        "optional. A saved project opens here too."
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

picture, choices = st.columns([7, 3], gap="medium")
with choices:
    st.caption("Check these guesses, and change any.")
    show_main_choices(draft)
with picture:
    if study:
        show_notes(study, draft.recipe)
        show_plot(study)
    elif isinstance(draft.problem, AmbiguityError):
        ask(draft.problem.doubt)
    else:
        st.warning(literal(str(draft.problem)), icon=":material/help:")
show_details(draft)
