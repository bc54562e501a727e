"""What the wide layouts share."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from growthcore.reading.building import headers, vocabulary
from growthcore.reading.building.columns import size_unit_of
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import Layout, Part
from growthcore.reading.building.reshaping import ROW
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import UNITS, english
from growthcore.records.units import kind_of

SIZE = "Size"
"""The name of a size that no header names."""
TOKEN = re.compile(r"[A-Z]?[^\W\dA-Z_]+|[A-Z]+(?![a-z])|\d+(?:\.\d+)?|.", re.DOTALL)
"""A piece of a header: a word, a run of capitals, a number, or any other character."""
_BRACKETED_UNIT = re.compile(r"\s*[(\[]([^()]{1,12})[)\]]\s*$")


class SplitHeaders(NamedTuple):
    """What several headers share, and what is left of each: "gw150", and A, B and C."""

    shared: str
    labels: list[str]


def in_parts(
    layout: LayoutCandidate,
    table: Table,
    kind: Layout,
    parts: Sequence[Part],
    hints: Mapping[str, str],
    also_beside: Iterable[str] = (),
) -> LayoutCandidate:
    """Make a wide layout. The columns that no part takes are repeated beside every part."""
    used = {name for part in parts for name in part.columns.values()} - set(also_beside)
    beside = [name for name in table.columns if name not in used]
    hints = dict(hints)
    if kind != "ponds":
        made = {name for part in parts for name in (*part.columns, *part.labels)}
        for name in beside:
            if (
                name not in hints
                and name not in made
                and (meaning := _meaning_beside(table.columns[name]))
            ):
                hints[name] = meaning
        # Each row is one pond or one animal, which may have no other name than its number.
        row = table.free_name(ROW)
        beside.append(row)
        hints[row] = "id"
    return layout.with_choices(hints, layout=kind, parts=tuple(parts), beside=tuple(beside))


def _meaning_beside(column: Column) -> str | None:
    """Give a new meaning to a column beside the parts, which is neither the time nor the size."""
    if vocabulary.names_a_start(column.meaning) or vocabulary.is_label(column.meaning):
        return None
    if column.kind == "text":
        # "Day" heads the row of days here, and the ponds are under it.
        return (
            "pond"
            if vocabulary.as_a_time(column) > vocabulary.RULED_OUT and column.cells.is_unique
            else None
        )
    is_rival = vocabulary.as_a_time(column) or vocabulary.as_a_size(column)
    return vocabulary.demote_meaning(column.meaning) if is_rival else None


def unnamed_size(table: Table, column: Column) -> str:
    """Name the sizes from the title or the sheet, where their headers are only ponds or dates."""
    for text in map(english, (column.span or "", table.title, table.sheet or "")):
        if kind := headers.size_kind(re.sub(r"\d+", " ", text)):
            return f"{kind} {headers.size_unit(text) or ''}"
        if quantity(text):
            return vocabulary.demote_meaning("y")
    return kind_of(size_unit_of(column)) or "y"


def split_headers(names: Sequence[str]) -> SplitHeaders:
    """Part what headers share, at their front and their back, from what tells them apart."""
    tokenised = [TOKEN.findall(without_unit(name)) for name in names]
    front = _shared_at_front(tokenised)
    back = _shared_at_front([tokens[front:][::-1] for tokens in tokenised])
    first = tokenised[0]
    shared = "".join(first[:front]) + " " + "".join(first[len(first) - back :])
    labels = ["".join(tokens[front : len(tokens) - back]).strip(" _-.") for tokens in tokenised]
    # "Weight kg" and "Weight lb" are one size in two units.
    if all(label.lower() in UNITS and len(label) > 1 for label in labels):
        labels = [""] * len(labels)
    return SplitHeaders(" ".join(shared.replace("_", " ").split()).strip("-. "), labels)


def label_word_in(shared: str) -> str | None:
    """Find the word, such as "Tank", by which headers say what their labels are."""
    return next((word for word in shared.split() if vocabulary.is_label(english(word))), None)


def _shared_at_front(tokens: list[list[str]]) -> int:
    """Count the tokens at the front that are the same in every header."""
    return len(list(takewhile(lambda column: len(set(column)) == 1, zip(*tokens, strict=False))))


def without_unit(header: str) -> str:
    """Remove a unit in brackets from the end of a header."""
    unit = _BRACKETED_UNIT.search(header)
    return header[: unit.start()] if unit and unit[1].lower() in UNITS else header


def by_label(
    names: Mapping[Column, str], labels: Sequence[str], label_word: str | None = None
) -> dict[str, dict[str, Column]]:
    """Sort the columns whose headers hold one of the labels by the rest of the header.

    "Survival tank A" goes under "Survival" and "A", if `label_word` is "tank".
    """
    families: dict[str, dict[str, Column]] = {}
    wanted = {tuple(TOKEN.findall(label)): label for label in labels}
    lengths = {len(tokens) for tokens in wanted}
    for column, header in names.items():
        tokens = TOKEN.findall(without_unit(header))
        for start, length in ((start, n) for start in range(len(tokens)) for n in lengths):
            if label := wanted.get(tuple(tokens[start : start + length])):
                rest = "".join([*tokens[:start], " ", *tokens[start + length :]]).replace("_", " ")
                name = " ".join(word for word in rest.split() if word != label_word).strip("-. ")
                families.setdefault(name, {})[label] = column
    return families
