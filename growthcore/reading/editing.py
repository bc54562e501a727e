"""Typing into a file's cells, and taking that back."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from growthcore.reading.building.recipe import Join
from growthcore.reading.import_state import UNDECIDED, ImportState
from growthcore.reading.renewing import following
from growthcore.reading.tables.edits import Edit, as_typed


def cells_of(draft: ImportState, file: str | None, sheet: str | None) -> pd.DataFrame:
    """With the edits so far, by the file's row numbers and by columns from 0."""
    return draft.files.of(Join(file)).book.grid(sheet).cells


def _at(cells: pd.DataFrame, row: int, column: int) -> str:
    return str(cells.at[row, column]) if row in cells.index and column in cells else ""


def typed_into(
    draft: ImportState, file: str | None, sheet: str | None, typed: Mapping[tuple[int, int], object]
) -> ImportState:
    """`typed` is by row and column. The file is then read as if it had come that way."""
    cells, before = cells_of(draft, file, sheet), draft.chosen.edits
    step = max((edit.step for edit in before), default=0) + 1
    changes = ((*at, _at(cells, *at), as_typed(text)) for at, text in sorted(typed.items()))
    edits = tuple(Edit(*each, step, sheet, file) for each in changes if each[2] != each[3])
    if not edits:
        return draft
    return _read_again(draft, (*before, *edits), edits)


def undone(draft: ImportState, everything: bool = False) -> ImportState:
    edits = draft.chosen.edits
    kept = tuple(edit for edit in edits if edit.step < edits[-1].step and not everything)
    return _read_again(draft, kept, edits[len(kept) :])


def _read_again(
    draft: ImportState, edits: tuple[Edit, ...], changed: tuple[Edit, ...]
) -> ImportState:
    chosen = replace(draft.chosen, edits=edits)
    begun = {(e.file, e.sheet, e.column) for e in (*edits, *changed) if not e.old}
    if draft.recipe.parts and any((e.file, e.sheet, e.column) in begun for e in changed):
        # A settled layout names its columns, and would pass over one that has filled up since.
        chosen = replace(chosen, parts=None, stacked=None)
    new = ImportState.of(draft.files, chosen)
    names = draft.as_read.columns if draft.as_read else ()
    if new.records is None and any(e.old in names or e.new in names for e in changed):
        # A header was changed, and the choices named it.
        decided = {name: getattr(chosen, name) for name in UNDECIDED}
        new = ImportState.of(draft.files, replace(draft.of_the_cells(), edits=edits, **decided))
    is_decided = chosen.excluded or chosen.accepted or chosen.rejected
    if is_decided and draft.records and new.records and new.recipe.parts != draft.recipe.parts:
        # Rows of a wide table are numbered by their columns' order.
        return following(draft, new.files, new.chosen)
    return new


def listed_edits(edits: tuple[Edit, ...]) -> pd.DataFrame:
    rows = [(edit.cell, edit.old, edit.new) for edit in edits]
    return pd.DataFrame(rows, columns=["Cell", "Was", "Now"])
