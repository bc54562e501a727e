"""The part of the menu of models in which users type, pick and edit their own equations."""

from contextlib import suppress
from functools import partial
from itertools import count

import streamlit as st

from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.growth.choices import FitChoices
from growthcore.errors import DataError, message_of
from growthcore.models import CURVES
from growthcore.models.typed.curve import TypedCurve, typed_curve
from growthcore.models.typed.equation import checked_name
from growthcore.models.typed.ready_made import READY_MADE
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import listed, render, say, translate
from ui.bound import bound_to
from ui.fits import current_project
from ui.language import in_users_language
from ui.literal import literal
from ui.session import choices_for, update_choices

_TEXT = "equation-text"
_NAME = "equation-name"
_READY_MADE = "equation-ready-made"
_EDITED = "equation-edited"
"""The id of the kept equation that the one being typed will replace."""


def choose_equations(fits: FitCache) -> None:
    """List the equations that are kept, and let the user type another."""
    chosen = choices_for("fit", FitChoices())
    for position, model in enumerate(chosen.equations):
        _show_kept(fits.records, position, model)
    with st.container(horizontal=True):
        st.selectbox(
            translate("Start from"),
            list(READY_MADE),
            index=None,
            format_func={key: render(each.name) for key, each in READY_MADE.items()}.__getitem__,
            placeholder=translate("A ready-made equation"),
            key=_READY_MADE,
            on_change=partial(_start_from_ready_made, fits.records),
        )
        default_name = _unused_name(chosen)
        st.text_input(
            translate("Name"), placeholder=default_name, key=_NAME, persist_state="session"
        )
    if picked := st.session_state[_READY_MADE]:
        st.caption(render(READY_MADE[picked].suits))
    text = st.text_input(
        translate("Equation"),
        placeholder="Linf*(1 - exp(-(K*t)^c))",
        key=_TEXT,
        persist_state="session",
    )
    if text.strip():
        _show_draft(fits, default_name)
    how = say(
        "Write t for the time, and press Enter. No starting values are needed. Limits and fixed "
        "values may follow, each after a semicolon: {examples}",
        examples="K > 0; 0 < c < 5; t0 = 0",
    )
    st.caption(literal(how))


def _show_kept(records: Records, position: int, model: str) -> None:
    """One kept equation, with a box to tick, and buttons to edit and to remove it."""
    curve = typed_curve(model)
    chosen = choices_for("fit", FitChoices())
    others = tuple(other for other in chosen.to_fit(records).models if other != model)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.checkbox(
            f"**{literal(curve.name)}.** {literal(curve.typed.formula)}",
            width="stretch",
            **bound_to("fit").to(
                f"equation_{position}",
                model in chosen.to_fit(records).models,
                lambda is_ticked: {"models": (*others, model) if is_ticked else others},
            ),
        )
        st.button(translate("Edit"), key=f"edit-equation-{position}", on_click=_edit, args=[model])
        st.button(
            translate("Remove"),
            key=f"remove-equation-{position}",
            on_click=partial(_replace, records, model, None),
        )


def _show_draft(fits: FitCache, default_name: str) -> None:
    """Typeset what was typed and offer to fit it, or else point at its mistake."""
    try:
        curve = _draft(default_name)
        units = _units_of_the_fit(fits, curve)
        st.latex(curve.equation_in(units))
        titles = listed(parameter.title(units) for parameter in curve.parameters)
        st.markdown(literal(say("To be estimated: {parameters}.", parameters=titles)))
        left_out = fits.ranking(None, ModelChoices((curve.id,))).skipped.get(curve.id)
    except DataError as mistake:
        st.error(literal(message_of(mistake)), icon=":material/error:")
        return
    if units != fits.records.units:
        st.markdown(translate("The curves are fitted on degree-days, so t counts degree-days."))
    if left_out:
        st.warning(literal(left_out), icon=":material/warning:")
    st.button(
        translate("Save and fit") if st.session_state.get(_EDITED) else translate("Add and fit"),
        type="primary",
        key="keep-equation",
        on_click=partial(_keep_draft, fits.records, default_name),
    )


def _draft(default_name: str) -> type[TypedCurve]:
    """The curve of what is now in the boxes."""
    typed = typed_curve(st.session_state[_TEXT]).typed
    name = checked_name(st.session_state[_NAME]) or typed.name or default_name
    curve = typed_curve(f"{name}: {typed.formula}")
    _refuse_a_taken_name(curve)
    return curve


def _keep_draft(records: Records, default_name: str) -> None:
    # The text is read again, since a quick tap sends a last change together with the click. If
    # that made a mistake, the page will show it.
    with suppress(DataError):
        _replace(records, st.session_state.get(_EDITED), _draft(default_name).id)


def _units_of_the_fit(fits: FitCache, curve: type[TypedCurve]) -> Units:
    degree_days = current_project().clock.degree_days
    if degree_days is None or curve.holds_a_time:
        return fits.records.units
    return degree_days.records.units


def _refuse_a_taken_name(curve: type[TypedCurve]) -> None:
    """Legends and tables tell curves apart by their names."""
    kept = set(choices_for("fit", FitChoices()).equations) - {st.session_state.get(_EDITED)}
    others = [*CURVES.values(), *map(typed_curve, kept)]
    if any(render(other.name) == curve.name for other in others):
        raise DataError(say("Another curve is called {name}. Change the name.", name=curve.name))


def _unused_name(chosen: FitChoices) -> str:
    taken = {typed_curve(model).name for model in chosen.equations}
    names = (translate("Equation {n}", n=n) for n in count(1))
    return next(name for name in names if name not in taken)


def _start_from_ready_made(records: Records) -> None:
    if picked := st.session_state[_READY_MADE]:
        ready_made = READY_MADE[picked]
        with in_users_language():
            name = render(ready_made.name)
        _set_draft(name, ready_made.formula(records.units), edited=None)


def _edit(model: str) -> None:
    typed = typed_curve(model).typed
    _set_draft(typed.name, typed.formula, edited=model)
    st.session_state[_READY_MADE] = None


def _set_draft(name: str, text: str, edited: str | None) -> None:
    st.session_state.update({_NAME: name, _TEXT: text, _EDITED: edited})


def _replace(records: Records, old: str | None, new: str | None) -> None:
    """Take one equation out of the choices and put another in. Either may be None."""
    chosen = choices_for("fit", FitChoices())

    def replaced(models: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, [*(m for m in models if m != old), new])))

    update_choices(
        "fit",
        equations=replaced(chosen.equations),
        models=replaced(chosen.to_fit(records).models),
        fixed={model: values for model, values in chosen.fixed.items() if model != old},
        focus=new if chosen.focus == old and old else chosen.focus,
    )
    if new or old == st.session_state.get(_EDITED):
        _set_draft("", "", edited=None)
        st.session_state[_READY_MADE] = None
