"""Tables, shown alike on every page."""

from typing import Any

import pandas as pd
import streamlit as st

from growthcore.presenting.blocks import MOST_ROWS_IN_FULL, STATUS_LABELS, Column, Table
from growthcore.text import render
from ui.literal import literal

_BADGES = {
    "pass": ":green-badge[:material/check: {label}]",
    "caution": ":orange-badge[:material/warning: {label}]",
    "fail": ":red-badge[:material/close: {label}]",
}
_NUMBER_FORMATS = {"probability": "%.2g", "one_decimal": "%.1f", "four_decimals": "%.4f"}
# Four significant digits would write a number this large with an exponent.
_FIVE_DIGITS = 10_000
_PIXELS_PER_LETTER = 6.4
_PADDING_PIXELS = 20
_FEWEST_LETTERS = 7


def show_table(table: Table) -> None:
    """Show a table of numbers that can be sorted. Its empty columns are hidden."""
    cells = table.rendered()
    config = {}
    for column, (label, values) in zip(table.columns, cells.items(), strict=True):
        config[str(label)] = _column_config(column, values)
    st.dataframe(
        _without_empty_columns(cells),
        hide_index=True,
        height="content" if len(table) <= MOST_ROWS_IN_FULL else "auto",
        column_config=config,
        placeholder="–",
        alt=render(table.title),
    )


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


def _number_format(column: Column, values: pd.Series) -> str:
    if column.style in _NUMBER_FORMATS:
        return _NUMBER_FORMATS[column.style]
    # Whole numbers keep at least two digits of every value that is 10 or more.
    if values.abs().max() >= _FIVE_DIGITS and values.abs().min() >= 10:
        return "%.0f"
    return "%.4g"
