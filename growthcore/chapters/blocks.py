"""What an analysis has to say, in a form that a page, the console, HTML and a workbook all show."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd
import plotly.graph_objects as go

from growthcore.claims import FitWarning, Statement, voided
from growthcore.pacing import Memo

UNSUPPORTED = "Not to be quoted"
"""Heads the column that names a row's voided numbers."""


@dataclass(frozen=True)
class Words:
    text: str
    tone: Literal["verdict", "plain", "aside", "caution", "equation"] = "plain"
    claims: frozenset[str] = frozenset()
    voids: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Plots:
    """Side by side, each under its description. They are drawn only where they are shown."""

    figures: Mapping[str, Callable[[], go.Figure]]
    points: tuple[pd.DataFrame, ...] = ()
    """For each figure the x and y of its rows, if these can be picked and excluded."""
    caption: str = ""
    memo: Memo = field(default_factory=Memo)
    """For those who show the figures again and again."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table whose numbers and dates are still numbers and dates, unless it `is_worded`."""

    title: str
    table: pd.DataFrame
    is_long: bool = False
    """Too long to print: it is for the page and the workbook."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """What some of the headers mean."""
    is_worded: bool = False
    is_for_pasting: bool = False


Block = Words | Plots | Sheet
Parts = dict[str, Callable[[], Iterable[Block]]]


@dataclass(frozen=True, eq=False)
class Chapter:
    """An answer, then parts that are each worked out only when opened."""

    title: str
    lead: list[Block]
    parts: Parts
    method: str
    """What was done, for a report's methods paragraph."""
    _done: Memo = field(default_factory=Memo)

    def part(self, title: str) -> list[Block]:
        return self._done(title, lambda: list(self.parts[title]()))


def headline(*statements: Statement) -> list[Block]:
    """The first is in bold."""
    return [
        Words(each.text, "plain" if at else "verdict", frozenset(each.claims))
        for at, each in enumerate(statements)
        if each.text
    ]


def cautions(warnings: Iterable[FitWarning], asides: tuple[str, ...] = ()) -> list[Block]:
    """Those with a code among `asides` are for the record, and need no box."""
    return [
        Words(w.message, "aside" if w.code in asides else "caution", voids=frozenset(voided([w])))
        for w in warnings
    ]


def plot(description: str, draw: Callable[[], go.Figure], caption: str = "") -> Plots:
    return Plots({description: draw}, caption=caption)
