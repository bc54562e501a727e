"""What is loaded, shown beside every page."""

import streamlit as st

from growthcore.records.records import Records
from growthcore.text import count
from ui.literal import literal
from ui.session import choose, current_draft


def show_loaded() -> None:
    draft = current_draft()
    if draft is None:
        st.sidebar.caption("No data loaded")
        return
    st.sidebar.markdown(f"**{literal(draft.source.name)}**")
    if draft.records is None:
        st.sidebar.caption("Waiting for a choice on the Data page")
    else:
        _show_facts(draft.records)
    if excluded := len(draft.recipe.excluded):
        st.sidebar.badge(f"{count(excluded, 'point')} excluded", color="red")
        st.sidebar.button("Restore all", on_click=choose, kwargs={"excluded": ()})


def _show_facts(records: Records) -> None:
    facts = [
        count(len(records.measurements), "measurement"),
        records.size_label,
        records.time_label,
    ]
    if records.group_name:
        facts.append(
            f"{count(records.measurements['group'].nunique(), 'group')} by {records.group_name}"
        )
    if len(records.left_out):
        facts.append(f"{count(len(records.left_out), 'row')} left out")
    st.sidebar.caption("  \n".join(map(literal, facts)))
    if records.doubts:
        st.sidebar.badge("Reading unconfirmed", color="orange")
    if records.undecided:
        st.sidebar.badge(f"{count(len(records.undecided), 'data check')} to review", color="orange")
