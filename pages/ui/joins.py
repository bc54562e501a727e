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
from ui.bound import IMPORT
from ui.literal import literal
from ui.session import change

_ROLES = {
    "stocking": "a row about each pond",
    "log": "a log over time",
    "more": "more measurements",
}


def show_joins(state: ImportState) -> None:
    for position, join in enumerate(state.recipe.joins):
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{literal(join.label)}**", width="stretch")
                st.button(
                    "Remove",
                    key=f"unjoin_{position}",
                    on_click=change,
                    args=(lambda loaded, at=position: loaded.without(at),),
                )
            _show_join(state, position, join)
    st.caption(
        "A stocking table gives each pond its day zero. A log of water, feed, deaths or harvests "
        "serves the later pages."
    )
    key = f"join_upload_{hash(state.files)}"
    upload, sheets = st.columns(2, vertical_alignment="bottom")
    upload.file_uploader("Join a file", key=key, on_change=_join_upload, args=(key,))
    used = {state.recipe.sheet, *(join.sheet for join in state.recipe.joins if not join.file)}
    if state.recipe.every_sheet and state.as_read and SHEET in state.as_read.columns:
        used |= set(state.as_read.columns[SHEET].cells.unique())
    if free := [sheet for sheet in state.source.sheets if sheet not in used]:
        st.session_state["join_sheet"] = None
        sheets.selectbox("Join a sheet", free, None, key="join_sheet", on_change=_join_sheet)


def _show_join(state: ImportState, position: int, join: Join) -> None:
    def replaced(other: Join) -> dict[str, Any]:
        joins = state.recipe.joins
        return {"joins": (*joins[:position], other, *joins[position + 1 :])}

    def changed(**fields: Any) -> dict[str, Any]:
        return replaced(replace(join, columns=None, **fields))

    source = next((s for s in state.files.others if s.name == join.file), None)
    with st.container(horizontal=True):
        if source and len(source.sheets) > 1:
            IMPORT.select(
                "Sheet",
                f"join_sheet_{position}",
                {sheet: sheet for sheet in source.sheets},
                join.sheet,
                as_choices=lambda sheet: replaced(Join(join.file, sheet)),
            )
        IMPORT.select(
            "It holds", f"join_role_{position}", _ROLES, join.role, None, lambda r: changed(role=r)
        )
        try:
            other = table_to_join(state.files, join, state.recipe)
        except DataError:
            return
        if join.role != "more" and state.table:
            pairs = _pairs(state.table, other, join)
            IMPORT.multiselect(
                "Matched by",
                f"join_keys_{position}",
                pairs,
                [" = ".join(pair) for pair in join.keys or ()],
                "A column of the measurements, and the one of this table that it equals.",
                lambda chosen: changed(keys=tuple(pairs[name] for name in chosen)),
                "(the whole farm)",
            )
        if join.role == "log":
            times = {column.name: column.name for column in other.with_values()}
            IMPORT.select(
                "Its dates",
                f"join_time_{position}",
                times,
                join.time,
                None,
                lambda t: changed(time=t),
            )


def _pairs(table: Table, other: Table, join: Join) -> dict[str, tuple[str, str]]:
    def names(of: Table) -> list[str]:
        return [name for name, column in of.columns.items() if column.kind != "date"][:30]

    pairs = [*(join.keys or ()), *((a, b) for a in names(table) for b in names(other))]
    return {" = ".join(pair): pair for pair in pairs}


def _join_upload(key: str) -> None:
    if upload := st.session_state[key]:
        change(lambda state: state.joining(Source(upload.name, upload.getvalue())))


def _join_sheet() -> None:
    change(lambda state: state.joining(None, st.session_state["join_sheet"]))
