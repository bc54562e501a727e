"""What an analysis has to say, in a form that a page, the console, HTML and a workbook all show.

Tabs, tables and columns have ids apart from their labels. Code and tests use the ids, and only
people read the labels.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.claims import FitWarning, Statement, voided
from growthcore.errors import DataError, message_of
from growthcore.pacing import Memo
from growthcore.review.questions import Review
from growthcore.text import Text, render, say, verbatim
from growthcore.text.formats import decimals_for
from growthcore.text.languages import current_language

UNSUPPORTED = say("Not to be quoted")
"""The label of the column that names the numbers of a row that a warning voids."""

ColumnStyle = Literal[
    "plain",  # The same decimals down the column, enough for its smaller values too.
    "own_digits",  # Four significant digits each, where the rows are different quantities.
    "as_given",  # The user's own numbers, with every digit.
    "probability",  # A p-value.
    "share",  # From 0 to 1, shown as a percentage with a bar.
    "whole",
    "amount",  # Three significant digits, with separators of thousands.
    "three_digits",  # The same decimals down the column: three digits of its larger values.
    "one_decimal",
    "two_decimals",
    "four_decimals",
    "status",  # "pass", "caution" or "fail", shown as a word with a colour.
]

Tone = Literal["pass", "caution", "fail"]

MOST_ROWS_IN_FULL = 16
"""A longer table is folded away, or scrolls in a box of its own."""

# A plain column gets at most this many more decimals for the sake of its smaller values.
_MOST_EXTRA_DECIMALS = 2
# From the gravest to the least: a warning ranks as the first of these that it voids.
_GRAVEST_FIRST = ("curve", "difference", "cause", "rate", "Linf", "K", "intervals", "ranking")

_DECIMALS = {"whole": 0, "one_decimal": 1, "two_decimals": 2, "four_decimals": 4}

STATUS_LABELS = {"pass": say("Pass"), "caution": say("Caution"), "fail": say("Fail")}


@dataclass(frozen=True)
class Words:
    """One or more whole sentences."""

    text: Text
    tone: Literal["verdict", "plain", "aside", "caution"] = "plain"
    code: str = ""
    """The code of the warning that this is, or else a name for what is said."""
    claims: frozenset[str] = frozenset()
    voids: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Equation:
    """A formula, which only a page and the report can typeset."""

    latex: str


@dataclass(frozen=True, eq=False)
class Plots:
    """Figures side by side. They are drawn only where they are shown."""

    figures: Mapping[Text, Callable[[], go.Figure]]
    """The description of each figure, and the function that draws it."""
    points: tuple[pd.DataFrame, ...] = ()
    """For each figure the x and y of its rows, if these can be picked and excluded."""
    caption: Text | None = None
    drawn: Memo = field(default_factory=Memo)
    """The figures that a page has drawn already."""
    are_linked: bool = False
    """The first figure is large, the others stand beside it, and its legend serves them all."""

    def in_the_language(self) -> dict[str, go.Figure]:
        """The figures by their descriptions. Each is drawn once for each language."""
        return {
            render(description): self.drawn((description, current_language()), draw)
            for description, draw in self.figures.items()
        }


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table. Its numbers and dates stay numbers and dates."""

    id: str
    label: Text
    values: Sequence[Any] | pd.Series | pd.Index | np.ndarray
    """Give cells of Text in a list: pandas would turn them into plain strings."""
    style: ColumnStyle = "plain"
    help: Text | None = None
    """What the label means, for a tooltip."""
    width: int | None = None
    """In pixels, where the label is a poor guide to it."""
    tones: Sequence[Tone | None] | None = None
    """The colour of each cell. Its words must say the same."""
    is_rough: Sequence[bool] | None = None
    """Whether each number is an estimate, and is shown with ≈ before it."""

    @property
    def decimals(self) -> int | None:
        """The decimals of every number in it, for the styles that have the same all the way."""
        if self.style not in ("plain", "three_digits", "amount"):
            return _DECIMALS.get(self.style)
        if self.style == "plain" and pd.Series(self.values).dtype.kind != "f":
            return None
        sizes = pd.Series(self.values, dtype=float).abs()
        sizes = sizes[sizes.between(0, math.inf, "neither")]
        if sizes.empty or (self.style == "plain" and (sizes % 1 == 0).all()):
            return 0
        for_the_large = decimals_for(float(sizes.quantile(0.75)), digits=3)
        if self.style != "plain":
            return for_the_large
        for_the_small = decimals_for(float(sizes.quantile(0.1, interpolation="lower")), digits=2)
        return max(for_the_large, min(for_the_small, for_the_large + _MOST_EXTRA_DECIMALS))

    @property
    def has_values(self) -> bool:
        """Whether any of its cells is known."""
        return bool(pd.Series(self.values).notna().any())

    def rendered(self) -> pd.Series:
        """The cells, with their words in the current language."""
        if isinstance(self.values, pd.Series | pd.Index | np.ndarray):
            values = pd.Series(self.values).reset_index(drop=True)
            if not current_language().our_labels or values.dtype.kind != "O":
                return values
            return values.astype(object).map(_rendered_cell)
        cells = self.values
        if self.style == "status":
            cells = [STATUS_LABELS[status] for status in cells]
        return pd.Series([_rendered_cell(cell) for cell in cells])


def _rendered_cell(cell: object) -> object:
    return render(cell) if isinstance(cell, str) else cell


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, under a title."""

    id: str
    title: Text
    columns: Sequence[Column]
    is_long: bool = False
    """Too long to print: it is for the page and the workbook."""
    is_worded: bool = False
    """It is a short table for reading: its cells may wrap, and it cannot be sorted."""
    is_for_pasting: bool = False
    """It is meant for a paper, so the page offers it for copying."""
    picks: tuple[str, ...] = ()
    """What a click on each row picks, if its rows can be picked."""

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def column(self, id: str) -> Column:
        """The column with this id."""
        return {column.id: column for column in self.columns}[id]

    def rendered(self) -> pd.DataFrame:
        """The table in the current language, with the labels as its headers."""
        cells = pd.DataFrame(dict(enumerate(column.rendered() for column in self.columns)))
        return cells.set_axis(self.rendered_labels(), axis="columns")

    def rendered_labels(self) -> list[str]:
        """The headers. Where two translate alike, a space after the second tells them apart."""
        labels: list[str] = []
        for column in self.columns:
            label = render(column.label)
            while label in labels:
                label += " "
            labels.append(label)
        return labels


@dataclass(frozen=True)
class Tile:
    """One large number, with what it is above it and small print below."""

    id: str
    label: Text
    value: Text
    detail: Text
    tone: Tone | None = None
    """The colour of the small print, whose words must say the same."""
    claims: frozenset[str] = frozenset()
    help: Text | None = None
    """What the number means, for a tooltip."""


@dataclass(frozen=True)
class Tiles:
    """A row of tiles."""

    tiles: Sequence[Tile]


Block = Words | Equation | Plots | Table | Tiles


@dataclass(frozen=True, eq=False)
class Tab:
    """A part of a chapter that is worked out only when it is opened."""

    id: str
    label: Text
    content: Callable[[], Iterable[Block]]
    _made: Memo = field(default_factory=Memo)

    def blocks(self) -> list[Block]:
        """The tab's content. It raises DataError where the data does not allow it."""
        return self._made(self.id, lambda: list(self.content()))


@dataclass(frozen=True, eq=False)
class Chapter:
    """The answer to one question, followed by its tabs."""

    id: str
    title: Text
    lead: list[Block]
    tabs: Sequence[Tab] = ()
    method: Text | None = None
    """What was done, for the methods. Whatever it cites enters their list of references."""
    review: Review = field(default_factory=Review)
    """The questions that hold its verdict back, if any do."""

    def tab(self, id: str) -> Tab:
        """The tab with this id."""
        return {tab.id: tab for tab in self.tabs}[id]


def headline(*statements: Statement) -> list[Block]:
    """The opening sentences of a chapter. The first is the verdict, in bold."""
    return [
        Words(each.text, "plain" if position else "verdict", claims=frozenset(each.claims))
        for position, each in enumerate(statements)
        if each.text
    ]


def cautions(warnings: Iterable[FitWarning], asides: tuple[str, ...] = ()) -> list[Block]:
    """A box for each warning, the gravest first. Those with a code in `asides` are small print."""
    return [
        Words(
            warning.message,
            "aside" if warning.code in asides else "caution",
            code=warning.code,
            voids=frozenset(voided([warning])),
        )
        for warning in sorted(warnings, key=_rank_of)
    ]


def _rank_of(warning: FitWarning) -> int:
    void = voided([warning])
    ranks = (rank for rank, claim in enumerate(_GRAVEST_FIRST) if claim in void)
    return next(ranks, len(_GRAVEST_FIRST))


def plot(description: Text, draw: Callable[[], go.Figure], caption: Text | None = None) -> Plots:
    """A single figure."""
    return Plots({description: draw}, caption=caption)


def users_columns(table: pd.DataFrame) -> list[Column]:
    """The columns of a table whose headers are the user's own words."""
    return [
        Column(str(name), verbatim(str(name)), values, "as_given") for name, values in table.items()
    ]


class Section(NamedTuple):
    """A chapter's lead, which has no title, or one of its tabs."""

    title: Text | None
    blocks: list[Block]


def sections_of(chapter: Chapter) -> Iterator[Section]:
    """The lead, with no title, and then every tab. A tab that cannot be done says why."""
    yield Section(None, chapter.lead)
    for tab in chapter.tabs:
        try:
            yield Section(tab.label, tab.blocks())
        except DataError as refusal:
            yield Section(tab.label, [Words(message_of(refusal), "aside")])
