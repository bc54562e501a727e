"""A typed table, and the doubts that its file leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.words import english


@dataclass(frozen=True)
class Doubt:
    """A question that only the file's owner can answer."""

    option: Literal["decimal", "date_order", "size_is", "duration"]
    """The reading option that settles it."""
    question: str
    answers: Mapping[str, str]
    """Each value of the option, and what it would mean for the cell in the question. There are
    none where the answer is a number of days."""


class AmbiguityError(DataError):
    """A column that is needed can be read in more than one way."""

    def __init__(self, doubt: Doubt) -> None:
        flag = "--" + doubt.option.replace("_", "-")
        ways = (f"{flag} {value} for {meaning}" for value, meaning in doubt.answers.items())
        super().__init__(f"{doubt.question} Give {', or '.join(ways) or f'{flag} DAYS'}.")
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
    says: str | None = None
    """What the header stands for, where the header alone does not show it."""
    unfilled: "Column | None" = None
    """The column before its blanks were filled down."""
    merged: pd.Series | None = None
    """Which cells only repeat the cell that is merged from above them."""
    span: str | None = None
    """What is written over this column and its neighbours."""

    @property
    def meaning(self) -> str:
        """The header in English, for guessing the column's role."""
        return self.says or english(self.name)

    def taken(self, positions: np.ndarray, index: pd.Index) -> Self:
        """The cells at these positions, under new row numbers. At −1 there is a blank."""

        def take(series: pd.Series, blank: object = None) -> pd.Series:
            values = series.array.take(positions, allow_fill=True, fill_value=blank)
            return pd.Series(values, index, dtype=series.dtype)

        return replace(
            self,
            cells=take(self.cells, ""),
            values=take(self.values),
            cell_units=None if self.cell_units is None else take(self.cell_units),
            merged=None if self.merged is None else take(self.merged, False),
            unfilled=None,
        )

    def once(self) -> Self:
        """For amounts: a cell that is merged over several rows counts on the first alone."""
        if self.merged is None:
            return self
        return self.taken(np.where(self.merged, -1, np.arange(len(self.cells))), self.cells.index)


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
    title: str = ""
    """The row above the header."""
    unread: tuple[str, ...] = ()
    """Where other tables start, on the sheets that this one was gathered from."""

    @property
    def index(self) -> pd.Index:
        """The rows' numbers, which every column shares."""
        return next(iter(self.columns.values())).cells.index

    def cells(self) -> pd.DataFrame:
        """The rows as they were typed."""
        return pd.DataFrame({name: column.cells for name, column in self.columns.items()})

    def with_columns(self, *columns: Column) -> Self:
        return replace(self, columns={**self.columns, **{c.name: c for c in columns}})

    def taken(self, positions: np.ndarray, index: pd.Index | None = None) -> Self:
        index = self.index[positions] if index is None else index
        return replace(
            self, columns={n: c.taken(positions, index) for n, c in self.columns.items()}
        )

    def unfilled(self) -> Self:
        return self.with_columns(*(c.unfilled for c in self.columns.values() if c.unfilled))

    def free_name(self, name: str) -> str:
        """`name`, changed if a column already has it."""
        return self.free_name(f"{name}′") if name in self.columns else name

    def with_values(self) -> list[Column]:
        """The columns of numbers or dates."""
        return [column for column in self.columns.values() if column.kind != "text"]
