"""What a pond would earn if it were harvested on each day ahead."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from growthcore.analyses.forecast.planning import Plan
from growthcore.analyses.forecast.stock import Stock, require_weights
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.text import say

# A margin within this share of the sales of the best is as good.
_AS_GOOD = 0.01
_MOST_DAYS = 365
# The forecast is followed on each decile: the ends of these ranges, and its middle.
_RANGES = (0.8, 0.6, 0.4, 0.2)
_MIDDLE = len(_RANGES)
# A pond has no animals in a priced grade if it fetches under this share of the best price.
_LEAST_SHARE_PRICED = 1e-3
# With no variation in size, all the animals change grade at once. This avoids dividing by 0.
_LEAST_CV = 1e-4


@dataclass(frozen=True, eq=False)
class Margins:
    """Sales less the costs from the latest sampling on."""

    table: pd.DataFrame
    """A row for each day: time, size, sales, costs, margin, and its 80% range lower to upper."""
    best: int
    """The row with the highest margin."""
    window: tuple[int, int]
    """The first and the last of the rows about the best that are as good."""
    range: tuple[int, int]
    """Where the best lies, from the slowest growth in the 80% range to the fastest."""
    kg_thinned: float
    """What a planned partial harvest takes. Its sales are part of every later day's."""

    @property
    def is_still_gaining(self) -> bool:
        """Whether the margin rises for as long as the records can tell."""
        return self.best == len(self.table) - 1


def require_prices(plan: Plan) -> None:
    """Refuse a plan that lacks the prices for a margin."""
    require_weights(plan)
    if not plan.prices:
        raise DataError(
            say("Give a price for each size grade and one for feed, to see the margin.")
        )
    if plan.feed_price is None:
        raise DataError(say("Give the price of feed, to see the margin."))


def margins_of(plan: Plan, pond: str, with_partial_harvest: bool = True) -> Margins:
    """Work out one pond's margin for each day of harvest, as far as the evidence reaches."""
    require_prices(plan)
    farm = plan.farm
    outlook = plan.outlooks[pond]
    stock = Stock.of(plan, pond, with_partial_harvest)
    if not stock.alive > 0:
        raise DataError(say("Give the number of animals in {pond}, to see its margin.", pond=pond))
    last = min(outlook.evidence_until, outlook.time_to(farm.largest_foreseen))
    last_day = int(np.clip((last - outlook.last_time) * farm.days_per_unit, 1, _MOST_DAYS))
    days = np.arange(last_day + 1)
    times = outlook.last_time + days / farm.days_per_unit
    lowers, uppers = zip(*(outlook.interval(times, level) for level in _RANGES), strict=True)
    sizes = np.array([*lowers, outlook.predict(times), *reversed(uppers)])

    cv = np.nan_to_num(plan.choices.cv or farm.latest["cv"][pond]) / 100
    price = price_of_a_kg(sizes, cv, plan.prices)
    if not price[-1].max() > _LEAST_SHARE_PRICED * max(dict(plan.prices).values()):
        message = say(
            "As far as these records reach, {pond} has no animals in a priced grade.", pond=pond
        )
        raise DataError(message)
    sales = stock.biomass(times, sizes) * price
    kg_thinned = 0.0
    if (thinned := int(times.searchsorted(stock.thinned_at))) < len(times):
        kg = stock.number_thinned * sizes[:, thinned] * stock.kg_per_unit
        sales[:, thinned:] += (kg * price[:, thinned])[:, np.newaxis]
        kg_thinned = float(kg[_MIDDLE])
    costs = stock.feed_until(times, sizes) * (plan.feed_price or 0) + days * (
        plan.choices.daily_cost or 0
    )
    return _with_the_best_found(times, sizes[_MIDDLE], sales, costs, kg_thinned)


def _with_the_best_found(
    times: Floats, sizes: Floats, sales: Floats, costs: Floats, kg_thinned: float
) -> Margins:
    """`sales` and `costs` have a row for each decile of the forecast."""
    margins = sales - costs
    likely = margins[_MIDDLE]
    columns = {"size": sizes, "sales": sales[_MIDDLE], "costs": costs[_MIDDLE], "margin": likely}
    ends = {"lower": margins.min(axis=0), "upper": margins.max(axis=0)}
    best = int(likely.argmax())
    is_worse = likely < likely[best] - _AS_GOOD * sales[_MIDDLE, best]
    worse_before, worse_after = np.flatnonzero(is_worse[:best]), np.flatnonzero(is_worse[best:])
    first = int(worse_before.max(initial=-1)) + 1
    last = best + int(worse_after.min(initial=len(times) - best)) - 1
    best_days = margins.argmax(axis=1)
    return Margins(
        table=pd.DataFrame({"time": times, **columns, **ends}),
        best=best,
        window=(first, last),
        range=(int(best_days.min()), int(best_days.max())),
        kg_thinned=kg_thinned,
    )


def price_of_a_kg(size: Floats, cv: float, prices: tuple[tuple[float, float], ...]) -> Floats:
    """The price for lognormal sizes of this mean. Any below the first grade fetch nothing."""
    spread = math.sqrt(math.log1p(max(cv, _LEAST_CV) ** 2))
    price = np.zeros_like(size)
    price_below = 0.0
    for edge, price_of_grade in sorted(prices):
        # A grade's share of the weight is larger than its share of the animals.
        share_above = ndtr(np.log(size / edge) / spread + spread / 2) if edge else 1.0
        price = price + (price_of_grade - price_below) * share_above
        price_below = price_of_grade
    return price
