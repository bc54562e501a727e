"""A plain description of an import, which can be saved and replayed."""

import json
from dataclasses import dataclass, field, fields
from typing import Any, Final, Literal, Self

import msgspec

from growthcore.errors import DataError
from growthcore.reading.tables.dates import DateOrder
from growthcore.reading.tables.edits import Edit
from growthcore.reading.tables.numbers import Decimal
from growthcore.records.units import SizeKind
from growthcore.text import listed

NONE: Final = ""
"""In a recipe: there is no such column, or the unit is not known. Do not guess."""
ASKED: Final = "?"
"""As a part's time: the recipe's `duration`, which only the user knows."""
VERSION = 2

Layout = Literal["long", "ponds", "times", "start_end"]
SizeIs = Literal["each", "total", "per_kg", "per_lb"]
JoinRole = Literal["stocking", "log", "more"]
Origin = Literal["group", "pond", "file"]

LAYOUTS: dict[Layout, str] = {
    "long": "a row for each measurement",
    "ponds": "a column for each pond or animal",
    "times": "a column for each date",
    "start_end": "start and end sizes side by side",
}
ROLES = {
    "time": "Time",
    "size": "Size",
    "treatment": "Treatment",
    "factors": "Treatment",
    "block": "Block",
    "pond": "Pond",
    "tag": "Tag",
    "group": "Group",
    "start": "Stocking date",
    "tally": "Count",
    "count": "Count",
    "spread": "Spread",
    "other_size": "Second size",
    "units_in": "Unit",
    "covariates": "Covariate",
}
"""The fields that name columns, and what users call each."""


@dataclass(frozen=True)
class Part:
    """Some columns of a wide table, to be put under those of the part before."""

    columns: dict[str, str]
    """Each new column, and the file's column that fills it."""
    labels: dict[str, str] = field(default_factory=dict)
    """Each new column that is the same on all of the part's rows, such as its pond or its date."""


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
    columns: tuple[str, ...] | None = None
    """A log's columns of readings."""
    start: str | None = None
    """A stocking table's column of stocking dates."""
    sampled: str | None = None
    """The measurements' column of dates, which tells a pond's crops apart."""
    headers: tuple[str, ...] = ()
    """This and the rest lay the table out, as they do in a recipe."""
    date_from: dict[str, str] | None = None
    parts: tuple[Part, ...] | None = None
    beside: tuple[str, ...] | None = None
    measures: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.file, self.sheet)))


@dataclass(frozen=True)
class Recipe:
    """How to get a study from files. What is None is not settled. docs/data.md gives each field."""

    sheet: str | None = None
    headers: tuple[str, ...] | None = None
    every_sheet: bool = False
    but_sheets: tuple[str, ...] = ()
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    fill_down: bool = True
    version_1_words: bool = False

    layout: Layout | None = None
    stacked: tuple[str, ...] | None = None
    parts: tuple[Part, ...] | None = None
    beside: tuple[str, ...] | None = None
    measures: tuple[str, ...] | None = None
    date_from: dict[str, str] | None = None
    duration: float | None = None
    joins: tuple[Join, ...] = ()

    time: str | None = None
    start: str | None = None
    origin: Origin | None = None
    calendar: str | None = None
    dragged: bool | None = None
    size: str | None = None
    size_is: SizeIs | None = None
    carried: bool | None = None
    tally: str | None = None
    count: str | None = None
    spread: str | None = None
    spread_is: Literal["sd", "se", "cv"] | None = None
    individuals: bool = False
    other_size: str | None = None
    group: str | None = None
    treatment: str | None = None
    factors: tuple[str, ...] | None = None
    block: str | None = None
    pond: tuple[str, ...] | None = None
    tag: tuple[str, ...] | None = None
    covariates: tuple[str, ...] | None = None
    summaries: dict[str, tuple[str, ...]] | None = None
    merge_labels: bool | None = None

    time_unit: str | None = None
    size_unit: str | None = None
    size_kind: SizeKind | None = None
    other_unit: str | None = None
    units_in: str | None = None

    only: dict[str, tuple[str, ...]] = field(default_factory=dict)
    since: float | str | None = None
    until: float | str | None = None
    accepted: tuple[str, ...] = ()
    rejected: tuple[str, ...] = ()
    excluded: tuple[int, ...] = ()
    edits: tuple[Edit, ...] = ()
    doubts: tuple[str, ...] = ()

    def roles(self) -> dict[str, tuple[str, ...]]:
        """The columns in each role that has any."""
        named = {role: getattr(self, role) for role in ROLES}
        return {role: (v,) if isinstance(v, str) else v for role, v in named.items() if v}

    def plain(self) -> dict[str, Any]:
        return dict(json.loads(msgspec.json.encode(self)))

    def settled(self) -> dict[str, Any]:
        """The fields that are not at their defaults."""
        defaults = Recipe().plain()
        return {name: value for name, value in self.plain().items() if value != defaults[name]}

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
