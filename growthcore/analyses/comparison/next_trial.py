"""What a plan for the next trial assumes: this trial's variation, or values that were typed."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.power import MOST_TREATMENTS
from growthcore.analyses.comparison.result import ComparisonResult
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.records.design import rows_in_ponds
from growthcore.records.samplings import FEWEST_IN_A_SAMPLE

# A few tanks can seem to vary less than sampling alone would make them. So at least this share
# of their variance is put down to the tanks themselves.
_LEAST_SHARE_OF_TANKS = 1 / 4


class Origin(StrEnum):
    """Where the two CVs come from."""

    EXAMPLES = auto()
    TAGGED_ANIMALS = auto()
    """That of the animals is this trial's, and that of the tanks an example."""
    THIS_TRIAL = auto()
    TYPED = auto()


@dataclass(frozen=True)
class Assumptions:
    """The difference and the CVs are in percent. The defaults are only somewhere to begin."""

    difference: float = 10
    tank_cv: float = 4
    animal_cv: float = 20
    treatments: float = 2
    origin: Origin = Origin.EXAMPLES
    df: int = 0
    """The degrees of freedom behind this trial's CVs."""


def assumptions_for(choices: CompareChoices, result: ComparisonResult | None) -> Assumptions:
    """What the user typed, and for the rest what this trial shows, if there is one."""
    assumptions = Assumptions()
    if result and isinstance(result.test, TreatmentComparison):
        assumptions = _seen_in(result, result.test)
    names = ("difference", "tank_cv", "animal_cv", "treatments")
    typed = {name: value for name in names if (value := getattr(choices, name)) is not None}
    if "tank_cv" in typed or "animal_cv" in typed:
        assumptions = replace(assumptions, origin=Origin.TYPED)
    return replace(assumptions, **typed)


def _seen_in(result: ComparisonResult, test: TreatmentComparison) -> Assumptions:
    ancova = ancova_in(test)
    replicate = result.replication.replicate
    cells = ancova.design.cell_names(ancova.design.outcomes.plots).nunique()
    examples = Assumptions(treatments=min(max(len(result.levels), cells), MOST_TREATMENTS))
    if math.isnan(ancova.scatter):
        return examples
    if replicate == "subject":
        animal_cv = round(100 * ancova.scatter, 1)
        return replace(examples, animal_cv=animal_cv, origin=Origin.TAGGED_ANIMALS)
    rows = rows_in_ponds(result.records.measurements)
    animal_cv, measured = _within_ponds(rows) if replicate else (0.0, 1.0)
    variance = ancova.scatter**2
    tank_cv = math.sqrt(max(variance - animal_cv**2 / measured, _LEAST_SHARE_OF_TANKS * variance))
    return replace(
        examples,
        tank_cv=round(100 * tank_cv, 1),
        animal_cv=round(100 * animal_cv, 1),
        origin=Origin.THIS_TRIAL,
        df=ancova.means.df,
    )


def _within_ponds(rows: pd.DataFrame) -> tuple[float, float]:
    """The CV of the animals in a pond's last sample, and their usual number. (0, 1) if unknown."""
    last = rows[rows["time"] == rows.groupby("pond", observed=True)["time"].transform("max")]
    sizes = last.groupby("pond", observed=True)["size"]
    cvs = last["sd"] / last["size"] if "sd" in last else sizes.std() / sizes.mean()
    counts = last.get("count", sizes.size())
    if counts.median() > FEWEST_IN_A_SAMPLE - 1 and cvs.notna().any():
        return float(np.sqrt((cvs**2).mean())), float(counts.median())
    return 0.0, 1.0
