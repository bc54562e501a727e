"""What speaks for or against columns as the pond, the treatment or the tag."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.patterns import (
    Codes,
    centred,
    correlation,
    count_distinct,
    crossed,
    distinct_within,
    ranks,
    steps,
    varies_within,
)
from growthcore.reading.guessing.profile import Field
from growthcore.reading.guessing.vocabulary import POND, REPLICATE, SITE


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
        return self.fields[-1]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(field.name for field in self.fields)

    @cached_property
    def measured(self) -> np.ndarray:
        return np.asarray((self.growth.times >= 0) & np.isfinite(self.growth.sizes))

    @cached_property
    def codes(self) -> Codes:
        codes = crossed([field.codes for field in self.fields], len(self.main.codes))
        return np.where(self.main.codes >= 0, codes, -1)

    @cached_property
    def rows(self) -> np.ndarray:
        return np.asarray(self.measured & (self.codes >= 0))

    @cached_property
    def samplings(self) -> Codes:
        """For each of `rows`, its label and its time together."""
        return crossed([self.codes[self.rows], self.growth.times[self.rows]], self.rows.sum())

    @cached_property
    def levels(self) -> int:
        return count_distinct(self.codes[self.rows])


def header_names_a_pond(split: Split) -> float:
    score = split.main.enclosure_score
    return {0: 0, SITE: 0.6, REPLICATE: 0.85}.get(score, 1 + 0.1 * (score - POND))


def header_names_a_treatment(split: Split) -> float:
    score = split.main.treatment_score
    return 0.5 + score / 20 if score else 0


def header_names_a_tag(split: Split) -> float:
    return split.main.tag_score / 10


def header_says_nothing(split: Split) -> float:
    return float(not split.main.is_label)


def rows_have_no_label(split: Split) -> float:
    return float(1 - split.rows.sum() / max(split.measured.sum(), 1))


def is_sampled_again(split: Split) -> float:
    """The share of rows whose label is met at more than one time."""
    codes = split.codes[split.rows]
    if not len(codes):
        return 0
    again = distinct_within(split.growth.times[split.rows], codes) > 1
    return float(np.bincount(codes)[np.unique(codes)] @ again / len(codes))


def is_by_design(split: Split) -> float:
    """Its rows come in blocks or in equal numbers, as no label that is drawn by chance does."""
    codes = split.codes[split.rows]
    samplings = split.samplings
    if split.levels < 2 or is_sampled_again(split) < 0.5:
        return 0
    by_chance = 1 - ((np.bincount(codes) / len(codes)) ** 2).sum()
    in_blocks = (np.diff(codes) != 0).mean() < 0.6 * by_chance
    counts = np.bincount(samplings)
    times = count_distinct(split.growth.times[split.rows])
    is_crossed = len(counts) >= 0.8 * times * split.levels
    return float(in_blocks or (is_crossed and counts.var() <= 0.1 * counts.mean()))


def is_a_running_number(split: Split) -> float:
    """1, 2, 3 and so on, down the rows of each sampling."""
    own = split.main
    is_counted = own.kind == "number" and (np.diff(own.values) == 1).mean() > 0.75
    return float(is_counted and not own.is_label and split.levels > 6)


def names_look_like_codes(split: Split) -> float:
    levels = split.main.levels
    is_coded = all(len(name) < 2 or any(map(str.isdigit, name)) for name in levels[:50])
    return float(is_coded and not split.main.is_label and len(levels) > 2)


def has_one_row_at_each_time(split: Split) -> float:
    """So that each row is the mean of something."""
    has_one = count_distinct(split.samplings) >= 0.95 * split.rows.sum()
    return float(has_one and not split.main.is_label and split.levels > 2)


def nests_in_a_treatment(split: Split) -> float:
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
    """And is given to several of them. With no ponds, it must at least be there by design."""
    if split.ponds is None:
        return is_by_design(split) * (split.main.kind == "text" or split.main.is_label)
    ponds = count_distinct(split.ponds)
    is_replicated = split.levels <= ponds / 2 or split.main.is_label
    return float(is_replicated and varies_within(split.codes, split.ponds) <= 0.02)


def may_be_measured(split: Split) -> float:
    """A number that follows from the treatment, as a tank's pH does, has few levels too."""
    return float(split.main.kind == "number" and not split.main.is_label)


def is_given_unevenly(split: Split) -> float:
    """A trial gives each level to about as many ponds, and a farm's own habits do not."""
    if split.ponds is None or split.main.kind == "text" or split.main.is_label:
        return 0
    ponds = distinct_within(split.ponds, split.codes)
    return float(len(ponds) > 0 and ponds.max() > 1.5 * ponds.min())


def has_many_levels(split: Split) -> float:
    return float(np.clip(split.levels / (20 if split.main.is_label else 8) - 1, 0, 1))


def sets_sizes_apart(split: Split) -> float:
    """The share of the scatter at each time that lies between its labels."""
    if not split.rows.any():
        return 0
    sizes = centred(split.growth.size_rank[split.rows], split.growth.times[split.rows])
    left = centred(sizes, split.codes[split.rows])
    return float(1 - left @ left / max(float(sizes @ sizes), 1e-9))


_SAYS_TAG = 10


def follows_animals(split: Split) -> float:
    """It is met once at each of several times, and one that is large stays so."""
    growth = split.growth
    rows = split.rows
    sizes = growth.sizes[rows]
    animals = split.codes[rows]
    times = growth.time.values[rows]
    records = count_distinct(crossed([split.samplings, ranks(sizes).astype(np.intp)], len(sizes)))
    if (
        not records
        or split.levels > 0.9 * records
        or count_distinct(split.samplings) < 0.95 * records
    ):
        return 0
    ponds = [] if split.ponds is None else [split.ponds[rows]]
    fellows = crossed([growth.times[rows], *(f.codes[rows] for f in split.others)], len(sizes))
    if (
        ponds
        and count_distinct(fellows) == count_distinct(split.samplings)
        and not varies_within(animals, ponds[0])
    ):
        return 0
    lead = centred(sizes, fellows)
    before, after = steps(animals, times, np.where(np.abs(lead) > 1e-12, lead, np.nan))
    # An animal with times of its own has no fellows, and those stocked alike have no lead to keep.
    has_no_fellows = split.main.tag_score and count_distinct(fellows) > len(sizes) / 4
    if len(before) < 20 or has_no_fellows or split.main.tag_score == _SAYS_TAG:
        return float(split.main.is_label)
    return float(correlation(ranks(lead[before]), ranks(lead[after])) > 0.4)
