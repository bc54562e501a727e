"""The controls of the Forecast page."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from growthcore.farm.planning import Farm, ForecastChoices, Plan
from growthcore.text import titled
from ui.bound import bound_to
from ui.session import choices_for, remembered

_WIDGETS = bound_to("forecast")


def choose_plan(farm: Farm) -> Plan:
    choices, units = choices_for("forecast", ForecastChoices()), farm.study.units
    if isinstance(choices.on, str) and not choices.stocked_on and farm.dates.isna().any():
        choices = replace(choices, on=None)
    plan = remembered("plan", (farm, choices), lambda: Plan(farm, choices))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = titled(f"Target {units.noun}", units.size)
        _WIDGETS.number(label, "target", plan.target, min_value=1e-9, step=1.0, width=180)
        if len(plan.outlooks) > 1:
            _WIDGETS.select("Pond", "pond", {n: n for n in plan.outlooks}, plan.pond, width=220)
        if units.time and farm.dates.isna().any():
            _WIDGETS.day("Date of time 0", "stocked_on", choices.stocked_on, width=180)
        if len(farm.growing) < len(farm.latest):
            _WIDGETS.checkbox("Also crops no longer sampled", "ended_too", choices.ended_too)
    return plan


def choose_date(plan: Plan) -> None:
    choices = plan.choices
    with st.container(horizontal=True):
        if isinstance(plan.on, pd.Timestamp):
            _WIDGETS.day("Date", "on", f"{plan.on:%Y-%m-%d}", width=180)
        else:
            _WIDGETS.number(plan.farm.study.time_label, "on", float(plan.on), width=220)
        grades = [f"{edge:g}" for edge in choices.grades]
        _WIDGETS.multiselect(
            "Edges between grades",
            "grades",
            grades,
            grades,
            as_choices=lambda texts: {"grades": _sizes(texts)},
            placeholder="Type a size, then Enter",
            accept_new_options=True,
            width=340,
        )
        if choices.cv or plan.farm.latest["cv"].isna().any():
            _WIDGETS.number("Size variation (CV, %)", "cv", choices.cv, min_value=0.1, width=200)


def _sizes(texts: tuple[str, ...]) -> tuple[float, ...]:
    sizes = pd.to_numeric(pd.Series([text.replace(",", ".") for text in texts]), errors="coerce")
    if not sizes.between(1e-9, 1e12).all():
        st.toast("An edge must be a number above 0.")
    return tuple(sorted(set(map(float, sizes[sizes.between(1e-9, 1e12)]))))
