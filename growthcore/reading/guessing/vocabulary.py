"""Which role a header, put into English, speaks for. A higher score is a surer sign."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal

from growthcore.reading.building.columns import stated_unit
from growthcore.reading.building.headers import (
    ANIMALS,
    COUNTS,
    HARVESTS,
    SIZES,
    best_score,
    has_any_word,
    is_count,
    size_kind,
    size_unit,
    words,
)
from growthcore.reading.building.quantities import quantity
from growthcore.reading.tables.table import Column
from growthcore.reading.words import role_scores, word_set
from growthcore.records.units import PER_YEAR

_TIME, _UNSPECIFIC_SIZE = role_scores("time"), role_scores("size")
_TREATMENT, _ENCLOSURE, _TAG = map(role_scores, ("treatment", "enclosure", "tag"))
_STARTS, _COUNTED_FROM = word_set("starts"), word_set("counted_from")
_ONE_OFF_EVENTS = _STARTS | HARVESTS | word_set("events")
SIZE_WORDS = frozenset([*SIZES["weight"], *SIZES["length"], "size"])
MEASURES = SIZE_WORDS | word_set("kinds_of_measure")
SPREADS, MEANS, TOTALS = word_set("spreads"), word_set("means"), word_set("totals")
REMARKS, NAMING, FIGURES = word_set("remarks"), word_set("naming"), word_set("figures")
NOT_A_BODY_SIZE = SPREADS | word_set("not_a_body")
NOT_QUITE_THE_ANIMAL = word_set("not_quite_the_animal")
RULED_OUT = 1
"""The score of a header that has a word for the role, and another that speaks against it."""
DATE = 8
"""The score of any column of dates."""
UNIT_ONLY = 4
"""The score of a header with a unit of size and no known word: it could as well be feed."""
CROP, POND, SITE, REPLICATE = 7, 6, 5, 1
_PER_ANIMAL = r"(?:/|per )(?:fish|ind\w*|animals?|shrimp|pcs?)"
_PER_WEIGHT = re.compile(r"(?:/|\bper |\bx )\s?(?:(kg|kilo)|lb|pound|libra)")
_JOINABLE = frozenset([*SIZE_WORDS, *_TIME, *_TREATMENT, *_ENCLOSURE, *_TAG, *NAMING, *MEANS])
_JOINABLE |= TOTALS | _ONE_OFF_EVENTS | word_set("kinds_of_measure") | {"body", "date"}


@lru_cache(8192)
def unglued(meaning: str) -> str:
    """'tagnumber' gives 'tag number'."""

    def parted(found: re.Match[str]) -> str:
        word = found[0]
        halves = ((word[:at], word[at:]) for at in range(3, len(word) - 1))
        pair = next((each for each in halves if _JOINABLE.issuperset(each)), None)
        if word in _JOINABLE or pair is None:
            return re.sub("(?<=.{4})(weight|length)$", r" \1", word)
        return " ".join(pair)

    return re.sub("[a-z]{5,}", parted, meaning)


@lru_cache(8192)
def time_score(meaning: str, is_date: bool = False) -> int:
    found = set(words(meaning))
    if found & _ONE_OFF_EVENTS and not found & _COUNTED_FROM:
        return 1 if is_date or best_score(meaning, _TIME) else 0
    if is_date:
        return DATE
    if {"day", "of", "year"} <= found:
        return _TIME["doy"]
    if size_kind(meaning) or "/" in meaning or found & {"per", "degree", "feed"}:
        return 0
    return best_score(meaning, _TIME)


def as_a_time(column: Column) -> int:
    by_unit = 6 if stated_unit(column) in PER_YEAR and not as_a_size(column) else 0
    return max(time_score(column.meaning, column.kind == "date"), by_unit)


def demoted(meaning: str) -> str:
    """With words added by which it scores as neither the time nor the size."""
    return f"final class {meaning}"


def names_a_start(meaning: str) -> bool:
    return has_any_word(meaning, _STARTS) and not has_any_word(meaning, _COUNTED_FROM)


@lru_cache(8192)
def size_score(meaning: str) -> int:
    score = max(best_score(meaning, scores) for scores in (*SIZES.values(), _UNSPECIFIC_SIZE))
    if not score and size_unit(meaning):
        score = UNIT_ONLY
    per_animal = re.sub(_PER_ANIMAL, "", meaning)
    if has_any_word(per_animal, NOT_A_BODY_SIZE) or re.search(r"[a-z]/[a-z]", per_animal):
        return min(score, 1)
    if has_any_word(meaning, frozenset({"sample"})) and not size_kind(meaning):
        return 0
    if "total" in words(meaning) and size_kind(meaning) == "weight":
        return max(score - 3, 3)
    return score


def as_a_size(column: Column) -> int:
    return size_score(f"{column.meaning} {stated_unit(column) or ''}")


def names_a_size(column: Column) -> bool:
    return as_a_size(column) > UNIT_ONLY


def is_per_animal(meaning: str) -> bool:
    return has_any_word(meaning, MEANS | {"individual"}) or bool(re.search(_PER_ANIMAL, meaning))


def count_per_weight(meaning: str) -> Literal["per_kg", "per_lb"] | None:
    """'pcs/kg' is a size of shrimp; 'price per kg' is not."""
    found = _PER_WEIGHT.search(meaning)
    allowed = COUNTS | ANIMALS | MEANS | {"size", "length", "no", "ind", "pc", "co"}
    if found is None or not allowed.issuperset(words(meaning[: found.start()])):
        return None
    return "per_kg" if found[1] else "per_lb"


def _names_a(meaning: str, scores: Mapping[str, int]) -> int:
    """'Pond' and 'pond_id' name ponds; 'Pond area' and 'Weight of fish' do not."""
    if quantity(meaning) not in (None, "feed") or has_any_word(meaning, SIZE_WORDS - {"l", "w"}):
        return 0
    found = [word for word in words(meaning) if word not in NAMING or word in scores]
    return best_score(" ".join(found), scores) if found and found[-1] in scores else 0


@lru_cache(8192)
def treatment_score(meaning: str) -> int:
    return 0 if "age" in words(meaning) else _names_a(meaning, _TREATMENT)


@lru_cache(8192)
def enclosure_score(meaning: str) -> int:
    return 0 if COUNTS & set(words(meaning)[:1]) else _names_a(meaning, _ENCLOSURE)


@lru_cache(8192)
def tag_score(meaning: str) -> int:
    if enclosure_score(meaning) or treatment_score(meaning) or is_count(meaning):
        return 0
    return _names_a(meaning, _TAG)


def is_label(meaning: str) -> bool:
    return bool(enclosure_score(meaning) or treatment_score(meaning) or tag_score(meaning))


def label_among(meaning: str) -> str | None:
    """The word for a label in 'tank real' or 'n tank', whose other word says nothing else."""
    found = words(meaning)
    if len(found) != 2 or is_label(meaning) or quantity(meaning) or size_score(meaning):
        return None
    word, other = found[::-1] if found[0] == "n" else found
    is_idle = other == "n" or (len(other) > 1 and other.isalpha() and other not in _JOINABLE)
    is_idle &= other not in REMARKS | FIGURES | NOT_A_BODY_SIZE | COUNTS - {"n"}
    return word if is_idle and (word in _ENCLOSURE or word in _TREATMENT) else None
