"""The other files and sheets that are joined to the measurements."""

from dataclasses import replace
from typing import Any

import streamlit as st

from growthcore.errors import DataError
from growthcore.reading.building.files import Source
from growthcore.reading.building.joining import table_to_join
from growthcore.reading.building.recipe import Join
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.blocks import SHEET
from growthcore.reading.tables.table import Table
from growthcore.text import render, say, translate
from ui.bound import IMPORT
from ui.literal import as_shown, literal
from ui.session import change

_ROLES = {
    "stocking": say("a row about each pond"),
    "log": say("a log over time"),
    "more": say("more measurements"),
    "ledger": say("moves or prices"),
}
# Every pair of columns is offered as a key, so only the first of each table are taken.
_MOST_KEY_COLUMNS = 30
_SHEET_MENU = "join_sheet"


def show_joins(state: ImportState) -> None:
    """Show each joined table with its choices, and the ways to join another."""
    for position, join in enumerate(state.recipe.joins):
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{literal(join.label)}**", width="stretch")
                st.button(
                    translate("Remove"),
                    key=f"unjoin_{position}",
                    on_click=_remove,
                    args=(position,),
                )
            with st.container(horizontal=True):
                _show_choices(state, position, join)
    st.caption(
        translate(
            "A stocking table gives each pond its day zero. A log of water, feed, deaths or "
            "harvests serves the later pages."
        )
    )

    # A new key empties the uploader once its file is joined.
    key = f"join_upload_{hash(state.files)}"
    left, right = st.columns(2, vertical_alignment="bottom")
    left.file_uploader(translate("Join a file"), key=key, on_change=_join_upload, args=(key,))
    if sheets := _unused_sheets(state):
        st.session_state[_SHEET_MENU] = None
        right.selectbox(
            translate("Join a sheet"),
            sheets,
            None,
            as_shown(sheets),
            key=_SHEET_MENU,
            on_change=_join_sheet,
            placeholder=translate("Choose"),
        )


def _unused_sheets(state: ImportState) -> list[str]:
    recipe = state.recipe
    used = {recipe.sheet, *(join.sheet for join in recipe.joins if not join.file)}
    if recipe.every_sheet and state.as_read and SHEET in state.as_read.columns:
        used |= set(state.as_read.columns[SHEET].cells.unique())
    return [sheet for sheet in state.source.sheets if sheet not in used]


def _show_choices(state: ImportState, position: int, join: Join) -> None:
    """Show the menus for one joined table: its sheet, its role, its keys and its dates."""

    def replaced_by(new_join: Join) -> dict[str, Any]:
        joins = state.recipe.joins
        return {"joins": (*joins[:position], new_join, *joins[position + 1 :])}

    def changed(**fields: Any) -> dict[str, Any]:
        # A log's columns of readings depend on the rest, so they are guessed again.
        return replaced_by(replace(join, columns=None, **fields))

    source = next((other for other in state.files.others if other.name == join.file), None)
    if source and len(source.sheets) > 1:
        IMPORT.select(
            translate("Sheet"),
            f"join_sheet_{position}",
            {sheet: sheet for sheet in source.sheets},
            join.sheet,
            as_choices=lambda sheet: replaced_by(Join(join.file, sheet)),
        )
    IMPORT.select(
        translate("It holds"),
        f"join_role_{position}",
        {role: render(label) for role, label in _ROLES.items()},
        join.role,
        as_choices=lambda role: changed(role=role),
    )
    try:
        other = table_to_join(state.files, join, state.recipe)
    except DataError:
        return  # The page shows the problem at its top.
    if join.role != "more" and state.table:
        pairs = _key_pairs(state.table, other, join)
        IMPORT.multiselect(
            translate("Matched by"),
            f"join_keys_{position}",
            pairs,
            [" = ".join(pair) for pair in join.keys or ()],
            help=translate(
                "A column of the measurements, and the one of this table that it equals."
            ),
            as_choices=lambda chosen: changed(keys=tuple(pairs[name] for name in chosen)),
            placeholder=translate("(the whole farm)"),
        )
    if join.role == "log":
        IMPORT.select(
            translate("Its dates"),
            f"join_time_{position}",
            {column.name: column.name for column in other.with_values()},
            join.time,
            as_choices=lambda time: changed(time=time),
        )


def _key_pairs(table: Table, other: Table, join: Join) -> dict[str, tuple[str, str]]:
    """Give each pair of columns that could match the two tables, under its label in the menu."""

    def names(of: Table) -> list[str]:
        return [name for name, column in of.columns.items() if column.kind != "date"][
            :_MOST_KEY_COLUMNS
        ]

    pairs = [
        *(join.keys or ()),
        *((left, right) for left in names(table) for right in names(other)),
    ]
    return {" = ".join(pair): pair for pair in pairs}


def _remove(position: int) -> None:
    change(lambda state: state.without(position))


def _join_upload(key: str) -> None:
    if upload := st.session_state[key]:
        change(lambda state: state.joining(Source(upload.name, upload.getvalue())))


def _join_sheet() -> None:
    change(lambda state: state.joining(None, st.session_state[_SHEET_MENU]))
