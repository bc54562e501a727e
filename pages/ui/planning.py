"""The controls of the Forecast page."""

import re
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from growthcore.analyses.forecast.planning import ForecastChoices, Plan
from growthcore.errors import DataError
from growthcore.records.records import Records
from growthcore.records.water import checked_monthly
from growthcore.text import titled
from ui.bound import bound_to
from ui.display import working
from ui.fits import current_work
from ui.literal import literal
from ui.session import choices_for, refuse, settle

_WIDGETS = bound_to("forecast")


def choose_plan(records: Records) -> Plan:
    choices, units = choices_for("forecast", ForecastChoices()), records.units
    with working():
        # A date means nothing once the date of time 0 is taken away.
        if isinstance(choices.on, str) and not current_work().plan.is_dated:
            settle("forecast", on=None)
        plan = current_work().plan
    farm = plan.farm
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
            _WIDGETS.number(plan.farm.records.time_label, "on", float(plan.on), width=220)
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


def choose_stock(plan: Plan) -> None:
    choices, pond = plan.choices, plan.pond
    looks: dict[str, Any] = {"min_value": 0.0, "width": 200, "placeholder": "From the records"}

    def counted(alive: float | None) -> dict[str, Any]:
        counts = {**choices.alive, pond: alive}
        return {"alive": {name: n for name, n in counts.items() if n is not None}}

    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = f"Animals in {literal(pond)}" if len(plan.outlooks) > 1 else "Animals"
        _WIDGETS.number(label, "alive", choices.alive.get(pond), counted, max_value=1e12, **looks)
        _WIDGETS.number(
            "Mortality (% a week)", "mortality", choices.mortality, max_value=99.0, **looks
        )
        _WIDGETS.number("Feed conversion (FCR)", "fcr", choices.fcr, max_value=100.0, **looks)


def choose_prices(plan: Plan) -> None:
    choices, unit = plan.choices, plan.farm.records.units.size
    looks: dict[str, Any] = {"min_value": 0.0, "max_value": 1e12, "width": 170}
    grades = [*choices.prices, (None if choices.prices else 0.0, None)]
    # A grade's size waits here until it has a price.
    grades[-1] = st.session_state.get("unpriced", grades[-1][0]), None
    for at, (size, price) in enumerate(grades):

        def regraded(at: int, size: float | None, price: float | None) -> dict[str, Any]:
            st.session_state.pop("unpriced", None)
            if price is None and size is not None:
                st.session_state["unpriced"] = size
            others = {s: p for i, (s, p) in enumerate(choices.prices) if i != at}
            if size in others:
                st.session_state.pop("unpriced", None)
                refuse(DataError("A grade already starts at that size."))
                return {}
            kept = others if size is None or price is None else others | {size: price}
            return {"prices": tuple(sorted(kept.items()))}

        with st.container(horizontal=True):
            shown = looks | {"label_visibility": "collapsed" if at else "visible"}
            resized, repriced = partial(regraded, at, price=price), partial(regraded, at, size)
            label = titled("Grade from", unit)
            _WIDGETS.number(label, f"edge_{at}", size, resized, placeholder="Next grade", **shown)
            _WIDGETS.number(
                "Price a kg", f"price_{at}", price, repriced, disabled=size is None, **shown
            )
    with st.container(horizontal=True):
        _WIDGETS.number("Feed price a kg", "feed_price", choices.feed_price, **looks)
        _WIDGETS.number("Pond's cost a day", "daily_cost", choices.daily_cost, **looks)
        if choices.cv or plan.farm.latest["cv"].isna().any():
            _WIDGETS.number("Size variation (CV, %)", "cv", choices.cv, min_value=0.1, width=170)


def choose_water(plan: Plan) -> None:
    choices = plan.choices
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = " ".join(f"{celsius:g}" for celsius in choices.monthly)
        st.text_input(
            "Usual water, January to December (°C or °F)",
            placeholder="Twelve numbers with spaces between, or a pasted row",
            width=480,
            **_WIDGETS.to("monthly", st.session_state.pop("refused months", typed), _months),
        )
        if plan.farm.season.base is not None or choices.warmer:
            _WIDGETS.number(
                "What if warmer by (°C)",
                "warmer",
                choices.warmer,
                lambda warmer: {"warmer": warmer or 0.0},
                min_value=-10.0,
                max_value=10.0,
                step=1.0,
                width=200,
            )


def _months(text: str) -> dict[str, Any]:
    parts = re.split(r"[\s;]+|,\s+", text.strip(" \t;,"))
    parts = text.split(",") if len(parts) == 1 else [part.replace(",", ".") for part in parts]
    try:
        return {"monthly": checked_monthly([part for part in parts if part.strip()])}
    except DataError as refusal:
        st.session_state["refused months"] = text
        refuse(refusal)
        return {}


def _sizes(texts: tuple[str, ...]) -> tuple[float, ...]:
    sizes = pd.to_numeric(pd.Series([text.replace(",", ".") for text in texts]), errors="coerce")
    if not sizes.between(1e-9, 1e12).all():
        st.toast("An edge must be a number above 0.")
    return tuple(sorted(set(map(float, sizes[sizes.between(1e-9, 1e12)]))))
