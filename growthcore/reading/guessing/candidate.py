"""One way to see growth in a table: a layout, with a time and a size in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthcore.arrays import Floats
from growthcore.reading.building.recipe import SizeIs
from growthcore.reading.building.vocabulary import CERTAIN, RULED_OUT, UNIT_ONLY
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.patterns import (
    Codes,
    codes_of,
    combined_codes,
    correlation,
    crops_within,
)
from growthcore.reading.guessing.profile import MOST_FIELDS, Field, Profile
from growthcore.reading.guessing.samples import count_per_weight

# Each key costs a correlation for every pair of a time and a size.
_MOST_KEYS = 5
# Two clocks of the same samplings are correlated at least this well, in spite of slips.
_IN_STEP = 0.97
# Names recur, so there are no more of them than this share of the rows.
_MOST_NAMES_PER_ROW = 0.75

SURE_RISE = 0.8
"""Sizes whose rank correlation with time is above this are growth, whatever their header."""


@dataclass(frozen=True, eq=False)
class GrowthCandidate:
    """A guess at which field is the time and which is the size."""

    layout: LayoutCandidate
    profile: Profile
    time: Field
    size: Field

    @cached_property
    def per_weight(self) -> SizeIs | None:
        """Whether the size is a count per kg or per lb, and which. None for any other size."""
        given = self.layout.recipe.size_is
        if given is not None:
            return given if given in ("per_kg", "per_lb") else None
        return count_per_weight(self.profile, self.size)

    @property
    def size_score(self) -> int:
        """How surely the size's header names a size, from 0 to 10."""
        return CERTAIN if self.per_weight else self.size.size_score

    @property
    def size_is_named(self) -> bool:
        """Whether the size's header has a word for a size, and not just a unit."""
        return self.size_score > UNIT_ONLY

    @cached_property
    def sizes(self) -> Floats:
        """Each row's size. A count per kg falls as the animals grow, so it is turned over."""
        values = self.size.values
        return 1 / np.where(values > 0, values, np.nan) if self.per_weight else values

    @cached_property
    def size_rank(self) -> Floats:
        """The rank of each row's size, which is higher for larger animals."""
        return -self.size.rank if self.per_weight else self.size.rank

    @cached_property
    def times(self) -> Codes:
        """A code for each row's time."""
        return codes_of(self.time.values)

    @cached_property
    def used(self) -> Floats:
        """The sizes that have a time."""
        return self.size.values[np.isfinite(self.time.values) & np.isfinite(self.size.values)]

    @cached_property
    def keys(self) -> list[Codes]:
        """The labels that may tell one series of sizes from another, before the ponds are known."""
        fields = [field for field in self.profile.fields.values() if field.name not in self.names]
        labels = [field for field in fields if field.is_label]
        labels.sort(key=lambda field: (-field.enclosure_score, -field.tag_score, field.name))
        keys = [field.codes for field in labels[:_MOST_KEYS]]

        # A pond may take several columns to name, such as a diet and a replicate.
        places = [field.codes for field in labels if not field.tag_score][:_MOST_KEYS]
        if len(places) > 1:
            keys.append(combined_codes(places, len(self.time.values)))
        if not any(field.enclosure_score for field in labels):
            unnamed = sorted(
                filter(may_hold_names, fields[:MOST_FIELDS]), key=lambda field: field.name
            )
            keys += [field.codes for field in unnamed[:_MOST_KEYS]]
        return keys

    @property
    def names(self) -> tuple[str, str]:
        """The names of the time and of the size."""
        return self.time.name, self.size.name

    def seen_in(self, profile: Profile) -> "GrowthCandidate":
        """The same time and size, in another sample of the table's rows."""
        if profile is self.profile:
            return self
        time, size = (profile.fields[name] for name in self.names)
        sizes = profile.in_row_units(size.as_size or size)
        return GrowthCandidate(self.layout, profile, time.as_time or time, sizes)

    def rise_with(self, time_rank: Floats) -> float:
        """Give the rank correlation of size with these times, in all rows or else within series.

        The highest counts.
        """
        return max(correlation(time_rank, self.size_rank, key) for key in (None, *self.keys))

    def _rise_within_crops(self) -> float:
        """Give the rise within the crops of ponds that were stocked again, or 0 if none were."""
        if self.time.time_score <= RULED_OUT or self.size.quantity or self.size.is_derived:
            return 0.0
        crops = self._crops_by(self.time)
        return 0.0 if crops is None else correlation(self.time.values, self.size_rank, crops)

    def _crops_by(self, time: Field) -> Codes | None:
        ponds = self.keys[0] if self.keys else np.zeros_like(self.times)
        return crops_within(ponds, time.values, self.sizes)

    @cached_property
    def rise(self) -> float:
        """How steadily the sizes rise with the time, from −1 to 1."""
        rise = self.rise_with(self.time.rank)
        if rise > SURE_RISE:
            return rise
        # Crops are found by looking for rises, so only a sure rise within them counts.
        within_crops = self._rise_within_crops()
        return within_crops if within_crops > SURE_RISE else rise

    def keeps_step_with(self, other: Field) -> bool:
        """Whether another field is the same clock, as an age is to a date within each crop."""

        def is_in_step_within(key: Codes | None) -> bool:
            return correlation(self.time.values, other.values, key) > _IN_STEP

        if any(map(is_in_step_within, (None, *self.keys))):
            return True
        dates = [field for field in (self.time, other) if field.kind == "date"]
        return any(is_in_step_within(self._crops_by(field)) for field in dates)


def may_hold_names(field: Field) -> bool:
    """Whether a column whose header says nothing could name ponds, animals or treatments."""
    if field.is_label or field.kind == "date" or field.size_score:
        return False
    is_measured = field.time_score or field.quantity or field.is_derived or not field.is_whole
    if field.kind == "number" and is_measured:
        return False
    return 1 < len(field.levels) <= _MOST_NAMES_PER_ROW * len(field.codes)
