"""A pond's number, biomass and feed in the days ahead. Every table of the plan reads them here."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from growthcore.analyses.forecast.planning import Plan
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.records.ledger.losses import loss_from_weekly
from growthcore.records.units import IN_GRAMS
from growthcore.text import say

# Keeps two equal times from dividing by zero.
_SHORTEST_STEP = 1e-9


def require_weights(plan: Plan) -> None:
    """Refuse a plan whose sizes cannot be turned into kg by the week."""
    units = plan.farm.records.units
    if units.size not in IN_GRAMS or not units.time:
        raise DataError(say("A plan of biomass and feed needs weights, and a unit of time."))


@dataclass(frozen=True)
class Stock:
    """One pond's animals from the ledger's last day on. Times are the pond's own."""

    alive: float
    since: float
    """The time at which that many were alive."""
    loss: float
    """The instantaneous rate at which they die, for one unit of time."""
    fcr: float
    kg_per_unit: float
    """The kg in one unit of size."""
    thinned_at: float = math.inf
    share_thinned: float = 0.0
    """The time of a planned partial harvest, and the share of the animals that it takes."""

    @classmethod
    def of(cls, plan: Plan, pond: str, with_partial_harvest: bool = True) -> Self:
        """The stock of one of the plan's ponds. Its number is NaN where that is not known."""
        assumed = plan.assumptions[pond]
        days_per_unit = plan.farm.days_per_unit
        crop = plan.ledger.crops.get(pond)
        since = crop.latest_day / days_per_unit if crop else plan.outlooks[pond].last_time
        thinned_at = math.inf
        share = 0.0
        if with_partial_harvest and pond in plan.partial_harvests:
            thinned_at, share = plan.partial_harvests[pond]
        return cls(
            alive=assumed["alive"],
            since=since,
            loss=loss_from_weekly(assumed["mortality"]) * days_per_unit,
            fcr=assumed["fcr"],
            kg_per_unit=IN_GRAMS.get(plan.farm.records.units.size or "", math.nan) / 1000,
            thinned_at=thinned_at,
            share_thinned=share,
        )

    def alive_at(self, times: Floats) -> Floats:
        """The number at each time, after any partial harvest."""
        return self._survivors(times) * np.where(
            times >= self.thinned_at, 1 - self.share_thinned, 1
        )

    @property
    def number_thinned(self) -> float:
        """The animals that the partial harvest takes."""
        if not self.share_thinned:
            return 0.0
        return float(self._survivors(np.array(self.thinned_at))) * self.share_thinned

    def _survivors(self, times: Floats) -> Floats:
        return np.asarray(self.alive * np.exp(-self.loss * np.maximum(times - self.since, 0)))

    def biomass(self, times: Floats, sizes: Floats) -> Floats:
        """The kg in the pond at each time. `sizes` may have a row for each of several forecasts."""
        return self.alive_at(times) * sizes * self.kg_per_unit

    def feed_until(self, times: Floats, sizes: Floats) -> Floats:
        """The kg of feed from the first of the times to each of them."""
        survivors = self._survivors(times)
        share_of_step_thinned = np.zeros(len(times) - 1)
        is_thinned = times[1:] > self.thinned_at
        steps = np.diff(times)[is_thinned].clip(_SHORTEST_STEP)
        share_of_step_thinned[is_thinned] = (times[1:][is_thinned] - self.thinned_at) / steps
        eating = (survivors[1:] + survivors[:-1]) / 2
        eating *= 1 - self.share_thinned * share_of_step_thinned.clip(max=1)
        grown = np.diff(np.maximum.accumulate(sizes, axis=-1)) * eating * self.kg_per_unit
        nothing = np.zeros_like(sizes[..., :1])
        return np.concatenate([nothing, self.fcr * np.cumsum(grown, axis=-1)], axis=-1)
