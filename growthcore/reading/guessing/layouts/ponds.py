"""A column for each pond, treatment or animal."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

import numpy as np

from growthcore.arrays import Floats
from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import (
    find_column,
    number_columns,
    size_kind_of,
    size_unit_of,
    to_grams_or_centimetres,
)
from growthcore.reading.building.headers import has_any_word, is_count, words
from growthcore.reading.building.name_parts import TREATMENT_AND_REPLICATE
from growthcore.reading.building.recipe import Part
from growthcore.reading.guessing.evidence import header_names_a_time, numbers_the_rows
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import (
    SIZE,
    by_label,
    in_parts,
    label_word_in,
    split_headers,
    unnamed_size,
    without_unit,
)
from growthcore.reading.guessing.patterns import correlation, lags, medians
from growthcore.reading.guessing.profile import NUMBERED, Field, Profile
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english, word_set

_MEASURES = vocabulary.MEASURES | vocabulary.MEANS
_NEVER = (vocabulary.NOT_A_BODY_SIZE | vocabulary.FIGURES) - {"feed", "per", "ratio", "ration"}
_NEVER |= vocabulary.NOT_QUITE_THE_ANIMAL
_CONTROLS = word_set("controls")
_DATE = re.compile(r"\d{1,4}[/.-]\d{1,2}[/.-]\d{1,4}")
# Each family of columns is a layout to weigh, so only the likeliest few are tried.
_MOST_FAMILIES = 3
# A pond's sizes have at least this rank correlation with time.
_RISING = 0.4
# A pond's sizes are within this ratio of the usual pond's, with headers that link them or without.
_LINKED_RATIO = 4
_UNLINKED_RATIO = 2
# One size in two units keeps its ratio to within this share.
_CONSTANT_RATIO = 0.01
# A column is the others' mean if it misses that by less than this share of their scatter.
_AS_CLOSE_AS_A_MEAN = 0.08
_CLOSE = 1.6
"""The ratio within which sizes are alike, where no header says that they are."""

# A mean takes two ponds, and a column of its own.
_FEWEST_WITH_A_MEAN = 3
# Words that are run together name one measure if they share so many letters, and add so few.
_SHORTEST_SHARED_START = 4
_LONGEST_END = 2
# Any smaller scatter is the noise of floats: the row's sizes are all equal.
_NO_SCATTER = 1e-12


def proposals(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    """Propose the columns that the user chose, or else each family of columns that grow alike."""
    table = profile.table
    recipe = layout.recipe
    if recipe.stacked:
        yield _proposal(layout, table, [find_column(table, name) for name in recipe.stacked])
        return
    time = _likely_time(profile)
    for family in _families(profile, time)[:_MOST_FAMILIES]:
        sizes = _pond_columns(family, time) if time else []
        if time and all(_DATE.fullmatch(field.name) for field in (time, *sizes)):
            sizes = []  # One sampling is not the time of the others.
        if not sizes and recipe.layout == "ponds":
            sizes = family
        if len(sizes) > 1:
            proposal = _proposal(layout, table, [field.column for field in sizes])
            yield replace(proposal, is_tentative=_is_tentative(sizes, profile))


def _is_tentative(sizes: list[Field], profile: Profile) -> bool:
    """Whether the headers give no reason to take these columns for ponds."""
    shared, labels = split_headers([field.name for field in sizes])
    has_ponds = any(field.enclosure_score for field in profile.fields.values())
    # Beside a column of ponds, two words before "weight" are likelier to be two weights.
    if has_ponds and all(label.isalpha() and len(label) > 2 for label in labels):
        return True
    are_named = shared or any(
        has_any_word(field.meaning, _CONTROLS) or field.is_label for field in sizes
    )
    return not are_named and len(sizes) == 2 and len(sizes[0].name) > 1


def _likely_time(profile: Profile) -> Field | None:
    """Find what the columns are compared along: the best-named time, or else the first column."""
    if profile.recipe.time:
        field = profile.find(profile.recipe.time)
        return field and field.as_time
    fields = list(profile.fields.values())
    times = [
        time
        for field in fields
        if (field.kind != "number" or field.time_score) and (time := field.as_time)
    ]
    named = [time for time in times if header_names_a_time(time) and len(time.distinct) > 1]
    return max(named, key=header_names_a_time) if named else fields[0].as_time


def _families(profile: Profile, time: Field | None) -> list[list[Field]]:
    """Sort columns by the measure that their headers name, if any.

    The likeliest sizes come first.
    """
    families: dict[tuple[frozenset[str], str | None], list[Field]] = {}
    for field in profile.numbers:
        if (time is None or field.name != time.name) and _could_be_a_size(field):
            # A single letter names no measure: there are ponds K, L and M.
            measure = _MEASURES & set(words(field.meaning) if len(field.name) > 1 else ())
            kind = size_kind_of(field.column) if measure else None
            families.setdefault((measure, kind), []).append(field)

    def merit(family: list[Field]) -> tuple[int, int]:
        score = family[0].size_score
        return (score if score > vocabulary.UNIT_ONLY else 0), len(family)

    return sorted(
        (family for family in families.values() if len(family) > 1), key=merit, reverse=True
    )


def _could_be_a_size(field: Field) -> bool:
    """Whether nothing in a column's header rules it out as one pond's sizes."""
    meaning = field.meaning
    if field.time_score >= vocabulary.CLEAR or is_count(meaning) or has_any_word(meaning, _NEVER):
        return False
    # "North pond" heads sizes, where "Pond" heads names.
    if field.is_label and len(set(words(meaning)) - vocabulary.NAMING) <= 1:
        return False
    # "Feed A" and "Feed 2" are treatments, and not amounts of feed.
    if field.quantity and not re.fullmatch(r"feed ?(?:\w|\d+)", meaning):
        return False
    # "Week" is a time, but "T1" is a tank.
    has_a_word = any(word.isalpha() and len(word) > 1 for word in words(meaning))
    if field.time_score > NUMBERED and has_a_word and not size_unit_of(field.column):
        return False
    if re.fullmatch(r"(?:mean|average|avg|median|total|biomass)(?: \(\w+\))?", meaning):
        return False
    # Values that go 1, 2, 3 number the rows, unless the header is one of a series: "Pond 1".
    is_one_of_a_series = field.name[-1:].isdigit() and not field.name.startswith("Column ")
    return is_one_of_a_series or not numbers_the_rows(field)


def _pond_columns(family: list[Field], time: Field) -> list[Field]:
    """Keep the columns that are ponds of one farm: they grow alike, and each has its own label."""
    if {field.name for field in family} == {"L", "W"}:
        return []
    filled = [field for field in family if len(field.known)]
    kept = _without_their_mean(_growing_together(filled, time))
    if not kept or (len(kept) == 2 and _hold_the_same(*kept)):
        return []
    labels = split_headers([field.name for field in kept]).labels
    # "Weight" and "Weight corrected" are not two ponds, as "Weight" twice over may be.
    is_qualified = "" in labels and not all(
        re.match(r"$|\(column |\d+$", label) for label in labels
    )
    return kept if len(set(labels)) == len(labels) and not is_qualified else []


def _growing_together(family: list[Field], time: Field) -> list[Field]:
    """Keep the columns that rise with time, and are about as large as each other side by side."""
    rising = [
        field
        for field in family
        if len(field.known) > 2 and correlation(time.rank, field.rank) > _RISING
    ]
    if not rising and len(family) > 2 and len(set(map(_stem, family))) == 1:
        rising = family
    if not rising:
        return []
    stem, members = Counter(map(_stem, rising)).most_common(1)[0]
    # V1 and V2 are what a program calls any two columns.
    share_a_stem = members > 1 and not re.fullmatch("[vx]|var|col|column", stem)
    if share_a_stem or _begin_alike(rising) or rising[0].size_score > vocabulary.UNIT_ONLY:
        limit = np.log(_LINKED_RATIO)
    elif len(rising) > 2:
        limit = np.log(_UNLINKED_RATIO)
    else:
        limit = np.log(_CLOSE) / 2  # Each of two is half their distance from the middle.

    kept = []
    for field, distance in zip(family, _distances(family, rising), strict=True):
        if field in rising:
            belongs = distance <= limit
        else:
            # A pond that failed is still a pond, if its header or its sizes are like the others'.
            belongs = (share_a_stem and _stem(field) == stem) or distance < np.log(_CLOSE) / 2
        if belongs:
            kept.append(field)
    return kept


def _begin_alike(fields: list[Field]) -> bool:
    """Whether headers that are one word each differ only in their last letters."""
    names = [field.name for field in fields]
    letters = zip(*names, strict=False)
    shared = len(list(takewhile(lambda at_a_place: len(set(at_a_place)) == 1, letters)))
    has_short_ends = all(name.isalpha() and len(name) - shared <= _LONGEST_END for name in names)
    return len(names) > 1 and shared >= _SHORTEST_SHARED_START and has_short_ends


def _distances(family: list[Field], rising: list[Field]) -> Floats:
    """Give how far each column usually is from the median of the rising ones, in logarithms."""
    sizes = np.array([field.values * to_grams_or_centimetres(field.column) for field in family])
    logs = np.log(np.where(sizes > 0, sizes, np.nan))
    usual = medians(logs[[field in rising for field in family]].T)
    return np.nan_to_num(medians(np.abs(logs - usual)))


def _hold_the_same(one: Field, other: Field) -> bool:
    """Whether two columns hold the same sizes, in two units or with one a sampling late."""
    if lags(one.values, other.values) or lags(other.values, one.values):
        return True
    both = (one.values > 0) & (other.values > 0)
    gaps = np.log(one.values[both] / other.values[both])
    return bool(len(gaps) > 2 and np.ptp(gaps) < _CONSTANT_RATIO and abs(gaps[0]) > np.log(2))


def _stem(field: Field) -> str:
    """Drop a header's numbers and its last lone letter: "Tank 3" and "Tank B" give "tank"."""
    return re.sub(r"[\d\W_]+|(?<![a-z])[a-z]$", "", without_unit(field.name).lower())


def _without_their_mean(fields: list[Field]) -> list[Field]:
    """Drop a column that is only the mean of the others."""
    if len(fields) < _FEWEST_WITH_A_MEAN:
        return fields
    sizes = np.ma.masked_invalid([field.values for field in fields])
    means = (sizes.sum(axis=0) - sizes) / np.maximum(sizes.count(axis=0) - 1, 1)
    scatter = sizes.std(axis=0)
    gaps = np.abs(sizes - means) / np.ma.masked_less(scatter, _NO_SCATTER)
    is_mean = (gaps.count(axis=1) > 2) & (gaps.mean(axis=1) < _AS_CLOSE_AS_A_MEAN)
    stems = Counter(map(_stem, fields))
    likely_means = [
        field for field, mean in zip(fields, is_mean.filled(False), strict=True) if mean
    ]
    # A pond may lie in the middle by chance, so one that is named like the others stays.
    return [
        field
        for field in fields
        if field not in likely_means or stems[_stem(field)] > 1 or len(field.name) == 1
    ]


def _proposal(layout: LayoutCandidate, table: Table, columns: list[Column]) -> LayoutCandidate:
    """Make a layout for these columns, with a treatment for each where the headers show one."""
    layout = in_columns(layout, table, columns).with_choices(
        stacked=tuple(column.name for column in columns)
    )
    parts = layout.recipe.parts or ()
    treatments = _treatments(columns, [next(iter(part.labels.values())) for part in parts])
    if treatments is None or any(
        vocabulary.treatment_score(english(name)) for name in parts[0].labels
    ):
        return layout
    name = table.free_name("Treatment")
    return layout.with_choices(
        parts=tuple(
            replace(part, labels={**part.labels, name: treatment})
            for part, treatment in zip(parts, treatments, strict=True)
        )
    )


def _treatments(columns: list[Column], labels: list[str]) -> list[str] | None:
    """Find each column's treatment in what spans the columns, or in headers such as T1R2."""
    spans = [column.span or "" for column in columns]
    matches = [TREATMENT_AND_REPLICATE.fullmatch(label) for label in labels]
    fronts = [match[1] if match else "" for match in matches]
    for names in (spans, fronts):
        counts = Counter(names)
        replicated = [name for name, count in counts.items() if count > 1]
        if all(names) and len(replicated) > 1:
            return names
    is_named = any(has_any_word(english(label), _CONTROLS) for label in labels)
    return labels if is_named else None


def in_columns(layout: LayoutCandidate, table: Table, columns: list[Column]) -> LayoutCandidate:
    """Make a layout with a part for each of these columns."""
    shared, labels = split_headers([column.name for column in columns])
    # T1 and T2 are names as they stand.
    if (
        len(set(labels)) < len(labels)
        or "" in labels
        or (len(shared) == 1 and shared not in "LWlw")
    ):
        shared = ""
        labels = [without_unit(column.name) for column in columns]
        labels = labels if len(set(labels)) == len(labels) else [column.name for column in columns]
    label_word = label_word_in(shared)
    name = " ".join(word for word in shared.split() if word != label_word)
    is_named = vocabulary.size_score(english(name)) > vocabulary.UNIT_ONLY
    families = {name if is_named else SIZE: dict(zip(labels, columns, strict=True))}
    # Other things may have a column for each pond, such as survival or an SD.
    chosen = {column.name for column in columns}
    others = {column: column.name for column in number_columns(table) if column.name not in chosen}
    for other, family in by_label(others, labels, label_word).items():
        if other and len(family) == len(labels) and other not in {*families, *table.columns}:
            families[other] = family

    has_ponds = any(
        vocabulary.enclosure_score(column.meaning) > vocabulary.REPLICATE
        for column in table.columns.values()
    )
    label_name = table.free_name(label_word or ("Column" if has_ponds else "Pond"))
    # If the rows name the ponds, the columns are the animals of each sample.
    hints = {label_name: "fish"} if label_name == "Column" else {}
    if not is_named:
        hints[SIZE] = unnamed_size(table, columns[0])
    parts = [
        Part({name: family[label].name for name, family in families.items()}, {label_name: label})
        for label in labels
    ]
    return in_parts(layout, table, "ponds", parts, hints)
