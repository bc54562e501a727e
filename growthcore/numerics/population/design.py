"""Who was measured when, and which kinds of variation that can tell apart."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from growthcore.arrays import Floats, Ints
from growthcore.numerics.fitting.observations import Observations
from growthcore.records.labels import natural
from growthcore.text import Text, listed, say

# How many ways a pond or an animal can deviate from the typical curve. 0 means that it does not.
SIZE_ONLY = 1
SIZE_AND_PACE = 2

# With more samplings than this in one pond, each tagged animal has times of its own.
_MOST_SAMPLINGS = 40
# An error that a whole sampling shares shows only if there are enough samplings, and enough rows
# in the usual one. Tagged animals need one row more, since each has deviations of its own.
_FEWEST_SAMPLINGS = 5
_FEWEST_ROWS_PER_SAMPLING = 2
_FEWEST_TAGS_PER_SAMPLING = 3


@dataclass(frozen=True, eq=False)
class Design:
    """The rows gathered into cells, and the kinds of variation to estimate from them.

    A cell is one sampling of one pond or, where animals are tagged, one row. Cells are sorted by
    pond, and then by animal.
    """

    data: Observations
    cell: Ints
    """The cell of each row. The five arrays that follow have a value for each cell."""
    time: Floats
    weight: Floats
    pond: Ints
    animal: Ints
    sampling: Ints
    """Samplings are numbered through all the ponds."""
    names: list[str]
    """The name of each pond."""
    by_pond: int
    """How many deviations a pond has: SIZE_AND_PACE, SIZE_ONLY, or 0."""
    by_animal: int
    """The same, for an animal."""
    by_sampling: bool
    """Whether all the rows of a sampling share an error."""
    by_gain: bool = False
    """Whether a quicker pond gains more at every time, and so ends larger, instead of sooner."""

    @property
    def is_independent(self) -> bool:
        """Whether the rows share nothing, so that a plain fit is right."""
        return not (self.by_pond or self.by_animal or self.by_sampling)

    def has_levels_of(self, other: "Design") -> bool:
        """Whether ponds, animals and samplings have as many deviations as in another design."""
        return (
            self.by_pond == other.by_pond
            and self.by_animal == other.by_animal
            and self.by_sampling == other.by_sampling
        )

    @property
    def ponds_differ_in_gain(self) -> bool:
        """Whether ponds have a second deviation, and it is in gain instead of pace."""
        return self.by_gain and self.by_pond == SIZE_AND_PACE

    @property
    def structure(self) -> Text:
        """The kinds of variation, as a list in words."""
        kinds = []
        if self.ponds_differ_in_gain:
            kinds.append(say("ponds that differ in size and gain"))
        elif self.by_pond == SIZE_AND_PACE:
            kinds.append(say("ponds that differ in size and pace"))
        elif self.by_pond == SIZE_ONLY:
            kinds.append(say("ponds that differ in size"))
        if self.by_animal == SIZE_AND_PACE:
            kinds.append(say("animals that differ in size and pace"))
        elif self.by_animal == SIZE_ONLY:
            kinds.append(say("animals that differ in size"))
        if self.by_sampling:
            kinds.append(say("an error that a whole sampling shares"))
        return listed(kinds)

    @cached_property
    def samplings(self) -> int:
        """The number of samplings, in all the ponds together."""
        return int(self.sampling.max()) + 1

    @cached_property
    def pond_starts(self) -> Ints:
        """The first cell of each pond."""
        return np.flatnonzero(np.diff(self.pond, prepend=-1))

    @cached_property
    def usual_period(self) -> Floats:
        """From when a quarter of the ponds had been sampled, until only a quarter were left."""
        first_times = np.sort(np.minimum.reduceat(self.time, self.pond_starts))
        last_times = np.sort(np.maximum.reduceat(self.time, self.pond_starts))
        quarter = len(first_times) // 4
        return np.array([first_times[quarter], last_times[-1 - quarter]])

    @cached_property
    def animal_starts(self) -> Ints:
        """The first cell of each animal."""
        return np.flatnonzero(np.diff(self.animal, prepend=-1))

    @cached_property
    def indicators(self) -> Floats:
        """For each cell, a row with a 1 in the column of its sampling within its pond.

        It has no columns unless tagged animals share each sampling's error.
        """
        if not (self.by_animal and self.by_sampling):
            return np.empty((len(self.time), 0))
        first_of_pond = np.minimum.reduceat(self.sampling, self.pond_starts)
        within_pond = self.sampling - first_of_pond[self.pond]
        return np.asarray(np.eye(within_pond.max() + 1)[within_pond])


def design_of(data: Observations, pond: pd.Series | None, animal: pd.Series | None) -> Design:
    """Find the design from the ponds and the tags of the usable rows, where they have any."""
    times, time_places = data.distinct
    if pond is None:
        pond = pd.Series("All", range(len(data.time)))
    ponds, names = _numbered_in_order(pond)
    _, sampling = np.unique(ponds * len(times) + time_places, return_inverse=True)
    _, first_of_sampling = np.unique(sampling, return_index=True)
    animals = _numbered_animals(ponds, animal)
    by_animal = _deviations(animals, time_places)
    by_pond = _deviations(ponds, time_places) if len(names) > 1 else 0
    usual_rows = np.median(np.bincount(sampling))
    has_many_samplings = len(first_of_sampling) >= _FEWEST_SAMPLINGS
    if by_animal:
        first_rows = np.lexsort((time_places, animals))
        cell = np.argsort(first_rows)
        samplings_per_pond = np.bincount(ponds[first_of_sampling])
        by_sampling = (
            usual_rows >= _FEWEST_TAGS_PER_SAMPLING
            and has_many_samplings
            and samplings_per_pond.max() <= _MOST_SAMPLINGS
        )
    else:
        first_rows = first_of_sampling
        cell = sampling
        by_sampling = usual_rows >= _FEWEST_ROWS_PER_SAMPLING and (
            by_pond > 0 or has_many_samplings
        )
    return Design(
        data,
        cell,
        time=data.time[first_rows],
        weight=np.bincount(cell, data.weights).astype(float),
        pond=ponds[first_rows],
        animal=animals[first_rows],
        sampling=sampling[first_rows],
        names=names,
        by_pond=by_pond,
        by_animal=by_animal,
        by_sampling=bool(by_sampling),
    )


def label_of(value: object) -> str:
    """A pond's or a group's name as text. Pond 3 is "3", also where it was read as a float."""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _numbered_in_order(labels: pd.Series) -> tuple[Ints, list[str]]:
    """Number the labels from 0 in natural order. Return each row's number, and the names."""
    codes, distinct = pd.factorize(labels)
    names = [label_of(value) for value in distinct]
    order = sorted(range(len(names)), key=lambda i: natural(names[i]))
    return np.argsort(order)[codes], [names[i] for i in order]


def _numbered_animals(ponds: Ints, animal: pd.Series | None) -> Ints:
    """Number the animals, pond by pond. A row with no tag is an animal of its own."""
    rows = len(ponds)
    if animal is None:
        tags = np.full(rows, -1)
    else:
        tags, _ = pd.factorize(animal.mask(animal == ""))
    tags = np.where(tags < 0, tags.max() + 1 + np.arange(rows), tags)
    _, animals = np.unique(ponds * (tags.max() + 1) + tags, return_inverse=True)
    return animals


def _deviations(unit: Ints, time_places: Ints) -> int:
    """How many deviations each pond or animal can have, given which one each row belongs to.

    Each deviation uses up one of a unit's times. Some times must be left over, or the deviations
    could not be told from the scatter.
    """
    time_count = time_places.max() + 1
    times_per_unit = np.bincount(np.unique(unit * time_count + time_places) // time_count)
    if len(times_per_unit) < 2:
        return 0
    needed = max(2, len(times_per_unit) / 4)
    for deviations in (SIZE_AND_PACE, SIZE_ONLY):
        if (times_per_unit - deviations).clip(0).sum() >= needed:
            return deviations
    return 0
