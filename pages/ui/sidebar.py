"""What is loaded, shown beside every page."""

from dataclasses import replace

import streamlit as st

from growthcore.records.rates import PERIODS, rates_for
from growthcore.records.records import Records
from growthcore.text import render, say_plural, translate
from ui.bound import Bound
from ui.literal import literal
from ui.session import choose, current_import, current_settings, keep


def show_loaded() -> None:
    """Show the file's name, a few facts about it, and what still needs the user's attention."""
    import_state = current_import()
    if import_state is None:
        st.sidebar.caption(translate("No data loaded"))
        return
    st.sidebar.markdown(f"**{literal(import_state.source.name)}**")
    if import_state.records is None:
        st.sidebar.caption(translate("Waiting for a choice on the Data page"))
    else:
        _show_facts(import_state.records)
        _choose_rates(import_state.records)
    if excluded := len(import_state.recipe.excluded):
        label = say_plural("{n} point excluded", "{n} points excluded", excluded)
        st.sidebar.badge(render(label), color="red")
        st.sidebar.button(translate("Restore all"), on_click=choose, kwargs={"excluded": ()})


def _show_facts(records: Records) -> None:
    rows = records.measurements
    facts = [
        say_plural("{n} measurement", "{n} measurements", len(rows)),
        records.size_label,
        records.time_label,
    ]
    if column := records.group_name:
        groups = rows["group"].nunique()
        facts.append(
            say_plural("{n} group by {column}", "{n} groups by {column}", groups, column=column)
        )
    if len(records.left_out):
        facts.append(say_plural("{n} row left out", "{n} rows left out", len(records.left_out)))
    st.sidebar.caption("  \n".join(map(literal, facts)))
    if records.doubts:
        st.sidebar.badge(translate("Reading unconfirmed"), color="orange")
    if undecided := len(records.undecided):
        label = say_plural("{n} data check to review", "{n} data checks to review", undecided)
        st.sidebar.badge(render(label), color="orange")


def _choose_rates(records: Records) -> None:
    """Offer growth rates by the day, week, month or year, if the unit of time is known."""
    rates = rates_for(records, current_settings().rates_per)
    if rates.period is None:
        return
    options = {
        period: render(replace(rates, period=period).unit(records.units.size)) for period in PERIODS
    }
    widgets = Bound("setting", lambda rates_per: keep("rates_per", rates_per))
    with st.sidebar:
        widgets.select(translate("Growth rates in"), "rates_per", options, rates.period)
