"""What an analysis has to say, in a form that a page, the console, HTML and a workbook all show."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd
import plotly.graph_objects as go

from growthcore.fitting.warnings import FitWarning


@dataclass(frozen=True)
class Words:
    text: str
    tone: Literal["verdict", "plain", "aside", "caution"] = "plain"


@dataclass(frozen=True, eq=False)
class Plots:
    """Side by side, each under its description. They are drawn only where they are shown."""

    figures: Mapping[str, Callable[[], go.Figure]]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table whose numbers and dates are still numbers and dates."""

    title: str
    table: pd.DataFrame
    is_long: bool = False
    """Too long to print: it is for the page and the workbook."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """What some of the headers mean."""


Block = Words | Plots | Sheet


@dataclass(frozen=True, eq=False)
class Chapter:
    """An answer, then parts that are each worked out only when opened."""

    title: str
    lead: list[Block]
    parts: Mapping[str, Callable[[], Iterable[Block]]]
    method: str
    """What was done, for a report's methods paragraph."""


def cautions(warnings: Iterable[FitWarning], asides: tuple[str, ...] = ()) -> list[Block]:
    """Those with a code among `asides` are for the record, and need no box."""
    return [Words(w.message, "aside" if w.code in asides else "caution") for w in warnings]


def plot(description: str, draw: Callable[[], go.Figure]) -> Plots:
    return Plots({description: draw})
