"""What headers, put into English, say about their columns. A higher score is a likelier role."""

import re
from collections.abc import Mapping
from typing import Literal

from growthcore.study.conditions import quantity
from growthcore.study.units import PER_YEAR, SizeKind, kind_of
from growthcore.tables.markers import UNITS


def _scores(*tiers: tuple[int, str]) -> dict[str, int]:
    return {word: score for score, words in tiers for word in words.split()}


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_DAY_COUNTS = "doc dpf dph dpb dps dah dap"
_TIME = _scores(
    (10, f"age ages {_DAY_COUNTS}"),
    (9, "day days"),
    (7, "time t elapsed"),
    (6, "week weeks wk month months"),
    (5, "year years yr"),
    (3, "doy julian"),
)
DATE_SCORE = 8
_STARTS = _set("stocking stocked stock start started birth born hatch hatched hatching")
HARVESTS = _set("harvest harvested")
_ONE_OFF_EVENTS = (
    _STARTS
    | HARVESTS
    | _set("spawn spawned end finished mort death deaths dissection created updated initial final")
)
_COUNTED_FROM = _set("since after post from desde")

_SIZE: dict[SizeKind, dict[str, int]] = {
    "weight": _scores(
        (10, "weight weights wt wgt mass bodyweight bw abw mbw ww wwt gw"), (8, "w"), (3, "biomass")
    ),
    "length": _scores(
        (10, "length lengths len tl sl fl cl"), (8, "l height sh"), (6, "width cw diameter")
    ),
}
_UNSPECIFIC_SIZE = _scores((7, "size"), (2, "y"))
SIZE_WORDS = frozenset([*_SIZE["weight"], *_SIZE["length"], "size"])
UNIT_ONLY = 4
"""The score of a header with a unit of size and no known word: it could as well be feed."""
SPREADS = _set("sd se ci cv var variance error")
NOT_A_BODY_SIZE = SPREADS | _set(
    "feed food intake gain increment change diff dif rate ratio per log ln liver gonad muscle "
    "otolith target predicted fitted expected min max initial start stocking class unit depth yield"
)
MEANS = _set("mean average avg bar abw mbw")
TOTALS = _set("total bulk batch biomass sum combined")
COUNTS = _set("n count number num pcs pieces quantity qty")
_ANIMALS = _set("of fish shrimp animals individuals oysters sample sampled weighed measured")
REMARKS = _set("note notes comment comments remark remarks status observer operator unit units")

_TREATMENT = _scores(
    (10, "treatment trt group"),
    (9, "diet condition species"),
    (8, "sex gender strain family"),
    (4, "ration ploidy population location region"),
)
_ENCLOSURE = _scores(
    (7, "cycle crop"),
    (6, "pond tank cage pen raceway bag basket aquarium hapa"),
    (5, "batch cohort lot site farm series"),
    (1, "replicate rep"),
)
_TAG = _scores((10, "tag pit microchip chip individual"), (8, "fish animal fishid"), (6, "id"))
NAMING = _set("id no nr number num name code label type nuoi")
_PER_ANIMAL = r"(?:/|per )(?:fish|ind\w*|animals?|shrimp|pcs?)"
_PER_WEIGHT = re.compile(r"(?:/|\bper |\bx )\s?(?:(kg|kilo)|lb|pound|libra)")


def words(meaning: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", meaning)


def says(meaning: str, any_of: frozenset[str]) -> bool:
    return not any_of.isdisjoint(words(meaning))


def _best(meaning: str, scores: Mapping[str, int]) -> int:
    found = words(meaning)
    # A lone letter means something only at the front: "w_bar", but not "mg/L".
    return max((scores.get(w, 0) for i, w in enumerate(found) if len(w) > 1 or i == 0), default=0)


def time_score(meaning: str, is_date: bool) -> int:
    found = set(words(meaning))
    if found & _ONE_OFF_EVENTS and not found & _COUNTED_FROM:
        return 1 if is_date or _best(meaning, _TIME) else 0
    if is_date:
        return DATE_SCORE
    if {"day", "of", "year"} <= found:
        return _TIME["doy"]
    if size_kind(meaning) or "/" in meaning or found & {"per", "degree", "feed"}:
        return 0
    return _best(meaning, _TIME)


def demoted(meaning: str) -> str:
    """With words added by which it scores as neither the time nor the size."""
    return f"final class {meaning}"


def names_a_start(meaning: str) -> bool:
    return says(meaning, _STARTS) and not says(meaning, _COUNTED_FROM)


def size_score(meaning: str) -> int:
    score = max(_best(meaning, scores) for scores in (*_SIZE.values(), _UNSPECIFIC_SIZE))
    if not score and size_unit(meaning):
        score = UNIT_ONLY
    per_animal = re.sub(_PER_ANIMAL, "", meaning)
    if says(per_animal, NOT_A_BODY_SIZE) or re.search(r"[a-z]/[a-z]", per_animal):
        return min(score, 1)
    if says(meaning, _set("sample")) and not size_kind(meaning):
        return 0
    if "total" in words(meaning) and size_kind(meaning) == "weight":
        return max(score - 3, 3)
    return score


def is_per_animal(meaning: str) -> bool:
    return says(meaning, MEANS | {"individual"}) or bool(re.search(_PER_ANIMAL, meaning))


def count_per_weight(meaning: str) -> Literal["per_kg", "per_lb"] | None:
    """'pcs/kg' is a size of shrimp; 'price per kg' is not."""
    found = _PER_WEIGHT.search(meaning)
    allowed = COUNTS | _ANIMALS | MEANS | {"size", "length", "no", "ind", "pc", "co"}
    if found is None or not allowed.issuperset(words(meaning[: found.start()])):
        return None
    return "per_kg" if found[1] else "per_lb"


def is_count(meaning: str) -> bool:
    """Whether it is the number of animals behind a row."""
    found = set(words(meaning))
    numbered = "no" in found and bool(found & _ANIMALS - {"fish", "sample"} or "of" in found)
    counted = bool(found & COUNTS - {"num"}) or numbered or found == {"sample", "size"}
    is_a_tag = found in ({"fish", "number"}, {"sample", "number"})
    return counted and not is_a_tag and found <= COUNTS | _ANIMALS | {"no", "size"}


def size_kind(meaning: str) -> SizeKind | None:
    scores = {kind: _best(meaning, _SIZE[kind]) for kind in _SIZE}
    best = max(scores, key=lambda kind: scores[kind])
    return best if scores[best] else None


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
    if set(found) & {*_DAY_COUNTS.split(), "doy"} or {"day", "of", "year"} <= set(found):
        return "day"
    units = {UNITS.get(word) for word in found if len(word) > 1 or len(found) > 1} & set(PER_YEAR)
    return units.pop() if len(units) == 1 else None


def _names_a(meaning: str, scores: Mapping[str, int]) -> int:
    """'Pond' and 'pond_id' name ponds; 'Pond area' and 'Weight of fish' do not."""
    if quantity(meaning) not in (None, "feed") or says(meaning, SIZE_WORDS - {"l", "w"}):
        return 0
    found = [word for word in words(meaning) if word not in NAMING or word in scores]
    return _best(" ".join(found), scores) if found and found[-1] in scores else 0


def treatment_score(meaning: str) -> int:
    return 0 if "age" in words(meaning) else _names_a(meaning, _TREATMENT)


def enclosure_score(meaning: str) -> int:
    return 0 if COUNTS & set(words(meaning)[:1]) else _names_a(meaning, _ENCLOSURE)


def tag_score(meaning: str) -> int:
    if enclosure_score(meaning) or treatment_score(meaning) or is_count(meaning):
        return 0
    return _names_a(meaning, _TAG)


def is_label(meaning: str) -> bool:
    return bool(enclosure_score(meaning) or treatment_score(meaning) or tag_score(meaning))
