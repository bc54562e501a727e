"""The controls of the Gulland-Holt page."""

from dataclasses import replace
from typing import Any

import streamlit as st

from growthcore.analyses.increments.analysis import (
    IncrementAnalysis,
    IncrementChoices,
    with_suggestions,
)
from growthcore.analyses.increments.effects import usual
from growthcore.analyses.increments.from_records import offered
from growthcore.analyses.increments.scale import bases
from growthcore.numerics.increments.terms import is_category, levels_of
from growthcore.presenting.chapters.gulland_holt import usual_growth, what_if
from growthcore.records.records import Records
from growthcore.text import titled
from ui.bound import bound_to
from ui.chapters import show_blocks
from ui.display import working
from ui.fits import require_analysis, scoped
from ui.literal import literal
from ui.session import choices_for

_WIDGETS = bound_to("increments")
_TRANSFORMS = {"none": "as it is", "sqrt": "square root", "log": "logarithm"}
_BASES = {"measured": "the measured lengths", "cube_root": "cube roots", "relation": "W = a·L^b"}


def choose_increments(records: Records) -> IncrementChoices:
    choices = choices_for("increments", IncrementChoices())
    if choices.covariates is None:
        with working("Looking at the conditions…"):
            guess = require_analysis().keep(
                "covariates", lambda: with_suggestions(records, IncrementChoices())
            )
        choices = replace(choices, covariates=guess.covariates)
    chosen = {n: t for n, t in (choices.covariates or {}).items() if n in offered(records)}
    basis = choices.basis if choices.basis in bases(records) else next(iter(bases(records)), None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if offered(records):
            _WIDGETS.multiselect(
                "Conditions",
                "covariates",
                offered(records),
                chosen,
                "More can be added under Covariates on the Data page.",
                lambda names: {"covariates": {name: chosen.get(name, "none") for name in names}},
            )
        label = f"Assume {'W' if basis == 'cube_root' else 'L'}∞"
        _WIDGETS.number(label, "linf", choices.linf, placeholder="Estimated", width=170)
        with st.popover("Options", key="increment-options"):
            _options(records, replace(choices, covariates=chosen, basis=basis))
    return replace(choices, covariates=chosen)


def _options(records: Records, choices: IncrementChoices) -> None:
    chosen = choices.covariates or {}
    for name, transform in chosen.items():
        if name in records.log or (
            name in records.covariates and not is_category(records.covariates[name])
        ):

            def as_choices(new: str, name: str = name) -> dict[str, Any]:
                return {"covariates": {**chosen, name: new}}

            _WIDGETS.select(literal(name), f"as_{name}", _TRANSFORMS, transform, None, as_choices)
    if possible := bases(records):
        options = {basis: _BASES[basis] for basis in possible}
        _WIDGETS.select(
            "Lengths from",
            "basis",
            options,
            choices.basis,
            None,
            lambda b: {"basis": b, "linf": None},
        )
        if choices.basis == "relation":
            _WIDGETS.number("a, for L in cm", "a", choices.a)
            _WIDGETS.number("b", "b", choices.b)
    _WIDGETS.checkbox("Leave out negative increments", "drop_negative", choices.drop_negative)


def choose_validation(choices: IncrementChoices) -> None:
    options = {"half": "a random half", "ponds": "whole ponds, left out in turn"}
    _WIDGETS.select("Predict", "validation", options, choices.validation, width=280)


def show_what_if(analysis: IncrementAnalysis) -> None:
    sliders, picture = st.columns([1, 2], gap="medium")
    conditions: dict[str, Any] = {}
    with sliders:
        for name, values in analysis.line.rows.covariates.items():
            label, key = literal(str(name)), scoped(f"what-if-{name}-{values.nunique()}")
            if is_category(values):
                conditions[str(name)] = st.selectbox(label, levels_of(values), key=key)
            else:
                low, high = float(values.min()), float(values.max())
                start = usual(analysis.line, str(name))
                step = (high - low) / 100
                conditions[str(name)] = st.slider(label, low, high, start, step, "%.4g", key=key)
        told = analysis.scale.told
        label = titled(f"Target {told.noun}", told.size)
        target = st.number_input(
            label, value=float(f"{usual_growth(analysis)[1]:.2g}"), format="%g"
        )
    with picture:
        show_blocks(what_if(analysis, conditions, target))
