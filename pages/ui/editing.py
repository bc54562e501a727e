"""Typing and correcting the file's own cells: the grid, and the controls around it."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from growthcore.presenting.chapters.data import edits_table
from growthcore.presenting.export.spreadsheets import as_mended
from growthcore.reading.building.recipe import Join
from growthcore.reading.editing import cells_of, is_typed, renamed, undone
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.edits import Edit
from growthcore.text import render, say_plural, translate
from ui.bound import Bound
from ui.browser import hand_over
from ui.display import expander_if_open
from ui.grid import MOST_ROWS, keep_the_grids_place, last_row, show_grid
from ui.journal import take_typed
from ui.room import warn_about_downloads
from ui.session import PROJECT_ID, change, take_import
from ui.tab_notes import EDITING, GRID_VIEW, GridView, notes_are_back

# A sheet of more rows than this opens a few rows above its end, where new rows go.
_LONG_SHEET = MOST_ROWS // 2
_ROWS_OF_CONTEXT = 5
_LONGEST_NAME = 80


class _Place(NamedTuple):
    """A sheet that can be edited."""

    file: str | None
    """None for the file of the measurements."""
    sheet: str | None


def show_editor(state: ImportState | None) -> None:
    """Show a sheet to type in, if the user asked for it, with its buttons and the list of edits.

    Call it at the same place on the page whatever is loaded. The browser would otherwise build the
    grid anew after a restart of the server, and lose the keys that are pressed meanwhile.
    """
    controls = st.container(gap=None)
    if state is None or not st.session_state[EDITING]:
        keep_the_grids_place(is_restoring=state is None and not notes_are_back())
        return
    view = _current_view(state)
    controls.space("small")
    with controls.container(horizontal=True, vertical_alignment="bottom"):
        if is_typed(state.source):
            _ask_for_a_name(state)
        _choose_view(state, view)
        _show_undo_buttons(bool(state.chosen.edits))
        wants_download = st.button(
            translate("The edited table"),
            icon=":material/download:",
            disabled=not state.chosen.edits,
        )
    show_grid(cells_of(state, view.file, view.sheet), view)
    if state.chosen.edits:
        st.space("xsmall")
        _show_edits(state.chosen.edits)
    if wants_download:
        hand_over(*as_mended(state.files.source_for(Join(view.file))))
        warn_about_downloads()


def _current_view(state: ImportState) -> GridView:
    """The stretch that is shown. At first it is of the sheet that is read."""
    view: GridView | None = st.session_state.get(GRID_VIEW)
    places = _places(state)
    if not view or view.work != st.session_state[PROJECT_ID] or _place_of(view) not in places:
        read = _Place(None, state.as_read.sheet if state.as_read else None)
        view = _opening_view(state, read if read in places else next(iter(places)))
        st.session_state[GRID_VIEW] = view
    return replace(view, first_row=min(view.first_row, max(_rows_in(state, _place_of(view)), 1)))


def _opening_view(state: ImportState, place: _Place) -> GridView:
    rows = _rows_in(state, place)
    first_row = rows - _ROWS_OF_CONTEXT if rows > _LONG_SHEET else 1
    return GridView(st.session_state[PROJECT_ID], *place, first_row)


def _place_of(view: GridView) -> _Place:
    return _Place(view.file, view.sheet)


def _rows_in(state: ImportState, place: _Place) -> int:
    return last_row(cells_of(state, *place))


def _places(state: ImportState) -> dict[_Place, str]:
    """Every sheet of every file, with its label."""
    sources = {None: state.source} | {source.name: source for source in state.files.others}
    return {
        _Place(file, sheet): Join(source.name, sheet).label
        for file, source in sources.items()
        for sheet in source.sheets or [None]
    }


def _choose_view(state: ImportState, view: GridView) -> None:
    """Let the user pick a sheet if there are several, and a first row if it is long."""
    widgets = Bound("grid", lambda view: st.session_state.update({GRID_VIEW: view}))
    places = _places(state)
    if len(places) > 1:
        widgets.select(
            translate("Table"),
            "place",
            places,
            _place_of(view),
            as_choices=lambda place: {"view": _opening_view(state, _Place(*place))},
            width=360,
        )
    if view.first_row > 1 or _rows_in(state, _place_of(view)) > _LONG_SHEET:
        st.number_input(
            translate("From row"),
            1,
            step=100,
            width=150,
            help=translate("The grid shows {n} rows at a time.", n=MOST_ROWS),
            **widgets.to("row", view.first_row, lambda row: {"view": replace(view, first_row=row)}),
        )


def _ask_for_a_name(state: ImportState) -> None:
    name = st.text_input(
        translate("Name of this table"),
        state.source.name,
        max_chars=_LONGEST_NAME,
        key=f"name-{st.session_state[PROJECT_ID]}",
        width=260,
    )
    # Not in a callback, which is lost if the first cell that is typed overtakes its run.
    named = renamed(state, name)
    if named is not state:
        take_import(named)
        st.rerun()


def _show_undo_buttons(has_edits: bool) -> None:
    st.button(
        translate("Undo"),
        icon=":material/undo:",
        on_click=_undo,
        args=(False,),
        disabled=not has_edits,
    )
    st.button(translate("Undo all"), on_click=_undo, args=(True,), disabled=not has_edits)


def _undo(everything: bool) -> None:
    # The cell that the click on the button ended is the last step.
    take_typed()
    change(partial(undone, everything=everything))


def _show_edits(edits: tuple[Edit, ...]) -> None:
    cells = {(edit.file, edit.sheet, edit.row, edit.column) for edit in edits}
    title = say_plural("{n} cell edited", "{n} cells edited", len(cells))
    if box := expander_if_open(render(title), "edits"):
        newest_first = edits_table(edits[::-1]).rendered()
        box.dataframe(newest_first, hide_index=True, alt=translate("The edits"))
