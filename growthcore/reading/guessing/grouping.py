"""The columns that may hold labels, and what the guesses of ponds, treatments and tags share."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.building.vocabulary import REMARKS
from growthcore.reading.guessing.candidate import GrowthCandidate, may_hold_names
from growthcore.reading.guessing.label_evidence import Split
from growthcore.reading.guessing.patterns import Codes, combined_codes, is_same_split
from growthcore.reading.guessing.profile import Field
from growthcore.reading.guessing.weights import POINT_DECIMALS, Weights, weigh
from growthcore.reading.words import word_set

MOST_LABELS = 16
"""No more columns than this are weighed as labels, since each is crossed with the others."""
MOST_LEVELS_SET = 8
"""A trial sets a dose or a temperature at no more levels than this."""
MOST_COLUMNS_SEARCHED = 100
"""Beyond this column, only a header can make a label."""
BLOCKS = word_set("blocks")
# These quantities are results of a crop or facts about a pond, and no trial sets them.
_OUTCOMES = ("stocked", "area", "survival", "alive", "deaths", "yield")


class ScoredSplit(NamedTuple):
    """A way to sort the rows, and its points."""

    points: float
    split: Split


def label_fields(growth: GrowthCandidate, recipe: Recipe) -> list[Field]:
    """List the columns that may hold names or settings, in an order independent of the file's."""
    taken = {*growth.names, recipe.start, recipe.tally, recipe.units_in}
    fields = [
        field
        for field in growth.profile.fields.values()
        if field.name not in taken and not has_any_word(field.meaning, REMARKS)
    ]
    named = [field for field in fields if field.is_label and field.levels]
    unnamed = [
        field
        for field in fields[:MOST_COLUMNS_SEARCHED]
        if not field.is_label and (may_hold_names(field) or _is_a_setting(field))
    ]
    return [*by_name(named), *by_name(unnamed)][:MOST_LABELS]


def by_name(fields: Iterable[Field]) -> list[Field]:
    """Sort fields by their names."""
    return sorted(fields, key=lambda field: field.name)


def _is_a_setting(field: Field) -> bool:
    """Whether a column is a condition at a few levels, such as a temperature or a density."""
    is_set = field.kind == "number" and field.quantity and field.quantity not in _OUTCOMES
    return bool(is_set) and 1 < len(field.distinct) <= MOST_LEVELS_SET


def ranked_splits(splits: Iterable[Split], weights: Weights[Split]) -> list[ScoredSplit]:
    """Weigh splits and sort them, best first. Of equals, the simpler comes first."""

    def order(scored: ScoredSplit) -> tuple[float, int, int]:
        return -scored.points, len(scored.split.fields), len(scored.split.main.levels)

    return sorted(
        (ScoredSplit(round(weigh(split, weights), POINT_DECIMALS), split) for split in splits),
        key=order,
    )


def without_repeats(ranking: Iterable[ScoredSplit]) -> list[ScoredSplit]:
    """Drop each split that sorts the rows just as an earlier one does."""
    kept: list[ScoredSplit] = []
    for scored in ranking:
        if not any(is_same_split(scored.split.codes, other.split.codes) for other in kept):
            kept.append(scored)
    return kept


def codes_for(growth: GrowthCandidate, names: Sequence[str | None] | None) -> Codes | None:
    """Number the combinations of these columns' labels. With no columns, give None."""
    fields = [growth.profile.fields[name] for name in names or () if name]
    return combined_codes([field.codes for field in fields], len(growth.times)) if fields else None
