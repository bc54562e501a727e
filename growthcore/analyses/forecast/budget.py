"""From the forecast to biomass, feed and money."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from growthcore.analyses.forecast.planning import Plan
from growthcore.analyses.ponds.metrics import samplings_with_stock
from growthcore.analyses.ponds.stock import level
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.records.units import IN_GRAMS
from growthcore.text import say

USUAL_FCR = 1.5
SUDDEN = "its records, less a sudden fall"
_LATELY = 56
"""Days over which a pond's mortality and feed conversion are taken."""
_WEEKS, _MOST_WEEKS = 12, 52
_NEAR = 0.01
"""A margin within this share of the sales of the best is as good."""


class Budget:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.choices, units = plan, plan.choices, plan.farm.records.units
        if units.size not in IN_GRAMS or not units.time:
            raise DataError(say("A plan of biomass and feed needs weights, and a unit of time."))
        self._kg = IN_GRAMS[units.size] / 1000

    @cached_property
    def assumptions(self) -> pd.DataFrame:
        """For each pond: alive, mortality in % a week and fcr, each with where it is from."""
        farm, choices = self.plan.farm, self.choices
        table = samplings_with_stock(farm.records).astype({"pond": str})
        table["stocked"] = level(farm.records, "stocked", table)
        table["day"] = table["time"] * farm.days_per_unit
        growing = table[table["pond"].isin(self.plan.outlooks)].groupby("pond", sort=False)
        own = pd.DataFrame({pond: _lately(rows) for pond, rows in growing}).T
        found = pd.DataFrame(index=own.index)
        for name, typed, default in (
            ("mortality", choices.mortality, 0.0),
            ("fcr", choices.fcr, USUAL_FCR),
        ):
            ways = {"typed": typed, "its records": own[name], "the other ponds": own[name].median()}
            found[name], found[f"{name}_from"] = _first(own.index, ways | {"assumed": default})
        is_cut = (found["mortality_from"] == "its records") & (own["fell"] > 0)
        found.loc[is_cut, "mortality_from"] = SUDDEN
        thinned = own["counted"] * (1 - found["mortality"] / 100) ** (own["since"] / 7)
        ways = {"typed": pd.Series(choices.alive, dtype=float), "its records": thinned}
        ways["the number stocked"] = own["stocked"] * (1 - found["mortality"] / 100) ** (
            own["age"] / 7
        )
        found["alive"], found["alive_from"] = _first(own.index, ways)
        return found

    def _course(self, pond: str, times: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        """The number alive at each time, and the kg of feed since the first."""
        row, outlook = self.assumptions.loc[pond].to_dict(), self.plan.outlooks[pond]
        weeks = (times - outlook.last_time) * self.plan.farm.days_per_unit / 7
        alive = row["alive"] * (1 - row["mortality"] / 100) ** weeks
        gains = np.diff(np.maximum.accumulate(sizes, axis=-1)) * (alive[1:] + alive[:-1]) / 2
        fed = row["fcr"] * self._kg * np.cumsum(gains, axis=-1)
        return alive, np.concatenate([0 * sizes[..., :1], fed], axis=-1)

    @cached_property
    def weeks(self) -> pd.DataFrame:
        """pond, when, size, alive, biomass, lower, upper, and the feed of the week that follows.

        With a chosen target, a pond is harvested when it gets there. Weights of stock are in kg.
        With no dates, `when` counts from each pond's own latest sampling.
        """
        plan, week = self.plan, 7 / self.plan.farm.days_per_unit
        start: Any = plan.calendar["sampled"].max() if plan.is_dated else 0.0
        counted = [
            pond for pond in self.assumptions["alive"].dropna().index if pond in plan.farm.growing
        ]
        if not counted:
            raise DataError(say("Give the number of animals in a pond, for its biomass and feed."))
        courses = {}
        for pond in counted:
            outlook = plan.outlooks[pond]
            first = plan.dating.time_in(pond, start) if plan.is_dated else outlook.last_time
            harvest = outlook.time_to(plan.target) if self.choices.target else math.inf
            courses[pond] = first, (harvest - first) / week, (outlook.evidence_until - first) / week
        # The farm's total ends where the first pond that still stands runs out of evidence.
        supported = min((e for _, h, e in courses.values() if h > e), default=math.inf)
        last = max(h for _, h, _ in courses.values()) if self.choices.target else _WEEKS
        steps, tables = np.arange(int(np.clip(min(last, supported), 1, _MOST_WEEKS)) + 1), []
        for pond, (first, harvest, _) in courses.items():
            outlook, stands = plan.outlooks[pond], steps <= max(harvest, 0)
            times = first + week * np.minimum(np.append(steps, len(steps)), max(harvest, 0))
            sizes = outlook.predict(times)
            alive, fed = self._course(pond, times, sizes)
            ends = np.array([sizes, *outlook.interval(times)])[:, :-1] * alive[:-1] * self._kg
            when = start + (pd.to_timedelta(7 * steps, "D") if plan.is_dated else week * steps)
            table = pd.DataFrame(
                {"pond": pond, "when": when, "size": sizes[:-1], "alive": alive[:-1]}
            )
            table[["biomass", "lower", "upper"]], table["feed"] = ends.T, np.diff(fed)
            tables.append(table[stands])
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def totals(self) -> pd.DataFrame:
        """The farm's. Its range takes the ponds to run ahead or behind together."""
        by_week = self.weeks.groupby("when")
        sums = by_week[["biomass", "lower", "upper", "feed"]].sum()
        return sums.assign(ponds=by_week.size()).reset_index()

    def margins(self, pond: str) -> "Margins":
        choices, farm, outlook = self.choices, self.plan.farm, self.plan.outlooks[pond]
        if not choices.prices or choices.feed_price is None:
            raise DataError(
                say("Give a price for each size grade and one for feed, to see the margin.")
            )
        if not self.assumptions["alive"][pond] > 0:
            raise DataError(
                say("Give the number of animals in {pond}, to see its margin.", pond=pond)
            )
        last = min(outlook.evidence_until, outlook.time_to(farm.largest_foreseen))
        days = np.arange(int(np.clip((last - outlook.last_time) * farm.days_per_unit, 1, 365)) + 1)
        times = outlook.last_time + days / farm.days_per_unit
        lowers, uppers = zip(
            *(outlook.interval(times, p) for p in (0.8, 0.6, 0.4, 0.2)), strict=True
        )
        sizes = np.array([*lowers, outlook.predict(times), *uppers[::-1]])
        alive, fed = self._course(pond, times, sizes)
        cv = np.nan_to_num(choices.cv or farm.latest["cv"][pond]) / 100
        sales = alive * sizes * self._kg * _price(sizes, cv, choices.prices)
        if not sales[-1].max() > 1e-3 * (alive * sizes[-1]).max() * self._kg * max(
            dict(choices.prices).values()
        ):
            raise DataError(
                say(
                    "As far as these records reach, {pond} has no animals in a priced grade.",
                    pond=pond,
                )
            )
        costs = fed * choices.feed_price + days * (choices.daily_cost or 0)
        return Margins(times, sizes[4], sales, costs)


class Margins:
    """Sales less the costs from the latest sampling on, on each decile of the forecast."""

    def __init__(self, times: Floats, size: Floats, sales: Floats, costs: Floats) -> None:
        margins, middle = sales - costs, len(sales) // 2
        columns = {"size": size, "sales": sales[middle], "costs": costs[middle]}
        self.table = pd.DataFrame({"time": times, **columns, "margin": margins[middle]})
        self.table["lower"], self.table["upper"] = margins.min(axis=0), margins.max(axis=0)
        best = self.best = int(margins[middle].argmax())
        is_far = margins[middle] < margins[middle, best] - _NEAR * sales[middle, best]
        before, after = np.flatnonzero(is_far[:best]), best + np.flatnonzero(is_far[best:])
        self.window = int(before.max(initial=-1)) + 1, int(after.min(initial=len(times))) - 1
        """The rows about the best that are as good."""
        self.range = int(margins.argmax(axis=1).min()), int(margins.argmax(axis=1).max())
        """Where the best lies, from the slowest growth in the 80% range to the fastest."""


def _price(size: Floats, cv: float, prices: tuple[tuple[float, float], ...]) -> Floats:
    """For a kg of lognormal animals. Those below the first grade fetch nothing."""
    spread, price, below = math.sqrt(math.log1p(max(cv, 1e-4) ** 2)), 0 * size, 0.0
    for edge, each in sorted(prices):
        # A grade's share of the weight is larger than its share of the animals.
        above = ndtr(np.log(size / edge) / spread + spread / 2) if edge else 1.0
        price, below = price + (each - below) * above, each
    return price


def _lately(rows: pd.DataFrame) -> pd.Series:
    """One pond's recent losses and feed conversion, and its last count."""
    found = pd.Series(np.nan, ["mortality", "fcr", "counted", "since", "fell"])
    found["stocked"], found["age"] = rows["stocked"].max(), np.ptp(rows["day"])
    counted = rows[rows["alive"].notna()]
    if counted.empty:
        return found
    day = counted["day"].to_numpy()
    found["counted"], found["since"] = counted["alive"].iloc[-1], rows["day"].iloc[-1] - day[-1]
    recent = counted.iloc[max(int(day.searchsorted(day[-1] - _LATELY, "right")) - 1, 0) :]
    alive, days = recent["alive"].to_numpy(), np.ptp(recent["day"])
    if days and alive.min() > 0:
        with np.errstate(all="ignore"):
            rates = -np.diff(np.log(counted["alive"].to_numpy())) / np.diff(day)
        losses, gaps = -np.diff(np.log(alive)), np.diff(recent["day"])
        # A harvest, a transfer or an accident is not the rate at which the rest will die.
        is_sudden = (abs(losses) > 0.1) & (abs(losses) / gaps > 5 * abs(np.nanmedian(rates)))
        usual = (
            np.nanmedian(rates)
            if is_sudden.all()
            else losses[~is_sudden].sum() / gaps[~is_sudden].sum()
        )
        found["mortality"], found["fell"] = max(-100 * math.expm1(-7 * usual), 0), is_sudden.sum()
        grown = np.diff(recent["grams"]) @ (alive[1:] + alive[:-1]) / 2000
        fed = recent["fed"].iloc[-1] - recent["fed"].iloc[0]
        found["fcr"] = fed / grown if grown > 0 and 0.3 < fed / grown < 6 else np.nan
    return found


def _first(
    ponds: pd.Index, ways: dict[str, pd.Series | float | None]
) -> tuple[pd.Series, pd.Series]:
    """For each pond the first value that is known, and the name of its way."""
    table = pd.DataFrame({way: pd.Series(value, ponds, float) for way, value in ways.items()})
    is_known = table.notna()
    return table.bfill(axis=1).iloc[:, 0], is_known.idxmax(axis=1).where(is_known.any(axis=1), "")
