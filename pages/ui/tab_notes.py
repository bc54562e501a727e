"""What a tab remembers beside its project, and gets back after a reload or a restart."""

from contextlib import suppress
from dataclasses import dataclass

import msgspec
import streamlit as st

from growthcore.analyses.comparison.choices import CompareChoices
from ui.session import current_import, current_settings, keep

# Keys of the session.
EDITING = "editing"
"""The key of the switch that shows the grid for typing."""
GRID_VIEW = "grid_view"
_ARE_BACK = "notes_are_back"


@dataclass(frozen=True)
class GridView:
    """The stretch of a sheet that the grid shows."""

    work: str
    file: str | None
    """None for the file of the measurements."""
    sheet: str | None
    first_row: int


@dataclass(frozen=True)
class _Notes:
    editing: bool = False
    view: GridView | None = None
    plan: CompareChoices | None = None
    """A trial that is planned with no file, and so has no project to be kept in."""


def tab_notes() -> object:
    """The notes for the browser to hold, or None if there is nothing to remember."""
    if current_import() is None:
        plan = current_settings().compare
        notes = _Notes(plan=None if plan == CompareChoices() else plan)
    elif st.session_state.get(EDITING):
        notes = _Notes(editing=True, view=st.session_state.get(GRID_VIEW))
    else:
        notes = _Notes()
    return None if notes == _Notes() else msgspec.to_builtins(notes)


def restore_notes(sent: object) -> None:
    """Take back the notes that the browser held. Any that cannot be read are passed over."""
    st.session_state[_ARE_BACK] = True
    with suppress(msgspec.ValidationError):
        notes = msgspec.convert(sent, _Notes)
        if current_import():
            st.session_state[EDITING] = notes.editing
            st.session_state[GRID_VIEW] = notes.view
        elif notes.plan:
            keep("compare", notes.plan)


def notes_are_back() -> bool:
    """Whether the browser has sent what it kept. One that kept nothing sends nothing."""
    return _ARE_BACK in st.session_state
