"""A column for each pond, treatment or animal."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from growthcore.reading.building.columns import (
    find_column,
    number_columns,
    size_kind_of,
    size_unit_of,
)
from growthcore.reading.building.headers import has_any_word, is_count, words
from growthcore.reading.building.recipe import Part
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.evidence import header_names_a_time, numbers_the_rows
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import (
    SIZE,
    by_label,
    in_parts,
    shared_and_own,
    unnamed_size,
    without_unit,
)
from growthcore.reading.guessing.patterns import correlation, lags, medians
from growthcore.reading.guessing.profile import Field, Profile
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english, word_set
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS

_MEASURES = vocabulary.MEASURES | vocabulary.MEANS
_NEVER = (vocabulary.NOT_A_BODY_SIZE | vocabulary.FIGURES) - {"feed", "per", "ratio", "ration"}
_NEVER |= vocabulary.NOT_QUITE_THE_ANIMAL
_CONTROLS = word_set("controls")
_SCALES = IN_GRAMS | IN_CENTIMETRES
_REPLICATE = re.compile(
    r"(.+?)(?:[ _./-]*(?:r|rep\w*?|tank|pond|cage)[ _.]?|[ _./-]+|(?<=\D)(?=\d)|(?<=\d)(?=\D))"
    r"(\d+|[a-z])",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{1,4}[/.-]\d{1,2}[/.-]\d{1,4}")
_MOST_FAMILIES = 3
_CLOSE = 1.6
"""The ratio within which sizes are alike, where no header says that they are."""


def proposals(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    table = profile.table
    recipe = layout.recipe
    if recipe.stacked:
        yield _proposal(layout, table, [find_column(table, name) for name in recipe.stacked])
        return
    time = _time(profile)
    has_ponds = any(field.enclosure_score for field in profile.fields.values())
    for family in _families(profile, time)[:_MOST_FAMILIES]:
        sizes = _alike(family, time) if time else []
        if time and all(_DATE.fullmatch(field.name) for field in (time, *sizes)):
            sizes = []  # One sampling is not the time of the others.
        sizes = sizes or (family if recipe.layout == "ponds" else [])
        if len(sizes) > 1:
            columns = [field.column for field in sizes]
            shared, own = shared_and_own([column.name for column in columns])
            is_named = shared or any(
                has_any_word(f.meaning, _CONTROLS) or f.is_label for f in sizes
            )
            is_tentative = not is_named and len(sizes) == 2 and len(sizes[0].name) > 1
            # Beside a column of ponds, two words before "weight" are likelier to be two weights.
            is_tentative |= has_ponds and all(label.isalpha() and len(label) > 2 for label in own)
            yield replace(_proposal(layout, table, columns), is_tentative=is_tentative)


def _time(profile: Profile) -> Field | None:
    """What the columns are compared along: the best-named time, or else the first column."""
    if profile.recipe.time:
        field = profile.find(profile.recipe.time)
        return field and field.as_time
    fields = list(profile.fields.values())
    times = [time for f in fields if (f.kind != "number" or f.time_score) and (time := f.as_time)]
    named = [time for time in times if header_names_a_time(time) and len(time.distinct) > 1]
    return max(named, key=header_names_a_time) if named else fields[0].as_time


def _families(profile: Profile, time: Field | None) -> list[list[Field]]:
    """Columns whose headers name the same measure, or none, the likeliest sizes first."""
    families: dict[tuple[frozenset[str], str | None], list[Field]] = {}
    for field in profile.numbers:
        if (time is None or field.name != time.name) and _could_be_a_size(field):
            # Ponds K, L and M.
            measure = _MEASURES & set(words(field.meaning) if len(field.name) > 1 else ())
            kind = size_kind_of(field.column) if measure else None
            families.setdefault((measure, kind), []).append(field)

    def merit(family: list[Field]) -> tuple[int, int]:
        return family[0].size_score * (family[0].size_score > vocabulary.UNIT_ONLY), len(family)

    return sorted((f for f in families.values() if len(f) > 1), key=merit, reverse=True)


def _could_be_a_size(field: Field) -> bool:
    meaning = field.meaning
    said = [word for word in words(meaning) if word.isalpha()]
    # 'North pond' heads sizes, where 'Pond' heads names.
    is_measured = len(set(words(meaning)) - vocabulary.NAMING) > 1
    return not (
        field.time_score > 7
        or (field.is_label and not is_measured)
        or (field.quantity and not re.fullmatch(r"feed ?(?:\w|\d+)", meaning))
        or is_count(meaning)
        or has_any_word(meaning, _NEVER)
        or (
            field.time_score > 4
            and any(len(word) > 1 for word in said)
            and not size_unit_of(field.column)
        )
        or re.fullmatch(r"(?:mean|average|avg|median|total|biomass)(?: \(\w+\))?", meaning)
        or (field.name.startswith("Column ") and numbers_the_rows(field))
    )


def _alike(family: list[Field], time: Field) -> list[Field]:
    """Those that rise with time, and are about as large as each other when side by side."""
    if {field.name for field in family} == {"L", "W"}:
        return []
    family = [field for field in family if len(field.known)]
    rising = [f for f in family if len(f.known) > 2 and correlation(time.rank, f.rank) > 0.4]
    is_one_kind = len(family) > 2 and len(set(map(_stem, family))) == 1
    rising = rising or (family if is_one_kind else [])
    if not rising:
        return []
    stem, members = Counter(map(_stem, rising)).most_common(1)[0]
    is_patterned = members > 1 and not re.fullmatch("[vx]|var|col|column", stem)
    is_named = rising[0].size_score > vocabulary.UNIT_ONLY
    limit = np.log(4 if is_named or is_patterned else 2 if len(rising) > 2 else _CLOSE**0.5)
    sizes = np.array([f.values * _SCALES.get(size_unit_of(f.column) or "", 1) for f in family])
    logs = np.log(np.where(sizes > 0, sizes, np.nan))
    rises = np.array([f in rising for f in family])
    apart = np.nan_to_num(medians(np.abs(logs - medians(logs[rises].T))))
    # A pond that failed is still a pond, if its header or its sizes are like the others'.
    failed = [is_patterned and _stem(field) == stem for field in family] | (
        apart < np.log(_CLOSE) / 2
    )
    is_kept = np.where(rises, apart <= limit, failed)
    kept = _without_their_mean([field for field, keep in zip(family, is_kept, strict=True) if keep])
    if len(kept) == 2 and _hold_the_same(*kept):
        return []
    own = shared_and_own([field.name for field in kept])[1] if kept else []
    # "Weight" and "Weight corrected" are not two ponds, as "Weight" twice over may be.
    is_qualified = "" in own and not all(re.match(r"$|\(column |\d+$", label) for label in own)
    return kept if len(set(own)) == len(own) and not is_qualified else []


def _hold_the_same(one: Field, other: Field) -> bool:
    """In two units, or one a sampling late."""
    if lags(one.values, other.values) or lags(other.values, one.values):
        return True
    both = (one.values > 0) & (other.values > 0)
    gaps = np.log(one.values[both] / other.values[both])
    return bool(len(gaps) > 2 and np.ptp(gaps) < 0.01 and abs(gaps[0]) > np.log(2))


def _stem(field: Field) -> str:
    return re.sub(r"[\d\W_]+|(?<![a-z])[a-z]$", "", without_unit(field.name).lower())


def _without_their_mean(fields: list[Field]) -> list[Field]:
    if len(fields) < 3:
        return fields
    sizes = np.ma.masked_invalid([field.values for field in fields])
    means = (sizes.sum(axis=0) - sizes) / np.maximum(sizes.count(axis=0) - 1, 1)
    scatter = sizes.std(axis=0)
    gaps = np.abs(sizes - means) / np.ma.masked_less(scatter, 1e-12)
    is_mean = (gaps.count(axis=1) > 2) & (gaps.mean(axis=1) < 0.08)
    stems = Counter(map(_stem, fields))
    odd = [f for f, mean in zip(fields, is_mean.filled(False), strict=True) if mean]
    return [f for f in fields if f not in odd or stems[_stem(f)] > 1 or len(f.name) == 1]


def _proposal(layout: LayoutCandidate, table: Table, columns: list[Column]) -> LayoutCandidate:
    layout = in_columns(layout, table, columns).with_choices(stacked=tuple(c.name for c in columns))
    parts = layout.recipe.parts or ()
    treatments = _treatments(columns, [next(iter(part.labels.values())) for part in parts])
    if treatments is None or any(vocabulary.treatment_score(english(n)) for n in parts[0].labels):
        return layout
    name = table.free_name("Treatment")
    return layout.with_choices(
        parts=tuple(
            replace(part, labels={**part.labels, name: treatment})
            for part, treatment in zip(parts, treatments, strict=True)
        )
    )


def _treatments(columns: list[Column], labels: list[str]) -> list[str] | None:
    """From what spans the columns, or from headers such as T1R1 and T1R2."""
    spans = [column.span or "" for column in columns]
    found = [_REPLICATE.fullmatch(label) for label in labels]
    fronts = [each[1] if each else "" for each in found]
    for names in (spans, fronts):
        counts = Counter(names)
        if all(names) and len(counts) > 1 and sum(n > 1 for n in counts.values()) > 1:
            return names
    is_named = any(has_any_word(english(label), _CONTROLS) for label in labels)
    return labels if is_named else None


def in_columns(layout: LayoutCandidate, table: Table, columns: list[Column]) -> LayoutCandidate:
    shared, labels = shared_and_own([column.name for column in columns])
    # T1 and T2 are names as they stand.
    if (
        len(set(labels)) < len(labels)
        or "" in labels
        or (len(shared) == 1 and shared not in "LWlw")
    ):
        shared = ""
        labels = [without_unit(column.name) for column in columns]
        labels = labels if len(set(labels)) == len(labels) else [c.name for c in columns]
    what = next((word for word in shared.split() if vocabulary.is_label(english(word))), None)
    name = " ".join(word for word in shared.split() if word != what)
    is_named = vocabulary.size_score(english(name)) > vocabulary.UNIT_ONLY
    families = {name if is_named else SIZE: dict(zip(labels, columns, strict=True))}
    # Other things may have a column for each pond, such as survival or an SD.
    chosen = {column.name for column in columns}
    others = {c: c.name for c in number_columns(table) if c.name not in chosen}
    for other, family in by_label(others, labels, what).items():
        if other and len(family) == len(labels) and other not in {*families, *table.columns}:
            families[other] = family

    has_ponds = any(vocabulary.enclosure_score(c.meaning) > 1 for c in table.columns.values())
    title = table.free_name(what or ("Column" if has_ponds else "Pond"))
    hints = {title: "fish"} if title == "Column" else {}
    hints |= {} if is_named else {SIZE: unnamed_size(table, columns[0])}
    parts = [
        Part({name: family[label].name for name, family in families.items()}, {title: label})
        for label in labels
    ]
    return in_parts(layout, table, "ponds", parts, hints)
