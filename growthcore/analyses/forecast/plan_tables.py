"""The plan's tables of biomass, feed and margins, as the public API and the JSON give them."""

from contextlib import suppress

import pandas as pd

from growthcore.analyses.forecast.budget import Budget
from growthcore.analyses.forecast.planning import Plan
from growthcore.errors import DataError


def tables_of(plan: Plan) -> dict[str, pd.DataFrame | None]:
    """Each table that the data and the choices allow. The others are None."""
    tables: dict[str, pd.DataFrame | None]
    tables = dict.fromkeys(["assumptions", "weeks", "totals", "margins"])
    # Each table needs all that the one before it needs, so the first refusal ends the list.
    with suppress(DataError):
        budget = Budget(plan)
        tables["assumptions"] = budget.assumptions.reset_index(names="pond")
        tables["weeks"] = budget.weeks
        tables["totals"] = budget.totals
        tables["margins"] = budget.margins(plan.pond).table
    return tables
