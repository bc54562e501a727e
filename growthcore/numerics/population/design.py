"""Who was measured when, and which kinds of variation that can tell apart."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from growthcore.arrays import Floats, Ints
from growthcore.numerics.fitting.observations import Observations
from growthcore.records.labels import natural
from growthcore.text import listed

_MOST_SAMPLINGS = 40
"""In one pond of tagged animals. With more, each animal has times of its own."""


@dataclass(frozen=True, eq=False)
class Design:
    """A cell is a sampling of one pond or, with tags, a row. Cells are by pond, then by animal."""

    data: Observations
    cell: Ints
    """Each row's."""
    time: Floats
    weight: Floats
    pond: Ints
    animal: Ints
    sampling: Ints
    """Numbered through all ponds."""
    names: list[str]
    by_pond: int
    """How many deviations a pond has: 2 for size and pace, 1 for size alone, or 0."""
    by_animal: int
    by_sampling: bool
    by_gain: bool = False
    """Whether a quicker pond gains more at every time, and so ends larger, instead of sooner."""

    @property
    def is_independent(self) -> bool:
        return not (self.by_pond or self.by_animal or self.by_sampling)

    @property
    def structure(self) -> str:
        ways = {2: "size and pace", 1: "size"}
        levels = (("ponds", self.by_pond), ("animals", self.by_animal))
        said = [f"{name} that differ in {ways[n]}" for name, n in levels if n]
        said[:1] = [each.replace("pace", "gain") if self.by_gain else each for each in said[:1]]
        return listed([*said, *["an error that a whole sampling shares"] * self.by_sampling])

    @cached_property
    def samplings(self) -> int:
        return int(self.sampling.max()) + 1

    @cached_property
    def pond_starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.pond, prepend=-1))

    @cached_property
    def usual_period(self) -> Floats:
        """From when a quarter of the ponds had been sampled, until only a quarter were left."""
        first, last = (p.reduceat(self.time, self.pond_starts) for p in (np.minimum, np.maximum))
        return np.array([np.sort(first)[len(first) // 4], np.sort(last)[-1 - len(last) // 4]])

    @cached_property
    def animal_starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.animal, prepend=-1))

    @cached_property
    def indicators(self) -> Floats:
        """(cells, a pond's samplings), where tagged animals share each sampling's error."""
        if not (self.by_animal and self.by_sampling):
            return np.empty((len(self.time), 0))
        own = self.sampling - np.minimum.reduceat(self.sampling, self.pond_starts)[self.pond]
        return np.asarray(np.eye(own.max() + 1)[own])


def design_of(data: Observations, pond: pd.Series | None, animal: pd.Series | None) -> Design:
    """The labels are those of the usable rows. A row with no tag is an animal of its own."""
    rows, (times, at) = len(data.time), data.distinct
    ponds, names = _in_order(pd.Series("All", range(rows)) if pond is None else pond)
    sampling = np.unique(ponds * len(times) + at, return_inverse=True)[1]
    tags = np.full(rows, -1) if animal is None else pd.factorize(animal.mask(animal == ""))[0]
    tags = np.where(tags < 0, tags.max() + 1 + np.arange(rows), tags)
    animals = np.unique(ponds * (tags.max() + 1) + tags, return_inverse=True)[1]
    by_animal = _deviations(animals, at)
    by_pond = _deviations(ponds, at) if len(names) > 1 else 0
    weights, sizes = data.weights, np.bincount(sampling)
    if by_animal:
        first = np.lexsort((at, animals))
        cell = np.argsort(first)
        each = np.bincount(ponds[np.unique(sampling, return_index=True)[1]])
        by_sampling = np.median(sizes) >= 3 and len(sizes) > 4 and each.max() <= _MOST_SAMPLINGS
    else:
        first, cell = np.unique(sampling, return_index=True)[1], sampling
        by_sampling = np.median(sizes) >= 2 and (by_pond > 0 or len(sizes) > 4)
    weight = np.bincount(cell, weights).astype(float)
    cells = data.time[first], weight, ponds[first], animals[first], sampling[first]
    return Design(data, cell, *cells, names, by_pond, by_animal, bool(by_sampling))


def _in_order(labels: pd.Series) -> tuple[Ints, list[str]]:
    codes, found = pd.factorize(labels)
    texts = [str(name).removesuffix(".0" * isinstance(name, float)) for name in found]
    order = sorted(range(len(texts)), key=lambda i: natural(texts[i]))
    return np.argsort(order)[codes], [texts[i] for i in order]


def _deviations(unit: Ints, at: Ints) -> int:
    """As many as leave some times over, by which to tell them from the scatter."""
    times = np.bincount(np.unique(unit * (at.max() + 1) + at) // (at.max() + 1))
    if len(times) < 2:
        return 0
    return next((q for q in (2, 1) if (times - q).clip(0).sum() >= max(2, len(times) / 4)), 0)
