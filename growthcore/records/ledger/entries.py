"""One crop's events, as plain values with whatever can be worked out filled in."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from growthcore.records.events import ARRIVALS, DEPARTURES, Event
from growthcore.records.ledger.weights import Weights
from growthcore.records.units import GRAMS_IN_A_KG

# Post-larvae and fry weigh next to nothing. A stocking with no weight is taken as 0 g if the first
# samplings trace back to under this share of the latest weight.
_NEGLIGIBLE_SHARE = 0.05


class Entry(NamedTuple):
    """One event that is about animals, and not about feed."""

    day: float
    kind: int
    number: float
    kg: float = math.nan
    grams: float = math.nan
    is_final: float = math.nan
    other: str | float = math.nan
    table: str = ""
    row: int = 0


def entries_by_crop(events: pd.DataFrame) -> dict[str, list[Entry]]:
    """Each crop's entries, in the order in which they happened."""
    about_animals = events[events["kind"] != Event.FED].sort_values(["day", "kind"], kind="stable")
    columns = [about_animals[name].tolist() for name in Entry._fields]
    by_crop: dict[str, list[Entry]] = {}
    for crop, entry in zip(about_animals["crop"].tolist(), map(Entry, *columns), strict=True):
        by_crop.setdefault(crop, []).append(entry)
    return by_crop


def complete_entries(entries: Iterable[Entry], weights: Weights) -> list[Entry]:
    """Give each arrival and departure its number, kg and mean weight, as far as they follow."""
    return [
        _complete_entry(entry, weights) if entry.kind in (*ARRIVALS, *DEPARTURES) else entry
        for entry in entries
    ]


def _complete_entry(entry: Entry, weights: Weights) -> Entry:
    number = entry.number
    kg = entry.kg
    grams = entry.grams
    if number > 0 and kg > 0:
        grams = GRAMS_IN_A_KG * kg / number
    elif math.isnan(grams):
        grams = _sampled_weight(entry, weights)
    if math.isnan(number) and grams > 0:
        number = GRAMS_IN_A_KG * kg / grams
    if math.isnan(kg):
        kg = number * grams / GRAMS_IN_A_KG
    return entry._replace(number=number, kg=kg, grams=grams)


def _sampled_weight(entry: Entry, weights: Weights) -> float:
    """The mean weight of animals that were not weighed, from the samplings of their crop."""
    if entry.kind in ARRIVALS and len(weights.days) and entry.day < weights.days[0]:
        is_negligible = weights.traced_back(entry.day) < _NEGLIGIBLE_SHARE * weights.grams[-1]
        return 0.0 if is_negligible else math.nan
    return weights.on(entry.day)
