"""What speaks for or against a time and a size. Each sign is from 0 to 1, unless it says not."""

import numpy as np

from growthcore.reading.building.columns import quantity_of
from growthcore.reading.building.headers import HARVESTS, has_any_word, words
from growthcore.reading.building.recipe import ASKED
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.patterns import (
    centred,
    correlation,
    count_distinct,
    crossed,
    lags,
    steps,
)
from growthcore.reading.guessing.profile import NUMBERED, Field
from growthcore.reading.words import UNITS

_MOST_OTHERS = 12


def header_names_a_time(time: Field) -> float:
    """A harvest is a sampling too, where there is no other."""
    is_harvest = (
        time.kind == "date" and has_any_word(time.meaning, HARVESTS) and "class" not in time.meaning
    )
    return 0.5 if is_harvest else time.time_score / 10 * (time.time_score > 1)


def header_names_no_time(time: Field) -> float:
    if header_names_a_time(time):
        return 0
    return float(
        bool(
            time.time_score or time.size_score or time.is_label or time.quantity or time.is_derived
        )
    )


def looks_like_times(time: Field) -> float:
    """A few whole numbers that repeat, or that are evenly spaced."""
    if time.time_score > NUMBERED or time.kind == "date":
        return 1
    gaps = np.diff(time.distinct)
    if not len(gaps):
        return 0
    even = np.unique(gaps.round(6), return_counts=True)[1].max() / len(gaps)
    repeats = min(1.0, 2 * (1 - len(time.distinct) / len(time.known)))
    return float(time.is_whole + repeats + even * (len(gaps) > 1)) / 3


def numbers_the_rows(field: Field) -> float:
    """Unless its header says what it is."""
    if field.time_score > 1 or field.size_score > 1 or len(field.values) < 3:
        return 0
    return float(
        (np.diff(field.values) == 1).mean() > 0.9 and len(field.distinct) == len(field.known)
    )


def header_names_a_size(growth: GrowthCandidate) -> float:
    score = growth.size_score
    return 1 if score >= 8 else score / 9 * (score > 1)


def header_names_no_size(growth: GrowthCandidate) -> float:
    size = growth.size
    if growth.size_is_named:
        return 0
    return float(bool(size.time_score or size.is_label or size.quantity or size.is_derived))


def size_is_not_positive(growth: GrowthCandidate) -> float:
    """A few zeros stand for samples that were not taken."""
    known = growth.size.known
    return float(min(1, 5 * (known < 0).mean() + max(0, (known == 0).mean() - 0.2)))


def size_rises(growth: GrowthCandidate) -> float:
    """Below 0 if it falls. Scatter between animals weakens the correlation, hence the root."""
    return float(np.sqrt(growth.rise)) if growth.rise > 0 else growth.rise / 2


def sizes_have_no_time(growth: GrowthCandidate) -> float:
    return 1 - len(growth.used) / max(len(growth.size.known), 1)


def size_has_few_values(growth: GrowthCandidate) -> float:
    """As a stage or a score has."""
    size = growth.size
    is_coarse = size.is_whole and len(size.distinct) <= min(8, len(size.known) / 3)
    return float(is_coarse and not growth.size_is_named and not growth.layout.recipe.tally)


def size_is_shared(growth: GrowthCandidate) -> float:
    """Every row of a sampling has the same: it is their mean, or something about the day."""
    size = growth.size
    known = np.isfinite(growth.size.values) & (growth.times >= 0)
    if len(size.distinct) > len(size.known) / 2 or not known.any():
        return 0
    for key in ([], *([key] for key in growth.keys)):
        sampling = crossed([growth.times, *key], len(known))[known]
        if known.sum() >= 2 * count_distinct(sampling):
            gaps = np.abs(centred(size.values[known], sampling))
            if (gaps < 1e-9 * np.abs(size.known).max()).mean() > 0.9:
                return 1
    return 0


def size_is_carried_on(growth: GrowthCandidate) -> float:
    """Most rows only repeat the size of the day before."""
    size = growth.size
    if len(size.distinct) > len(size.known) / 2 or growth.layout.recipe.tally:
        return 0
    for key in growth.keys or [np.zeros_like(growth.times)]:
        before, after = steps(key, growth.time.values, size.values)
        later = growth.times[after] != growth.times[before]
        if (
            len(later) > 10
            and later.mean() > 0.9
            and (size.values[after] == size.values[before]).mean() > 0.6
        ):
            return 1
    return 0


def header_has_strange_words(growth: GrowthCandidate) -> float:
    """'Weight' is likelier to be the size than 'Weight orig' is."""
    said = set(words(growth.size.meaning)) - vocabulary.MEASURES - vocabulary.MEANS - set(UNITS)
    return float(growth.size_is_named and any(len(word) > 2 for word in said))


def header_names_another_weight(growth: GrowthCandidate) -> float:
    """That of a part of the animal, or of the animals with their basket."""
    return float(has_any_word(growth.size.meaning, vocabulary.NOT_QUITE_THE_ANIMAL))


def size_is_last_times(growth: GrowthCandidate) -> float:
    """It is another column's of the sampling before."""
    size = growth.size
    alike = (f for f in _others(growth) if f.size_score and f.size_score >= size.size_score)
    return float(any(lags(size.values, other.values) for other in alike))


def size_is_a_clock(growth: GrowthCandidate) -> float:
    if growth.size_score > 1 or len(growth.used) < 4:
        return 0
    time = growth.time.values
    size = growth.size.values
    return float(any(correlation(time, size, key) > 0.99995 for key in (None, *growth.keys)))


def _others(growth: GrowthCandidate) -> list[Field]:
    others = [f for f in growth.profile.numbers[:50] if f.name not in growth.names]
    return sorted(others, key=lambda f: (-f.size_score, not quantity_of(f.column), f.name))[
        :_MOST_OTHERS
    ]


def size_is_a_running_total(growth: GrowthCandidate) -> float:
    """Its steps are another column, as those of the cumulative feed are the day's."""
    if growth.size_is_named:
        return 0
    size = growth.size.values
    others = [field.values for field in _others(growth) if "gain" not in field.meaning]
    for key in (np.zeros_like(growth.times), *growth.keys) if others else ():
        before, after = steps(key, growth.time.values, size)
        gains = size[after] - size[before]
        if len(gains) > 3 and gains.std() > 0:
            for amounts in (other[rows] for other in others for rows in (before, after)):
                if np.isclose(gains, amounts, rtol=0.02).mean() > 0.8:
                    return 1
    return 0


def size_is_a_product(growth: GrowthCandidate) -> float:
    """As a biomass is of a weight and a count."""
    size = growth.size
    others = _others(growth)
    if vocabulary.is_per_animal(size.meaning) or len(others) < 2:
        return 0
    if growth.size_is_named and not has_any_word(size.meaning, vocabulary.TOTALS | {"sample"}):
        return 0
    rows = np.flatnonzero(size.values > 0)[:200]
    logs = np.ma.log(np.ma.masked_invalid([field.values[rows] for field in others]))
    logs = logs[logs.count(axis=1) > max(4, 0.8 * len(rows))]
    logs = logs[np.asarray(logs.std(axis=1) > 0.005)] if len(logs) else logs
    if len(logs) < 2:
        return 0
    target = np.log(size.values[rows])
    left = (target - logs[:, None] - logs[None, :]).std(axis=2) + np.eye(len(logs))
    return float(left.min() < min(0.02, 0.25 * (target - logs).std(axis=1).min()))


def headings_are_used(growth: GrowthCandidate) -> float:
    """What is written above the tables would otherwise be lost."""
    return min(growth.layout.blocks, 2) / 2


def layout_is_tentative(growth: GrowthCandidate) -> float:
    return float(growth.layout.is_tentative)


def time_must_be_asked_for(growth: GrowthCandidate) -> float:
    recipe = growth.layout.recipe
    is_asked = any(ASKED in part.labels.values() for part in recipe.parts or ())
    return float(is_asked and recipe.duration is None)


def a_better_time_is_left_over(growth: GrowthCandidate) -> float:
    """Columns were taken for times, though the sizes rise with a time that each row has."""
    recipe = growth.layout.recipe
    time = growth.time
    is_numbered = all(time.name in part.labels for part in recipe.parts or ())
    if not recipe.parts or not is_numbered or time.kind == "date" or time.column.unit:
        return 0
    columns = growth.layout.as_read.columns
    fields = growth.profile.fields
    return float(
        any(
            vocabulary.as_a_time(columns[name]) > NUMBERED
            and correlation(fields[name].rank, growth.size_rank, growth.times) > 0.8
            for name in recipe.beside or ()
            if name in columns and name in fields
        )
    )
