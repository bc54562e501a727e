"""What speaks for or against a time and a size.

Each public function is one sign, and gives its strength from 0 to 1. `weights` says how many
points each sign is worth, for or against.
"""

import numpy as np

from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import quantity_of
from growthcore.reading.building.headers import HARVESTS, has_any_word, words
from growthcore.reading.building.ledger.naming import topic_named
from growthcore.reading.building.ledger.roles import FAMILY_OF_TOPIC
from growthcore.reading.building.recipe import ASKED
from growthcore.reading.building.vocabulary import CERTAIN, CLEAR, RULED_OUT
from growthcore.reading.guessing.candidate import SURE_RISE, GrowthCandidate
from growthcore.reading.guessing.patterns import (
    combined_codes,
    correlation,
    count_distinct,
    deviations_within,
    lags,
    steps,
)
from growthcore.reading.guessing.profile import MOST_FIELDS, NUMBERED, Field
from growthcore.reading.words import UNITS

# A pattern holds if it does in this share of the rows, which leaves room for slips.
_NEARLY_ALL = 0.9
_MOST = 0.8
# Zeros in up to this share of the rows stand for samples that were not taken.
_SHARE_NOT_SAMPLED = 0.2
# With this share of negative values, a column is certainly no size.
_SHARE_NEGATIVE = 0.2
# A stage or a score has no more values than this.
_MOST_STAGES = 8
# Each of its values comes at least this often, on average.
_ROWS_PER_STAGE = 3
# With fewer rows or steps than these, a pattern could hold by chance.
_FEWEST_ROWS_NUMBERED = 3
_FEWEST_ROWS_OF_A_CLOCK = 4
_FEWEST_GAINS = 4
_FEWEST_ROWS_MULTIPLIED = 5
# Shorter words in a header are codes or abbreviations, and tell nothing.
_SHORTEST_WORD = 3
# Gaps between times are compared to this many decimals, and sizes to this share of the largest.
_GAP_DECIMALS = 6
_FLOAT_NOISE = 1e-9
# No animal grows so evenly that its size is correlated with time above this.
_AS_EVEN_AS_A_CLOCK = 0.99995
# Totals and products are rounded by about this share.
_ROUNDING = 0.02
# A column whose logarithm varies less than this is a constant, and no factor of a product.
_CONSTANT = 0.005
# A true pair of factors leaves this many times less scatter than any one column does.
_LEAD_OF_A_PAIR = 4
# Limits on the search for totals and products, which tries every pair of columns.
_MOST_OTHERS = 12
_MOST_ROWS_MULTIPLIED = 200

SHARE_CARRIED_ON = 0.6
"""If this share of the sizes equal the one before, they were copied and not measured."""
FEWEST_STEPS = 10
"""With fewer steps in time than this, equal sizes may be chance."""

# A harvest date is the time only if the table has no better one.
_HARVEST_DATE_STRENGTH = 0.5


def header_names_a_time(time: Field) -> float:
    """The header names a time.

    A harvest date counts half: it is a sampling if there is no other.
    """
    # `vocabulary.demote_meaning` adds the word "class" to a date that a layout has ruled out.
    if time.kind == "date" and has_any_word(time.meaning, HARVESTS) and "class" not in time.meaning:
        return _HARVEST_DATE_STRENGTH
    return time.time_score / CERTAIN if time.time_score > RULED_OUT else 0


def header_names_no_time(time: Field) -> float:
    """The time's header names something else."""
    if header_names_a_time(time):
        return 0
    return float(bool(time.size_score) or _has_other_role(time))


def _has_other_role(field: Field) -> bool:
    """Whether a header names a time, a label, a reading or a figure that was worked out."""
    return bool(field.time_score or field.is_label or field.quantity or field.is_derived)


def looks_like_times(time: Field) -> float:
    """The values are whole numbers, repeat, and are evenly spaced. Each counts for a third."""
    if time.time_score > NUMBERED or time.kind == "date":
        return 1
    gaps = np.diff(time.distinct)
    if not len(gaps):
        return 0
    repeats = min(1.0, 2 * (1 - len(time.distinct) / len(time.known)))
    evenness = 0.0
    if len(gaps) > 1:
        _, counts = np.unique(gaps.round(_GAP_DECIMALS), return_counts=True)
        evenness = counts.max() / len(gaps)
    return float(time.is_whole + repeats + evenness) / 3


def numbers_the_rows(field: Field) -> float:
    """The values go 1, 2, 3 down the table, and the header names neither a time nor a size."""
    if field.time_score > RULED_OUT or field.size_score > RULED_OUT:
        return 0
    if len(field.values) < _FEWEST_ROWS_NUMBERED:
        return 0
    counts_up = (np.diff(field.values) == 1).mean() > _NEARLY_ALL
    return float(counts_up and len(field.distinct) == len(field.known))


def header_names_a_size(growth: GrowthCandidate) -> float:
    """The header names a size. A vaguer word counts in proportion to its score."""
    score = growth.size_score
    if score >= CLEAR:
        return 1
    return score / (CLEAR + 1) if score > RULED_OUT else 0


def header_names_no_size(growth: GrowthCandidate) -> float:
    """The size's header names something else."""
    return float(not growth.size_is_named and _has_other_role(growth.size))


def size_is_not_positive(growth: GrowthCandidate) -> float:
    """Some sizes are negative, or many are zero."""
    known = growth.size.known
    negatives = (known < 0).mean() / _SHARE_NEGATIVE
    zeros = max(0, (known == 0).mean() - _SHARE_NOT_SAMPLED)
    return float(min(1, negatives + zeros))


def size_rises(growth: GrowthCandidate) -> float:
    """The size rises with time. This sign alone can be negative, where the size falls."""
    # Scatter between animals weakens the correlation, and the square root makes up for that.
    return float(np.sqrt(growth.rise)) if growth.rise > 0 else growth.rise / 2


def sizes_have_no_time(growth: GrowthCandidate) -> float:
    """This share of the sizes would be left out for want of a time."""
    return 1 - len(growth.used) / max(len(growth.size.known), 1)


def size_has_few_values(growth: GrowthCandidate) -> float:
    """The size takes only a few whole values, as a stage or a score does."""
    size = growth.size
    most_values = min(_MOST_STAGES, len(size.known) / _ROWS_PER_STAGE)
    is_coarse = size.is_whole and len(size.distinct) <= most_values
    return float(is_coarse and not growth.size_is_named and not growth.layout.recipe.tally)


def size_is_shared(growth: GrowthCandidate) -> float:
    """Every row of a sampling has the same size, so it is their mean or something about the day."""
    size = growth.size
    known = np.isfinite(size.values) & (growth.times >= 0)
    if not size.has_many_repeats or not known.any():
        return 0
    rounding_error = _FLOAT_NOISE * np.abs(size.known).max()
    for labels in ([growth.times], *([growth.times, key] for key in growth.keys)):
        samplings = combined_codes(labels, len(known))[known]
        if known.sum() >= 2 * count_distinct(samplings):
            gaps = np.abs(deviations_within(size.values[known], samplings))
            if (gaps < rounding_error).mean() > _NEARLY_ALL:
                return 1
    return 0


def size_is_carried_on(growth: GrowthCandidate) -> float:
    """Most rows only repeat the size of the day before."""
    size = growth.size
    recipe = growth.layout.recipe
    # A tagged animal that did not grow has the same size twice, and both were measured.
    if not size.has_many_repeats or recipe.tally or recipe.layout == "start_end":
        return 0
    for key in growth.keys or [np.zeros_like(growth.times)]:
        before, after = steps(key, growth.time.values, size.values)
        is_later = growth.times[after] != growth.times[before]
        is_same = size.values[after] == size.values[before]
        if (
            len(before) > FEWEST_STEPS
            and is_later.mean() > _NEARLY_ALL
            and is_same.mean() > SHARE_CARRIED_ON
        ):
            return 1
    return 0


def header_has_strange_words(growth: GrowthCandidate) -> float:
    """The size's header has further, unknown words. 'Weight' is likelier than 'Weight orig'."""
    strange = set(words(growth.size.meaning)) - vocabulary.MEASURES - vocabulary.MEANS - set(UNITS)
    return float(growth.size_is_named and any(len(word) >= _SHORTEST_WORD for word in strange))


def header_names_another_weight(growth: GrowthCandidate) -> float:
    """The header names the weight of a part of the animal, or of the animals with their basket."""
    return float(has_any_word(growth.size.meaning, vocabulary.NOT_QUITE_THE_ANIMAL))


def size_is_the_previous_one(growth: GrowthCandidate) -> float:
    """The size repeats what another column of sizes had at the sampling before."""
    size = growth.size
    rivals = [
        field for field in _other_numbers(growth) if field.size_score >= max(size.size_score, 1)
    ]
    return float(any(lags(size.values, rival.values) for rival in rivals))


def size_is_a_clock(growth: GrowthCandidate) -> float:
    """The size is in perfect step with the time, so it is only another way to count time."""
    if growth.size_score > RULED_OUT or len(growth.used) < _FEWEST_ROWS_OF_A_CLOCK:
        return 0
    correlations = (
        correlation(growth.time.values, growth.size.values, key) for key in (None, *growth.keys)
    )
    return float(any(value > _AS_EVEN_AS_A_CLOCK for value in correlations))


def _other_numbers(growth: GrowthCandidate) -> list[Field]:
    """List the table's other numbers, with sizes first and then readings."""
    others = [
        field for field in growth.profile.numbers[:MOST_FIELDS] if field.name not in growth.names
    ]
    others.sort(key=lambda field: (-field.size_score, not quantity_of(field.column), field.name))
    return others[:_MOST_OTHERS]


def size_is_a_running_total(growth: GrowthCandidate) -> float:
    """The size's steps equal another column, as those of cumulative feed equal the day's feed."""
    if growth.size_is_named:
        return 0
    size = growth.size.values
    # A true size is the running total of its own gains.
    others = [field.values for field in _other_numbers(growth) if "gain" not in field.meaning]
    if not others:
        return 0
    for key in (np.zeros_like(growth.times), *growth.keys):
        before, after = steps(key, growth.time.values, size)
        gains = size[after] - size[before]
        if len(gains) >= _FEWEST_GAINS and gains.std() > 0:
            for amounts in (other[rows] for other in others for rows in (before, after)):
                if np.isclose(gains, amounts, rtol=_ROUNDING).mean() > _MOST:
                    return 1
    return 0


def size_is_a_product(growth: GrowthCandidate) -> float:
    """The size is one column times another, as a biomass is a weight times a count."""
    size = growth.size
    others = _other_numbers(growth)
    if vocabulary.is_per_animal(size.meaning) or len(others) < 2:
        return 0
    if growth.size_is_named and not has_any_word(size.meaning, vocabulary.TOTALS | {"sample"}):
        return 0

    # In logarithms a product is a sum, and a change of unit is a constant.
    rows = np.flatnonzero(size.values > 0)[:_MOST_ROWS_MULTIPLIED]
    logs = np.ma.log(np.ma.masked_invalid([field.values[rows] for field in others]))
    filled = logs.count(axis=1)
    logs = logs[(filled >= _FEWEST_ROWS_MULTIPLIED) & (filled > _MOST * len(rows))]
    if len(logs):
        logs = logs[np.asarray(logs.std(axis=1) > _CONSTANT)]
    if len(logs) < 2:
        return 0
    target = np.log(size.values[rows])
    # Adding 1 on the diagonal keeps a column from being multiplied by itself.
    left_by_pairs = (target - logs[:, None] - logs[None, :]).std(axis=2) + np.eye(len(logs))
    left_by_singles = (target - logs).std(axis=1)
    # The best pair must leave only rounding, and far less than any one column does.
    return float(left_by_pairs.min() < min(_ROUNDING, left_by_singles.min() / _LEAD_OF_A_PAIR))


def headings_are_used(growth: GrowthCandidate) -> float:
    """The layout keeps what is written above the tables, which would otherwise be lost."""
    return min(growth.layout.blocks, 2) / 2


def sheet_is_named_for_events(growth: GrowthCandidate) -> float:
    """The sheet is called Harvests, Stocking or the like, whose sizes are not the samplings."""
    recipe = growth.layout.recipe
    return float(not recipe.every_sheet and topic_named(recipe.sheet or "") in FAMILY_OF_TOPIC)


def layout_is_tentative(growth: GrowthCandidate) -> float:
    """No header speaks for the layout."""
    return float(growth.layout.is_tentative)


def time_must_be_asked_for(growth: GrowthCandidate) -> float:
    """The layout has a start and an end, but not the days between them."""
    recipe = growth.layout.recipe
    is_asked = any(ASKED in part.labels.values() for part in recipe.parts or ())
    return float(is_asked and recipe.duration is None)


def a_better_time_is_left_over(growth: GrowthCandidate) -> float:
    """Numbered columns were taken for times, though the sizes rise with each row's own time."""
    recipe = growth.layout.recipe
    time = growth.time
    is_from_headers = all(time.name in part.labels for part in recipe.parts or ())
    if not recipe.parts or not is_from_headers or time.kind == "date" or time.column.unit:
        return 0
    columns = growth.layout.as_read.columns
    fields = growth.profile.fields
    return float(
        any(
            vocabulary.as_a_time(columns[name]) > NUMBERED
            and correlation(fields[name].rank, growth.size_rank, growth.times) > SURE_RISE
            for name in recipe.beside or ()
            if name in columns and name in fields
        )
    )
