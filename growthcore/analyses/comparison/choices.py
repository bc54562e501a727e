"""What the user can choose on the Compare page. Projects store these fields by name."""

from dataclasses import dataclass
from typing import Literal

from growthcore.records.design import Factor

Adjustment = Literal["holm", "bonferroni"]
"""How p-values are raised to allow for testing many pairs."""
Criterion = Literal["aicc", "r2"]
"""What the curves are ranked by."""


@dataclass(frozen=True)
class CompareChoices:
    """A choice that is None is made from the data."""

    by: Factor | None = None
    model: str | None = None
    reference: str | None = None
    against: str | None = None
    """The level whose difference from the reference is drawn."""
    target: float | None = None
    """A size, for how much sooner it is reached."""
    adjust: Adjustment = "holm"
    rank_by: Criterion = "aicc"
    others: tuple[str, ...] | None = None
    """The factors that are tested beside the first."""
    dose: bool | None = None
    """Whether the levels are amounts."""
    pooled: bool = False
    """Whether the paper's table has one standard error for each row."""
    difference: float | None = None
    """The difference that the next trial should find. It and the two CVs are in percent."""
    tank_cv: float | None = None
    animal_cv: float | None = None
    treatments: float | None = None
    """How many treatments the next trial will have."""
    adjust_start: bool = True
    """Whether the sizes at the start are allowed for, where the design calls for that."""
