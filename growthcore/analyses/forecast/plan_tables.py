"""`harvest_plan`: the Forecast page's results, for a file."""

from contextlib import suppress
from typing import Any

from growthcore.analyses.forecast.budget import Budget
from growthcore.analyses.forecast.planning import Plan
from growthcore.errors import DataError


def tables_of(plan: Plan) -> dict[str, Any]:
    """Those that the data and the choices allow; the others are None."""
    found: dict[str, Any] = dict.fromkeys(["assumptions", "weeks", "totals", "margins"])
    with suppress(DataError):
        budget = Budget(plan)
        found["assumptions"] = budget.assumptions.reset_index(names="pond")
        found["weeks"], found["totals"] = budget.weeks, budget.totals
        found["margins"] = budget.margins(plan.pond).table
    return found
