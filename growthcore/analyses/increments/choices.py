"""What the user can choose on the Gulland-Holt page. Projects store these fields by name."""

from dataclasses import dataclass
from typing import Literal

from growthcore.analyses.increments.scale import Basis
from growthcore.numerics.increments.terms import Transform


@dataclass(frozen=True)
class IncrementChoices:
    """A choice that is None is made from the data, or else not used."""

    covariates: dict[str, Transform] | None = None
    """The conditions to regress on, each with its transform."""
    linf: float | None = None
    """The maximum to assume. It is a length, or with cube roots a weight."""
    drop_negative: bool = False
    basis: Basis | None = None
    """How weights are turned into lengths."""
    a: float | None = None
    """With `b`, the relation W = a·L^b for lengths in cm."""
    b: float | None = None
    validation: Literal["half", "ponds"] = "half"
    """What is held back to be predicted."""
