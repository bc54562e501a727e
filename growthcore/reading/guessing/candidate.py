"""One way to see growth in a table: a layout, with a time and a size in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthcore.arrays import Floats
from growthcore.reading.building.recipe import SizeIs
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.patterns import Codes, codes_of, correlation, crossed
from growthcore.reading.guessing.profile import Field, Profile
from growthcore.reading.guessing.samples import count_per_weight
from growthcore.reading.guessing.vocabulary import UNIT_ONLY

_MOST_KEYS = 5

SURE_RISE = 0.8
"""Sizes whose rank correlation with time is above this are growth, whatever their header."""


@dataclass(frozen=True, eq=False)
class GrowthCandidate:
    layout: LayoutCandidate
    profile: Profile
    time: Field
    size: Field

    @cached_property
    def per_weight(self) -> SizeIs | None:
        given = self.layout.recipe.size_is
        if given is not None:
            return given if given in ("per_kg", "per_lb") else None
        return count_per_weight(self.profile, self.size)

    @property
    def size_score(self) -> int:
        return 10 if self.per_weight else self.size.size_score

    @property
    def size_is_named(self) -> bool:
        return self.size_score > UNIT_ONLY

    @cached_property
    def sizes(self) -> Floats:
        """A count per kg falls as the animals grow, so it is turned over."""
        x = self.size.values
        return 1 / np.where(x > 0, x, np.nan) if self.per_weight else x

    @cached_property
    def size_rank(self) -> Floats:
        return -self.size.rank if self.per_weight else self.size.rank

    @cached_property
    def times(self) -> Codes:
        return codes_of(self.time.values)

    @cached_property
    def used(self) -> Floats:
        """The sizes that have a time."""
        return self.size.values[np.isfinite(self.time.values) & np.isfinite(self.size.values)]

    @cached_property
    def keys(self) -> list[Codes]:
        """What may tell one series of sizes from another, before the ponds are known."""
        rows = len(self.time.values)
        fields = [f for f in self.profile.fields.values() if f.name not in self.names]
        named = [field for field in fields if field.is_label]
        named.sort(key=lambda field: (-field.enclosure_score, -field.tag_score, field.name))
        keys = [field.codes for field in named[:_MOST_KEYS]]
        if len(held := [f.codes for f in named if not f.tag_score][:_MOST_KEYS]) > 1:
            keys.append(crossed(held, rows))
        if not any(field.enclosure_score for field in named):
            unnamed = sorted(filter(may_hold_names, fields[:50]), key=lambda field: field.name)
            keys += [field.codes for field in unnamed[:_MOST_KEYS]]
        return keys

    @property
    def names(self) -> tuple[str, str]:
        return self.time.name, self.size.name

    def rise_with(self, time_rank: Floats) -> float:
        return max(correlation(time_rank, self.size_rank, key) for key in (None, *self.keys))

    @cached_property
    def rise(self) -> float:
        """The rank correlation of size with time: in all rows, or within series if that is more."""
        return self.rise_with(self.time.rank)

    def keeps_step_with(self, other: Field) -> bool:
        """As an age does with a date, in each pond."""
        return any(
            correlation(self.time.values, other.values, key) > 0.97 for key in (None, *self.keys)
        )


def may_hold_names(field: Field) -> bool:
    """Whether a column whose header says nothing could name ponds, animals or treatments."""
    if field.is_label or field.kind == "date" or field.size_score:
        return False
    is_measured = field.time_score or field.quantity or field.is_derived or not field.is_whole
    if field.kind == "number" and is_measured:
        return False
    return 1 < len(field.levels) <= 0.75 * len(field.codes)
