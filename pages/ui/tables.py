"""Tables, shown alike on every page."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from babel.dates import format_date

from growthcore.presenting.blocks import MOST_ROWS_IN_FULL, STATUS_LABELS, Column, Table
from growthcore.presenting.export.console import cell_text, written_cells
from growthcore.text import render, translate
from growthcore.text.languages import current_language
from ui.literal import literal
from ui.tooltips import tooltip_for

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
_MOST_CELLS_STYLED = 10_000
_PIXELS_PER_LETTER = 6.4
_PADDING_PIXELS = 20
_FEWEST_LETTERS = 7
# It cuts a row in half, which shows that more follow.
_PIXELS_OF_A_LONG_TABLE = 465


def show_table(table: Table, on_pick: OnPick | None = None) -> None:
    """Show a table of numbers that can be sorted. Its empty columns are hidden."""
    cells = table.rendered()
    config = {}
    for column, (label, values) in zip(table.columns, cells.items(), strict=True):
        config[str(label)] = _column_config(column, values, _can_be_styled(cells))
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
    """Write the numbers as a report does, and colour the cells that have a tone."""
    if not _can_be_styled(cells):
        return cells
    columns = dict(zip(table.rendered_labels(), table.columns, strict=True))
    styler = cells.style
    for label in map(str, cells.columns):
        column = columns[label]
        if column.decimals is not None or cells[label].dtype.kind == "f":
            write = partial(cell_text, style=column.style, places=column.decimals)
            styler.format(write, subset=[label])
            if column.is_rough:
                rough = cells.index[list(column.is_rough)]
                styler.format(partial(write, is_rough=True), subset=(rough, [label]))
        if cells[label].dtype.kind == "M":
            styler.format(_date_text, subset=[label])
        if column.tones:
            colours = [_CELL_COLOURS.get(tone or "", "") for tone in column.tones]
            styler.apply(partial(_colours_of_column, colours), subset=[label])
    return styler


def _date_text(date: Any) -> str:
    return "–" if pd.isna(date) else format_date(date, "medium", current_language().locale)


def _can_be_styled(cells: pd.DataFrame) -> bool:
    """A styled table is written out cell by cell, and must not take the page's time."""
    return cells.size <= _MOST_CELLS_STYLED


def _colours_of_column(colours: list[str], _column: pd.Series) -> list[str]:
    return colours


def show_worded_table(table: Table) -> None:
    """Show a small table of words, whose cells may wrap."""
    cells = pd.DataFrame(dict(enumerate(map(_as_markdown, table.columns))))
    cells.columns = pd.Index(_distinct([literal(column.label) for column in table.columns]))
    cells = _without_empty_columns(cells)
    scrolls = table.is_for_pasting and len(table) > MOST_ROWS_IN_FULL
    height: Any = _PIXELS_OF_A_LONG_TABLE if scrolls else "content"
    st.table(cells, hide_index=True, border="horizontal", height=height)
    if tooltip := tooltip_for(*(column.label for column in table.columns)):
        st.caption(translate("What the headings mean"), help=tooltip)


def _distinct(labels: list[str]) -> list[str]:
    """Streamlit refuses two columns of one name, so a repeat gets invisible word joiners."""
    return [label + "\u2060" * labels[:place].count(label) for place, label in enumerate(labels)]


def _as_markdown(column: Column) -> list[str]:
    if column.style == "status":
        return [_badge(status) for status in column.values]
    return [literal(cell) for cell in written_cells(column)]


def _badge(status: str) -> str:
    return _BADGES[status].format(label=literal(STATUS_LABELS[status]))


def _without_empty_columns(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.loc[:, (cells != "").any()]


def _column_config(column: Column, values: pd.Series, is_styled: bool) -> Any:
    tooltip = literal(column.help) if column.help else tooltip_for(column.label)
    if column.style == "share":
        return st.column_config.ProgressColumn(
            format="percent", width=column.width, min_value=0, max_value=1, help=tooltip
        )
    if values.dtype.kind == "f":
        width = column.width or _pixels_for(len(render(column.label)))
        pattern = None if is_styled or column.decimals is None else f"%.{column.decimals}f"
        return st.column_config.NumberColumn(format=pattern, width=width, help=tooltip)
    if values.dtype.kind == "M":
        return st.column_config.DateColumn(format=None if is_styled else "YYYY-MM-DD", help=tooltip)
    if len(values) and isinstance(values.iloc[0], list):
        return st.column_config.LineChartColumn(width=90, color="blue", help=tooltip)
    if column.tones and len(values):
        # A status that is cut off can say something else, so it gets room for every letter.
        return st.column_config.Column(width=_pixels_for(values.str.len().max()), help=tooltip)
    return st.column_config.Column(width=column.width, help=tooltip)


def _pixels_for(letters: int) -> int:
    return _PADDING_PIXELS + round(_PIXELS_PER_LETTER * max(letters, _FEWEST_LETTERS))
