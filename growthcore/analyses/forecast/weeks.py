"""The farm's biomass and feed, week by week."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from growthcore.analyses.forecast.planning import Plan
from growthcore.analyses.forecast.stock import Stock, require_weights
from growthcore.errors import DataError
from growthcore.text import say

# With no harvest in view, the plan is for this many weeks. It is never for more than the second.
_USUAL_WEEKS = 12
_MOST_WEEKS = 52


@dataclass(frozen=True, eq=False)
class Weeks:
    """Weights of stock and of feed are in kg.

    With no dates, `when` counts from each pond's own latest sampling.
    """

    ponds: pd.DataFrame
    """pond, when, size, alive, biomass, lower, upper, and the feed of the week that follows."""
    totals: pd.DataFrame
    """The farm's. Its range takes the ponds to run ahead or behind together."""
    still_standing: tuple[str, ...]
    """The ponds that have not reached the target when the plan ends. If any, it is cut short."""


class _Span(NamedTuple):
    """A pond's time at the start of the plan, and the weeks from then to two ends."""

    start: float
    to_harvest: float
    supported: float


def start_of_the_plan(plan: Plan, pond: str) -> float:
    """A pond's own time at the farm's latest sampling, or with no dates at its own."""
    if plan.is_dated:
        return plan.dating.time_in(pond, plan.last_sampled)
    return plan.outlooks[pond].last_time


def weeks_ahead(plan: Plan) -> Weeks:
    """Follow every pond that has a number. One that reaches a chosen target is harvested then."""
    require_weights(plan)
    counted = [pond for pond in plan.outlooks if not math.isnan(plan.assumptions[pond]["alive"])]
    if not counted:
        raise DataError(say("Give the number of animals in a pond, for its biomass and feed."))
    spans = {pond: _span(plan, pond) for pond in counted}

    # The farm's total ends where the first pond that still stands runs out of evidence.
    short = [span.supported for span in spans.values() if span.to_harvest > span.supported]
    wanted = max(span.to_harvest for span in spans.values()) if plan.harvests else _USUAL_WEEKS
    last_week = int(np.clip(min([wanted, *short]), 1, _MOST_WEEKS))
    columns = [_weeks_of(plan, pond, span, last_week) for pond, span in spans.items()]
    ponds = pd.DataFrame({name: np.concatenate([c[name] for c in columns]) for name in columns[0]})
    start: Any = plan.last_sampled
    if plan.is_dated:
        ponds["when"] = start + pd.to_timedelta(7 * ponds["when"], "D")
    else:
        ponds["when"] = ponds["when"] * 7 / plan.farm.days_per_unit

    by_week = ponds.groupby("when")
    sums = by_week[["biomass", "lower", "upper", "feed"]].sum()
    left = [
        pond for pond, span in spans.items() if plan.harvests and span.to_harvest > last_week + 1
    ]
    return Weeks(ponds, sums.assign(ponds=by_week.size()).reset_index(), tuple(left))


def _span(plan: Plan, pond: str) -> _Span:
    outlook = plan.outlooks[pond]
    week = 7 / plan.farm.days_per_unit
    start = start_of_the_plan(plan, pond)
    harvest = plan.reaches_target[pond] if plan.harvests else math.inf
    return _Span(start, (harvest - start) / week, (outlook.evidence_until - start) / week)


def _weeks_of(plan: Plan, pond: str, span: _Span, last_week: int) -> dict[str, np.ndarray]:
    """One pond's columns, with `when` as the number of the week."""
    outlook = plan.outlooks[pond]
    stock = Stock.of(plan, pond)
    harvest = max(span.to_harvest, 0)
    weeks = np.arange(int(min(last_week, harvest)) + 1)
    # One more time closes the last week, which a harvest may cut short.
    ends = np.minimum(np.append(weeks, len(weeks)), harvest)
    times = span.start + 7 / plan.farm.days_per_unit * ends
    sizes = outlook.predict(times)
    lower, upper = outlook.interval(times[:-1])
    return {
        "pond": np.full(len(weeks), pond, dtype=object),
        "when": weeks,
        "size": sizes[:-1],
        "alive": stock.alive_at(times[:-1]),
        "biomass": stock.biomass(times[:-1], sizes[:-1]),
        "lower": stock.biomass(times[:-1], lower),
        "upper": stock.biomass(times[:-1], upper),
        "feed": np.diff(stock.feed_until(times, sizes)),
    }
