"""The controls of the plan for a trial, which can be made with or without data."""

import streamlit as st

from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.next_trial import assumptions_for
from growthcore.analyses.comparison.result import ComparisonResult
from growthcore.errors import DataError, message_of
from growthcore.presenting.chapters import next_trial
from growthcore.text import translate
from ui.bound import bound_to
from ui.chapters import show_blocks
from ui.literal import literal
from ui.session import choices_for

_WIDGETS = bound_to("compare")


def choose_plan(result: ComparisonResult | None) -> None:
    """Offer what the plan for the next trial assumes."""
    assumed = assumptions_for(choices_for("compare", CompareChoices()), result)
    labels = {
        "difference": translate("Difference to find (%)"),
        "treatments": translate("Treatments"),
        "tank_cv": translate("Variation between tanks (CV %)"),
        "animal_cv": translate("Variation within a tank (CV %)"),
    }
    with st.container(horizontal=True):
        for field, label in labels.items():
            _WIDGETS.number(label, field, float(getattr(assumed, field)), width=220)


def plan_without_data() -> None:
    """Plan a trial from typed values alone."""
    st.subheader(translate("Plan a trial"), anchor=False)
    choose_plan(None)
    try:
        show_blocks(list(next_trial.blocks(choices_for("compare", CompareChoices()), None)))
    except DataError as refusal:
        st.info(literal(message_of(refusal)))
