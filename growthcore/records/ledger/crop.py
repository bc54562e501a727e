"""One crop: its samplings, its account and its feed, and the figures that follow from them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats
from growthcore.records.events import ARRIVALS, DEPARTURES, Event
from growthcore.records.ledger.account import Account, Totals
from growthcore.records.ledger.entries import Entry
from growthcore.records.ledger.feeding import Feeding
from growthcore.records.ledger.weights import Weights
from growthcore.records.units import GRAMS_IN_A_KG

# A move or a harvest is a grading if it changes the mean of the rest by more than this share.
# Smaller changes cannot be told from the error of a sample.
_SMALLEST_STEP = 0.05
# When nearly all the animals go, the mean of the few that are left cannot be worked out.
_LARGEST_SHARE_GRADED = 0.75


class Step(NamedTuple):
    """A change in the mean weight that is not growth, as when the largest are moved out."""

    day: float
    factor: float
    first_after: int
    """The position of the first sampling that was made after it."""


class Conversion(NamedTuple):
    """A feed conversion ratio, and the days that it is for."""

    fcr: float = math.nan
    first_day: float = math.nan
    last_day: float = math.nan
    is_whole: bool = False
    """Whether it is for all the days from the crop's first known weight to its last."""


@dataclass(frozen=True, eq=False)
class Crop:
    """The animals of one pond, from their arrival until it is empty."""

    weights: Weights
    entries: list[Entry]
    account: Account
    feeding: Feeding
    harvested_on: float
    """The day of the final harvest, or NaN if there has been none."""
    steps: tuple[Step, ...]

    @property
    def latest_day(self) -> float:
        """The day of the latest sampling, or of a later entry about the animals."""
        return float(np.append(self.weights.days[-1:], self.account.days[-1]).max())

    @property
    def latest_grams(self) -> float:
        """The latest mean weight, allowing for any grading since."""
        if not len(self.weights.days):
            return next((entry.grams for entry in self.entries if entry.kind in ARRIVALS), math.nan)
        since = [step.factor for step in self.steps if step.first_after == len(self.weights.days)]
        return float(self.weights.grams[-1] * math.prod(since))

    @property
    def is_graded_since_weighing(self) -> bool:
        """Whether the latest sampling is of animals that have since been graded."""
        return any(step.first_after == len(self.weights.days) for step in self.steps)

    @property
    def grams_at_harvest(self) -> float:
        """The mean weight at the final harvest, or NaN."""
        final = [
            e for e in self.entries if e.kind == Event.HARVESTED and e.day == self.harvested_on
        ]
        return final[-1].grams if final else math.nan

    def total(self, kind: Event, field: str) -> float:
        """The sum of the `number` or the `kg` of the entries of one kind."""
        return float(sum(getattr(entry, field) for entry in self.entries if entry.kind == kind))

    def totals_on(self, days: Floats, daily_loss: float) -> Totals:
        """The account on these days. Nothing is alive after the final harvest."""
        totals = self.account.on(days, daily_loss)
        return totals._replace(alive=np.where(days >= self.harvested_on, 0, totals.alive.clip(0)))

    def production(self, daily_loss: float) -> tuple[Floats, Floats, Floats]:
        """The days on which the stock's weight is known, and on each the kg grown and the kg dead.

        The kg grown are the biomass, plus all that went, less all that came. The dead are those
        since the day before in this list.
        """
        days = self.weights.days
        grams = self.weights.grams
        arrival = next((entry for entry in self.entries if entry.kind in ARRIVALS), None)
        if arrival and arrival.grams >= 0 and not (days <= arrival.day).any():
            days = np.append(arrival.day, days)
            grams = np.append(arrival.grams, grams)
        if not math.isnan(self.harvested_on):
            is_before = days < self.harvested_on
            last_grams = self.weights.on(self.harvested_on)
            days = np.append(days[is_before], self.harvested_on)
            grams = np.append(grams[is_before], last_grams)
        totals = self.totals_on(days, daily_loss)
        biomass = np.where(totals.alive == 0, 0, totals.alive * grams / GRAMS_IN_A_KG)
        # Where the animals that came were not weighed, only differences between days are known.
        kg_came = totals.kg_came if np.isfinite(totals.kg_came).all() else self._later_kg(days)
        grown = biomass + totals.kg_went - kg_came
        if arrival and arrival.kg >= 0 and days[0] == arrival.day:
            # Nothing has grown yet, whatever died or was sampled on that day.
            grown[0] = 0

        is_known = np.isfinite(grown)
        lost = (totals.came - totals.went - totals.alive)[is_known]
        grams = grams[is_known]
        kg_dead = np.diff(lost) * (grams[1:] + grams[:-1]) / 2 / GRAMS_IN_A_KG
        return days[is_known], grown[is_known], np.append(0.0, kg_dead)[: len(grams)]

    def _later_kg(self, days: Floats) -> Floats:
        """The kg that came after the first of these days, by each of them."""
        later = [entry for entry in self.entries if entry.kind in ARRIVALS and entry.day > days[0]]
        return np.array([sum(entry.kg for entry in later if entry.day <= day) for day in days])

    def conversion(
        self, daily_loss: float, since: float = -math.inf, with_the_dead: bool = False
    ) -> Conversion:
        """The FCR over those periods between weighings that the feed logs cover.

        Only periods that end after `since` count. `with_the_dead` gives the biological FCR.
        """
        if not len(self.feeding.covered):
            return Conversion()
        days, grown, kg_dead = self.production(daily_loss)
        fed = self.feeding.between(days[:-1], days[1:], not math.isnan(self.harvested_on))
        gains = np.diff(grown) + kg_dead[1:] if with_the_dead else np.diff(grown)
        is_used = np.isfinite(fed) & (days[1:] > since)
        if not (fed[is_used].sum() > 0 and gains[is_used].sum() > 0):
            return Conversion()
        return Conversion(
            fcr=float(fed[is_used].sum() / gains[is_used].sum()),
            first_day=float(days[:-1][is_used][0]),
            last_day=float(days[1:][is_used][-1]),
            is_whole=bool(is_used.all() and days[-1] >= self.weights.days.max(initial=-math.inf)),
        )


def steps_in(entries: list[Entry], account: Account, weights: Weights) -> tuple[Step, ...]:
    """Find the gradings. The biomass before each equals that of the two parts after it."""
    changes: dict[float, list[Entry]] = {}
    for entry in entries:
        if entry.kind in (*ARRIVALS, *DEPARTURES) and entry.day <= account.known_until:
            changes.setdefault(entry.day, []).append(entry)

    steps = []
    for day, of_the_day in changes.items():
        signs = np.array([1 if entry.kind in ARRIVALS else -1 for entry in of_the_day])
        number = signs @ [entry.number for entry in of_the_day]
        kg = signs @ [entry.kg for entry in of_the_day]
        left = float(account.on(np.array([day])).alive[0])
        before = left - number
        # A sampling on the same day may have been made before the grading or after it.
        earlier = int(weights.days.searchsorted(day))
        grams = Weights(weights.days[:earlier], weights.grams[:earlier]).on(day)
        if not (before > 0 and grams > 0 and left > (1 - _LARGEST_SHARE_GRADED) * before):
            continue
        factor = (before * grams + GRAMS_IN_A_KG * kg) / left / grams
        if factor > 0 and abs(factor - 1) > _SMALLEST_STEP:
            steps.append(Step(day, factor, _first_after(weights, earlier, day, grams, factor)))
    return tuple(steps)


def _first_after(weights: Weights, earlier: int, day: float, grams: float, factor: float) -> int:
    """The position of the first sampling after a grading.

    One on the same day came after it if it is nearer to the mean of the rest than to the old mean.
    """
    if earlier == len(weights.days) or weights.days[earlier] > day:
        return earlier
    sampled = weights.grams[earlier]
    return earlier if abs(sampled - grams * factor) < abs(sampled - grams) else earlier + 1
