"""Chapters as plain text."""

import textwrap
from collections.abc import Iterable, Iterator

import pandas as pd

from growthcore.chapters.blocks import Block, Chapter, Sheet, Words
from growthcore.errors import DataError
from growthcore.text import number

_PATTERNS = {"Akaike weight": "{:.1%}", "AICc": "{:.1f}", "ΔAICc": "{:.1f}", "r²": "{:.4f}"}


def is_probability(header: str) -> bool:
    return header == "p" or header.startswith(("p of ", "Adjusted p"))


def written_out(table: pd.DataFrame) -> pd.DataFrame:
    """The table as text, without its empty columns."""

    def cell(value: object, name: str) -> str:
        if isinstance(value, list | tuple):
            return ""
        if isinstance(value, float) and value == value:
            if name in _PATTERNS:
                return _PATTERNS[name].format(value)
            if is_probability(name):
                return "< 0.001" if value < 0.001 else number(value, 2)
            return number(value)
        if isinstance(value, pd.Timestamp):
            return f"{value:%Y-%m-%d}"
        return "–" if value is None or value is pd.NaT or value != value else str(value)

    cells = ([cell(value, str(name)) for value in values] for name, values in table.items())
    text = pd.DataFrame(dict(enumerate(cells))).set_axis(table.columns, axis="columns")
    return text.loc[:, (text != "").any()]


def whole(chapter: Chapter) -> Iterator[tuple[str, list[Block]]]:
    """The lead, under no title, and then every part. One that cannot be done says why."""
    yield "", chapter.lead
    for title in chapter.parts:
        try:
            yield title, chapter.part(title)
        except DataError as refusal:
            yield title, [Words(str(refusal), "aside")]


def as_plain_text(*chapters: Chapter) -> str:
    paragraphs = []
    for chapter in chapters:
        paragraphs += [f"==== {chapter.title} ===="] * (chapter is not chapters[0])
        for title, blocks in whole(chapter):
            if said := list(_paragraphs(blocks)):
                paragraphs += [f"== {title} ==", *said] if title else said
    return "\n\n".join(paragraphs)


def _paragraphs(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Words) and block.tone != "equation":
            yield textwrap.fill("Warning: " * (block.tone == "caution") + block.text, 100)
        elif isinstance(block, Sheet) and not block.is_long:
            yield written_out(block.table).to_string(index=False)
