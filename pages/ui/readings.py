"""The questions about how a file is read, each answer beside a small plot of what it gives."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from growthcore.presenting.plots.observations import thumbnail
from growthcore.reading.answers import QUESTIONS, answers_for, weakest_role
from growthcore.reading.building.recipe import ROLES
from growthcore.reading.describing import describe_columns, describe_records, source_of
from growthcore.reading.guessing.doubts import Role
from growthcore.reading.guessing.treatments import treatments_in_names
from growthcore.reading.import_state import ImportState
from growthcore.records.records import Records
from growthcore.text import Text, paragraph, render, say, translate
from ui.display import plot_config, spinner
from ui.literal import literal
from ui.session import cached_result, choose, confirm, take_import

# More plots than this do not fit side by side.
_IN_A_ROW = 3
_ICON = ":material/help:"
_CHECKED_ROLE = "checked_role"


def ask_about_the_reading(state: ImportState) -> None:
    """Ask about the weakest role, or else show whole readings to pick one from."""
    role = weakest_role(state)
    if role is None:
        request = translate("Please confirm how your file is read.")
        doubts = paragraph(*state.finished().doubts)
        st.warning(f"**{request}** {literal(doubts)}", icon=_ICON)
        _show_readings(state)
        return
    assert state.search is not None
    doubts = paragraph(*(doubt.text for doubt in state.search.questions if doubt.role == role))
    st.warning(f"**{literal(QUESTIONS[role])}** {literal(doubts)}", icon=_ICON)
    _show_answers(state, role)


def offer_to_check_a_role(state: ImportState) -> None:
    """Let the user ask any role's question themselves, where nothing was in doubt."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.markdown(translate("Is a column wrong? Choose it again:"))
        role = st.pills(
            translate("What to pick again"),
            list(QUESTIONS),
            format_func={role: render(label) for role, label in ROLES.items()}.__getitem__,
            key=_CHECKED_ROLE,
            label_visibility="collapsed",
        )
    if role:
        st.markdown(f"**{literal(QUESTIONS[role])}**")
        _show_answers(state, role)


def offer_treatments_in_names(state: ImportState) -> None:
    """Where there is no treatment, offer a part of the ponds' names that could be one."""
    if state.chosen.treatment is not None or state.recipe.treatment or not state.search:
        return
    growth = state.search.options[0].growth
    for name in treatments_in_names(growth, state.recipe)[:1]:
        with st.container(horizontal=True, vertical_alignment="center"):
            source = source_of(state.recipe, name)
            st.caption(literal(say("Is the treatment in {source}?", source=source)))
            st.button(
                translate("Yes, compare those"),
                on_click=choose,
                kwargs={"treatment": name, "group": None},
            )


def _show_answers(state: ImportState, role: Role) -> None:
    with spinner(translate("Trying other ways to read the file…")):
        answers = cached_result("answers", (state, role), lambda: answers_for(state, role))
    for position, answer in enumerate(answers):
        if position % _IN_A_ROW == 0:
            columns = st.columns(_IN_A_ROW)
        with columns[position % _IN_A_ROW].container(border=True, height="stretch"):
            label = render(answer.label)
            if len(answers) == 1:
                label = translate("Yes: {answer}", answer=answer.label)
            records = answer.state.records
            _show_card(
                f"{role}_{position + 1}",
                literal(label[:1].upper() + label[1:]),
                records,
                _what_it_gives(records),
                partial(_take_answer, answer.state),
                is_first=position == 0,
            )


def _take_answer(state: ImportState) -> None:
    st.session_state[_CHECKED_ROLE] = None
    take_import(state)


def _show_readings(state: ImportState) -> None:
    readings = state.readings[:_IN_A_ROW]
    outcomes = cached_result(
        "readings", (state,), lambda: [state, *map(state.confirming, readings[1:])]
    )
    columns = st.columns(max(len(readings), 2))
    for position, reading in enumerate(readings):
        records = outcomes[position].records
        with columns[position].container(border=True, height="stretch"):
            _show_card(
                f"reading_{position + 1}",
                translate("Read it this way") if position else translate("Yes, read it this way"),
                records,
                paragraph(describe_columns(reading.recipe), _what_it_gives(records)),
                partial(confirm, reading),
                is_first=position == 0,
            )


def _what_it_gives(records: Records | None) -> Text:
    return describe_records(records) if records else say("This needs one more answer from you.")


def _show_card(
    key: str,
    label: str,
    records: Records | None,
    caption: Text,
    take: Callable[[], None],
    is_first: bool,
) -> None:
    """Show what one answer gives, with a button to take it. The first is the likeliest."""
    if records:
        st.plotly_chart(
            thumbnail(records),
            config=plot_config(is_static=True),
            key=f"plot_{key}",
            alt=render(caption),
        )
    st.button(label, key=key, type="primary" if is_first else "secondary", on_click=take)
    st.caption(literal(caption))
