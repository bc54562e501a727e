"""The public functions that take a file, and so join the reading to an analysis."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import msgspec
import numpy as np
import pandas as pd

from growthcore.analyses.comparison.paper import paper_table
from growthcore.analyses.comparison.trial import CompareChoices, Factor, Trial
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.forecast.plan_tables import tables_of
from growthcore.analyses.forecast.planning import ForecastChoices, plan_for
from growthcore.analyses.increments.from_records import increments_of
from growthcore.analyses.increments.scale import Basis, scale_for
from growthcore.analyses.ponds.metrics import PondMetrics
from growthcore.errors import DataError
from growthcore.reading.loading import File, records_from
from growthcore.records.tables import measurements_of
from growthcore.records.temperatures import NEEDED, crops_of, warmth_of


def degree_days(
    path_or_bytes: File | bytes,
    base: float = 0.0,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    **choices: object,
) -> pd.Series:
    """The degree-days above `base` °C at each row that `read_measurements` gives."""
    if not (isinstance(base, int | float | np.number) and -2 <= base <= 40):
        raise DataError("The base must be a temperature in °C.")
    records = records_from(path_or_bytes, join, recipe, choices)
    if (warmth := warmth_of(records)) is None:
        raise DataError(f"Degree-days need {NEEDED}, in a column or a log.")
    times = records.measurements["time"].to_numpy()
    degrees = warmth.degree_days(crops_of(records).to_numpy(), times, base)
    return pd.Series(degrees, measurements_of(records).index, name="degree_days")


def read_increments(
    path_or_bytes: File | bytes,
    conditions: Sequence[str] = (),
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    *,
    basis: Basis | None = None,
    a: float | None = None,
    b: float | None = None,
    **choices: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A file's increments (row, series, pond, start, l1, l2, dt), and the conditions over each.

    For weights, `basis` is "measured", "cube_root", or "relation" with a and b of W = a·L^b.
    The other arguments are those of `read_measurements`.
    """
    records = records_from(path_or_bytes, join, recipe, choices)
    increments, covariates, notes = increments_of(
        records, scale_for(records, basis, a, b), conditions
    )
    warnings.warn(" ".join(notes), stacklevel=2)
    return increments, covariates


def pond_figures(
    path_or_bytes: File | bytes,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    **choices: Any,
) -> pd.DataFrame:
    """A row of figures for each pond of a file. The arguments are those of `read_measurements`."""
    return PondMetrics(records_from(path_or_bytes, join, recipe, choices)).ponds


def trial_table(
    path_or_bytes: File | bytes,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    *,
    by: Factor | None = None,
    pooled: bool = False,
    **choices: Any,
) -> pd.DataFrame:
    """A trial's table of growth performance, as text. `attrs["methods"]` is its paragraph.

    `by` is "treatment", "group" or "pond". `pooled` gives one standard error for each row.
    The rest is as in `read_measurements`.
    """
    analysis = FitCache(records_from(path_or_bytes, join, recipe, choices))
    return paper_table(
        Trial(analysis, CompareChoices(by, pooled=pooled), ModelChoices(("linear",)))
    )


def _plain(value: object) -> object:
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, pd.Series) and value.index.dtype.kind not in "iu":
        return value.to_dict()
    if isinstance(value, pd.Series | np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")


def harvest_plan(
    path_or_bytes: File | bytes,
    plan: Mapping[str, Any] | None = None,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    **choices: Any,
) -> dict[str, Any]:
    """Every growing pond's forecast, with biomass, feed and margins.

    `plan` holds the assumptions. The other arguments are those of `read_measurements`.
    """
    if unknown := set(plan or ()) - set(ForecastChoices.__annotations__):
        raise DataError(f"A plan has no assumption {min(unknown)!r}.")
    try:
        plain = msgspec.to_builtins(dict(plan or {}), enc_hook=_plain)
        assumed = msgspec.convert(plain, ForecastChoices)
    except (msgspec.ValidationError, TypeError) as error:
        raise DataError(f"The plan cannot be read: {error}.") from None
    made = plan_for(records_from(path_or_bytes, join, recipe, choices), assumed)
    made.check_names()
    return {"outlooks": made.outlooks, "calendar": made.calendar} | tables_of(made)
