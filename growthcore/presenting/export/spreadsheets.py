"""Tables as an Excel workbook, and as CSV. Users' text never becomes a formula."""

import io
import math
import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

import pandas as pd
import xlsxwriter

from growthcore.presenting.blocks import Block, Tiles, Words
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.console import tile_line
from growthcore.presenting.wording import in_the_words_of
from growthcore.reading.building.files import Source
from growthcore.reading.tables.grid import Grid, positions
from growthcore.text import render, translate
from growthcore.text.formats import decimal_mark
from growthcore.text.languages import current_language

# Excel allows a little over a million rows on a sheet, and 31 characters in its name.
_ROWS_ON_A_SHEET = 1_000_000
_LONGEST_SHEET_NAME = 31
_FORBIDDEN_IN_A_SHEET_NAME = re.compile(r"[][:*?/\\']")
# In characters.
_NARROWEST_COLUMN = 13
_WIDEST_COLUMN = 40
_OPTIONS = {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}
# A spreadsheet runs text that starts like this. A signed number is left alone.
_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.,]*$)")
# A number with a leading zero or over 15 digits is a label, which Excel would spoil.
_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[+-]?\d{1,2})?")
_DATE = re.compile(r"(?:19|20)\d\d-\d\d-\d\d")


def as_workbook(contents: Contents) -> bytes:
    """A workbook with all of a report's sentences on one sheet, and each table on its own."""
    content = io.BytesIO()
    records = contents.project.records
    with in_the_words_of(records), xlsxwriter.Workbook(content, _OPTIONS) as workbook:
        bold = workbook.add_format({"bold": True})
        summary = workbook.add_worksheet(translate("Summary"))
        summary.set_column(0, 0, 24, bold)
        summary.set_column(1, 1, 120, workbook.add_format({"text_wrap": True}))
        sentences = [
            (render(chapter.title), line)
            for chapter, block in contents.blocks
            for line in _lines_of(block)
        ]
        for row, cells in enumerate(sentences):
            _write_row(summary, row, cells)
        for title, table in contents.tables().items():
            _write_table(workbook, title, _without_sparklines(table), bold)
    return content.getvalue()


def _lines_of(block: Block) -> list[str]:
    if isinstance(block, Tiles):
        return [tile_line(tile) for tile in block.tiles]
    return [render(block.text)] if isinstance(block, Words) else []


def _write_table(workbook: Any, title: str, table: pd.DataFrame, header_style: Any) -> None:
    """Write a table on a new sheet, or on several if it is too long for one."""
    for start in range(0, max(len(table), 1), _ROWS_ON_A_SHEET):
        sheet = workbook.add_worksheet(_sheet_name(title, workbook.sheetnames))
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(table.columns):
            width = min(max(len(str(name)) + 2, _NARROWEST_COLUMN), _WIDEST_COLUMN)
            sheet.set_column(column, column, width)
        _write_row(sheet, 0, map(str, table.columns), header_style)
        rows = table.iloc[start : start + _ROWS_ON_A_SHEET].itertuples(index=False)
        for row, values in enumerate(rows, 1):
            _write_row(sheet, row, values)


def _write_row(sheet: Any, row: int, values: Iterable[Any], style: Any = None) -> None:
    for column, value in enumerate(values):
        if isinstance(value, str):
            # write() would take =A1 for a formula, and an address for a link.
            sheet.write_string(row, column, value, style)
        elif isinstance(value, float) and math.isinf(value):
            sheet.write_string(row, column, "∞" if value > 0 else "−∞")
        elif not pd.isna(value):
            sheet.write(row, column, value)


def _sheet_name(title: str, taken: Iterable[str]) -> str:
    """A name that Excel accepts. If it is taken, a number is put after it."""
    name = _FORBIDDEN_IN_A_SHEET_NAME.sub("", title)[:_LONGEST_SHEET_NAME].strip()
    taken_names = {other.casefold() for other in taken}
    stem = name[: _LONGEST_SHEET_NAME - len(" 9999")]
    copy = 1
    while not name or name.casefold() in taken_names:
        copy += 1
        name = f"{stem} {copy}"
    return name


def _without_sparklines(table: pd.DataFrame) -> pd.DataFrame:
    """Leave out the columns whose cells are lists, which only a page can draw."""
    if table.empty:
        return table
    return table.loc[:, [not isinstance(cell, list) for cell in table.iloc[0]]]


def _harmless_cell(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _harmless(table: pd.DataFrame) -> pd.DataFrame:
    """Put a ' before any header or cell that a spreadsheet would run as a formula."""
    columns = []
    for _name, values in _without_sparklines(table).items():
        holds_numbers_or_dates = values.dtype.kind in "fiuM"
        columns.append(
            values if holds_numbers_or_dates else values.astype(object).map(_harmless_cell)
        )
    return pd.concat(columns, axis="columns").rename(columns=_harmless_cell)


def as_csv(table: pd.DataFrame) -> bytes:
    """A table as CSV, with the mark by which Excel knows UTF-8."""
    mark = decimal_mark(current_language())
    # Where the comma marks decimals, Excel expects a semicolon between the cells.
    separator = ";" if mark == "," else ","
    return _harmless(table).to_csv(index=False, sep=separator, decimal=mark).encode("utf-8-sig")


def as_pasted(table: pd.DataFrame) -> str:
    """A table as text with tabs, which Word and Excel paste as cells."""
    mark = decimal_mark(current_language())
    return _harmless(table).to_csv(sep="\t", index=False, decimal=mark, lineterminator="\n")


def as_mended(source: Source) -> tuple[str, bytes]:
    """A name and the content for a copy of a file that holds the user's edits.

    A workbook keeps its values, and loses its formats.
    """
    stem = translate("{name} (edited)", name=PurePath(source.file_name).stem)
    if not source.sheets:
        return f"{stem}.csv", _grid_as_csv(source.book.grid(None))
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, _OPTIONS) as workbook:
        for name in source.sheets:
            sheet = workbook.add_worksheet(_sheet_name(name, workbook.sheetnames))
            _write_cells(sheet, source.book.grid(name).cells)
    return f"{stem}.xlsx", content.getvalue()


def _grid_as_csv(grid: Grid) -> bytes:
    separator = grid.separator if grid.separator in (";", "\t") else ","
    # Blank rows are put back, so that every row keeps its number.
    cells = grid.cells.reindex(range(1, grid.cells.index.max() + 1), fill_value="")
    return _harmless(cells).to_csv(sep=separator, index=False, header=False).encode("utf-8-sig")


def _write_cells(sheet: Any, cells: pd.DataFrame) -> None:
    """Write a grid's cells where they stood in the user's sheet."""
    columns = positions(cells)
    for row, texts in zip(cells.index, cells.to_numpy(), strict=True):
        values = dict(zip(columns, map(_as_value, texts), strict=True))
        width = max(values, default=-1) + 1
        _write_row(sheet, row - 1, (values.get(column) for column in range(width)))


def _as_value(text: str) -> object:
    """A cell's text as the number or the date that it stands for, if it is one."""
    if _NUMBER.fullmatch(text):
        return float(text)
    if _DATE.fullmatch(text) and pd.notna(date := pd.to_datetime(text, errors="coerce")):
        return date
    return text or None
