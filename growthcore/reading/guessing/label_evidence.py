"""What speaks for or against columns as the pond, the treatment or the tag.

Each public function is one sign, and gives its strength from 0 to about 1. `weights` says how many
points each sign is worth, for or against.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthcore.reading.building.vocabulary import CERTAIN, CROP, POND, REPLICATE, SITE
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.patterns import (
    Codes,
    combined_codes,
    correlation,
    count_distinct,
    deviations_within,
    distinct_within,
    ranks,
    steps,
    varies_within,
)
from growthcore.reading.guessing.profile import Field

# A pattern holds if it does in this share of the rows, which leaves room for slips.
_NEARLY_ALL = 0.95
# Labels come in blocks if they change less often than this share of what chance would give.
_IN_BLOCKS = 0.6
# A design is balanced if it has this share of all pairs of a label and a time, and if the variance
# of their counts is below this share of their mean. By chance, the two would be equal.
_SHARE_OF_PAIRS = 0.8
_EVEN_COUNTS = 0.1
# A running number goes up by one in this share of the rows, and beyond any likely count of tanks.
_SHARE_COUNTING_UP = 0.75
_MOST_NUMBERED_TANKS = 6
# A treatment may be mistyped in this share of the ponds.
_SHARE_MISTYPED = 0.02
# In a trial, no level has this many times the ponds of another.
_UNEVEN = 1.5
# A treatment seldom has more levels than these, with a header that names it and without.
_USUAL_NAMED_LEVELS = 20
_USUAL_UNNAMED_LEVELS = 8
# Tags recur, so there are no more of them than this share of the measurements.
_MOST_TAGS_PER_MEASUREMENT = 0.9
# An animal keeps its lead over its fellows with this rank correlation, judged on so many steps.
_KEEPS_ITS_LEAD = 0.4
_FEWEST_STEPS = 20
# A lead says little if fewer animals than this are measured together, on average.
_FEWEST_FELLOWS = 4
# A smaller lead than this is only the noise of floats: the animal is as large as its fellows.
_NO_LEAD = 1e-12
# This keeps a division safe where all sizes are equal.
_LEAST_SCATTER = 1e-9
# So many names are enough to show whether all are codes.
_NAMES_SAMPLED = 50
# Two labels may be anything, such as yes and no. It takes this many to look like a set of ponds.
_FEWEST_UNNAMED_PONDS = 3
# Labels belong to a design only if this share of the rows have one that is sampled again.
_SHARE_SAMPLED_AGAIN = 0.5
# How surely each kind of header names the unit that is stocked and sampled.
_POND_STRENGTHS = {CROP: 1.1, POND: 1.0, SITE: 0.6, REPLICATE: 0.85}


@dataclass(frozen=True, eq=False)
class Split:
    """Columns that together sort the rows into ponds, treatments or animals."""

    growth: GrowthCandidate
    fields: tuple[Field, ...]
    """The last names the thing itself, and any before it what the thing belongs to."""
    ponds: Codes | None = None
    others: tuple[Field, ...] = ()
    """For a pond, the table's other labels. For a tag, those that an animal's fellows share."""

    @property
    def main(self) -> Field:
        """The field that names the thing itself."""
        return self.fields[-1]

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the fields."""
        return tuple(field.name for field in self.fields)

    @cached_property
    def measured(self) -> np.ndarray:
        """Which rows have a time and a size."""
        return np.asarray((self.growth.times >= 0) & np.isfinite(self.growth.sizes))

    @cached_property
    def codes(self) -> Codes:
        """A code for each row's label, or −1 where the main field is blank."""
        codes = combined_codes([field.codes for field in self.fields], len(self.main.codes))
        return np.where(self.main.codes >= 0, codes, -1)

    @cached_property
    def rows(self) -> np.ndarray:
        """Which rows have a time, a size and a label."""
        return np.asarray(self.measured & (self.codes >= 0))

    @cached_property
    def samplings(self) -> Codes:
        """For each of `rows`, a code for its label and its time together."""
        return combined_codes(
            [self.codes[self.rows], self.growth.times[self.rows]], self.rows.sum()
        )

    @cached_property
    def levels(self) -> int:
        """The number of different labels."""
        return count_distinct(self.codes[self.rows])


def header_names_a_pond(split: Split) -> float:
    """The header names a pond. A site or a replicate counts for less, and a crop for more."""
    return _POND_STRENGTHS.get(split.main.enclosure_score, 0)


def header_names_a_treatment(split: Split) -> float:
    """The header names a treatment. Even the vaguest word counts for more than half."""
    score = split.main.treatment_score
    return (1 + score / CERTAIN) / 2 if score else 0


def header_names_a_tag(split: Split) -> float:
    """The header names single animals."""
    return split.main.tag_score / CERTAIN


def header_says_nothing(split: Split) -> float:
    """The header names no pond, treatment or animal."""
    return float(not split.main.is_label)


def rows_have_no_label(split: Split) -> float:
    """This share of the measurements have no label."""
    return float(1 - split.rows.sum() / max(split.measured.sum(), 1))


def is_sampled_again(split: Split) -> float:
    """This share of the rows have a label that is met at more than one time."""
    codes = split.codes[split.rows]
    if not len(codes):
        return 0
    again = distinct_within(split.growth.times[split.rows], codes) > 1
    return float(np.bincount(codes)[np.unique(codes)] @ again / len(codes))


def is_by_design(split: Split) -> float:
    """The rows come in blocks or in equal numbers, as those of a label drawn by chance do not."""
    if split.levels < 2 or is_sampled_again(split) < _SHARE_SAMPLED_AGAIN:
        return 0
    codes = split.codes[split.rows]
    changes_by_chance = 1 - ((np.bincount(codes) / len(codes)) ** 2).sum()
    in_blocks = (np.diff(codes) != 0).mean() < _IN_BLOCKS * changes_by_chance

    counts = np.bincount(split.samplings)
    times = count_distinct(split.growth.times[split.rows])
    is_crossed = len(counts) >= _SHARE_OF_PAIRS * times * split.levels
    return float(in_blocks or (is_crossed and counts.var() <= _EVEN_COUNTS * counts.mean()))


def is_a_running_number(split: Split) -> float:
    """The labels go 1, 2, 3 and so on, down the rows of each sampling."""
    field = split.main
    is_counted = field.kind == "number" and (np.diff(field.values) == 1).mean() > _SHARE_COUNTING_UP
    return float(is_counted and not field.is_label and split.levels > _MOST_NUMBERED_TANKS)


def names_look_like_codes(split: Split) -> float:
    """The labels are like A, B and C or T1, T2 and T3, under a header that says nothing."""
    levels = split.main.levels
    is_coded = all(len(name) < 2 or any(map(str.isdigit, name)) for name in levels[:_NAMES_SAMPLED])
    return float(is_coded and not split.main.is_label and len(levels) >= _FEWEST_UNNAMED_PONDS)


def has_one_row_at_each_time(split: Split) -> float:
    """Each label has one row at each time, as the means of a pond would."""
    has_one = count_distinct(split.samplings) >= _NEARLY_ALL * split.rows.sum()
    return float(has_one and not split.main.is_label and split.levels >= _FEWEST_UNNAMED_PONDS)


def nests_in_a_treatment(split: Split) -> float:
    """Another column has fewer levels, and each label belongs to just one of them."""
    if split.main.is_label:
        return 0
    return float(
        any(
            1 < len(other.levels) <= split.levels / 2
            and not varies_within(other.codes, split.codes)
            for other in split.others
        )
    )


def is_constant_in_ponds(split: Split) -> float:
    """Each pond has one level, which several ponds share. With no ponds, it is there by design."""
    if split.ponds is None:
        return is_by_design(split) if split.main.kind == "text" or split.main.is_label else 0
    is_replicated = split.levels <= count_distinct(split.ponds) / 2 or split.main.is_label
    return float(is_replicated and varies_within(split.codes, split.ponds) <= _SHARE_MISTYPED)


def may_be_measured(split: Split) -> float:
    """The labels are numbers with no telling header. A tank's pH has few levels too."""
    return float(split.main.kind == "number" and not split.main.is_label)


def is_given_unevenly(split: Split) -> float:
    """Some levels have far more ponds than others, which a trial would not arrange."""
    if split.ponds is None or split.main.kind == "text" or split.main.is_label:
        return 0
    ponds = distinct_within(split.ponds, split.codes)
    return float(len(ponds) > 0 and ponds.max() > _UNEVEN * ponds.min())


def has_many_levels(split: Split) -> float:
    """There are more levels than a treatment has. The sign is full at twice the usual limit."""
    usual = _USUAL_NAMED_LEVELS if split.main.is_label else _USUAL_UNNAMED_LEVELS
    return float(np.clip(split.levels / usual - 1, 0, 1))


def sets_sizes_apart(split: Split) -> float:
    """This share of the scatter at each time lies between the labels."""
    if not split.rows.any():
        return 0
    sizes = deviations_within(split.growth.size_rank[split.rows], split.growth.times[split.rows])
    unexplained = deviations_within(sizes, split.codes[split.rows])
    return float(1 - unexplained @ unexplained / max(float(sizes @ sizes), _LEAST_SCATTER))


def follows_animals(split: Split) -> float:
    """Each label is met once at each of several times, and an animal that is large stays so."""
    growth = split.growth
    rows = split.rows
    sizes = growth.sizes[rows]
    animals = split.codes[rows]
    samplings = count_distinct(split.samplings)
    # A row that was entered twice is one measurement.
    measurements = count_distinct(
        combined_codes([split.samplings, ranks(sizes).astype(np.intp)], len(sizes))
    )
    recurs = split.levels <= _MOST_TAGS_PER_MEASUREMENT * measurements
    if not measurements or not recurs or samplings < _NEARLY_ALL * measurements:
        return 0

    # An animal's fellows are those measured at the same time in the same pond or treatment.
    fellows = combined_codes(
        [growth.times[rows], *(field.codes[rows] for field in split.others)], len(sizes)
    )
    is_alone_in_pond = count_distinct(fellows) == samplings
    if (
        split.ponds is not None
        and is_alone_in_pond
        and not varies_within(animals, split.ponds[rows])
    ):
        return 0  # It is only another name for the pond.

    lead = deviations_within(sizes, fellows)
    before, after = steps(
        animals, growth.time.values[rows], np.where(np.abs(lead) > _NO_LEAD, lead, np.nan)
    )
    # An animal with times of its own has no fellows, and those stocked alike have no lead to keep.
    has_few_fellows = (
        split.main.tag_score and count_distinct(fellows) > len(sizes) / _FEWEST_FELLOWS
    )
    if len(before) < _FEWEST_STEPS or has_few_fellows or split.main.tag_score == CERTAIN:
        return float(split.main.is_label)
    return float(correlation(ranks(lead[before]), ranks(lead[after])) > _KEEPS_ITS_LEAD)
