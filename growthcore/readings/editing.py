"""Typing into a file's cells, and taking that back."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from growthcore.readings.draft import Draft
from growthcore.study.files import Files, Source
from growthcore.study.recipe import Join
from growthcore.tables.edits import Edit, as_typed


def cells_of(draft: Draft, file: str | None, sheet: str | None) -> pd.DataFrame:
    """With the edits so far, by the file's row numbers and by columns from 0."""
    return draft.files.of(Join(file)).book.grid(sheet).cells


def _at(cells: pd.DataFrame, row: int, column: int) -> str:
    return str(cells.at[row, column]) if row in cells.index and column in cells else ""


def typed_into(
    draft: Draft, file: str | None, sheet: str | None, typed: Mapping[tuple[int, int], object]
) -> Draft:
    """`typed` is by row and column. The file is then read as if it had come that way."""
    cells, before = cells_of(draft, file, sheet), draft.chosen.edits
    step = max((edit.step for edit in before), default=0) + 1
    changes = ((*at, _at(cells, *at), as_typed(text)) for at, text in sorted(typed.items()))
    edits = tuple(Edit(*each, step, sheet, file) for each in changes if each[2] != each[3])
    if not edits:
        return draft
    chosen = replace(draft.chosen, edits=(*before, *edits))
    if any(edit.column not in cells or not cells[edit.column].any() for edit in edits):
        # A settled layout names its columns, and would pass over a new one.
        chosen = replace(chosen, parts=None, stacked=None, covariates=None)
    return Draft.of(draft.files, chosen)


def undone(draft: Draft, everything: bool = False) -> Draft:
    edits = draft.chosen.edits
    kept = tuple(edit for edit in edits if edit.step < edits[-1].step and not everything)
    return Draft.of(draft.files, replace(draft.chosen, edits=kept))


def listed_edits(edits: tuple[Edit, ...]) -> pd.DataFrame:
    rows = [(edit.cell, edit.old, edit.new) for edit in edits]
    return pd.DataFrame(rows, columns=["Cell", "Was", "Now"])


def carried_over(
    files: Files, edits: tuple[Edit, ...], newer: Source, name: str | None
) -> tuple[Edit, ...]:
    """Those that still apply when `newer` replaces a file: their rows are just as they were."""
    older = replace(files.of(Join(name)), edits=())

    def row_in(source: Source, edit: Edit) -> dict[object, str] | None:
        if edit.sheet not in (source.sheets or (None,)):
            return None
        cells = source.book.grid(edit.sheet).cells
        row = cells.loc[edit.row : edit.row].to_dict("records")
        return {column: text for each in row for column, text in each.items() if text}

    return tuple(e for e in edits if e.file != name or row_in(older, e) == row_in(newer, e))
