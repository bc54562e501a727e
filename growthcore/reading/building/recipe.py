"""A plain description of an import, which can be saved and replayed."""

import json
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from typing import Any, Final, Literal, Self

import msgspec

from growthcore.errors import DataError
from growthcore.reading.tables.dates import DateOrder
from growthcore.reading.tables.edits import Edit
from growthcore.reading.tables.numbers import Decimal
from growthcore.records.units import SizeKind
from growthcore.text import Text, listed, say

NONE: Final = ""
"""In a recipe: there is no such column, or the unit is not known. Do not guess."""
ASKED: Final = "?"
"""As a part's time: the recipe's `duration`, which only the user knows."""
VERSION = 3
FIRST_WITH_A_LEDGER = 3
"""Earlier versions read only the sheets that the user had joined."""

Layout = Literal["long", "ponds", "times", "start_end"]
SizeIs = Literal["each", "total", "per_kg", "per_lb"]
JoinRole = Literal["stocking", "log", "more", "ledger"]
Origin = Literal["group", "pond", "file"]

LAYOUTS: dict[Layout, Text] = {
    "long": say("a row for each measurement"),
    "ponds": say("a column for each pond or animal"),
    "times": say("a column for each date"),
    "start_end": say("start and end sizes side by side"),
}
ROLES = {
    "time": say("Time"),
    "size": say("Size"),
    "treatment": say("Treatment"),
    "factors": say("Treatment"),
    "block": say("Block"),
    "pond": say("Pond"),
    "tag": say("Tag"),
    "group": say("Group"),
    "start": say("Stocking date"),
    "tally": say("Count"),
    "count": say("Count"),
    "spread": say("Spread"),
    "other_size": say("Second size"),
    "units_in": say("Unit"),
    "covariates": say("Covariate"),
}
"""The fields that name columns, and what users call each."""


def none_if_blank(choice: str | None) -> str | None:
    """Give None for a recipe's `NONE`. Only a recipe tells "there is none" from "not guessed"."""
    return None if choice == NONE else choice


@dataclass(frozen=True)
class Part:
    """Some columns of a wide table, to be put under those of the part before."""

    columns: dict[str, str]
    """Each new column, and the file's column that fills it."""
    labels: dict[str, str] = field(default_factory=dict)
    """Each new column that is the same on all of the part's rows, such as its pond or its date."""

    @property
    def first_source(self) -> str:
        """The first of the file's columns that the part takes."""
        return next(iter(self.columns.values()))


@dataclass(frozen=True)
class Join:
    """Another table that belongs with the measurements."""

    file: str | None = None
    """None for the file of the measurements."""
    sheet: str | None = None
    role: JoinRole | None = None
    """What it holds: a row about each pond, a log over time, more measurements, or only entries
    for the ledger."""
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
        """The table's file and sheet, by which messages name it."""
        return ", ".join(filter(None, (self.file, self.sheet)))


@dataclass(frozen=True)
class Recipe:
    """How to get `Records` from files.

    A field that is None is not settled, and is guessed. docs/formats.md explains each field.
    """

    # Which cells are read, and how they are typed.
    sheet: str | None = None
    headers: tuple[str, ...] | None = None
    every_sheet: bool = False
    but_sheets: tuple[str, ...] = ()
    hidden_sheets: bool = False
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    fill_down: bool = True
    version_1_words: bool = False

    # How they are put into a row for each measurement.
    layout: Layout | None = None
    stacked: tuple[str, ...] | None = None
    parts: tuple[Part, ...] | None = None
    beside: tuple[str, ...] | None = None
    measures: tuple[str, ...] | None = None
    date_from: dict[str, str] | None = None
    duration: float | None = None
    interval: tuple[str, ...] | None = None
    joins: tuple[Join, ...] = ()

    # The farm's other records, and its crops.
    other_sheets: bool = True
    table_roles: dict[str, str] = field(default_factory=dict)
    column_roles: dict[str, dict[str, str]] = field(default_factory=dict)
    new_crops: tuple[tuple[str, str | float], ...] = ()
    same_crops: tuple[tuple[str, str | float], ...] = ()

    # The time.
    time: str | None = None
    start: str | None = None
    origin: Origin | None = None
    calendar: str | None = None
    dragged: bool | None = None
    # The size, and the sample behind it.
    size: str | None = None
    size_is: SizeIs | None = None
    carried: bool | None = None
    tally: str | None = None
    count: str | None = None
    spread: str | None = None
    spread_is: Literal["sd", "se", "cv"] | None = None
    individuals: bool = False
    other_size: str | None = None
    # The labels.
    group: str | None = None
    treatment: str | None = None
    factors: tuple[str, ...] | None = None
    block: str | None = None
    pond: tuple[str, ...] | None = None
    tag: tuple[str, ...] | None = None
    covariates: tuple[str, ...] | None = None
    summaries: dict[str, tuple[str, ...]] | None = None
    merge_labels: bool | None = None

    # The units.
    time_unit: str | None = None
    size_unit: str | None = None
    size_kind: SizeKind | None = None
    other_unit: str | None = None
    units_in: str | None = None

    # Which rows are used, and what the user has corrected.
    only: dict[str, tuple[str, ...]] = field(default_factory=dict)
    since: float | str | None = None
    until: float | str | None = None
    accepted: tuple[str, ...] = ()
    rejected: tuple[str, ...] = ()
    excluded: tuple[int, ...] = ()
    edits: tuple[Edit, ...] = ()
    doubts: tuple[str, ...] = ()
    """The open questions, as plain English strings, since they are saved with the import."""

    @property
    def has_recaptures(self) -> bool:
        """Whether each row of the file is one animal, with its size at a start and at an end."""
        is_paired = self.layout == "start_end" and len(self.parts or ()) == 2
        return is_paired and bool(self.tag) and not (self.measures or self.tally)

    def roles(self) -> dict[str, tuple[str, ...]]:
        """Give the columns in each role that has any."""
        columns_by_role = {}
        for role in ROLES:
            if names := getattr(self, role):
                columns_by_role[role] = (names,) if isinstance(names, str) else names
        return columns_by_role

    def named_columns(self, but: Collection[str] = ()) -> list[str]:
        """List the columns that have a role, leaving out the roles in `but`."""
        return [name for role, names in self.roles().items() if role not in but for name in names]

    def joins_as(self, role: JoinRole) -> list[Join]:
        """List the joined tables that have this role."""
        return [join for join in self.joins if join.role == role]

    def plain(self) -> dict[str, Any]:
        """Give every field as the lists, dicts and values that JSON has."""
        return dict(json.loads(msgspec.json.encode(self, enc_hook=str)))

    def settled(self) -> dict[str, Any]:
        """Give the fields that are not at their defaults, as `plain` gives them."""
        defaults = Recipe().plain()
        return {name: value for name, value in self.plain().items() if value != defaults[name]}

    def to_json(self) -> str:
        """Write the recipe as a saved import."""
        content = {"format": "growthcore import", "version": VERSION, "recipe": self.plain()}
        return json.dumps(content, ensure_ascii=False, indent=1)

    @classmethod
    def from_plain(cls, choices: dict[str, Any]) -> Self:
        """Make a recipe from plain values. Raise a DataError for a name or value that is wrong."""
        known = [recipe_field.name for recipe_field in fields(cls)]
        if unknown := [name for name in choices if name not in known]:
            raise DataError(
                say(
                    "An import has no choice {name}. Use {choices}.",
                    name=repr(unknown[0]),
                    choices=listed(known, "or"),
                )
            )
        try:
            return msgspec.convert(choices, cls)
        except msgspec.ValidationError as error:
            raise DataError(
                say("The import has a value that cannot be used: {detail}.", detail=str(error))
            ) from None

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a saved import. Raise a DataError if it is damaged or too new."""
        try:
            content = json.loads(text)
            is_newer = content["version"] > VERSION
            choices = dict(content["recipe"])
            if content["version"] < FIRST_WITH_A_LEDGER:
                choices["other_sheets"] = False
                choices["hidden_sheets"] = choices.get("every_sheet", False)
        except (TypeError, ValueError, KeyError, RecursionError):
            raise DataError(say("This is not a saved import, or it is damaged.")) from None
        if is_newer:
            raise DataError(say("The import was saved by a newer growthcore. Upgrade to open it."))
        return cls.from_plain(choices)
