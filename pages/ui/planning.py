"""The controls of the Forecast page."""

import re
from functools import partial
from typing import Any, cast

import pandas as pd
import streamlit as st

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.planning import Plan, chosen_moment
from growthcore.analyses.forecast.time_scale import MOST_DEGREES_OF_CHANGE
from growthcore.errors import DataError
from growthcore.presenting.chapters.forecast_answer import about_the_target, with_the_next_in_view
from growthcore.reading.fields import as_typed, number_in
from growthcore.records.records import Records
from growthcore.records.temperatures import checked_monthly
from growthcore.text import render, say, titled, translate
from ui.display import spinner
from ui.fits import current_project
from ui.literal import literal
from ui.session import choices_for, refuse, update_choices
from ui.stock import (
    LARGEST,
    SMALLEST,
    WIDGETS,
    choose_count,
    choose_survival,
    choose_target,
    needs_a_survival,
)

# Keys of the session: a grade's size that still has no price, and months that were refused.
_UNPRICED = "unpriced"
_REFUSED_MONTHS = "refused months"


def choose_plan(records: Records) -> Plan:
    """Work out the plan, and draw the row of controls above it."""
    choices = choices_for("forecast", ForecastChoices())
    with spinner():
        # A date means nothing once the date of time 0 is taken away.
        if isinstance(choices.on, str) and not current_project().plan.is_dated:
            update_choices("forecast", on=None)
        plan = with_the_next_in_view(current_project().plan)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose_target(records.units, plan.target)
        if len(plan.outlooks) > 1:
            ponds = {pond: pond for pond in plan.outlooks}
            WIDGETS.select(translate("Pond"), "pond", ponds, plan.pond, width=170)
        _choose_more(plan, choices)
        if about := about_the_target(plan):
            st.markdown(f":primary[:material/info:] {literal(about)}", width="content")
    return plan


def _choose_more(plan: Plan, choices: ForecastChoices) -> None:
    """Offer a date for time 0, and the crops that have ended, where the records call for them."""
    farm = plan.farm
    lacks_dates = farm.records.units.time and farm.dates.isna().any()
    has_ended_crops = len(farm.growing) < len(farm.latest)
    if not (lacks_dates or has_ended_crops):
        return
    with st.popover(translate("More"), key="forecast-more"):
        if lacks_dates:
            WIDGETS.day(translate("Date of time 0"), "stocked_on", choices.stocked_on, width=180)
        if has_ended_crops:
            label = translate("Also crops that have ended")
            WIDGETS.checkbox(label, "ended_too", choices.ended_too)


def choose_date(plan: Plan) -> None:
    """Ask for the date on which to tell the sizes, and for the grades."""
    moment = chosen_moment(plan)
    with st.container(horizontal=True):
        if isinstance(moment, pd.Timestamp):
            WIDGETS.day(translate("Date"), "on", f"{moment:%Y-%m-%d}", width=180)
        else:
            WIDGETS.number(literal(plan.farm.records.time_label), "on", float(moment), width=220)
        grades = [as_typed(edge) for edge in plan.choices.grades]
        WIDGETS.multiselect(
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
    try:
        sizes = {number_in(text, SMALLEST, LARGEST) for text in texts}
    except DataError as refusal:
        refuse(refusal)
        return {}
    return {"grades": tuple(sorted(size for size in sizes if size))}


def _choose_variation(plan: Plan) -> None:
    """Ask for the CV, if any pond's samples do not tell it."""
    if plan.choices.cv or plan.farm.latest["cv"].isna().any():
        label = translate("Size variation (CV, %)")
        WIDGETS.number(label, "cv", plan.choices.cv, min_value=0.1, width=200)


def choose_stock(plan: Plan) -> None:
    """Ask for the number of animals, their mortality and their feed conversion."""
    choices = plan.choices
    number = partial(
        WIDGETS.number, min_value=0.0, width=200, placeholder=translate("From the records")
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if plan.pond in plan.ledger.standing.index:
            choose_count(plan.farm.records, plan.ledger, choices, plan.pond)
        if needs_a_survival(plan.ledger):
            choose_survival(choices)
        number(translate("Mortality (% a week)"), "mortality", choices.mortality, max_value=99.0)
        number(translate("Feed conversion (FCR)"), "fcr", choices.fcr, max_value=100.0)


def _choose_costs(plan: Plan) -> None:
    """Ask for the costs, and fold the prices away if the farm's own list gives them."""
    number = partial(WIDGETS.number, min_value=0.0, max_value=LARGEST, width=170)
    with st.container(horizontal=True):
        number(translate("Feed price a kg"), "feed_price", plan.feed_price)
        number(translate("Pond's cost a day"), "daily_cost", plan.choices.daily_cost)
        _choose_variation(plan)
    if not plan.farm.records.book.prices:
        _choose_prices(plan)
        return
    with st.expander(translate("Use other prices than your list's"), key="other_prices"):
        _choose_prices(plan)


def choose_margin(plan: Plan) -> None:
    """Ask for the costs and the prices, and for a partial harvest of the pond in view."""
    _choose_costs(plan)
    if not plan.prices:
        return
    planned = plan.choices.partial_harvests
    pond = plan.pond
    a_week_ahead = plan.dating.moment(pond, plan.outlooks[pond].last_time + plan.farm.usual_step)
    default = f"{a_week_ahead:%Y-%m-%d}" if plan.is_dated else a_week_ahead
    moment, percent = planned.get(pond, (default, None))

    def with_harvest(when: Any, share: float | None) -> dict[str, Any]:
        others = {name: harvest for name, harvest in planned.items() if name != pond}
        return {"partial_harvests": {**others, pond: (when, share)} if when and share else others}

    with st.container(horizontal=True):
        label = literal(say("Try a partial harvest of {pond} (%)", pond=pond))
        on_share = partial(with_harvest, moment)
        WIDGETS.number(
            label, "partial", percent, on_share, min_value=0.0, max_value=99.0, width=280
        )
        on_moment = partial(with_harvest, share=percent)
        if percent and isinstance(moment, str):
            WIDGETS.day(translate("On"), "partial_on", moment, on_moment, width=170)
        elif percent:
            label = literal(plan.farm.records.time_label)
            WIDGETS.number(label, "partial_at", cast(float, moment), on_moment, width=220)


def _choose_prices(plan: Plan) -> None:
    """Ask for a price for each grade, with one more row for a new grade."""
    choices = plan.choices
    number = partial(WIDGETS.number, min_value=0.0, max_value=LARGEST, width=170)
    by_count = choices.prices_by_count
    if not choices.prices:
        WIDGETS.checkbox(translate("My grades are counts per kg"), "prices_by_count", by_count)
    new_size = st.session_state.get(_UNPRICED, None if choices.prices or by_count else 0.0)
    edge = (
        say("Count per kg") if by_count else titled(say("Grade from"), plan.farm.records.units.size)
    )
    for row, (size, price) in enumerate([*choices.prices, (new_size, None)]):
        labelled = "visible" if row == 0 else "collapsed"
        with st.container(horizontal=True):
            number(
                render(edge),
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


def _with_grade(
    choices: ForecastChoices, row: int, size: float | None, price: float | None
) -> dict[str, Any]:
    """The prices once one row has been changed. A size with no price waits in the session."""
    st.session_state.pop(_UNPRICED, None)
    prices = dict(grade for position, grade in enumerate(choices.prices) if position != row)
    if size == 0 and choices.prices_by_count:
        refuse(DataError(say("A count per kg must be above 0.")))
        return {}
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
    months = " ".join(as_typed(celsius) for celsius in choices.monthly)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            translate("Usual water, January to December (°C or °F)"),
            placeholder=translate("Twelve numbers with spaces between, or a pasted row"),
            width=480,
            **WIDGETS.to("monthly", st.session_state.pop(_REFUSED_MONTHS, months), _as_months),
        )
        if plan.farm.time_scale.base is not None or choices.warmer:
            WIDGETS.number(
                translate("What if warmer by (°C)"),
                "warmer",
                choices.warmer,
                lambda warmer: {"warmer": warmer or 0.0},
                min_value=-MOST_DEGREES_OF_CHANGE,
                max_value=MOST_DEGREES_OF_CHANGE,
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
