"""The guessed columns and units, for the user to correct."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from growthcore.study.draft import Draft
from growthcore.study.recipe import NONE, Recipe
from growthcore.study.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, kind_of
from growthcore.tables.table import Doubt, Table
from ui.literal import literal
from ui.session import choose

_UNKNOWN = "not stated"
_SETTLED = {
    "decimal": ("Decimal mark", {"point": "point: 1,250.5", "comma": "comma: 1.250,5"}),
    "date_order": ("Dates", {"dmy": "day first", "mdy": "month first", "ymd": "year first"}),
}


def show_column_choices(draft: Draft) -> None:
    if len(draft.sheets) > 1:
        _select("Sheet", "sheet", {sheet: sheet for sheet in draft.sheets}, draft.recipe.sheet)
    if draft.table is None:
        return
    _time_and_size(draft.table, draft.recipe)
    if draft.recipe.time and draft.recipe.size:
        _group_and_subject(draft.table, draft.recipe)
    for option, (label, answers) in _SETTLED.items():
        if answer := getattr(draft.chosen, option):
            _select(label, option, answers, answer)


def ask(doubt: Doubt) -> None:
    st.warning(literal(doubt.question), icon=":material/help:")
    with st.container(horizontal=True):
        for value, meaning in doubt.answers.items():
            st.button(
                literal(meaning[0].upper() + meaning[1:]),
                key=f"answer_{value}",
                on_click=choose,
                kwargs={str(doubt.option): value},
            )


def _time_and_size(table: Table, recipe: Recipe) -> None:
    times = {column.name: column.name for column in table.with_values()}
    sizes = {name: name for name in times if table.columns[name].kind == "number"}
    time_units = {unit: f"{unit}s" for unit in PER_YEAR}
    if not (recipe.time and table.columns[recipe.time].kind == "date"):
        time_units[NONE] = _UNKNOWN
    size_units = {unit: unit for unit in (*IN_GRAMS, *IN_CENTIMETRES)}
    size_units |= {"weight": "a weight", "length": "a length"}
    if not recipe.size_kind:
        size_units[NONE] = _UNKNOWN

    column, unit = st.columns([4, 3], gap="xsmall")
    with column:
        _select("Time", "time", times, recipe.time, "An age, a day number or a date.")
        _select("Size", "size", sizes, recipe.size, "The length or the weight of one animal.")
    with unit:
        _select("Time unit", "time_unit", time_units, recipe.time_unit or NONE)
        _select(
            "Size unit",
            "size_unit",
            size_units,
            recipe.size_unit or recipe.size_kind or NONE,
            "The unit that the numbers are in. If you do not know it, choose weight or length.",
            _unit_or_kind,
        )


def _unit_or_kind(choice: str) -> dict[str, Any]:
    if kind_of(choice):
        return {"size_unit": choice, "size_kind": None}
    return {"size_unit": NONE, "size_kind": choice or None}


def _group_and_subject(table: Table, recipe: Recipe) -> None:
    others = {name: name for name in table.columns if name not in (recipe.time, recipe.size)}
    groups = {NONE: "(no groups)", **others}
    _select("Group", "group", groups, recipe.group, "Each group can have a curve of its own.")
    st.session_state["choice_subject"] = [name for name in recipe.subject or () if name in others]
    st.multiselect(
        "Measured repeatedly",
        list(others),
        key="choice_subject",
        placeholder="(nothing)",
        help="The pond or the tag. For fish numbered within tanks, choose tank, then fish.",
        on_change=lambda: choose(subject=tuple(st.session_state["choice_subject"])),
    )


def _select(
    label: str,
    field: str,
    options: Mapping[str, str],
    current: str | None,
    help: str | None = None,
    as_choices: Callable[[str], dict[str, Any]] | None = None,
) -> None:
    """A box that always shows the recipe's value, so that the recipe is the only state."""
    key = f"choice_{field}"

    def apply() -> None:
        value = st.session_state[key]
        choose(**(as_choices(value) if as_choices else {field: value}))

    st.session_state[key] = current if current in options else None
    st.selectbox(
        label,
        list(options),
        format_func=options.__getitem__,
        key=key,
        help=help,
        placeholder="Choose",
        on_change=apply,
    )
