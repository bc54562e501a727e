"""A typed table, and the doubts that its file leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from growthcore.errors import DataError


@dataclass(frozen=True)
class Doubt:
    """A question that only the file's owner can answer."""

    option: Literal["decimal", "date_order"]
    """The reading option that settles it."""
    question: str
    answers: Mapping[str, str]
    """Each value of the option, and what it would mean for the cell in the question."""


class AmbiguityError(DataError):
    """A column that is needed can be read in more than one way."""

    def __init__(self, doubt: Doubt) -> None:
        flag = "--" + doubt.option.replace("_", "-")
        ways = (f"{flag} {value} for {meaning}" for value, meaning in doubt.answers.items())
        super().__init__(f"{doubt.question} Give {', or '.join(ways)}.")
        self.doubt = doubt


@dataclass(frozen=True, eq=False)
class Column:
    """One column, indexed by the file's row numbers."""

    name: str
    kind: Literal["number", "date", "text"]
    cells: pd.Series
    """The text as it was typed."""
    values: pd.Series
    """Floats, timestamps or text, missing where a cell is blank or cannot be read."""
    unit: str | None = None
    """From a row of units under the header."""
    cell_units: pd.Series | None = None
    """Units typed in the cells themselves."""
    doubt: Doubt | None = None
    """While there is one, `values` are only one of the possible readings."""
    notes: tuple[str, ...] = ()
    """What was assumed, to be said if the column is used."""


@dataclass(frozen=True, eq=False)
class Table:
    """The measurement rows of one file or sheet."""

    columns: Mapping[str, Column]
    set_aside: pd.DataFrame
    """The cells of rows under the header that are not measurements, such as totals."""
    reasons: pd.Series
    """Why each of those was set aside."""
    sheet: str | None = None
    notes: tuple[str, ...] = ()

    def cells(self) -> pd.DataFrame:
        """The rows as they were typed."""
        return pd.DataFrame({name: column.cells for name, column in self.columns.items()})

    def with_values(self) -> list[Column]:
        """The columns of numbers or dates."""
        return [column for column in self.columns.values() if column.kind != "text"]
