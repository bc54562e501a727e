"""A grid in which the file's own cells are typed and corrected."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from growthcore.presenting.chapters.data import edits_table
from growthcore.presenting.export.spreadsheets import as_mended
from growthcore.reading.building.recipe import Join
from growthcore.reading.editing import cells_of, typed_into, undone
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.edits import Edit
from growthcore.reading.tables.grid import column_letter, positions
from growthcore.text import render, say_plural, translate
from ui.browser import hand_over
from ui.display import expander_if_open
from ui.session import PROJECT_ID, change

# A larger grid is slow to type in, so a long sheet is shown in stretches.
_MOST_ROWS = 500
_MOST_COLUMNS = 200
# Blank cells beyond the table, for new samplings.
_SPARE_ROWS = 30
_SPARE_COLUMNS = 16
# A long sheet opens this many rows above its end, where new rows go.
_ROWS_OF_CONTEXT = 5
# The header is sought among this many rows at the top.
_TOP_ROWS = 20

# Keys of the session's state.
_TIMES_UNDONE = "undone"
_VIEW = "grid"


class _Place(NamedTuple):
    """A sheet that can be edited."""

    file: str | None
    """None for the file of the measurements."""
    sheet: str | None


@dataclass
class _View:
    """The cells that a grid began with, and which of them have been typed in since."""

    cells: pd.DataFrame
    first_row: int
    reaches_the_end: bool
    headers: dict[Any, str]
    """What each column is called, where the header itself is out of view."""
    touched: set[tuple[int, int]]


def show_editor(state: ImportState) -> None:
    """Show a sheet to type in, with buttons to undo and to download, and the list of edits."""
    edits = state.chosen.edits
    project_id = st.session_state.get(PROJECT_ID)
    times_undone = st.session_state.setdefault(_TIMES_UNDONE, 0)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        place = _choose_place(state)
        cells = cells_of(state, place.file, place.sheet)
        first_row = _choose_first_row(cells, key=f"first-{project_id}-{tuple(place)}")
        st.button(
            translate("Undo"),
            icon=":material/undo:",
            on_click=_undo,
            args=(False,),
            disabled=not edits,
        )
        st.button(translate("Undo all"), on_click=_undo, args=(True,), disabled=not edits)
        wants_download = st.button(
            translate("The edited table"), icon=":material/download:", disabled=not edits
        )

    # The grid starts afresh whenever its cells change other than by typing into it.
    source = state.files.source_for(Join(place.file))
    key = f"grid-{project_id}-{tuple(place)}-{hash(source.content)}-{first_row}-{times_undone}"
    _show_grid(cells, place, first_row, key)
    st.caption(
        translate(
            "Type or paste as in a spreadsheet. A paste adds rows, but ends at the last column. "
            "Your own file is not changed."
        )
    )
    if edits:
        _show_edits(edits)
    if wants_download:
        hand_over(*as_mended(source))


def _undo(everything: bool) -> None:
    change(partial(undone, everything=everything))
    st.session_state[_TIMES_UNDONE] += 1


def _show_edits(edits: tuple[Edit, ...]) -> None:
    cells = {(edit.file, edit.sheet, edit.row, edit.column) for edit in edits}
    title = say_plural("{n} cell edited", "{n} cells edited", len(cells))
    if box := expander_if_open(render(title), "edits"):
        newest_first = edits_table(edits[::-1]).rendered()
        box.dataframe(newest_first, hide_index=True, alt=translate("The edits"))


def _choose_place(state: ImportState) -> _Place:
    """Let the user pick a file and a sheet, if there are several.

    The one that is read is the default.
    """
    sources = {None: state.source} | {source.name: source for source in state.files.others}
    places = [
        _Place(file, sheet) for file, source in sources.items() for sheet in source.sheets or [None]
    ]
    if len(places) == 1:
        return places[0]

    def label(place: _Place) -> str:
        return Join(sources[place.file].name, place.sheet).label

    default = _Place(None, state.as_read.sheet if state.as_read else None)
    position = places.index(default) if default in places else 0
    return st.selectbox(translate("Table"), places, position, label, width=360)


def _choose_first_row(cells: pd.DataFrame, key: str) -> int:
    """Let the user pick where the grid starts, if the sheet is too long to show whole."""
    last_row = _last_row(cells)
    if last_row <= _MOST_ROWS:
        return 1
    st.session_state.setdefault(key, last_row - _ROWS_OF_CONTEXT)
    return min(st.number_input(translate("From row"), 1, step=100, key=key, width=150), last_row)


def _last_row(cells: pd.DataFrame) -> int:
    return int(max(cells.index, default=0))


def _view_of(cells: pd.DataFrame, first_row: int) -> _View:
    """Cut out the stretch of a sheet that is shown, and add blank cells beyond the table."""
    reaches_the_end = first_row + _MOST_ROWS > _last_row(cells)
    end = _last_row(cells) + _SPARE_ROWS + 1 if reaches_the_end else first_row + _MOST_ROWS
    columns = range(int(max(cells.columns, default=0)) + 1 + _SPARE_COLUMNS)[-_MOST_COLUMNS:]
    shown = cells.reindex(index=range(first_row, end), columns=columns, fill_value="").astype("str")
    headers = {}
    if first_row > 1:
        top = cells.head(_TOP_ROWS)
        fullest = int((top != "").sum(axis="columns").argmax())
        headers = top.iloc[fullest].to_dict()
    return _View(shown, first_row, reaches_the_end, headers, touched=set())


def _show_grid(cells: pd.DataFrame, place: _Place, first_row: int, key: str) -> None:
    # The grid keeps its place and its cursor only while it is given the table that it began with.
    if key not in st.session_state:
        st.session_state[_VIEW] = _view_of(cells, first_row)
    view: _View = st.session_state[_VIEW]
    letters = [column_letter(column) for column in positions(view.cells)]
    config = {
        letter: st.column_config.TextColumn(
            f"{letter} {view.headers.get(column, '')}".strip(), width=130
        )
        for letter, column in zip(letters, view.cells.columns, strict=True)
    }

    def apply() -> None:
        typed = _typed_cells(view, letters, st.session_state[key])
        view.touched |= set(typed)
        change(lambda state: typed_into(state, place.file, place.sheet, typed))

    st.data_editor(
        view.cells.set_axis(letters, axis="columns").rename_axis(translate("Row")),
        key=key,
        on_change=apply,
        num_rows="add" if view.reaches_the_end else "fixed",
        height=320,
        column_config=config,
        placeholder="",
        hide_index=False,
        alt=translate("The cells"),
    )


def _typed_cells(
    view: _View, letters: list[str], changes: dict[str, Any]
) -> dict[tuple[int, int], object]:
    """Turn the grid's list of changes into the text of each cell, by the file's row and column."""
    column_of = dict(zip(letters, positions(view.cells), strict=True))
    rows = [*changes["edited_rows"].items(), *enumerate(changes["added_rows"], len(view.cells))]
    typed = {
        (view.first_row + int(offset), column_of[letter]): text
        for offset, row in rows
        for letter, text in row.items()
        if letter in column_of
    }
    # A cell that is typed back to what it began as leaves the grid's list of changes.
    for row, column in view.touched - set(typed):
        typed[row, column] = view.cells[column].get(row, "")
    return typed
