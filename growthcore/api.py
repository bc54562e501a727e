"""The public functions that take a file, and so join the reading to an analysis."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import msgspec
import numpy as np
import pandas as pd

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.farm import farm_of
from growthcore.analyses.forecast.plan_tables import tables_of
from growthcore.analyses.forecast.planning import plan_harvest
from growthcore.analyses.increments.from_records import steps_of
from growthcore.analyses.increments.scale import Basis, scale_for
from growthcore.analyses.ponds.metrics import analyse_ponds
from growthcore.errors import DataError
from growthcore.reading.loading import File, records_from
from growthcore.records.tables import measurements_of
from growthcore.records.temperatures import (
    WHAT_DEGREE_DAYS_NEED,
    crops_of,
    if_enough_for_a_clock,
    water_of,
)
from growthcore.text import say

# A base outside this range of °C is a slip, or is in °F.
_LOWEST_BASE = -2
_HIGHEST_BASE = 40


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
    steps = steps_of(records, scale_for(records, basis, a, b), conditions)
    warnings.warn(" ".join(steps.notes), stacklevel=2)
    return steps.table, steps.conditions


def degree_days(
    path_or_bytes: File | bytes,
    base: float = 0.0,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    **choices: object,
) -> pd.Series:
    """The degree-days above `base` °C at each row that `read_measurements` gives."""
    if not isinstance(base, int | float | np.number) or not _LOWEST_BASE <= base <= _HIGHEST_BASE:
        raise DataError(say("The base must be a temperature in °C."))
    records = records_from(path_or_bytes, join, recipe, choices)
    water = if_enough_for_a_clock(water_of(records))
    if water is None:
        raise DataError(WHAT_DEGREE_DAYS_NEED)
    times = records.measurements["time"].to_numpy()
    totals = water.degree_days(crops_of(records).to_numpy(), times, base)
    return pd.Series(totals, measurements_of(records).index, name="degree_days")


def pond_figures(
    path_or_bytes: File | bytes,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    *,
    plan: Mapping[str, Any] | None = None,
    **choices: Any,
) -> pd.DataFrame:
    """A row of figures for each crop of a file that was sampled.

    `plan` may hold counts or a survival, as in `harvest_plan`. The other arguments are those of
    `read_measurements`.
    """
    typed = _checked_assumptions(plan or {}).typed_stock
    return analyse_ponds(records_from(path_or_bytes, join, recipe, choices), typed).ponds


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
    assumptions = _checked_assumptions(plan or {})
    records = records_from(path_or_bytes, join, recipe, choices)
    result = plan_harvest(farm_of(FitCache(records), assumptions), assumptions)
    assumptions.check_names(list(result.outlooks))
    return {"outlooks": result.outlooks, "calendar": result.calendar, **tables_of(result)}


def _checked_assumptions(plan: Mapping[str, Any]) -> ForecastChoices:
    if unknown := set(plan) - set(ForecastChoices.__annotations__):
        raise DataError(say("A plan has no assumption {name}.", name=repr(min(unknown))))
    try:
        plain = msgspec.to_builtins(dict(plan), enc_hook=_as_builtin)
        return msgspec.convert(plain, ForecastChoices)
    except (msgspec.ValidationError, TypeError) as error:
        raise DataError(say("The plan cannot be read: {reason}.", reason=str(error))) from None


def _as_builtin(value: object) -> object:
    """Turn a pandas or numpy value into the plain Python one that it stands for."""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, pd.Series) and value.index.dtype.kind not in "iu":
        return value.to_dict()
    if isinstance(value, pd.Series | np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
