"""A plain description of an import, which can be saved and replayed."""

import json
from dataclasses import dataclass, field, fields
from typing import Any, Final, Literal, Self

import msgspec

from growthcore.errors import DataError
from growthcore.study.units import SizeKind
from growthcore.tables.dates import DateOrder
from growthcore.tables.numbers import Decimal
from growthcore.text import listed

NONE: Final = ""
"""In a recipe: there is no such column, or the unit is not known. Do not guess."""
VERSION = 1

Layout = Literal["long", "ponds", "times", "start_end"]
SizeIs = Literal["each", "total", "per_kg", "per_lb"]
JoinRole = Literal["stocking", "log", "more"]


@dataclass(frozen=True)
class Join:
    """Another table that belongs with the measurements."""

    file: str | None = None
    """None for the file of the measurements."""
    sheet: str | None = None
    role: JoinRole | None = None
    keys: tuple[tuple[str, str], ...] | None = None
    """Pairs of columns that must agree: one of the measurements, and one of this table."""
    time: str | None = None
    """A log's column of dates or day numbers."""

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.file, self.sheet)))


@dataclass(frozen=True)
class Recipe:
    """How to get a study from files. What is None is guessed. docs/data.md gives each field."""

    sheet: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    fill_down: bool = True

    layout: Layout | None = None
    stacked: tuple[str, ...] | None = None
    duration: float | None = None
    joins: tuple[Join, ...] = ()

    time: str | None = None
    start: str | None = None
    size: str | None = None
    size_is: SizeIs | None = None
    count: str | None = None
    spread: str | None = None
    spread_is: Literal["sd", "se", "cv"] | None = None
    individuals: bool = False
    other_size: str | None = None
    group: str | None = None
    treatment: str | None = None
    pond: tuple[str, ...] | None = None
    tag: tuple[str, ...] | None = None
    covariates: tuple[str, ...] | None = None

    time_unit: str | None = None
    size_unit: str | None = None
    size_kind: SizeKind | None = None
    other_unit: str | None = None

    only: dict[str, tuple[str, ...]] = field(default_factory=dict)
    since: float | str | None = None
    until: float | str | None = None
    accepted: tuple[str, ...] = ()
    rejected: tuple[str, ...] = ()
    excluded: tuple[int, ...] = ()

    def plain(self) -> dict[str, Any]:
        return dict(json.loads(msgspec.json.encode(self)))

    def to_json(self) -> str:
        content = {"format": "growthcore import", "version": VERSION, "recipe": self.plain()}
        return json.dumps(content, ensure_ascii=False, indent=1)

    @classmethod
    def from_plain(cls, choices: dict[str, Any]) -> Self:
        known = [each.name for each in fields(cls)]
        if unknown := [name for name in choices if name not in known]:
            raise DataError(f"An import has no choice {unknown[0]!r}. Use {listed(known, 'or')}.")
        try:
            return msgspec.convert(choices, cls)
        except msgspec.ValidationError as error:
            raise DataError(f"The import has a value that cannot be used: {error}.") from None

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        try:
            content = json.loads(text)
            is_newer, choices = content["version"] > VERSION, dict(content["recipe"])
        except (TypeError, ValueError, KeyError, RecursionError):
            raise DataError("This is not a saved import, or it is damaged.") from None
        if is_newer:
            raise DataError("The import was saved by a newer growthcore. Upgrade to open it.")
        return cls.from_plain(choices)
