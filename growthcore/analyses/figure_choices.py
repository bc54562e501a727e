"""How figures for a paper look. One set serves them all, since a paper's figures must match."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from msgspec import Meta

ONE_COLUMN = 85.0
TWO_COLUMNS = 174.0
"""The usual widths of a journal's page, in mm."""
NARROWEST, WIDEST = 40.0, 300.0
SMALLEST_FONT, LARGEST_FONT = 5.0, 24.0

Spread = Literal["sd", "se"]


@dataclass(frozen=True)
class FigureChoices:
    """Projects store these fields by name."""

    width: Annotated[float, Meta(ge=NARROWEST, le=WIDEST)] = ONE_COLUMN
    """In mm."""
    font_size: Annotated[float, Meta(ge=SMALLEST_FONT, le=LARGEST_FONT)] = 8.0
    """In points."""
    in_colour: bool = True
    means_with: Spread | None = None
    """What the bars show, where means are drawn in place of the measurements."""
    dpi: Literal[300, 600] = 300
    renamed: dict[str, str] = field(default_factory=dict)
    """The user's own axis titles and names, by the words that the page shows."""
    left_out: tuple[str, ...] = ()
    """The names of the curves, groups and bands that are not drawn."""
    only: tuple[str, ...] = ()
    """Of plots that stand together, the English descriptions of those that are taken alone."""
