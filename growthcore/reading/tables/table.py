"""A typed table, and the doubts that its file leaves open."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal, Self

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.words import english
from growthcore.text import Text, listed, paragraph, say

BLANK_POSITION = -1
"""Among the positions of cells to take, this one gives a blank cell."""


class SetAside(StrEnum):
    """Why a row under the header is not a measurement."""

    SUMMARY = "summary"
    REPEATED_HEADER = "repeated_header"
    FOOTER = "footer"


@dataclass(frozen=True)
class Doubt:
    """A question that only the file's owner can answer."""

    option: Literal["decimal", "date_order", "size_is", "duration"]
    """The reading option that settles it."""
    question: Text
    answers: Mapping[str, Text]
    """Each value of the option, and what it would mean for the cell in the question. There are
    none where the answer is a number of days."""
    cell: str = ""
    """For a doubt about dates, the cell that the question quotes."""

    def as_flags(self) -> Text:
        """List the answers as a user gives them on the command line."""
        flag = "--" + self.option.replace("_", "-")
        if not self.answers:
            return say("{flag} DAYS", flag=flag)
        return self._list_answers(lambda value: f"{flag} {value}")

    def as_keywords(self) -> Text:
        """List the answers as a user gives them to a Python function."""
        return self._list_answers(lambda value: f"{self.option}={value!r}")

    def _list_answers(self, as_code: Callable[[str], str]) -> Text:
        """List each answer, as `as_code` writes it, with what it would mean."""
        answers = [
            say("{code} for {meaning}", code=as_code(value), meaning=meaning)
            for value, meaning in self.answers.items()
        ]
        return listed(answers, "or")


class AmbiguityError(DataError):
    """A column that is needed can be read in more than one way."""

    def __init__(self, doubt: Doubt) -> None:
        cure = say("Give {answers}.", answers=doubt.as_flags())
        super().__init__(paragraph(doubt.question, cure))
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
    notes: tuple[Text, ...] = ()
    """What was assumed, to be said if the column is used."""
    known_meaning: str | None = None
    """What the header stands for, where the header alone does not show it."""
    unfilled: "Column | None" = None
    """The column before its blanks were filled down."""
    merged: pd.Series | None = None
    """Which cells only repeat the cell that is merged from above them."""
    span: str | None = None
    """What is written over this column and its neighbours."""
    is_looked_up: bool = False
    """Whether it was copied beside the measurements from a table with a row for each pond."""

    @property
    def meaning(self) -> str:
        """The header in English, for guessing the column's role."""
        return self.known_meaning or english(self.name)

    def taken(self, positions: np.ndarray, index: pd.Index) -> Self:
        """Take the cells at these positions, and give them new row numbers."""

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

    def counted_once(self) -> Self:
        """Keep a merged cell on its first row only, so that an amount is not counted twice."""
        if self.merged is None:
            return self
        return self.taken(
            np.where(self.merged, BLANK_POSITION, np.arange(len(self.cells))), self.cells.index
        )


@dataclass(frozen=True, eq=False)
class Table:
    """The measurement rows of one file or sheet."""

    columns: Mapping[str, Column]
    set_aside: pd.DataFrame
    """The cells of rows under the header that are not measurements, such as totals."""
    reasons: pd.Series
    """For each of those rows, its `SetAside` code."""
    sheet: str | None = None
    notes: tuple[Text, ...] = ()
    title: str = ""
    """The row above the header."""
    unread: tuple[Text, ...] = ()
    """Where other tables of numbers start, on the sheets that this one was gathered from."""

    @property
    def index(self) -> pd.Index:
        """The rows' numbers, which every column shares."""
        return next(iter(self.columns.values())).cells.index

    def cells(self) -> pd.DataFrame:
        """Give the rows as they were typed."""
        return pd.DataFrame({name: column.cells for name, column in self.columns.items()})

    def with_columns(self, *columns: Column) -> Self:
        """Add these columns, or replace those that have their names."""
        return replace(
            self, columns={**self.columns, **{column.name: column for column in columns}}
        )

    def taken(self, positions: np.ndarray, index: pd.Index | None = None) -> Self:
        """Take the rows at these positions. They keep their numbers unless `index` is given."""
        index = self.index[positions] if index is None else index
        return replace(
            self,
            columns={name: column.taken(positions, index) for name, column in self.columns.items()},
        )

    def unfilled(self) -> Self:
        """Give the table as it was before blank dates and ponds were filled down."""
        return self.with_columns(
            *(column.unfilled for column in self.columns.values() if column.unfilled)
        )

    def free_name(self, name: str) -> str:
        """Give a name for a new column: `name`, with a prime added if it is taken."""
        return self.free_name(f"{name}′") if name in self.columns else name

    def with_values(self) -> list[Column]:
        """List the columns of numbers or dates."""
        return [column for column in self.columns.values() if column.kind != "text"]
