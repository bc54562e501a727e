"""What a header states outright: a unit, a kind of size, a count.

Each function takes the header's `meaning`, which is the header put into lower-case English.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from growthcore.reading.words import UNITS, role_scores, word_set
from growthcore.records.units import PER_YEAR, SizeKind, kind_of

SIZES: dict[SizeKind, dict[str, int]] = {
    "weight": role_scores("weight"),
    "length": role_scores("length"),
}
HARVESTS = word_set("harvests")
COUNTS = word_set("counts")
ANIMALS = word_set("animals")
_DAY_COUNTS = word_set("day_counts") | {"doy"}


@lru_cache(8192)
def words(meaning: str) -> tuple[str, ...]:
    """Split a header into its words and its numbers."""
    return tuple(re.findall(r"[^\W\d_]+|\d+", meaning))


def has_any_word(meaning: str, any_of: frozenset[str]) -> bool:
    """Whether a header has one of these words."""
    return not any_of.isdisjoint(words(meaning))


def best_score(meaning: str, scores: Mapping[str, int]) -> int:
    """Give the highest score of any word in a header, or 0."""
    # A lone letter means something only at the front: "w_bar", but not "mg/L".
    telling = [
        word for position, word in enumerate(words(meaning)) if len(word) > 1 or position == 0
    ]
    return max((scores.get(word, 0) for word in telling), default=0)


def is_count(meaning: str) -> bool:
    """Whether a header names the number of animals behind a row."""
    present = set(words(meaning))
    if not present <= COUNTS | ANIMALS | {"no", "size"}:
        return False
    # "Fish number", "Fish no" and "Sample num" number the rows. "No of fish" counts animals.
    if present in ({"fish", "number"}, {"sample", "number"}):
        return False
    if "no" in present and (present & (ANIMALS - {"fish", "sample"}) or "of" in present):
        return True
    return bool(present & (COUNTS - {"num"})) or present == {"sample", "size"}


@lru_cache(8192)
def size_kind(meaning: str) -> SizeKind | None:
    """Tell whether a header names a length or a weight."""
    scores = {kind: best_score(meaning, SIZES[kind]) for kind in SIZES}
    best = max(scores, key=lambda kind: scores[kind])
    return best if scores[best] else None


@lru_cache(8192)
def size_unit(meaning: str) -> str | None:
    """Give the one unit that a header states, if it agrees with the kind of size that it names."""
    header_words = words(meaning)
    units = set()
    for position, word in enumerate(header_words):
        unit = UNITS.get(word)
        if not kind_of(unit) or size_kind(meaning) not in (None, kind_of(unit)):
            continue
        # "Length in mm" is not in inches: these two are units only at the end.
        if word in ("in", "m") and not 0 < position == len(header_words) - 1:
            continue
        # "100 g" is not grams.
        if position > 0 and re.fullmatch("10+", header_words[position - 1]):
            continue
        units.add(unit)
    return units.pop() if len(units) == 1 else None


def time_unit(meaning: str) -> str | None:
    """Give the one unit of time that a header states or implies."""
    header_words = words(meaning)
    if _DAY_COUNTS.intersection(header_words) or {"day", "of", "year"} <= set(header_words):
        return "day"
    # A header that is just "y" or "d" names no unit.
    telling = [word for word in header_words if len(word) > 1 or len(header_words) > 1]
    units = {UNITS.get(word) for word in telling} & set(PER_YEAR)
    return units.pop() if len(units) == 1 else None
