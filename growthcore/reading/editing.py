"""Typing into a file's cells, and taking that back."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.import_state import UNDECIDED, ImportState
from growthcore.reading.renewing import with_decisions_moved
from growthcore.reading.tables.edits import Edit
from growthcore.reading.tables.grid import tidy_cells
from growthcore.reading.template import HEADERS
from growthcore.text import render, translate


def blank_table() -> ImportState:
    """Give a table that has only its headers. Everything that is typed into it is an edit."""
    headers = ",".join(map(render, HEADERS[:3]))
    return ImportState.of(Files(Source(translate("Typed data"), f"{headers}\n".encode())), Recipe())


def is_typed(source: Source) -> bool:
    """Whether a table began as its headers alone, and so has no file to be named after."""
    return source.content.endswith(b"\n") and source.content.find(b"\n") == len(source.content) - 1


def renamed(state: ImportState, name: str) -> ImportState:
    """Give the table of measurements another name. A blank one changes nothing."""
    name = " ".join(name.split())
    if name in ("", state.source.name):
        return state
    files = replace(state.files, main=replace(state.source, name=name))
    return ImportState.of(files, state.chosen)


def cells_of(state: ImportState, file: str | None, sheet: str | None) -> pd.DataFrame:
    """Give a sheet's cells with the edits so far, by row number and by column from 0."""
    return state.files.source_for(Join(file)).book.grid(sheet).cells


def _text_at(cells: pd.DataFrame, row: int, column: int) -> str:
    """Give a cell's text. A cell beyond the sheet is blank."""
    if row in cells.index and column in cells:
        return str(cells.at[row, column])
    return ""


def typed_into(
    state: ImportState, file: str | None, sheet: str | None, *steps: Mapping[tuple[int, int], str]
) -> ImportState:
    """Record what was typed, by row and column, and read the file as if it had come that way.

    Each of the steps is undone apart from the others, but the file is read only once.
    """
    cells = cells_of(state, file, sheet)
    earlier = state.chosen.edits
    first_step = max((edit.step for edit in earlier), default=0) + 1
    edits = []
    latest: dict[tuple[int, int], str] = {}
    for step, typed in enumerate(steps, first_step):
        places = sorted(typed)
        tidied = tidy_cells(pd.Series([typed[place] for place in places], dtype="str"))
        for (row, column), new in zip(places, tidied, strict=True):
            old = latest.get((row, column), _text_at(cells, row, column))
            if new != old:
                edits.append(Edit(row, column, old, new, step, sheet, file))
                latest[row, column] = new
    if not edits:
        return state
    return _read_again(state, (*earlier, *edits), changed=tuple(edits))


def undone(state: ImportState, everything: bool = False) -> ImportState:
    """Take back the edits of the last step, or all of them."""
    edits = state.chosen.edits
    kept = () if everything else tuple(edit for edit in edits if edit.step < edits[-1].step)
    return _read_again(state, kept, changed=edits[len(kept) :])


def _read_again(
    state: ImportState, edits: tuple[Edit, ...], changed: tuple[Edit, ...]
) -> ImportState:
    """Import the files under `edits`. `changed` are those that were just made or taken back."""
    chosen = replace(state.chosen, edits=edits)
    if state.recipe.parts and _touches_a_filled_blank(edits, changed):
        # A settled layout names its columns, and would pass over one that has filled up since.
        chosen = replace(chosen, parts=None, stacked=None)
    new = ImportState.of(state.files, chosen)

    names = state.as_read.columns if state.as_read else ()
    if new.records is None and any(edit.old in names or edit.new in names for edit in changed):
        # A header was changed, and the choices named it. They are guessed again.
        decided = {name: getattr(chosen, name) for name in UNDECIDED}
        new = ImportState.of(state.files, replace(state.cell_choices(), edits=edits, **decided))

    is_decided = chosen.excluded or chosen.accepted or chosen.rejected
    if is_decided and state.records and new.records and new.recipe.parts != state.recipe.parts:
        # Rows of a wide table are numbered by their columns' order, so the numbers have moved.
        return with_decisions_moved(state, new.files, new.chosen)
    return new


def _touches_a_filled_blank(edits: tuple[Edit, ...], changed: tuple[Edit, ...]) -> bool:
    """Whether a change is in a column where something was typed into a blank cell."""
    columns = {(edit.file, edit.sheet, edit.column) for edit in (*edits, *changed) if not edit.old}
    return any((edit.file, edit.sheet, edit.column) in columns for edit in changed)
