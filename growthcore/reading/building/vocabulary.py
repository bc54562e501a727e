"""Which role a header, put into English, speaks for. A higher score is a surer sign.

Scores run from 0 to 10. The words and their scores are in words/en.toml.
"""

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

_TIME = role_scores("time")
_UNSPECIFIC_SIZE = role_scores("size")
_TREATMENT = role_scores("treatment")
_ENCLOSURE = role_scores("enclosure")
_TAG = role_scores("tag")
_STARTS = word_set("starts")
_DONE_TO_ANIMALS = HARVESTS | word_set("moving") | word_set("dying")
_TAGS = frozenset({"tag", "pit", "id"})
_COUNTED_FROM = word_set("counted_from")
_ONE_OFF_EVENTS = _STARTS | HARVESTS | word_set("events")
SIZE_WORDS = frozenset([*SIZES["weight"], *SIZES["length"], "size"])
MEASURES = SIZE_WORDS | word_set("kinds_of_measure")
SPREADS = word_set("spreads")
MEANS = word_set("means")
TOTALS = word_set("totals")
REMARKS = word_set("remarks")
NAMING = word_set("naming")
FIGURES = word_set("figures")
NOT_A_BODY_SIZE = SPREADS | word_set("not_a_body")
NOT_QUITE_THE_ANIMAL = word_set("not_quite_the_animal")
RULED_OUT = 1
"""The score of a header that has a word for the role, and another that speaks against it."""
DATE = 8
"""The score of any column of dates."""
UNIT_ONLY = 4
"""The score of a header with a unit of size and no known word: it could as well be feed."""
CLEAR = 8
"""From this score up, a word names a length or a weight and hardly anything else."""
CERTAIN = 10
"""The highest score, as of "age", "weight" or "tag"."""
# The scores of the kinds of enclosure, as words/en.toml gives them.
CROP = 7
POND = 6
SITE = 5
REPLICATE = 1
# The score as a time of a column that only has a unit of time.
_TIME_BY_UNIT = 6
# "Total weight" may be that of a sample, so it scores this much lower, but no lower than "biomass".
_TOTAL_PENALTY = 3
_BIOMASS = 3
_PER_ANIMAL = r"(?:/|per )(?:fish|ind\w*|animals?|shrimp|pcs?)"
_PER_WEIGHT = re.compile(r"(?:/|\bper |\bx )\s?(?:(kg|kilo)|lb|pound|libra)")
# The words that may be found run together in a header.
_JOINABLE = frozenset([*SIZE_WORDS, *_TIME, *_TREATMENT, *_ENCLOSURE, *_TAG, *NAMING, *MEANS])
_JOINABLE |= TOTALS | _ONE_OFF_EVENTS | word_set("kinds_of_measure") | {"body", "date"}
# A shorter word than this is at the start of too many others by chance.
_SHORTEST_FIRST_WORD = 3


@lru_cache(8192)
def split_glued_words(meaning: str) -> str:
    """Part known words that are run together: 'tagnumber' gives 'tag number'."""

    def split_word(match: re.Match[str]) -> str:
        word = match[0]
        if word not in _JOINABLE:
            for cut in range(_SHORTEST_FIRST_WORD, len(word) - 1):
                if word[:cut] in _JOINABLE and word[cut:] in _JOINABLE:
                    return f"{word[:cut]} {word[cut:]}"
        return re.sub("(?<=.{4})(weight|length)$", r" \1", word)

    return re.sub("[a-z]{5,}", split_word, meaning)


@lru_cache(8192)
def time_score(meaning: str, is_date: bool = False) -> int:
    """Score a header as the time of a measurement."""
    header_words = set(words(meaning))
    # A stocking date is not the time of a sampling, but days since stocking are.
    if header_words & _ONE_OFF_EVENTS and not header_words & _COUNTED_FROM:
        return RULED_OUT if is_date or best_score(meaning, _TIME) else 0
    if is_date:
        return DATE
    if {"day", "of", "year"} <= header_words:
        return _TIME["doy"]
    if size_kind(meaning) or "/" in meaning or header_words & {"per", "degree", "feed"}:
        return 0
    return best_score(meaning, _TIME)


def as_a_time(column: Column) -> int:
    """Score a column as the time, by its header, its kind of values and its unit."""
    by_unit = _TIME_BY_UNIT if stated_unit(column) in PER_YEAR and not as_a_size(column) else 0
    return max(time_score(column.meaning, column.kind == "date"), by_unit)


def demote_meaning(meaning: str) -> str:
    """Add words to a header that keep it from scoring as the time or the size."""
    return f"final class {meaning}"


def names_a_start(meaning: str) -> bool:
    """Whether a header names a stocking or a birth, and not the time since then."""
    return has_any_word(meaning, _STARTS) and not has_any_word(meaning, _COUNTED_FROM)


@lru_cache(8192)
def size_score(meaning: str) -> int:
    """Score a header as the length or the weight of an animal."""
    score = max(best_score(meaning, scores) for scores in (*SIZES.values(), _UNSPECIFIC_SIZE))
    if not score and size_unit(meaning):
        score = UNIT_ONLY
    per_animal = re.sub(_PER_ANIMAL, "", meaning)
    if has_any_word(per_animal, NOT_A_BODY_SIZE) or re.search(r"[a-z]/[a-z]", per_animal):
        return min(score, RULED_OUT)
    if has_any_word(meaning, frozenset({"sample"})) and not size_kind(meaning):
        return 0
    if "total" in words(meaning) and size_kind(meaning) == "weight":
        return max(score - _TOTAL_PENALTY, _BIOMASS)
    return score


def as_a_size(column: Column) -> int:
    """Score a column as the size, by its header and its unit."""
    return size_score(f"{column.meaning} {stated_unit(column) or ''}")


def names_a_size(column: Column) -> bool:
    """Whether a column's header has a word for a size, and not just a unit."""
    return as_a_size(column) > UNIT_ONLY


def is_per_animal(meaning: str) -> bool:
    """Whether a header says that its values are of one animal, or are means."""
    return has_any_word(meaning, MEANS | {"individual"}) or bool(re.search(_PER_ANIMAL, meaning))


def count_per_weight(meaning: str) -> Literal["per_kg", "per_lb"] | None:
    """Recognise a size such as 'pcs/kg', by which shrimp are sold. 'price per kg' is not one."""
    per_weight = _PER_WEIGHT.search(meaning)
    allowed = COUNTS | ANIMALS | MEANS | {"size", "length", "no", "ind", "pc", "co"}
    if per_weight is None or not allowed.issuperset(words(meaning[: per_weight.start()])):
        return None
    return "per_kg" if per_weight[1] else "per_lb"


def _label_score(meaning: str, scores: Mapping[str, int]) -> int:
    """Score a header by its last known word: 'pond_id' names ponds, and 'Pond area' does not."""
    if quantity(meaning) not in (None, "feed") or has_any_word(meaning, SIZE_WORDS - {"l", "w"}):
        return 0
    telling = [word for word in words(meaning) if word not in NAMING or word in scores]
    return best_score(" ".join(telling), scores) if telling and telling[-1] in scores else 0


@lru_cache(8192)
def treatment_score(meaning: str) -> int:
    """Score a header as that of the treatments. 'Age group' is not one."""
    return 0 if "age" in words(meaning) else _label_score(meaning, _TREATMENT)


@lru_cache(8192)
def enclosure_score(meaning: str) -> int:
    """Score a header as that of the ponds, tanks or crops. 'Count pond' is not one."""
    return 0 if COUNTS & set(words(meaning)[:1]) else _label_score(meaning, _ENCLOSURE)


@lru_cache(8192)
def tag_score(meaning: str) -> int:
    """Score a header as that of the single animals' tags."""
    if enclosure_score(meaning) or treatment_score(meaning) or is_count(meaning):
        return 0
    # "Harvested (fish)" counts animals, and does not name them.
    if has_any_word(meaning, _DONE_TO_ANIMALS) and not has_any_word(meaning, _TAGS):
        return 0
    return _label_score(meaning, _TAG)


def is_label(meaning: str) -> bool:
    """Whether a header names ponds, treatments or animals."""
    return bool(enclosure_score(meaning) or treatment_score(meaning) or tag_score(meaning))


def label_among(meaning: str) -> str | None:
    """Pick the label's word of two, as in 'tank real' or 'n tank', if the other adds nothing."""
    header_words = words(meaning)
    if len(header_words) != 2 or is_label(meaning) or quantity(meaning) or size_score(meaning):
        return None
    word, other = header_words
    if word == "n":
        word, other = other, word
    if word not in _ENCLOSURE and word not in _TREATMENT:
        return None
    if other in REMARKS | FIGURES | NOT_A_BODY_SIZE | (COUNTS - {"n"}):
        return None
    is_unknown = len(other) > 1 and other.isalpha() and other not in _JOINABLE
    return word if other == "n" or is_unknown else None
