"""What is loaded, shown beside every page."""

import streamlit as st

from growthcore.study.study import Study
from growthcore.text import count
from ui.literal import literal
from ui.session import choose, current_draft


def show_loaded() -> None:
    draft = current_draft()
    if draft is None:
        st.sidebar.caption("No data loaded")
        return
    st.sidebar.markdown(f"**{literal(draft.source.name)}**")
    if draft.study is None:
        st.sidebar.caption("Waiting for a choice on the Data page")
    else:
        _show_facts(draft.study)
    if excluded := len(draft.recipe.excluded):
        st.sidebar.badge(f"{count(excluded, 'point')} excluded", color="red")
        st.sidebar.button("Restore all", on_click=choose, kwargs={"excluded": ()})


def _show_facts(study: Study) -> None:
    facts = [count(len(study.measurements), "measurement"), study.size_label, study.time_label]
    if study.group_name:
        facts.append(
            f"{count(study.measurements['group'].nunique(), 'group')} by {study.group_name}"
        )
    if len(study.left_out):
        facts.append(f"{count(len(study.left_out), 'row')} left out")
    st.sidebar.caption("  \n".join(map(literal, facts)))
    if study.doubts:
        st.sidebar.badge("Reading unconfirmed", color="orange")
    if study.undecided:
        st.sidebar.badge(f"{count(len(study.undecided), 'data check')} to review", color="orange")
