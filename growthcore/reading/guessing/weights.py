"""How much each sign counts, in points. A point is about a factor of two in the odds."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from growthcore.reading.guessing import evidence as sign
from growthcore.reading.guessing import label_evidence as label
from growthcore.reading.guessing.candidate import Candidate
from growthcore.reading.guessing.label_evidence import Split
from growthcore.reading.guessing.profile import Field

Subject = TypeVar("Subject")
Weights = Mapping[Callable[[Subject], float], float]

TIME: Weights[Field] = {
    sign.header_names_a_time: 6,
    sign.header_names_no_time: -6,
    sign.looks_like_times: 4,
    sign.numbers_the_rows: -4,
}
SIZE: Weights[Candidate] = {
    sign.header_names_a_size: 6,
    sign.header_names_no_size: -6,
    sign.header_has_strange_words: -0.5,
    sign.header_names_another_weight: -2.5,
    sign.size_is_last_times: -3,
    sign.size_is_not_positive: -6,
    sign.size_has_few_values: -3,
}
GROWTH: Weights[Candidate] = {
    sign.size_rises: 7,
    sign.sizes_have_no_time: -6,
    sign.size_is_shared: -4,
    sign.size_is_carried_on: -3,
    sign.size_is_a_clock: -5,
    sign.size_is_a_running_total: -4,
    sign.size_is_a_product: -3,
    sign.headings_are_used: 1,
    sign.layout_is_tentative: -6,
    sign.time_must_be_asked_for: -3,
    sign.a_better_time_is_left_over: -3,
}
LEAVES_SIZES_UNREAD = -7.5
"""When another reading, no more than this behind, has all of this one's sizes and more."""
POND: Weights[Split] = {
    label.header_names_a_pond: 6,
    label.header_says_nothing: -4.5,
    label.rows_have_no_label: -5,
    label.is_by_design: 1,
    label.is_sampled_again: 2,
    label.is_a_running_number: -4,
    label.names_look_like_codes: 2,
    label.has_one_row_at_each_time: 2,
    label.nests_in_a_treatment: 2,
}
TREATMENT: Weights[Split] = {
    label.header_names_a_treatment: 6,
    label.header_says_nothing: -1,
    label.rows_have_no_label: -3,
    label.is_constant_in_ponds: 2,
    label.may_be_measured: -0.5,
    label.is_given_unevenly: -1,
    label.has_many_levels: -8,
    label.sets_sizes_apart: 0.2,
}
TAG: Weights[Split] = {
    label.header_names_a_tag: 2,
    label.follows_animals: 6,
    label.rows_have_no_label: -1,
}
TAG_NEEDS = 4
"""A pond or a treatment needs only more than nothing."""

NEAR = 2
"""A rival with another result that is within this of the best is a doubt."""
NEAR_FOR_PONDS = 1
OFFERED = 8
"""Readings within this of the best are listed."""


def weigh(subject: Subject, weights: Weights[Subject]) -> float:
    return sum(weight * float(evidence(subject)) for evidence, weight in weights.items())
