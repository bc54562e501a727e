"""Tables, shown alike on every page."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from growthcore.presenting.blocks import MOST_ROWS_IN_FULL, STATUS_LABELS, Column, Table
from growthcore.presenting.export.console import cell_text
from growthcore.text import render
from ui.literal import literal

OnPick = Callable[[str], None]

_BADGES = {
    "pass": ":green-badge[:material/check: {label}]",
    "caution": ":orange-badge[:material/warning: {label}]",
    "fail": ":red-badge[:material/close: {label}]",
}
# Faint enough for the text to be read on a light page and on a dark one.
_CELL_COLOURS = {
    "pass": "background-color: rgba(0, 158, 115, 0.16)",
    "caution": "background-color: rgba(230, 159, 0, 0.3)",
    "fail": "background-color: rgba(213, 94, 0, 0.35)",
}
# Four significant digits would write a number this large with an exponent.
_FIVE_DIGITS = 10_000
_MOST_CELLS_STYLED = 50_000
_PIXELS_PER_LETTER = 6.4
_PADDING_PIXELS = 20
_FEWEST_LETTERS = 7
# From here up, a value that is written as a whole number keeps at least two digits.
_TWO_DIGITS = 10


def show_table(table: Table, on_pick: OnPick | None = None) -> None:
    """Show a table of numbers that can be sorted. Its empty columns are hidden."""
    cells = table.rendered()
    config = {}
    for column, (label, values) in zip(table.columns, cells.items(), strict=True):
        config[str(label)] = _column_config(column, values)
    st.dataframe(
        _styled_cells(table, _without_empty_columns(cells)),
        hide_index=True,
        height="content" if len(table) <= MOST_ROWS_IN_FULL else "auto",
        column_config=config,
        placeholder="–",
        alt=render(table.title),
        **(_row_picking_options(table, on_pick) if on_pick and table.picks else {}),
    )


def _row_picking_options(table: Table, on_pick: OnPick) -> dict[str, Any]:
    """The keywords that make a click on any cell pick its row."""
    key = f"picks-{table.id}-{hash(table.picks)}"

    def pick() -> None:
        for row, _column in st.session_state[key]["selection"]["cells"]:
            on_pick(table.picks[row])

    return {"key": key, "on_select": pick, "selection_mode": "single-cell"}


def _styled_cells(table: Table, cells: pd.DataFrame) -> Any:
    """Write the numbers that have fixed decimals, and colour the cells that have a tone."""
    columns = {render(column.label): column for column in table.columns}
    if not any(column.tones or column.decimals is not None for column in columns.values()):
        return cells
    # A styled table is written out cell by cell, and must not take the page's time.
    if cells.size > _MOST_CELLS_STYLED or not cells.columns.is_unique:
        return cells
    styler = cells.style
    for label in map(str, cells.columns):
        column = columns[label]
        if column.decimals is not None:
            write = partial(cell_text, style=column.style, places=column.decimals)
            styler.format(write, subset=[label])
            rough = cells.index[list(column.is_rough or [False] * len(cells))]
            styler.format(partial(write, is_rough=True), subset=(rough, [label]))
        if column.tones:
            colours = [_CELL_COLOURS.get(tone or "", "") for tone in column.tones]
            styler.apply(partial(_colours_of_column, colours), subset=[label])
    return styler


def _colours_of_column(colours: list[str], _column: pd.Series) -> list[str]:
    return colours


def show_worded_table(table: Table) -> None:
    """Show a small table of words, whose cells may wrap."""
    cells = table.rendered().map(literal).rename(columns=literal)
    for position, column in enumerate(table.columns):
        if column.style == "status":
            cells.iloc[:, position] = [_badge(status) for status in column.values]
    st.table(_without_empty_columns(cells), hide_index=True, border="horizontal")


def _badge(status: str) -> str:
    return _BADGES[status].format(label=literal(STATUS_LABELS[status]))


def _without_empty_columns(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.loc[:, (cells != "").any()]


def _column_config(column: Column, values: pd.Series) -> Any:
    tooltip = literal(column.help) if column.help else None
    if column.style == "share":
        return st.column_config.ProgressColumn(
            format="percent", width=column.width, min_value=0, max_value=1, help=tooltip
        )
    if values.dtype.kind == "f":
        letters = max(len(render(column.label)), _FEWEST_LETTERS)
        width = column.width or _PADDING_PIXELS + round(_PIXELS_PER_LETTER * letters)
        pattern = _number_format(column, values)
        return st.column_config.NumberColumn(format=pattern, width=width, help=tooltip)
    if values.dtype.kind == "M":
        return st.column_config.DateColumn(format="D MMM YYYY", help=tooltip)
    if len(values) and isinstance(values.iloc[0], list):
        return st.column_config.LineChartColumn(width=90, color="blue", help=tooltip)
    return st.column_config.Column(width=column.width, help=tooltip)


def _number_format(column: Column, values: pd.Series) -> str | None:
    if column.decimals is not None:
        return None  # `_styled_cells` writes these.
    if column.style == "probability":
        return "%.2g"
    if values.abs().max() >= _FIVE_DIGITS and values.abs().min() >= _TWO_DIGITS:
        return "%.0f"
    return "%.4g"
