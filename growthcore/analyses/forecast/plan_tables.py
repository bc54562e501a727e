"""The plan's tables for all ponds: their sizes on a date, and their best harvests."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import pandas as pd

from growthcore.analyses.forecast.margins import margins_of
from growthcore.analyses.forecast.planning import Moment, Plan
from growthcore.analyses.forecast.stock import Stock, require_weights
from growthcore.analyses.forecast.weeks import start_of_the_plan, weeks_ahead
from growthcore.errors import DataError
from growthcore.pacing import pause

Result = TypeVar("Result")


def sizes_at(plan: Plan, moment: Moment) -> pd.DataFrame:
    """Each pond's size, lower, upper, biomass and is_beyond, then its % above each edge."""
    variations = plan.farm.latest["cv"].to_dict()
    rows = {}
    for pond, outlook in plan.outlooks.items():
        time = plan.dating.time_in(pond, moment)
        size = outlook.predict(time)
        lower, upper = outlook.interval(time)
        biomass = math.nan
        if time >= outlook.last_time:
            biomass = float(Stock.of(plan, pond).biomass(np.array(time), np.array(size)))
        cv = plan.choices.cv or variations[pond]
        if cv > 0:
            shares = [100 * outlook.share_above(edge, time, cv) for edge in plan.edges]
        else:
            shares = [math.nan for _edge in plan.edges]
        rows[pond] = (size, lower, upper, biomass, time > outlook.evidence_until, *shares)
    columns = ["size", "lower", "upper", "biomass", "is_beyond", *plan.edges]
    return pd.DataFrame(rows.values(), list(rows), columns)


def best_harvests(plan: Plan) -> pd.DataFrame:
    """A row for each pond, in the order of the calendar. What is not known is NaN.

    `feed` is the kg for the week from the latest sampling. `best` is the moment of the highest
    margin, with the `size`, the `biomass` in kg, and the `margin` with its `lower` and `upper`
    end then. `still_gaining` says that this is only the last day that the records can tell of.
    """
    require_weights(plan)
    rows = []
    for pond in plan.calendar.index:
        pause()
        rows.append({"pond": pond, "feed": feed_next_week(plan, pond), **_at_the_best(plan, pond)})
    columns = ["pond", "feed", "best", "size", "biomass", "margin", "lower", "upper"]
    table = pd.DataFrame(rows, columns=[*columns, "still_gaining"])
    if plan.is_dated:
        table["best"] = pd.to_datetime(table["best"])
    return table.assign(still_gaining=table["still_gaining"].eq(True))


def feed_next_week(plan: Plan, pond: str) -> float:
    """The feed of a whole week, since a pond that is ready is fed until it is harvested."""
    times = start_of_the_plan(plan, pond) + np.array([0, 7]) / plan.farm.days_per_unit
    return float(Stock.of(plan, pond).feed_until(times, plan.outlooks[pond].predict(times))[-1])


def _at_the_best(plan: Plan, pond: str) -> dict[str, object]:
    try:
        margins = margins_of(plan, pond)
    except DataError:
        return {}
    best = margins.table.iloc[margins.best]
    biomass = Stock.of(plan, pond).biomass(np.array(best["time"]), np.array(best["size"]))
    return {
        **{name: best[name] for name in ("size", "margin", "lower", "upper")},
        "best": plan.dating.moment(pond, best["time"]),
        "biomass": float(biomass),
        "still_gaining": margins.is_still_gaining,
    }


def tables_of(plan: Plan) -> dict[str, pd.DataFrame | None]:
    """The tables of the public API and the JSON. One that the data does not allow is None."""

    def assumptions() -> pd.DataFrame:
        require_weights(plan)
        return pd.DataFrame.from_dict(plan.assumptions, orient="index").reset_index(names="pond")

    weeks = _unless_refused(lambda: weeks_ahead(plan))
    return {
        "assumptions": _unless_refused(assumptions),
        "weeks": weeks.ponds if weeks else None,
        "totals": weeks.totals.assign(cut_short=bool(weeks.still_standing)) if weeks else None,
        "margins": _unless_refused(lambda: margins_of(plan, plan.pond).table),
        "harvests": _unless_refused(lambda: best_harvests(plan)),
    }


def _unless_refused(make: Callable[[], Result]) -> Result | None:
    try:
        return make()
    except DataError:
        return None
