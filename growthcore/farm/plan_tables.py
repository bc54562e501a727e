"""`harvest_plan`: the Forecast page's results, for a file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import msgspec
import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.farm.budget import Budget
from growthcore.farm.planning import ForecastChoices, Plan, plan_for
from growthcore.readings.loading import File, study_from


def tables_of(plan: Plan) -> dict[str, Any]:
    """Those that the data and the choices allow; the others are None."""
    found: dict[str, Any] = dict.fromkeys(["assumptions", "weeks", "totals", "margins"])
    with suppress(DataError):
        budget = Budget(plan)
        found["assumptions"] = budget.assumptions.reset_index(names="pond")
        found["weeks"], found["totals"] = budget.weeks, budget.totals
        found["margins"] = budget.margins(plan.pond).table
    return found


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
    made = plan_for(study_from(path_or_bytes, join, recipe, choices), assumed)
    made.check_names()
    return {"outlooks": made.outlooks, "calendar": made.calendar} | tables_of(made)
