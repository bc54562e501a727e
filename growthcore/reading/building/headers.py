"""What a header, put into English, states outright: a unit, a kind of size, a count."""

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
    return tuple(re.findall(r"[^\W\d_]+|\d+", meaning))


def says(meaning: str, any_of: frozenset[str]) -> bool:
    return not any_of.isdisjoint(words(meaning))


def best_score(meaning: str, scores: Mapping[str, int]) -> int:
    found = words(meaning)
    # A lone letter means something only at the front: "w_bar", but not "mg/L".
    return max((scores.get(w, 0) for i, w in enumerate(found) if len(w) > 1 or i == 0), default=0)


def is_count(meaning: str) -> bool:
    """Whether it is the number of animals behind a row."""
    found = set(words(meaning))
    numbered = "no" in found and bool(found & ANIMALS - {"fish", "sample"} or "of" in found)
    counted = bool(found & COUNTS - {"num"}) or numbered or found == {"sample", "size"}
    is_a_tag = found in ({"fish", "number"}, {"sample", "number"})
    return counted and not is_a_tag and found <= COUNTS | ANIMALS | {"no", "size"}


@lru_cache(8192)
def size_kind(meaning: str) -> SizeKind | None:
    scores = {kind: best_score(meaning, SIZES[kind]) for kind in SIZES}
    best = max(scores, key=lambda kind: scores[kind])
    return best if scores[best] else None


@lru_cache(8192)
def size_unit(meaning: str) -> str | None:
    """The unit that a header states, if it agrees with the kind of size that it names."""
    found = words(meaning)
    units = {
        unit
        for position, word in enumerate(found)
        if kind_of(unit := UNITS.get(word))
        # "Length in mm" is not in inches, and "100 g" is not grams.
        and (word not in ("in", "m") or 0 < position == len(found) - 1)
        and not (position and re.fullmatch("10+", found[position - 1]))
        and size_kind(meaning) in (None, kind_of(unit))
    }
    return units.pop() if len(units) == 1 else None


def time_unit(meaning: str) -> str | None:
    found = words(meaning)
    if _DAY_COUNTS.intersection(found) or {"day", "of", "year"} <= set(found):
        return "day"
    units = {UNITS.get(word) for word in found if len(word) > 1 or len(found) > 1} & set(PER_YEAR)
    return units.pop() if len(units) == 1 else None
