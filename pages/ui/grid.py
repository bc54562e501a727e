"""The grid in which cells are typed. What is typed comes back through the journal."""

from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from growthcore.text import translate
from ui import journal
from ui.tab_notes import GridView

MOST_ROWS = 1_000
"""The rows travel whole with each answer, so a long sheet is shown in stretches."""
_MOST_COLUMNS = 200
# The room that is left for new columns in a sheet that is too wide to show whole.
_SPARE_COLUMNS = 20
# The header is sought among this many rows at the top.
_TOP_ROWS = 20
_SCRIPT, _STYLE = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".js", ".css"))


def show_grid(cells: pd.DataFrame, view: GridView) -> None:
    """Show a stretch of a sheet to type in."""
    width = int(max(cells.columns, default=0)) + 1
    # In steps, so that typing in a new column does not move the others.
    first_column = max(0, (width // _SPARE_COLUMNS + 2) * _SPARE_COLUMNS - _MOST_COLUMNS)
    columns = range(first_column, width)
    rows = range(view.first_row, min(last_row(cells) + 1, view.first_row + MOST_ROWS))
    stretch = cells.reindex(index=rows, columns=columns, fill_value="").astype("str")
    _mount(
        place={"work": view.work, "file": view.file, "sheet": view.sheet},
        cells=stretch.to_numpy().tolist(),
        headers=_headers(cells, columns) if view.first_row > 1 else [],
        firstRow=view.first_row,
        firstColumn=first_column,
        mostRows=MOST_ROWS,
        mostColumns=_MOST_COLUMNS,
        taken=journal.last_taken(),
        words={
            "cells": translate("The cells"),
            "row": translate("Row"),
            "hint": translate(
                "Type or paste, as in a spreadsheet. Tab goes right, and Enter goes down. Your "
                "own file is not changed."
            ),
            "waiting": translate("Saving what you typed…"),
        },
    )


def keep_the_grids_place(is_restoring: bool) -> None:
    """Show no grid. While the work is being restored, one that the browser has open stays open."""
    _mount(isRestoring=is_restoring)


def last_row(cells: pd.DataFrame) -> int:
    """The number of a sheet's last row."""
    return int(max(cells.index, default=0))


def _headers(cells: pd.DataFrame, columns: range) -> list[str]:
    """What each column is called, for when the header itself is out of view."""
    top = cells.head(_TOP_ROWS).reindex(columns=columns, fill_value="")
    fullest = int((top != "").sum(axis="columns").argmax())
    return [str(header) for header in top.iloc[fullest]]


def _mount(**data: Any) -> None:
    component = st.components.v2.component("grid", js=journal.SCRIPT + _SCRIPT, css=_STYLE)
    component(key="grid", data=data)
