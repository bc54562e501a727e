"""A plain description of an import, which can be saved and replayed."""

import json
from dataclasses import asdict, dataclass
from typing import Final, Self

from growthcore.errors import DataError
from growthcore.study.units import SizeKind
from growthcore.tables.dates import DateOrder
from growthcore.tables.numbers import Decimal

NONE: Final = ""
"""In a recipe: there is no such column, or the unit is not known. Do not guess."""


@dataclass(frozen=True)
class Recipe:
    """How to get a study from a file. What is None is guessed."""

    sheet: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    time: str | None = None
    size: str | None = None
    group: str | None = None
    subject: tuple[str, ...] | None = None
    """The columns that together name a pond or an animal: a tank, and a number within it."""
    time_unit: str | None = None
    size_unit: str | None = None
    size_kind: SizeKind | None = None
    """Needed only where the unit is unknown."""
    excluded: tuple[int, ...] = ()
    """The rows that the user took out."""

    def to_json(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str) -> Self:
        try:
            fields = dict(json.loads(text))
            if fields.get("subject") is not None:
                fields["subject"] = tuple(fields["subject"])
            fields["excluded"] = tuple(fields.get("excluded", ()))
            return cls(**fields)
        except (TypeError, ValueError):
            raise DataError("This is not a saved import. Choose the columns again.") from None
