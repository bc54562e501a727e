"""The row of controls that says what to fit. It is the same on every page that shows fits."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.result import FitChoices, GrowthResult
from growthcore.models import CURVES, PURPOSES, models_for
from growthcore.project import Project
from growthcore.records.units import Units
from growthcore.text import titled
from ui.bound import bound_to
from ui.literal import literal
from ui.session import choices_for

_WIDGETS = bound_to("fit")
_ERRORS = {"both": "automatic", "additive": "additive", "multiplicative": "multiplicative"}


def choose_fitting(analysis: FitCache) -> tuple[FitChoices, DeltaGenerator]:
    """The choices, and room in their row for one among the fits."""
    chosen = choices_for("fit", FitChoices())
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        models = _models(analysis, chosen.to_fit(analysis.records).models)
        _error(chosen)
        _fixed(models, chosen, analysis.records.units)
        spare = st.container(width=230)
        _group(analysis, chosen)
    return chosen, spare


def view_of(work: Project, chosen: FitChoices, place: DeltaGenerator) -> GrowthResult:
    view = work.view(chosen.in_view(work.analysis))
    fitted, options = {fit.model for fit in view.fits}, {"": "In detail: the best curve"}
    options |= {model: curve.name for model, curve in CURVES.items() if model in fitted}
    focus = chosen.focus if chosen.focus in options else ""
    with place:
        _WIDGETS.select("Curve in detail", "focus", options, focus, label_visibility="collapsed")
    return view


def choose_target(view: GrowthResult) -> None:
    label = f"When does it reach this {titled(view.records.units.noun, view.records.units.size)}?"
    _WIDGETS.number(label, "target", view.choices.target, min_value=0.0, width=240)


def _models(analysis: FitCache, ticked: tuple[str, ...]) -> tuple[str, ...]:
    objections = analysis.keep("objections", lambda: {m: analysis.objection(m) for m in CURVES})
    usable = tuple(model for model in ticked if not objections[model])
    box = st.popover(f"Models ({len(usable)})", key="models", on_change="rerun")
    if not box.open:
        return usable
    with box:
        tabs = st.tabs([family.title for family in PURPOSES.values()], width=620)
        for tab, (purpose, family) in zip(tabs, PURPOSES.items(), strict=True):
            tab.caption(family.when)
            for model in models_for(purpose):

                def toggled(is_on: bool, model: str = model) -> dict[str, Any]:
                    now = choices_for("fit", FitChoices()).to_fit(analysis.records).models
                    return {
                        "models": tuple(m for m in CURVES if (is_on if m == model else m in now))
                    }

                curve, objection = CURVES[model], objections[model]
                line = f"Left out: it {objection}." if objection else curve.suits
                binding = _WIDGETS.to(f"model_{model}", model in usable, toggled)
                tab.checkbox(f"**{curve.name}.** {line}", disabled=bool(objection), **binding)
    return usable


def _error(chosen: FitChoices) -> None:
    with st.popover(f"Error: {_ERRORS[chosen.error]}", key="errors"):
        st.radio(
            "How do the sizes scatter about the curve?",
            list(_ERRORS),
            format_func=lambda error: _ERRORS[error].capitalize(),
            captions=[
                "Fit both, and keep the better.",
                "The same scatter at every size.",
                "Scatter that grows with size.",
            ],
            **_WIDGETS.to("error", chosen.error),
        )


def _fixed(models: tuple[str, ...], chosen: FitChoices, units: Units) -> None:
    fixed = {model: chosen.fixed[model] for model in models if chosen.fixed.get(model)}
    total = sum(map(len, fixed.values()))
    label = f"Fixed ({total})" if total else "Fix a parameter"
    box = st.popover(label, disabled=not models, key="fixing", on_change="rerun")
    if not box.open:
        return
    with box:
        model = st.selectbox(
            "Model", models, format_func=lambda model: CURVES[model].name, key="fixing-model"
        )
        held = chosen.fixed.get(model or "", {})
        for p in CURVES[model].parameters if model else ():

            def holding(value: float | None, name: str = p.name) -> dict[str, Any]:
                values = {n: v for n, v in {**held, name: value}.items() if v is not None}
                return {"fixed": {**chosen.fixed, model: values}}

            looks = {"placeholder": "Estimated from the data", "help": p.explain(units)}
            _WIDGETS.number(
                p.title(units), f"fixed_{model}_{p.name}", held.get(p.name), holding, **looks
            )
        for other, values in fixed.items():
            labels = [p.label(units) for p in CURVES[other].parameters if p.name in values]
            st.caption(f"Fixed in {CURVES[other].name}: {', '.join(labels)}")


def _group(analysis: FitCache, chosen: FitChoices) -> None:
    if len(analysis.groups) < 2:
        return
    name = analysis.records.group_name or "group"
    st.toggle(f"Fit each {literal(name)}", **_WIDGETS.to("separately", chosen.separately))
    if chosen.separately:
        groups = {group: f"{name}: {group}" for group in analysis.groups}
        looks: dict[str, Any] = {"label_visibility": "collapsed", "width": 190}
        _WIDGETS.select("Group in view", "group", groups, chosen.in_view(analysis), **looks)
