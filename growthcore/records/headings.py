"""What a column of labels was understood to name, so that no analysis has to read a header."""

from dataclasses import dataclass
from typing import Literal

UnitKind = Literal[
    "animal", "tank", "pond", "cage", "raceway", "basket", "bag", "tray", "hapa", "jar", "pen",
    "replicate",
]  # fmt: skip


@dataclass(frozen=True)
class Heading:
    """The meaning of the header over a column of ponds, tags or treatments."""

    unit: UnitKind = "pond"
    """What each label stands for, if the labels are taken as replicates."""
    names_places: bool = False
    """Whether the labels are ponds, tanks or sites, and so neither treatments nor doses."""
    names_amounts: bool = False
    """Whether the header speaks of a dose, a level or a concentration."""
