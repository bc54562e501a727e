"""The server's end of journal.js, which holds typed cells until they are taken into the import."""

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import msgspec
import streamlit as st

from growthcore.reading.editing import typed_into
from growthcore.reading.import_state import ImportState
from ui.session import PROJECT_ID, change, session_id

SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
"""Defines `journal`, for the scripts that are appended to it."""
_LISTENER = "export default ({ data, setStateValue }) => journal.hear(data, setStateValue);"

# Keys of the session.
_SENT = "journal"
_TAKEN = "journal_taken"


@dataclass(frozen=True)
class _Entry:
    """One step of typing: a cell, a paste, or a range that was cleared."""

    number: int
    work: str
    file: str | None
    sheet: str | None
    cells: list[tuple[int, int, str]]


def last_taken() -> int:
    """The number of the last entry that has been dealt with."""
    number: int = st.session_state.get(_TAKEN, 0)
    return number


def take_typed() -> None:
    """Apply the entries that are new."""
    sent = st.session_state.get(_SENT, {}).get("typed")
    # Streamlit repeats the last message to a new session, which must not take it a second time.
    if not sent or sent.get("session") != session_id():
        return
    entries = msgspec.convert(sent["entries"], list[_Entry])
    new = [entry for entry in entries if entry.number > last_taken()]
    if not new:
        return
    work = st.session_state.get(PROJECT_ID)
    change(lambda state: _with_entries(state, [entry for entry in new if entry.work == work]))
    st.session_state[_TAKEN] = new[-1].number


def _with_entries(state: ImportState, entries: list[_Entry]) -> ImportState:
    for (file, sheet), same_sheet in groupby(entries, lambda entry: (entry.file, entry.sheet)):
        steps = [{(row, column): text for row, column, text in entry.cells} for entry in same_sheet]
        state = typed_into(state, file, sheet, *steps)
    return state


def listen(work: str | None) -> None:
    """Tell the browser what was taken, and give it the means to send the rest from any page."""
    component = st.components.v2.component("journal", js=SCRIPT + _LISTENER)
    data = {"session": session_id(), "work": work, "taken": last_taken()}
    component(key=_SENT, data=data, on_typed_change=lambda: None)
