"""How much each sign counts, in points. A point is about a factor of two in the odds."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from growthcore.reading.guessing import evidence, label_evidence
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.label_evidence import Split
from growthcore.reading.guessing.profile import Field

Subject = TypeVar("Subject")
Weights = Mapping[Callable[[Subject], float], float]

TIME: Weights[Field] = {
    evidence.header_names_a_time: 6,
    evidence.header_names_no_time: -6,
    evidence.looks_like_times: 4,
    evidence.numbers_the_rows: -4,
}
SIZE: Weights[GrowthCandidate] = {
    evidence.header_names_a_size: 6,
    evidence.header_names_no_size: -6,
    evidence.header_has_strange_words: -0.5,
    evidence.header_names_another_weight: -2.5,
    evidence.size_is_the_previous_one: -3,
    evidence.size_is_not_positive: -6,
    evidence.size_has_few_values: -3,
}
GROWTH: Weights[GrowthCandidate] = {
    evidence.size_rises: 7,
    evidence.sizes_have_no_time: -6,
    evidence.size_is_shared: -4,
    evidence.size_is_carried_on: -3,
    evidence.size_is_a_clock: -5,
    evidence.size_is_a_running_total: -4,
    evidence.size_is_a_product: -3,
    evidence.headings_are_used: 1,
    evidence.sheet_is_named_for_events: -3,
    evidence.layout_is_tentative: -6,
    evidence.time_must_be_asked_for: -3,
    evidence.a_better_time_is_left_over: -3,
}
LEAVES_SIZES_UNREAD = -7.5
"""Added to a reading when another, no more than this behind, has all of its sizes and more."""
POND: Weights[Split] = {
    label_evidence.header_names_a_pond: 6,
    label_evidence.header_says_nothing: -4.5,
    label_evidence.rows_have_no_label: -5,
    label_evidence.is_by_design: 1,
    label_evidence.is_sampled_again: 2,
    label_evidence.is_a_running_number: -4,
    label_evidence.names_look_like_codes: 2,
    label_evidence.has_one_row_at_each_time: 2,
    label_evidence.nests_in_a_treatment: 2,
}
TREATMENT: Weights[Split] = {
    label_evidence.header_names_a_treatment: 6,
    label_evidence.header_says_nothing: -1,
    label_evidence.rows_have_no_label: -3,
    label_evidence.is_constant_in_ponds: 2,
    label_evidence.may_be_measured: -0.5,
    label_evidence.is_given_unevenly: -1,
    label_evidence.has_many_levels: -8,
    label_evidence.sets_sizes_apart: 0.2,
}
TAG: Weights[Split] = {
    label_evidence.header_names_a_tag: 2,
    label_evidence.follows_animals: 6,
    label_evidence.rows_have_no_label: -1,
}
TAG_NEEDS = 4
"""The points that make a column the tag. A pond or a treatment needs only more than 0."""

NEAR = 2
"""A rival with another result that is within this of the best is a doubt."""
NEAR_FOR_PONDS = 1
"""Another way to tell the ponds apart that is within this of the best is a doubt."""
OFFERED = 8
"""Readings within this of the best are listed."""

POINT_DECIMALS = 6
"""Points are rounded to this many decimals, so that the noise of floats cannot break a tie."""


def weigh(subject: Subject, weights: Weights[Subject]) -> float:
    """Add up the points of every sign, each in proportion to its strength."""
    return sum(weight * float(sign(subject)) for sign, weight in weights.items())
