"""The running account of one crop's animals: those that came, went, died and are left."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats
from growthcore.records.events import ARRIVALS, DAYS_OF_STOCKING, DEPARTURES, Event
from growthcore.records.ledger.entries import Entry

# Where an estimate is outrun by the harvests, this share of the stock is taken to be left.
_LEAST_SHARE_LEFT = 0.03
# A survival figure dropped with a harvest if it fell by this share of what the harvest took.
_LEAST_SHARE_OF_THE_DROP = 2 / 3


class Totals(NamedTuple):
    """An account on some days, after the events of each. What is unknown is NaN."""

    alive: Floats
    came: Floats
    """The number stocked or moved in so far."""
    went: Floats
    """The number harvested or moved out so far."""
    kg_came: Floats
    kg_went: Floats


@dataclass(frozen=True, eq=False)
class Account:
    """The totals after each of a crop's entries, as the records give them."""

    days: Floats
    """The day of each entry, after a first of minus infinity for the time before any."""
    totals: Totals
    known_until: float
    """The last day on which the number alive is recorded. Later deaths have to be estimated."""

    def on(self, days: Floats, daily_loss: float = math.nan) -> Totals:
        """The totals on these days.

        After `known_until`, the animals die at the instantaneous rate `daily_loss`. Where that is
        NaN, their number is unknown.
        """
        latest = self.days.searchsorted(days, "right") - 1
        totals = Totals(*(values[latest] for values in self.totals))
        is_later = days > self.known_until
        if not is_later.any() or not math.isfinite(self.known_until):
            return totals
        alive = np.where(is_later, self._estimated_alive(days, daily_loss), totals.alive)
        least = _LEAST_SHARE_LEFT * totals.came
        return totals._replace(alive=np.where(is_later & (alive < least), least, alive))

    def _estimated_alive(self, days: Floats, daily_loss: float) -> Floats:
        """The last known number, and each later arrival or departure, thinned since its day."""
        last_known = int(self.days.searchsorted(self.known_until, "right")) - 1
        changes = np.diff(self.totals.alive[last_known:], prepend=0)
        changed_on = np.maximum(self.days[last_known:], self.known_until)
        elapsed = days[:, np.newaxis] - changed_on
        thinned = changes * np.exp(-daily_loss * elapsed.clip(0))
        return np.asarray(np.where(elapsed >= 0, thinned, 0).sum(axis=1))


@dataclass
class _Balance:
    """The totals while the entries are gone through."""

    alive: float = math.nan
    came: float = math.nan
    went: float = 0.0
    kg_came: float = 0.0
    kg_went: float = 0.0
    last_departure_day: float = math.nan
    went_that_day: float = 0.0

    def arrive(self, entry: Entry) -> None:
        self.alive += entry.number
        self.came += entry.number
        self.kg_came += entry.kg

    def depart(self, entry: Entry) -> None:
        self.alive -= entry.number
        self.went += entry.number
        self.kg_went += entry.kg
        if entry.day != self.last_departure_day:
            self.last_departure_day = entry.day
            self.went_that_day = 0.0
        self.went_that_day += entry.number

    def count(self, day: float, number: float) -> None:
        """Take a count. On the day of a harvest, it may have been made before or after that."""
        was_before = day == self.last_departure_day and number > self.alive + self.went_that_day / 2
        self.alive = number - self.went_that_day if was_before else number


def account_of(
    entries: list[Entry], first_sampling: float, deaths_until: float, includes_harvested: bool
) -> Account:
    """Go through a crop's entries.

    `deaths_until` is the day up to which its deaths were logged. `includes_harvested` says whether
    the farm's own survival figures count harvested animals as survivors.
    """
    balance = _Balance()
    known_until = -math.inf
    arrivals = [entry.day for entry in entries if entry.kind in ARRIVALS]
    if arrivals and not arrivals[0] > first_sampling + DAYS_OF_STOCKING:
        balance.alive = 0.0
        balance.came = 0.0
        known_until = arrivals[0]
    survivals = {entry.day: entry.number for entry in entries if entry.kind == Event.SURVIVAL}
    counted_days = {entry.day for entry in entries if entry.kind == Event.COUNTED}

    rows = [(math.nan, math.nan, 0.0, 0.0, 0.0)]
    for entry in entries:
        if entry.kind == Event.DIED:
            balance.alive -= entry.number
        elif entry.kind in ARRIVALS:
            balance.arrive(entry)
        elif entry.kind in DEPARTURES:
            balance.depart(entry)
        elif entry.kind == Event.COUNTED:
            balance.count(entry.day, entry.number)
            known_until = entry.day
            if math.isnan(balance.came):
                # With no stocking, the first count tells how many there were.
                survival = survivals.get(entry.day)
                share = survival / 100 if survival else 1.0
                balance.came = (balance.alive + balance.went) / share
        elif entry.day not in counted_days and balance.came > 0:
            _take_survival(balance, entry, includes_harvested)
            known_until = entry.day
        rows.append((balance.alive, balance.came, balance.went, balance.kg_came, balance.kg_went))

    days = np.array([-math.inf, *(entry.day for entry in entries)])
    if math.isfinite(known_until):
        known_until = max(known_until, deaths_until)
    return Account(days, Totals(*np.array(rows).T), known_until)


def _take_survival(balance: _Balance, entry: Entry, includes_harvested: bool) -> None:
    survivors = balance.came * entry.number / 100
    if includes_harvested:
        balance.alive = survivors - balance.went
    else:
        balance.count(entry.day, survivors)


def survival_includes_harvested(crops: list[list[Entry]]) -> bool:
    """Whether a farm's survival figures count the harvested, or only those still in the pond.

    Figures of the second kind drop at each partial harvest, by about the share that it took.
    """
    drops = []
    for entries in crops:
        stocked = sum(entry.number for entry in entries if entry.kind in ARRIVALS)
        figures = [entry for entry in entries if entry.kind == Event.SURVIVAL]
        for departure in (entry for entry in entries if entry.kind in DEPARTURES):
            before = [figure.number for figure in figures if figure.day < departure.day]
            after = [figure.number for figure in figures if figure.day > departure.day]
            if before and after and stocked > 0 and departure.number > 0:
                percent_taken = 100 * departure.number / stocked
                drops.append(before[-1] - after[0] > percent_taken * _LEAST_SHARE_OF_THE_DROP)
    return sum(drops) <= len(drops) / 2
