"""The public comparisons that read a header or a file."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.paper import paper_table
from growthcore.analyses.comparison.result import compare_replicates
from growthcore.analyses.comparison.treatments import (
    TreatmentComparison,
    TrialLabels,
    analyse_trial,
)
from growthcore.numerics.fitting.observations import checked_units, observe
from growthcore.reading.building.headings import heading_of
from growthcore.reading.loading import File, records_from
from growthcore.records.design import Factor, replication_of


def compare_treatments(
    time: ArrayLike,
    size: ArrayLike,
    treatment: ArrayLike | pd.DataFrame | Mapping[str, ArrayLike],
    pond: ArrayLike | None,
    weights: ArrayLike | None = None,
    *,
    block: ArrayLike | None = None,
    within: Sequence[str] | str = (),
    dose: bool | None = None,
    sd: ArrayLike | None = None,
    reference: str | None = None,
    target: float | None = None,
    adjust_start: bool = True,
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> TreatmentComparison:
    """Test the ponds' final sizes between treatments, allowing for their sizes at the start.

    Args:
        treatment: each row's, or a table with a column for each factor.
        pond: each row's pond, or its tag where animals are the replicates. A name that recurs
            under another treatment or block is another pond. A Series named "subject" or "tag"
            holds tags. A first sample with no pond is the start of every pond of its treatment,
            or of all ponds if it has no treatment either.
        within: the factors that vary inside each pond, such as sex.
        dose: whether the first factor's levels are amounts, if their names should not decide.
        sd: for published means, which have no `pond`: the SD of the `weights` replicates behind
            each.
        reference: the treatment to measure the others against. The default is one called
            "control" or the like, or else the first.
        target: a size, for how much sooner it is reached.
        adjust_start: False compares the final sizes as measured, whatever the starts were.
    """
    data = observe(time, size, weights, checked_units(time_unit, size_unit), needs_growth=False)
    factors = _by_header(treatment)
    labels = TrialLabels(
        factors=factors,
        heading=heading_of(next(iter(factors), "")),
        pond=pond,
        kind=heading_of(str(getattr(pond, "name", ""))).unit,
        block=block,
        within=[within] if isinstance(within, str) else list(within),
        sd=sd,
    )
    return analyse_trial(
        data, labels, dose=dose, reference=reference, target=target, adjust_start=adjust_start
    )


def _by_header(
    treatment: ArrayLike | pd.DataFrame | Mapping[str, ArrayLike],
) -> dict[str, ArrayLike]:
    """The factors under their headers. A single one with no name is called "Treatment"."""
    if isinstance(treatment, pd.DataFrame | Mapping):
        return {str(header): values for header, values in treatment.items()}
    header = str(getattr(treatment, "name", None) or "treatment")
    return {"Treatment" if header == "treatment" else header: treatment}


def trial_table(
    path_or_bytes: File | bytes,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    *,
    by: Factor | None = None,
    pooled: bool = False,
    adjust_start: bool = True,
    **choices: Any,
) -> pd.DataFrame:
    """A trial's table of growth performance, as text. `attrs["methods"]` is its paragraph.

    `by` is "treatment", "group" or "pond". `pooled` gives one standard error for each row.
    `adjust_start` is as in `compare_treatments`, and the rest as in `read_measurements`.
    """
    records = records_from(path_or_bytes, join, recipe, choices)
    replication = replication_of(records, by)
    test = compare_replicates(records, replication, CompareChoices(by, adjust_start=adjust_start))
    return paper_table(records, replication, test, pooled).as_frame()
