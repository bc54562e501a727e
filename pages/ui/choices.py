"""The row of controls that says what to fit. It is the same on every page that shows fits."""

from dataclasses import dataclass
from typing import Literal

import streamlit as st

from growthcore.fitting.analysis import Analysis, Choices
from growthcore.models import CURVES, default_models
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


def choose(analysis: Analysis) -> Selection:
    units = analysis.study.units
    with st.container(horizontal=True, vertical_alignment="center"):
        models = _models(units)
        error = _error()
        fixed = _fixed(models, units)
        group = _group(analysis)
    return Selection(Choices(models, error, fixed), group)


def _models(units: Units) -> tuple[str, ...]:
    defaults = default_models(units.kind)
    keys = {model: scoped(f"model-{units.kind}-{model}") for model in CURVES}
    chosen = [m for m in CURVES if st.session_state.get(keys[m], m in defaults)]
    with st.popover(f"Models ({len(chosen)})", icon=":material/ssid_chart:", key="models"):
        for model, curve in CURVES.items():
            label = f"**{curve.name}.** {curve.suits}"
            st.checkbox(label, model in defaults, key=keys[model], persist_state="session")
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
    with st.popover(title, icon=":material/push_pin:", disabled=not models, key="fixing"):
        model = st.selectbox(
            "Model",
            models,
            format_func=lambda model: CURVES[model].name,
            key=scoped("fixed-model"),
            persist_state="session",
        )
        for p in CURVES[model].parameters if model else ():
            st.number_input(
                f"{p.label(units)} ({p.unit(units)})".removesuffix(" ()"),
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
    label = f"Fit each {literal(name)} separately"
    if not st.toggle(label, key=scoped("separately"), persist_state="session"):
        return None
    return st.selectbox(
        "Group in view",
        list(analysis.groups),
        format_func=lambda group: f"{name}: {group}",
        label_visibility="collapsed",
        width=190,
        key=scoped("group"),
        persist_state="session",
    )
