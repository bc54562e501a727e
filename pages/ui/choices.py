"""The row of controls that says what to fit. It is the same on every page that shows fits."""

from dataclasses import dataclass
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from growthcore.fitting.analysis import Analysis, Choices
from growthcore.fitting.fit import Fit
from growthcore.fitting.ranking import Ranking
from growthcore.models import CURVES, PURPOSES, default_models, models_for
from growthcore.solver.sample import Error
from growthcore.study.units import Units
from ui.fits import scoped
from ui.literal import literal

_ERRORS: dict[Error | Literal["both"], str] = {
    "both": "Error: automatic",
    "additive": "Error: additive",
    "multiplicative": "Error: multiplicative",
}


@dataclass(frozen=True)
class Selection:
    choices: Choices
    group: str | None
    """The group in view, or None when all rows are fitted together."""
    spare: DeltaGenerator
    """Room in the row for a choice among the fits."""


def choose(analysis: Analysis) -> Selection:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        models = _models(analysis)
        error = _error()
        fixed = _fixed(models, analysis.study.units)
        spare = st.container(width=250)
        group = _group(analysis)
    return Selection(Choices(models, error, fixed), group, spare)


def choose_fit(ranking: Ranking) -> Fit:
    """The best fit, until the user picks another."""
    fits = {fit.model: fit for fit in ranking.fits}
    model = st.selectbox(
        "Curve in detail",
        ["", *(model for model in CURVES if model in fits)],
        format_func=lambda model: fits[model].name if model else "In detail: the best curve",
        label_visibility="collapsed",
        key=scoped("focus"),
        persist_state="session",
    )
    return fits.get(model, ranking.best)


def _models(analysis: Analysis) -> tuple[str, ...]:
    kind = analysis.study.units.kind
    defaults = default_models(kind)
    keys = {model: scoped(f"model-{kind}-{model}") for model in CURVES}
    objections = {model: analysis.objection(model) for model in CURVES}
    chosen = [
        m for m in CURVES if st.session_state.get(keys[m], m in defaults) and not objections[m]
    ]
    with st.popover(f"Models ({len(chosen)})", key="models"):
        tabs = st.tabs([family.title for family in PURPOSES.values()], width=620)
        for tab, (purpose, family) in zip(tabs, PURPOSES.items(), strict=True):
            tab.caption(family.when)
            for model in models_for(purpose):
                curve, objection = CURVES[model], objections[model]
                line = f"Left out: it {objection}." if objection else curve.suits
                tab.checkbox(
                    f"**{curve.name}.** {line}",
                    model in defaults,
                    disabled=bool(objection),
                    key=keys[model],
                    persist_state="session",
                )
    return tuple(chosen)


def _error() -> Error | Literal["both"]:
    key = scoped("error")
    with st.popover(_ERRORS[st.session_state.get(key, "both")], key="errors"):
        return st.radio(
            "How do the sizes scatter about the curve?",
            list(_ERRORS),
            format_func=lambda error: _ERRORS[error].removeprefix("Error: ").capitalize(),
            captions=[
                "Fit both, and keep the better.",
                "The same scatter at every size.",
                "Scatter that grows with size.",
            ],
            key=key,
            persist_state="session",
        )


def _fixed(models: tuple[str, ...], units: Units) -> dict[str, dict[str, float]]:
    def key(model: str, name: str) -> str:
        return scoped(f"fixed-{units.size}-{units.time}-{model}-{name}")

    entered = {
        model: {p.name: st.session_state.get(key(model, p.name)) for p in CURVES[model].parameters}
        for model in models
    }
    fixed = {m: {n: v for n, v in values.items() if v is not None} for m, values in entered.items()}
    total = sum(len(values) for values in fixed.values())
    title = f"Fixed ({total})" if total else "Fix a parameter"
    with st.popover(title, disabled=not models, key="fixing"):
        model = st.selectbox(
            "Model",
            models,
            format_func=lambda model: CURVES[model].name,
            key=scoped("fixed-model"),
            persist_state="session",
        )
        for p in CURVES[model].parameters if model else ():
            st.number_input(
                p.title(units),
                value=None,
                format="%g",
                placeholder="Estimated from the data",
                help=p.explain(units),
                key=key(model, p.name),
                persist_state="session",
            )
        for other in (m for m in models if fixed[m]):
            labels = [p.label(units) for p in CURVES[other].parameters if p.name in fixed[other]]
            st.caption(f"Fixed in {CURVES[other].name}: {', '.join(labels)}")
    return fixed


def _group(analysis: Analysis) -> str | None:
    if len(analysis.groups) < 2:
        return None
    name = analysis.study.group_name or "group"
    label = f"Fit each {literal(name)}"
    if not st.toggle(label, key=scoped("separately"), persist_state="session"):
        return None
    return st.selectbox(
        "Group in view",
        list(analysis.groups),
        format_func=lambda group: f"{name}: {group}",
        label_visibility="collapsed",
        width=170,
        key=scoped("group"),
        persist_state="session",
    )
