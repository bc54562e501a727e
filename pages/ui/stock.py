"""The controls for what the user knows of the stock. Ponds and Forecast share them."""

from typing import Any

import pandas as pd
import streamlit as st

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.records.ledger.ledger import Basis, Ledger
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import Text, render, say, titled, translate
from ui.bound import Bound
from ui.literal import as_shown, literal
from ui.session import update_forecast_choices

WIDGETS = Bound("forecast", update_forecast_choices)
# A typed size or amount must lie between these, so that no sum overflows or divides by zero.
SMALLEST = 1e-9
LARGEST = 1e12


def choose_target(units: Units, current: float | None) -> None:
    """Ask for the size to harvest at."""
    label = render(_target_label(units))
    WIDGETS.number(label, "target", current, min_value=SMALLEST, width=150)


def _target_label(units: Units) -> Text:
    labels = {"length": say("Target length"), "weight": say("Target weight")}
    return titled(labels[units.kind] if units.kind else say("Target size"), units.size)


def choose_count(records: Records, ledger: Ledger, choices: ForecastChoices, pond: str) -> None:
    """Ask for a count of one pond, and for the day on which it was made."""
    moment = choices.counted_on.get(pond, ledger.last_sampled(pond))

    def with_count(alive: float | None) -> dict[str, Any]:
        if alive is None:
            return {
                "alive": _without(choices.alive, pond),
                "counted_on": _without(choices.counted_on, pond),
            }
        return {"alive": {**choices.alive, pond: alive}, **with_moment(moment)}

    def with_moment(when: str | float | None) -> dict[str, Any]:
        others = _without(choices.counted_on, pond)
        return {"counted_on": others if when is None else {**others, pond: when}}

    has_several = len(ledger.standing) > 1
    WIDGETS.number(
        literal(say("Animals in {pond}", pond=pond) if has_several else say("Number of animals")),
        "alive",
        choices.alive.get(pond),
        with_count,
        min_value=0.0,
        max_value=LARGEST,
        width=200,
        placeholder=translate("From the records"),
    )
    if pond not in choices.alive:
        return
    if isinstance(moment, str):
        WIDGETS.day(translate("Counted on"), "counted_on", moment, with_moment, width=160)
    else:
        label = literal(say("Counted at: {time}", time=records.time_label))
        WIDGETS.number(label, "counted_at", moment, with_moment, width=220)


def _without(by_pond: dict[str, Any], pond: str) -> dict[str, Any]:
    return {name: value for name, value in by_pond.items() if name != pond}


def needs_a_survival(ledger: Ledger) -> bool:
    """Whether any standing crop has only the number that was stocked."""
    standing = ledger.standing
    is_unknown = standing["alive"].isna() & pd.notna(standing["stocked"])
    return bool((is_unknown | (standing["basis"] == Basis.TYPED_LOSSES)).any())


def choose_survival(choices: ForecastChoices) -> None:
    """Ask for the survival of the ponds that nobody has counted."""
    WIDGETS.number(
        translate("Survival so far (%)"),
        "survival",
        choices.survival,
        min_value=0.1,
        max_value=100.0,
        width=180,
        help=translate(
            "For the ponds that nobody has counted. Harvested animals count as survivors."
        ),
    )


def show_count_controls(records: Records, ledger: Ledger, choices: ForecastChoices) -> None:
    """Let the user type a count for any standing crop."""
    ponds = list(ledger.standing.index)
    if not ponds:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        pond = ponds[0]
        if len(ponds) > 1:
            pond = st.selectbox(
                translate("Enter a count for"),
                ponds,
                format_func=as_shown(ponds),
                key="count_for",
                width=200,
            )
        choose_count(records, ledger, choices, pond)
        has_estimates = (ledger.standing["basis"] == Basis.FINISHED_CROPS).any()
        if has_estimates and not needs_a_survival(ledger):
            choose_survival(choices)
