"""What headers say about their columns. A higher score is a likelier column for the role."""

import re
from collections.abc import Mapping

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
_ONE_OFF_EVENTS = _set(
    "stocking stocked start started birth born hatch hatched spawn spawned end "
    "finished harvest harvested mort death dissection created updated initial final"
)
_COUNTED_FROM = _set("since after post from")

_SIZE: dict[SizeKind, dict[str, int]] = {
    "weight": _scores(
        (10, "weight weights wt wgt mass bodyweight bw abw mbw ww wwt"), (8, "w"), (3, "biomass")
    ),
    "length": _scores(
        (10, "length lengths len tl sl fl cl"), (8, "l height sh"), (6, "width cw diameter")
    ),
}
_UNSPECIFIC_SIZE = _scores((7, "size"), (2, "y"))
UNIT_ONLY = 4
"""The score of a header with a unit of size and no known word: it could as well be feed."""
SPREADS = _set("sd se sem std stdev ci cv var variance error")
_NOT_A_BODY_SIZE = SPREADS | _set(
    "feed food intake gain increment change diff rate ratio per log ln liver gonad "
    "muscle otolith target predicted expected min max initial start stocking class unit depth"
)
MEANS = _set("mean average avg bar abw mbw")
COUNTS = _set("n count number num pcs pieces quantity qty")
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
_NAMING = _set("id no nr number num name code label type")

_START_AND_END = re.compile(
    r"([a-z ]+?) ?(?:(0|1|i|initial|start|release)|(2|f|final|end|recapture))"
    r"|(?:(initial|start|release)|(final|end|recapture)) ([a-z ]+)"
)


def words(header: str) -> list[str]:
    """'meanWeight_g' gives mean, weight and g."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header)
    return re.findall(r"[^\W\d_]+|\d+", spaced.lower())


def _best(header: str, scores: Mapping[str, int]) -> int:
    found = words(header)
    # A lone letter means something only at the front: "w_bar", but not "mg/L".
    return max((scores.get(w, 0) for i, w in enumerate(found) if len(w) > 1 or i == 0), default=0)


def time_score(header: str, is_date: bool) -> int:
    found = set(words(header))
    if found & _ONE_OFF_EVENTS and not found & _COUNTED_FROM:
        return 1 if is_date or _best(header, _TIME) else 0
    if is_date:
        return DATE_SCORE
    if {"day", "of", "year"} <= found:
        return _TIME["doy"]
    if size_kind(header) or "per" in found or "/" in header or found & {"degree", "feed"}:
        return 0
    return _best(header, _TIME)


def size_score(header: str) -> int:
    found = words(header)
    score = max(_best(header, scores) for scores in (*_SIZE.values(), _UNSPECIFIC_SIZE))
    if not score and size_unit(header):
        score = UNIT_ONLY
    per_animal = re.sub(r"(?:/|per )(?:fish|ind\w*|animal|shrimp|pc)", "", header.lower())
    if _NOT_A_BODY_SIZE & set(words(per_animal)) or re.search(r"\w/\w", per_animal):
        return min(score, 1)
    if "total" in found and size_kind(header) == "weight":
        return score - 3
    return score


def size_kind(header: str) -> SizeKind | None:
    scores = {kind: _best(header, _SIZE[kind]) for kind in _SIZE}
    best = max(scores, key=lambda kind: scores[kind])
    return best if scores[best] else None


def size_unit(header: str) -> str | None:
    """The unit that a header states, if it agrees with the kind of size that it names."""
    found = words(header)
    units = {
        unit
        for position, word in enumerate(found)
        if kind_of(unit := UNITS.get(word))
        # "Length in mm" is not in inches, and "100 g" is not grams.
        and (word not in ("in", "m") or 0 < position == len(found) - 1)
        and not (position and re.fullmatch("10+", found[position - 1]))
        and size_kind(header) in (None, kind_of(unit))
    }
    return units.pop() if len(units) == 1 else None


def time_unit(header: str) -> str | None:
    found = words(header)
    if set(found) & {*_DAY_COUNTS.split(), "doy"} or {"day", "of", "year"} <= set(found):
        return "day"
    units = {UNITS.get(word) for word in found if len(word) > 1 or len(found) > 1} & set(PER_YEAR)
    return units.pop() if len(units) == 1 else None


def _names_a(header: str, scores: Mapping[str, int]) -> int:
    """'Pond' and 'pond_id' name ponds; 'Pond area' does not."""
    found = [word for word in words(header) if word not in _NAMING or word in scores]
    return _best(" ".join(found), scores) if found and found[-1] in scores else 0


def treatment_score(header: str) -> int:
    return 0 if "age" in words(header) else _names_a(header, _TREATMENT)


def enclosure_score(header: str) -> int:
    return 0 if COUNTS & set(words(header)[:1]) else _names_a(header, _ENCLOSURE)


def tag_score(header: str) -> int:
    if enclosure_score(header) or treatment_score(header) or COUNTS & set(words(header)[:1]):
        return 0
    return _names_a(header, _TAG)


def start_and_end(headers: list[str]) -> tuple[str, str] | None:
    """A pair such as L1 and L2, or Initial weight and Final weight."""
    starts: dict[str, str] = {}
    for header in headers:
        plain = " ".join(word for word in words(header) if word not in UNITS)
        if found := _START_AND_END.fullmatch(plain):
            stem = found[1] or found[6]
            if found[2] or found[4]:
                starts[stem] = header
            elif stem in starts:
                return starts[stem], header
    return None
