"""The controls of the Gulland-Holt page."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.analyses.increments.effects import usual_growth, usual_value
from growthcore.analyses.increments.from_records import offered
from growthcore.analyses.increments.result import IncrementResult, suggested_covariates
from growthcore.analyses.increments.scale import Basis, bases
from growthcore.numerics.increments.terms import Transform, is_category, levels_of
from growthcore.presenting.chapters.gulland_holt_tabs import what_if
from growthcore.records.records import Records
from growthcore.text import translate
from ui.bound import bound_to, passing_number
from ui.chapters import show_blocks
from ui.comparing import target_label
from ui.display import spinner
from ui.fits import key_for_this_file, require_fits
from ui.literal import as_shown, literal
from ui.session import choices_for

_WIDGETS = bound_to("increments")


def choose_increments(records: Records) -> None:
    """Show the row of controls: the conditions, a maximum to assume, and the options."""
    choices = _as_they_apply(choices_for("increments", IncrementChoices()), records)
    chosen = choices.covariates or {}

    def keep_their_transforms(names: tuple[str, ...]) -> dict[str, Any]:
        return {"covariates": {name: chosen.get(name, "none") for name in names}}

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if offered(records):
            _WIDGETS.multiselect(
                translate("Conditions"),
                "covariates",
                offered(records),
                chosen,
                translate("More can be added under Covariates on the Data page."),
                keep_their_transforms,
            )
        label = translate("Assume {Linf}", Linf="W∞" if choices.basis == "cube_root" else "L∞")
        _WIDGETS.number(label, "linf", choices.linf, placeholder=translate("Estimated"), width=170)
        with st.popover(translate("More"), key="increment-options"):
            _choose_transforms(records, chosen)
            _choose_basis(bases(records), choices)
            label = translate("Leave out negative increments")
            _WIDGETS.checkbox(label, "drop_negative", choices.drop_negative)


def _as_they_apply(choices: IncrementChoices, records: Records) -> IncrementChoices:
    """The stored choices with their defaults filled in, and without what the records lack."""
    covariates = choices.covariates
    if covariates is None:
        with spinner(translate("Looking at the conditions…")):
            suggest = partial(suggested_covariates, records, IncrementChoices())
            covariates = require_fits().keep("covariates", suggest)
    known = {name: how for name, how in covariates.items() if name in offered(records)}
    possible = bases(records)
    basis = choices.basis if choices.basis in possible else next(iter(possible), None)
    return replace(choices, covariates=known, basis=basis)


def _choose_transforms(records: Records, chosen: dict[str, Transform]) -> None:
    """Offer a square root or a logarithm for each condition that is a number."""
    options = {
        "none": translate("as it is"),
        "sqrt": translate("square root"),
        "log": translate("logarithm"),
    }

    def with_transform(name: str, transform: Transform) -> dict[str, Any]:
        return {"covariates": {**chosen, name: transform}}

    for name, transform in chosen.items():
        is_number = name in records.covariates and not is_category(records.covariates[name])
        if is_number or name in records.log:
            as_choices = partial(with_transform, name)
            _WIDGETS.select(literal(name), f"as_{name}", options, transform, as_choices=as_choices)


def _choose_basis(possible: list[Basis], choices: IncrementChoices) -> None:
    """Offer the ways to turn weights into lengths. Changing the way forgets the maximum."""
    if not possible:
        return
    labels = {
        "measured": translate("the measured lengths"),
        "cube_root": translate("cube roots"),
        "relation": "W = a·L^b",
    }
    _WIDGETS.select(
        translate("Lengths from"),
        "basis",
        {basis: labels[basis] for basis in possible},
        choices.basis,
        as_choices=lambda basis: {"basis": basis, "linf": None},
    )
    if choices.basis == "relation":
        _WIDGETS.number(translate("a, for L in cm"), "a", choices.a)
        _WIDGETS.number("b", "b", choices.b)


def choose_validation(choices: IncrementChoices) -> None:
    """Offer what to hold back and predict."""
    options = {
        "half": translate("a random half"),
        "ponds": translate("whole ponds, left out in turn"),
    }
    _WIDGETS.select(translate("Predict"), "validation", options, choices.validation, width=280)


def show_what_if(result: IncrementResult) -> None:
    """Show a control for each condition, and beside them the growth that they give."""
    controls, picture = st.columns([1, 2], gap="medium")
    with controls:
        conditions = {name: _choose_condition(result, name) for name in result.transforms}
        _, usual_end = usual_growth(result)
        label = target_label(result.scale.shown_units)
        usual = float(f"{usual_end:.2g}")
        target = passing_number(label, key_for_this_file(f"what-if-{usual}"), usual)
    with picture:
        show_blocks(what_if(result, conditions, target or usual))


def _choose_condition(result: IncrementResult, name: str) -> str | float:
    """A list of a category's levels, or a slider over the range of a number."""
    values = result.line.rows.covariates[name]
    label = literal(name)
    key = key_for_this_file(f"what-if-{name}-{values.nunique()}")
    if is_category(values):
        return st.selectbox(
            label, levels_of(values), format_func=as_shown(levels_of(values)), key=key
        )
    low, high = float(values.min()), float(values.max())
    start = usual_value(result.line, name)
    step = (high - low) / 100
    return st.slider(label, low, high, start, step, "%.4g", key=key)
