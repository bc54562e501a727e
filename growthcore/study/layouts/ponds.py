"""A column for each pond."""

import re
from itertools import takewhile

from growthcore.study import columns as of
from growthcore.study import vocabulary
from growthcore.study.conditions import quantity
from growthcore.study.layouts.stacking import beside, constant, stacked, unnamed_size
from growthcore.study.roles import time_by_header
from growthcore.study.units import IN_CENTIMETRES, IN_GRAMS
from growthcore.tables.languages import english
from growthcore.tables.markers import UNITS
from growthcore.tables.table import Column, Table

_TOKEN = re.compile(r"[A-Z]?[^\W\dA-Z_]+|[A-Z]+(?![a-z])|\d+(?:\.\d+)?|.", re.DOTALL)
_KINDS_OF_MEASURE = {"total", "standard", "fork", "wet", "dry", "shell", "whole", "gutted", "meat"}
_SCALES = IN_GRAMS | IN_CENTIMETRES
_BRACKETED_UNIT = re.compile(r"\s*[(\[]([^()]{1,12})[)\]]\s*$")


def sizes(table: Table, time_name: str | None, insist: bool = False) -> list[Column]:
    """The columns that look like one measurement, taken in different ponds."""
    time = table.columns.get(time_name or "") or time_by_header(table, set())
    families: dict[tuple[frozenset[str], str | None], list[Column]] = {}
    for column in of.numeric(table):
        if column is not time and _could_be_a_size(column):
            said = frozenset(vocabulary.words(column.meaning))
            measure = said & (vocabulary.SIZE_WORDS | vocabulary.MEANS | _KINDS_OF_MEASURE)
            if len(column.name) == 1:
                measure = frozenset()  # Ponds K, L and M.
            families.setdefault((measure, of.size_kind(column) if measure else None), []).append(
                column
            )

    def merit(family: list[Column]) -> tuple[int, int]:
        return of.size_score(family[0]) * of.names_a_size(family[0]), len(family)

    best = max(families.values(), key=merit, default=[])
    if insist:
        return best
    if time is None or len(best) < 2:
        return []
    rising = [column for column in best if of.rise_with(time, column) > 0.5 or _few(column)]
    # A pond that failed is still a pond, if its header is like the others'.
    best = best if len(rising) > len(best) / 2 and _labels(best)[0] else rising
    if len(best) < 2 or all(map(_few, best)) or len(set(_labels(best)[1])) < len(best):
        return []
    tops = sorted(c.values.max() * _SCALES.get(of.size_unit(c) or "", 1) for c in best)
    # Two columns that say nothing of themselves may be a length and a weight.
    limit = 20 if of.names_a_size(best[0]) or len(best) > 2 or _labels(best)[0] else 1.6
    is_letters = {column.name for column in best} == {"L", "W"}
    return best if tops[-1] <= limit * tops[len(tops) // 2 - 1] and not is_letters else []


def _few(column: Column) -> bool:
    return bool(column.values.count() < 3)


def _could_be_a_size(column: Column) -> bool:
    meaning = column.meaning
    return not (
        of.time_score(column) > 7
        or (vocabulary.is_label(meaning) and not _is_measured(column))
        or quantity(meaning)
        or vocabulary.is_count(meaning)
        or vocabulary.says(meaning, vocabulary.NOT_A_BODY_SIZE - {"feed", "per"})
        or (of.time_score(column) and len(meaning) > 3 and not of.size_unit(column))
        or meaning in ("mean", "average", "total", "biomass")
        or (column.name.startswith("Column ") and (column.values.diff().iloc[1:] == 1).all())
    )


def _is_measured(column: Column) -> bool:
    """'North pond' heads sizes, where 'Pond' heads names."""
    return len(set(vocabulary.words(column.meaning)) - vocabulary.NAMING) > 1


def _labels(columns: list[Column]) -> tuple[str, list[str]]:
    """What the headers share, and what is left of each: 'gw150', and A, B and C."""
    tokens = [_TOKEN.findall(_without_unit(column.name)) for column in columns]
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


def _without_unit(header: str) -> str:
    found = _BRACKETED_UNIT.search(header)
    return header[: found.start()] if found and found[1].lower() in UNITS else header


def stack(table: Table, columns: list[Column]) -> Table:
    shared, labels = _labels(columns)
    # T1 and T2 are names as they stand.
    if (
        len(set(labels)) < len(labels)
        or "" in labels
        or (len(shared) == 1 and shared not in "LWlw")
    ):
        shared, labels = "", [_without_unit(column.name) for column in columns]
        labels = labels if len(set(labels)) == len(labels) else [c.name for c in columns]
    what = next((word for word in shared.split() if vocabulary.is_label(english(word))), None)
    name = " ".join(word for word in shared.split() if word != what)
    is_named = vocabulary.size_score(english(name)) > vocabulary.UNIT_ONLY
    family = dict(zip(labels, columns, strict=True))
    families = {name if is_named else "Size": family}
    families |= _companions(table, columns, labels, what, set(families))

    has_ponds = any(vocabulary.enclosure_score(c.meaning) > 1 for c in table.columns.values())
    title = table.free_name(what or ("Column" if has_ponds else "Pond"))
    index = columns[0].cells.index
    kept = beside(table, list(families.values()), next(iter(families)))
    families |= {} if is_named else {"Size": unnamed_size(table, family)}
    parts = [
        {
            title: constant(title, label, index, "fish" if title == "Column" else None),
            **{name: family[label] for name, family in families.items()},
            **kept,
        }
        for label in labels
    ]
    headers = of.some([column.name for column in columns], 4)
    each = "animal" if title == "Column" else title.lower()
    return stacked(table, parts, f"The columns {headers} were read as one for each {each}.")


def _companions(
    table: Table, sizes: list[Column], labels: list[str], what: str | None, taken: set[str]
) -> dict[str, dict[str, Column]]:
    """Other things that have a column for each pond, such as survival or an SD."""
    found: dict[str, dict[str, Column]] = {}
    wanted = {tuple(_TOKEN.findall(label)): label for label in labels}
    lengths = {len(tokens) for tokens in wanted}
    for column in of.numeric(table):
        tokens = [] if column in sizes else _TOKEN.findall(_without_unit(column.name))
        for at, length in ((at, n) for at in range(len(tokens)) for n in lengths):
            if label := wanted.get(tuple(tokens[at : at + length])):
                rest = "".join([*tokens[:at], " ", *tokens[at + length :]]).replace("_", " ")
                name = " ".join(word for word in rest.split() if word != what).strip("-. ")
                found.setdefault(name, {})[label] = column
    return {
        name: family
        for name, family in found.items()
        if name and len(family) == len(labels) and name not in {*taken, *table.columns}
    }
