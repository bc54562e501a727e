"""The controls of the Forecast page."""

import re
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.planning import Plan, chosen_moment
from growthcore.analyses.forecast.time_scale import MOST_DEGREES_OF_CHANGE
from growthcore.errors import DataError
from growthcore.records.records import Records
from growthcore.records.temperatures import checked_monthly
from growthcore.records.units import Units
from growthcore.text import Text, render, say, titled, translate
from ui.bound import bound_to
from ui.display import working
from ui.fits import current_project
from ui.literal import literal
from ui.session import choices_for, refuse, settle

_WIDGETS = bound_to("forecast")
# A typed size or amount must lie between these, so that no sum overflows or divides by zero.
_SMALLEST = 1e-9
_LARGEST = 1e12
# Keys of the session: a grade's size that still has no price, and months that were refused.
_UNPRICED = "unpriced"
_REFUSED_MONTHS = "refused months"


def choose_plan(records: Records) -> Plan:
    """Work out the plan, and draw the row of controls above it."""
    choices = choices_for("forecast", ForecastChoices())
    with working():
        # A date means nothing once the date of time 0 is taken away.
        if isinstance(choices.on, str) and not current_project().plan.is_dated:
            settle("forecast", on=None)
        plan = current_project().plan
    farm = plan.farm
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = render(_target_label(records.units))
        _WIDGETS.number(label, "target", plan.target, min_value=_SMALLEST, step=1.0, width=180)
        if len(plan.outlooks) > 1:
            ponds = {pond: pond for pond in plan.outlooks}
            _WIDGETS.select(translate("Pond"), "pond", ponds, plan.pond, width=220)
        if records.units.time and farm.dates.isna().any():
            _WIDGETS.day(translate("Date of time 0"), "stocked_on", choices.stocked_on, width=180)
        if len(farm.growing) < len(farm.latest):
            label = translate("Also crops no longer sampled")
            _WIDGETS.checkbox(label, "ended_too", choices.ended_too)
    return plan


def _target_label(units: Units) -> Text:
    labels = {"length": say("Target length"), "weight": say("Target weight")}
    return titled(labels[units.kind] if units.kind else say("Target size"), units.size)


def choose_date(plan: Plan) -> None:
    """Ask for the date on which to tell the sizes, and for the grades."""
    moment = chosen_moment(plan)
    with st.container(horizontal=True):
        if isinstance(moment, pd.Timestamp):
            _WIDGETS.day(translate("Date"), "on", f"{moment:%Y-%m-%d}", width=180)
        else:
            _WIDGETS.number(literal(plan.farm.records.time_label), "on", float(moment), width=220)
        grades = [f"{edge:g}" for edge in plan.choices.grades]
        _WIDGETS.multiselect(
            translate("Edges between grades"),
            "grades",
            options=grades,
            current=grades,
            as_choices=_as_grades,
            placeholder=translate("Type a size, then Enter"),
            accept_new_options=True,
            width=340,
        )
        _choose_variation(plan)


def _as_grades(texts: tuple[str, ...]) -> dict[str, Any]:
    sizes = pd.to_numeric(pd.Series([text.replace(",", ".") for text in texts]), errors="coerce")
    is_usable = sizes.between(_SMALLEST, _LARGEST)
    if not is_usable.all():
        st.toast(translate("An edge must be a number above 0."))
    return {"grades": tuple(sorted({float(size) for size in sizes[is_usable]}))}


def _choose_variation(plan: Plan) -> None:
    """Ask for the CV, if any pond's samples do not tell it."""
    if plan.choices.cv or plan.farm.latest["cv"].isna().any():
        label = translate("Size variation (CV, %)")
        _WIDGETS.number(label, "cv", plan.choices.cv, min_value=0.1, width=200)


def choose_stock(plan: Plan) -> None:
    """Ask for the number of animals, their mortality and their feed conversion."""
    choices, pond = plan.choices, plan.pond
    number = partial(
        _WIDGETS.number, min_value=0.0, width=200, placeholder=translate("From the records")
    )

    def with_count(alive: float | None) -> dict[str, Any]:
        counts = {**choices.alive, pond: alive}
        return {"alive": {name: n for name, n in counts.items() if n is not None}}

    label = say("Animals in {pond}", pond=pond) if len(plan.outlooks) > 1 else say("Animals")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number(literal(label), "alive", choices.alive.get(pond), with_count, max_value=_LARGEST)
        number(translate("Mortality (% a week)"), "mortality", choices.mortality, max_value=99.0)
        number(translate("Feed conversion (FCR)"), "fcr", choices.fcr, max_value=100.0)


def choose_prices(plan: Plan) -> None:
    """Ask for a price for each grade, with one more row for a new grade, and for the costs."""
    choices = plan.choices
    number = partial(_WIDGETS.number, min_value=0.0, max_value=_LARGEST, width=170)
    new_size = st.session_state.get(_UNPRICED, None if choices.prices else 0.0)
    for row, (size, price) in enumerate([*choices.prices, (new_size, None)]):
        labelled = "visible" if row == 0 else "collapsed"
        with st.container(horizontal=True):
            number(
                render(titled(say("Grade from"), plan.farm.records.units.size)),
                f"edge_{row}",
                size,
                partial(_with_grade, choices, row, price=price),
                placeholder=translate("Next grade"),
                label_visibility=labelled,
            )
            number(
                translate("Price a kg"),
                f"price_{row}",
                price,
                partial(_with_grade, choices, row, size),
                disabled=size is None,
                label_visibility=labelled,
            )
    with st.container(horizontal=True):
        number(translate("Feed price a kg"), "feed_price", choices.feed_price)
        number(translate("Pond's cost a day"), "daily_cost", choices.daily_cost)
        _choose_variation(plan)


def _with_grade(
    choices: ForecastChoices, row: int, size: float | None, price: float | None
) -> dict[str, Any]:
    """The prices once one row has been changed. A size with no price waits in the session."""
    st.session_state.pop(_UNPRICED, None)
    prices = dict(grade for position, grade in enumerate(choices.prices) if position != row)
    if size in prices:
        refuse(DataError(say("A grade already starts at that size.")))
        return {}
    if size is not None and price is not None:
        prices[size] = price
    elif size is not None:
        st.session_state[_UNPRICED] = size
    return {"prices": tuple(sorted(prices.items()))}


def choose_water(plan: Plan) -> None:
    """Ask for the usual temperature of each month, and for a change to try."""
    choices = plan.choices
    months = " ".join(f"{celsius:g}" for celsius in choices.monthly)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            translate("Usual water, January to December (°C or °F)"),
            placeholder=translate("Twelve numbers with spaces between, or a pasted row"),
            width=480,
            **_WIDGETS.to("monthly", st.session_state.pop(_REFUSED_MONTHS, months), _as_months),
        )
        if plan.farm.time_scale.base is not None or choices.warmer:
            _WIDGETS.number(
                translate("What if warmer by (°C)"),
                "warmer",
                choices.warmer,
                lambda warmer: {"warmer": warmer or 0.0},
                min_value=-MOST_DEGREES_OF_CHANGE,
                max_value=MOST_DEGREES_OF_CHANGE,
                step=1.0,
                width=200,
            )


def _as_months(text: str) -> dict[str, Any]:
    """Read twelve temperatures. A comma is a decimal mark, unless nothing else parts them."""
    parts = re.split(r"[\s;]+|,\s+", text.strip(" \t;,"))
    parts = text.split(",") if len(parts) == 1 else [part.replace(",", ".") for part in parts]
    try:
        return {"monthly": checked_monthly([part for part in parts if part.strip()])}
    except DataError as refusal:
        # The text stays in its field, to be corrected.
        st.session_state[_REFUSED_MONTHS] = text
        refuse(refusal)
        return {}
