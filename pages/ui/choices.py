"""The row of controls that says what to fit. It is the same on every page that shows fits."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.choices import FitChoices
from growthcore.models import CURVES, PURPOSES, find_curve, models_for, place_of
from growthcore.project import Project
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import Text, listed, paragraph, render, say, say_plural, titled, translate
from ui.bound import bound_to
from ui.equations import choose_equations
from ui.literal import literal
from ui.session import choices_for

_WIDGETS = bound_to("fit")


def choose_fitting(fits: FitCache) -> DeltaGenerator | None:
    """Draw the controls, and give the place among them for the choice of a curve in detail.

    That choice is drawn last, because it lists only the curves that could be fitted. It has no
    place while its menu is shut. A menu shuts when its label changes, so the labels never do.
    """
    chosen = choices_for("fit", FitChoices())
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        models = _choose_models(fits, chosen.to_fit(fits.records).models)
        _choose_groups(fits, chosen)
        more = st.popover(translate("More"), key="more", on_change="rerun")
        if summary := _what_was_changed(chosen, models):
            st.caption(literal(summary))
    if not more.open:
        return None
    with more:
        place_for_detail = st.container()
        _choose_error(chosen)
        _choose_fixed(models, chosen, fits.records.units)
    return place_for_detail


def _what_was_changed(chosen: FitChoices, models: tuple[str, ...]) -> Text:
    """The choices that are out of sight under More, so that none is forgotten."""
    fixed = sum(len(chosen.fixed.get(model, {})) for model in models)
    is_focused = chosen.focus in models
    return paragraph(
        say("In detail: {model}.", model=find_curve(chosen.focus or "").name)
        if is_focused
        else None,
        say("Scatter is additive.") if chosen.error == "additive" else None,
        say("Scatter is multiplicative.") if chosen.error == "multiplicative" else None,
        say_plural("{n} parameter is set.", "{n} parameters are set.", fixed) if fixed else None,
    )


def choose_curve_in_detail(project: Project, place: DeltaGenerator | None) -> None:
    """Let the user look closely at another curve than the best."""
    if place is None:
        return
    ranking = project.growth(project.group_in_view).selection.ranking
    fitted = sorted({fit.model for fit in ranking.fits}, key=place_of)
    options = {"": translate("The best curve")}
    options |= {model: render(find_curve(model).name) for model in fitted}
    focus = project.fit_choices.focus if project.fit_choices.focus in options else ""
    with place:
        label = translate("Curve in detail")
        _WIDGETS.select(
            label, "focus", options, focus, as_choices=lambda model: {"focus": model or None}
        )


def choose_target(project: Project) -> None:
    """Ask for a size, to tell when the curve reaches it."""
    label = titled(say("When does it reach this size?"), project.records.units.size)
    _WIDGETS.number(literal(label), "target", project.fit_choices.target, min_value=0.0, width=240)


def _choose_models(fits: FitCache, ticked: tuple[str, ...]) -> tuple[str, ...]:
    """Draw the menu of curves, and give those ticked that the data's times allow."""
    objections = fits.keep("objections", lambda: {model: fits.objection(model) for model in CURVES})
    usable = tuple(model for model in ticked if not objections.get(model))
    box = st.popover(translate("Models"), key="models", on_change="rerun")
    if not box.open:
        return usable
    with box:
        titles = [render(family.title) for family in PURPOSES.values()]
        *tabs, own = st.tabs([*titles, translate("Your equation")], width=650)
        for tab, (purpose, family) in zip(tabs, PURPOSES.items(), strict=True):
            with tab:
                st.caption(render(family.when))
                for model in models_for(purpose):
                    _tick_model(model, model in usable, objections[model], fits.records)
        with own:
            choose_equations(fits)
    return usable


def _tick_model(model: str, is_ticked: bool, objection: Text | None, records: Records) -> None:
    curve = find_curve(model)
    label = f"**{render(curve.name)}.** {render(objection or curve.suits)}"
    binding = _WIDGETS.to(f"model_{model}", is_ticked, partial(_with_model, records, model))
    st.checkbox(label, disabled=bool(objection), **binding)


def _with_model(records: Records, model: str, is_ticked: bool) -> dict[str, Any]:
    """The choice of models once one has been ticked or unticked."""
    models = set(choices_for("fit", FitChoices()).to_fit(records).models)
    if is_ticked:
        models.add(model)
    else:
        models.discard(model)
    return {"models": tuple(sorted(models, key=place_of))}


def _choose_error(chosen: FitChoices) -> None:
    options = {
        "both": translate("Automatic"),
        "additive": translate("Additive error"),
        "multiplicative": translate("Multiplicative error"),
    }
    st.radio(
        translate("How do the sizes scatter about the curve?"),
        list(options),
        format_func=options.__getitem__,
        captions=[
            translate("Fit both, and keep the better."),
            translate("The same scatter at every size."),
            translate("Scatter that grows with size."),
        ],
        **_WIDGETS.to("error", chosen.error),
    )


def _choose_fixed(models: tuple[str, ...], chosen: FitChoices, units: Units) -> None:
    """Let the user hold parameters at values that they know."""
    if not models:
        return
    names = {model: render(find_curve(model).name) for model in models}
    model = st.selectbox(
        translate("Set a parameter of"), models, format_func=names.__getitem__, key="fixing-model"
    )
    with st.container(horizontal=True):
        for parameter in find_curve(model).parameters:
            _WIDGETS.number(
                literal(parameter.title(units)),
                f"fixed_{model}_{parameter.name}",
                chosen.fixed.get(model, {}).get(parameter.name),
                partial(_with_fixed, chosen, model, parameter.name),
                placeholder=translate("Estimated"),
                help=render(parameter.explain(units)),
                width=140,
            )
    for other in models:
        if values := chosen.fixed.get(other):
            labels = listed(
                p.label(units) for p in find_curve(other).parameters if p.name in values
            )
            text = say("Set in {model}: {parameters}", model=names[other], parameters=labels)
            st.caption(literal(text))


def _with_fixed(chosen: FitChoices, model: str, name: str, value: float | None) -> dict[str, Any]:
    """The fixed parameters once one has been given a value, or with None set free."""
    values = dict(chosen.fixed.get(model, {}))
    if value is None:
        values.pop(name, None)
    else:
        values[name] = value
    return {"fixed": {**chosen.fixed, model: values}}


def _choose_groups(fits: FitCache, chosen: FitChoices) -> None:
    if len(fits.groups) < 2:
        return
    column = fits.records.group_name or translate("group")
    label = literal(say("Fit each {column}", column=column))
    st.toggle(label, **_WIDGETS.to("separately", chosen.separately))


def choose_group_in_view(project: Project) -> None:
    """Where each group is fitted apart, let the user pick the one that is shown in detail."""
    column = project.records.group_name or translate("group")
    names = {
        name: translate("{column}: {group}", column=column, group=name)
        for name in project.fits.groups
    }
    label = translate("Group in detail")
    _WIDGETS.select(label, "group", names, project.group_in_view, width=300)
