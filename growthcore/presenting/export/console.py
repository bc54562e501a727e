"""Chapters as plain text."""

import math
import textwrap
from collections.abc import Iterable, Iterator
from itertools import repeat

import pandas as pd

from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Column,
    ColumnStyle,
    Table,
    Tile,
    Tiles,
    Words,
    sections_of,
)
from growthcore.text import Text, decimals, number, percent, render, translate
from growthcore.text.formats import date_in_a_table, p_value

_LINE_WIDTH = 100
# As many as anyone types, and too few to show the rounding of a binary fraction.
_ALL_DIGITS = 10


def written_out(table: Table, most_rows: int | None = None) -> pd.DataFrame:
    """The table with every cell as a string, and without its empty columns."""
    cells = dict(enumerate(written_cells(column, most_rows) for column in table.columns))
    labels = [render(column.label) for column in table.columns]
    written = pd.DataFrame(cells).set_axis(labels, axis="columns")
    return written.loc[:, (written != "").any()]


def written_cells(column: Column, most_rows: int | None = None) -> list[str]:
    """A column's cells as strings. An estimate has ≈ before it."""
    values = column.rendered()[:most_rows]
    places = column.decimals
    rough = column.is_rough or repeat(False)
    return [
        cell_text(value, column.style, places, is_rough)
        for value, is_rough in zip(values, rough, strict=False)
    ]


def cell_text(value: object, style: ColumnStyle, places: int | None, is_rough: bool = False) -> str:
    """One cell as a string. A number has `places` decimals, where those are fixed."""
    if is_rough and isinstance(value, float) and not math.isnan(value):
        return translate("≈ {number}", number=cell_text(value, style, places))
    if isinstance(value, list | tuple):
        return ""  # A sparkline, which only a page can draw.
    if pd.isna(value):
        return "–"
    if isinstance(value, float) and places == 0 and math.isfinite(value):
        return translate("{n}", n=round(value))
    if isinstance(value, float) and places:
        return render(decimals(value, places))
    if isinstance(value, float):
        return render(_number_text(value, style))
    if isinstance(value, pd.Timestamp):
        return render(date_in_a_table(value))
    return str(value)


def _number_text(value: float, style: ColumnStyle) -> Text:
    match style:
        case "share":
            return percent(value, places=1)
        case "probability":
            return p_value(value)
        case "as_given":
            return number(value, _ALL_DIGITS)
    return number(value)


def as_plain_text(*chapters: Chapter) -> str:
    """All the words and short tables of the chapters, for the console."""
    paragraphs = []
    for chapter in chapters:
        if chapter is not chapters[0]:
            paragraphs.append(f"==== {render(chapter.title)} ====")
        for title, blocks in sections_of(chapter):
            section = list(_paragraphs(blocks))
            if section and title:
                paragraphs.append(f"== {render(title)} ==")
            paragraphs += section
    return "\n\n".join(paragraphs)


def _paragraphs(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Words) and block.tone == "caution":
            yield textwrap.fill(translate("Warning: {message}", message=block.text), _LINE_WIDTH)
        elif isinstance(block, Words):
            yield textwrap.fill(render(block.text), _LINE_WIDTH)
        elif isinstance(block, Tiles):
            yield "\n".join(map(tile_line, block.tiles))
        elif isinstance(block, Table) and not block.is_long:
            yield written_out(block).to_string(index=False)


def tile_line(tile: Tile) -> str:
    """A tile as one line of text."""
    if not tile.detail:
        return translate("{label}: {value}", label=tile.label, value=tile.value)
    return translate(
        "{label}: {value} ({detail})", label=tile.label, value=tile.value, detail=tile.detail
    )
