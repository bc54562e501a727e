"""Tables as an Excel workbook, and as CSV. Users' text never becomes a formula."""

import io
import math
import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

import pandas as pd
import xlsxwriter

from growthcore.presenting.blocks import Words
from growthcore.project import Project
from growthcore.reading.building.files import Source
from growthcore.reading.tables.grid import positions

_ROWS_ON_A_SHEET = 1_000_000
_OPTIONS = {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}
_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.,]*$)")


def as_workbook(work: Project) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, _OPTIONS) as workbook:
        bold, wrapped = (
            workbook.add_format({"bold": True}),
            workbook.add_format({"text_wrap": True}),
        )
        summary = workbook.add_worksheet("Summary")
        summary.set_column(0, 0, 24, bold)
        summary.set_column(1, 1, 120, wrapped)
        words = [(title, block) for title, block in work.blocks if isinstance(block, Words)]
        said = [(title, block.text) for title, block in words]
        for row, cells in enumerate(said):
            _write(summary, row, cells)
        for title, table in work.tables.items():
            table = _flat(table)
            for start in range(0, max(len(table), 1), _ROWS_ON_A_SHEET):
                sheet = workbook.add_worksheet(_sheet_name(title, workbook.sheetnames))
                sheet.freeze_panes(1, 0)
                for column, name in enumerate(table.columns):
                    sheet.set_column(column, column, min(max(len(str(name)) + 2, 13), 40))
                _write(sheet, 0, map(str, table.columns), bold)
                rows = table.iloc[start : start + _ROWS_ON_A_SHEET].itertuples(index=False)
                for row, values in enumerate(rows, 1):
                    _write(sheet, row, values)
    return content.getvalue()


def _write(sheet: Any, row: int, values: Iterable[Any], style: Any = None) -> None:
    for column, value in enumerate(values):
        if isinstance(value, str):
            # write() would take =A1 for a formula, and an address for a link.
            sheet.write_string(row, column, value, style)
        elif isinstance(value, float) and math.isinf(value):
            sheet.write_string(row, column, "∞" if value > 0 else "−∞")
        elif not pd.isna(value):
            sheet.write(row, column, value)


def _sheet_name(title: str, taken: Iterable[str]) -> str:
    name = re.sub(r"[][:*?/\\']", "", title)[:31].strip()
    used, stem, copy = {each.casefold() for each in taken}, name[:26], 1
    while name.casefold() in used or not name:
        copy += 1
        name = f"{stem} {copy}"
    return name


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    """Without sparklines."""
    return table.loc[:, [not isinstance(next(iter(v), None), list) for _, v in table.items()]]


def _inert(table: pd.DataFrame) -> pd.DataFrame:
    """With a ' before any text that a spreadsheet would run."""

    def inert(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value

    columns = (
        v if v.dtype.kind in "fiuM" else v.astype(object).map(inert)
        for _, v in _flat(table).items()
    )
    return pd.concat(columns, axis="columns").rename(columns=inert)


def as_csv(table: pd.DataFrame) -> bytes:
    """With the mark by which Excel knows UTF-8."""
    return _inert(table).to_csv(index=False).encode("utf-8-sig")


def as_pasted(table: pd.DataFrame) -> str:
    return _inert(table).to_csv(sep="\t", index=False, lineterminator="\n")


def as_mended(source: Source) -> tuple[str, bytes]:
    """A name, and the file's cells with its edits. A workbook keeps its values, and no formats."""
    stem = f"{PurePath(source.file_name).stem} (edited)"
    if not source.sheets:
        grid = source.book.grid(None)
        separator = grid.separator if grid.separator in (";", "\t") else ","
        cells = _inert(grid.cells.reindex(range(1, grid.cells.index.max() + 1), fill_value=""))
        return f"{stem}.csv", cells.to_csv(sep=separator, index=False, header=False).encode(
            "utf-8-sig"
        )
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, _OPTIONS) as workbook:
        for name in source.sheets:
            sheet = workbook.add_worksheet(_sheet_name(name, workbook.sheetnames))
            cells = source.book.grid(name).cells
            for row, texts in zip(cells.index, cells.to_numpy(), strict=True):
                values = dict(zip(positions(cells), map(_as_value, texts), strict=True))
                _write(sheet, row - 1, (values.get(c) for c in range(max(values, default=-1) + 1)))
    return f"{stem}.xlsx", content.getvalue()


def _as_value(text: str) -> object:
    if re.fullmatch(r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[+-]?\d{1,2})?", text):
        return float(text)
    if re.fullmatch(r"(?:19|20)\d\d-\d\d-\d\d", text) and pd.notna(
        day := pd.to_datetime(text, errors="coerce")
    ):
        return day
    return text or None
