"""What the wide layouts share."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

from growthcore.reading.building import headers
from growthcore.reading.building.columns import size_unit_of
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import Layout, Part
from growthcore.reading.building.reshaping import ROW
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import UNITS, english
from growthcore.records.units import kind_of

SIZE = "Size"
"""The name of a size that no header names."""
TOKEN = re.compile(r"[A-Z]?[^\W\dA-Z_]+|[A-Z]+(?![a-z])|\d+(?:\.\d+)?|.", re.DOTALL)
_BRACKETED_UNIT = re.compile(r"\s*[(\[]([^()]{1,12})[)\]]\s*$")


def in_parts(
    layout: LayoutCandidate,
    table: Table,
    kind: Layout,
    parts: Sequence[Part],
    hints: Mapping[str, str],
    again: Iterable[str] = (),
) -> LayoutCandidate:
    """The other columns, and those named `again`, stay beside every part."""
    used = {name for part in parts for name in part.columns.values()} - set(again)
    beside = [name for name in table.columns if name not in used]
    hints = dict(hints)
    if kind != "ponds":
        background = (table.columns[name] for name in beside if name not in hints)
        made = {name for part in parts for name in (*part.columns, *part.labels)}
        hints |= {c.name: says for c in background if c.name not in made if (says := _beside(c))}
        beside.append(table.free_name(ROW))
        hints[beside[-1]] = "id"
    return layout.with_choices(hints, layout=kind, parts=tuple(parts), beside=tuple(beside))


def _beside(column: Column) -> str | None:
    """A column that is the same at every time is neither the time nor the size."""
    if vocabulary.names_a_start(column.meaning) or vocabulary.is_label(column.meaning):
        return None
    if column.kind == "text":
        # "Day" heads the row of days here, and the ponds are under it.
        return "pond" if vocabulary.as_a_time(column) > 1 and column.cells.is_unique else None
    is_rival = vocabulary.as_a_time(column) or vocabulary.as_a_size(column)
    return vocabulary.demoted(column.meaning) if is_rival else None


def unnamed_size(table: Table, column: Column) -> str:
    """Where headers name only ponds or dates, a title or the sheet may say what was measured."""
    for text in map(english, (column.span or "", table.title, table.sheet or "")):
        if kind := headers.size_kind(re.sub(r"\d+", " ", text)):
            return f"{kind} {headers.size_unit(text) or ''}"
        if quantity(text):
            return vocabulary.demoted("y")
    return kind_of(size_unit_of(column)) or "y"


def shared_and_own(names: Sequence[str]) -> tuple[str, list[str]]:
    """What the headers share, and what is left of each: 'gw150', and A, B and C."""
    tokens = [TOKEN.findall(without_unit(name)) for name in names]
    front = _alike(tokens)
    back = _alike([found[front:][::-1] for found in tokens])
    shared = "".join(tokens[0][:front]) + " " + "".join(tokens[0][len(tokens[0]) - back :])
    rest = ["".join(found[front : len(found) - back]).strip(" _-.") for found in tokens]
    if all(label.lower() in UNITS and len(label) > 1 for label in rest):
        rest = [""] * len(rest)
    return " ".join(shared.replace("_", " ").split()).strip("-. "), rest


def _alike(tokens: list[list[str]]) -> int:
    """How many tokens at the front are the same in all."""
    return len(list(takewhile(lambda column: len(set(column)) == 1, zip(*tokens, strict=False))))


def without_unit(header: str) -> str:
    found = _BRACKETED_UNIT.search(header)
    return header[: found.start()] if found and found[1].lower() in UNITS else header


def by_label(
    names: Mapping[Column, str], labels: Sequence[str], what: str | None = None
) -> dict[str, dict[str, Column]]:
    """For each thing whose headers hold the labels, its column for each. `what` they label."""
    found: dict[str, dict[str, Column]] = {}
    wanted = {tuple(TOKEN.findall(label)): label for label in labels}
    lengths = {len(tokens) for tokens in wanted}
    for column, header in names.items():
        tokens = TOKEN.findall(without_unit(header))
        for at, length in ((at, n) for at in range(len(tokens)) for n in lengths):
            if label := wanted.get(tuple(tokens[at : at + length])):
                rest = "".join([*tokens[:at], " ", *tokens[at + length :]]).replace("_", " ")
                name = " ".join(word for word in rest.split() if word != what).strip("-. ")
                found.setdefault(name, {})[label] = column
    return found
