"""A grid in which the file's own cells are typed and corrected."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from growthcore.presenting.export.spreadsheets import as_mended
from growthcore.reading.building.recipe import Join
from growthcore.reading.editing import cells_of, listed_edits, typed_into, undone
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.grid import column_letter
from growthcore.text import count
from ui.browser import hand_over
from ui.display import opened
from ui.session import WORK, change

_MOST_ROWS, _MOST_COLUMNS, _SPARE_ROWS = 500, 200, 30
_SPARE_COLUMNS = 16

Place = tuple[str | None, str | None]
"""A joined file or None, and a sheet or None."""


def show_editor(state: ImportState) -> None:
    edits, work = state.chosen.edits, st.session_state.get(WORK)
    turn = st.session_state.setdefault("undone", 0)

    def undo(everything: bool) -> None:
        change(partial(undone, everything=everything))
        st.session_state["undone"] += 1

    with st.container(horizontal=True, vertical_alignment="bottom"):
        place = _choose_place(state)
        cells = cells_of(state, *place)
        last, first = int(max(cells.index, default=0)), 1
        if last > _MOST_ROWS:
            key = f"first-{work}-{place}"
            st.session_state.setdefault(key, last - 5)
            first = st.number_input("From row", 1, step=100, key=key, width=150)
            first = min(first, last)
        looks: dict[str, Any] = {"on_click": undo, "disabled": not edits}
        st.button("Undo", icon=":material/undo:", args=(False,), **looks)
        st.button("Undo all", args=(True,), **looks)
        is_wanted = st.button("The edited table", icon=":material/download:", disabled=not edits)
    content = hash(state.files.source_for(Join(place[0])).content)
    _show_grid(cells, place, first, f"grid-{work}-{place}-{content}-{first}-{turn}")
    st.caption(
        "Type or paste as in a spreadsheet: a paste adds rows, but ends at the last column. Your "
        "own file is not changed."
    )
    if edits and (
        box := opened(f"{count(len({edit.cell for edit in edits}), 'cell')} edited", "edits")
    ):
        box.dataframe(listed_edits(edits)[::-1], hide_index=True, alt="The edits")
    if is_wanted:
        hand_over(*as_mended(state.files.source_for(Join(place[0]))))


def _choose_place(state: ImportState) -> Place:
    sources = {None: state.source} | {source.name: source for source in state.files.others}
    places: list[Place] = [(n, sheet) for n, s in sources.items() for sheet in s.sheets or [None]]
    if len(places) == 1:
        return places[0]
    read = (None, state.as_read and state.as_read.sheet)
    return st.selectbox(
        "Table",
        places,
        places.index(read) if read in places else 0,
        lambda place: ", ".join(filter(None, (sources[place[0]].name, place[1]))),
        width=360,
    )


def _in_view(cells: pd.DataFrame, first: int) -> pd.DataFrame:
    last = int(max(cells.index, default=0))
    end = first + _MOST_ROWS if first + _MOST_ROWS <= last else last + _SPARE_ROWS + 1
    columns = range(int(max(cells.columns, default=0)) + 1 + _SPARE_COLUMNS)[-_MOST_COLUMNS:]
    return cells.reindex(index=range(first, end), columns=columns, fill_value="").astype("str")


def _show_grid(cells: pd.DataFrame, place: Place, first: int, key: str) -> None:
    # The grid keeps its place and its cursor only while it is given the table that it began with.
    if key not in st.session_state:
        st.session_state["grid"] = (
            _in_view(cells, first),
            cells.head(20),
            first + _MOST_ROWS > max(cells.index, default=0),
        )
        st.session_state["touched"] = set()
    shown, top, is_at_the_end = st.session_state["grid"]
    letters = {column_letter(column): column for column in shown}
    # Far down a sheet, its first full row says what the columns are.
    heads = top.iloc[(top != "").sum(axis="columns").argmax()] if first > 1 else {}
    config = {
        letter: st.column_config.TextColumn(f"{letter} {heads.get(column, '')}".strip(), width=130)
        for letter, column in letters.items()
    }

    def apply() -> None:
        state = st.session_state[key]
        rows = [*state["edited_rows"].items(), *enumerate(state["added_rows"], len(shown))]
        typed = {
            (first + int(at), letters[letter]): text
            for at, row in rows
            for letter, text in row.items()
            if letter in letters
        }
        # A cell that is typed back to what it began as leaves the grid's list of changes.
        for row, column in st.session_state["touched"] - set(typed):
            typed[row, column] = shown[column].get(row, "")
        st.session_state["touched"] |= set(typed)
        change(lambda state: typed_into(state, *place, typed))

    st.data_editor(
        shown.set_axis(list(letters), axis="columns").rename_axis("Row"),
        key=key,
        on_change=apply,
        num_rows="add" if is_at_the_end else "fixed",
        height=320,
        column_config=config,
        placeholder="",
        hide_index=False,
        alt="The cells",
    )
