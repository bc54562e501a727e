"""A sample of a table's rows as plain arrays, on which readings are weighed."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.reading.building import headers
from growthcore.reading.building.assembling import as_size
from growthcore.reading.building.columns import in_unit, size_unit_of, time_unit_of
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.building.reshaping import with_units
from growthcore.reading.building.text_times import as_time
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.patterns import Codes, ranks
from growthcore.reading.tables.markers import MISSING, unit_in
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english, short_for, word_set
from growthcore.records.units import kind_of

SAMPLE_ROWS = 6_000
_RUN = 20
_ONE_TIME = re.compile(r"(?:day|doc|week|month|year|age|t) ?\d+|\d+ ?[a-z]+")
_CAPITALS = re.compile(r"(?<=[A-Z]{2})(?=[A-Z][a-z]{3})")
_SAMPLINGS = word_set("samplings")
ABBREVIATED, NUMBERED = 2, 4
"""Scores as a time: of a header that may be a time cut short, and of a sampling's number."""


def sampled(table: Table, most: int = SAMPLE_ROWS) -> Table:
    """Short runs of rows from all over the table, since order says much about a column."""
    rows = len(table.index)
    if rows <= most:
        return table
    runs = max(most // _RUN, 1)
    gap = rows / runs
    # Uneven steps, so that the runs do not all fall on the same day of each pond.
    starts = np.arange(runs) * gap + np.random.default_rng(0).uniform(0, max(gap - _RUN, 0), runs)
    positions = (starts.astype(int)[:, None] + np.arange(min(_RUN, most))).ravel()
    return table.taken(np.unique(positions[positions < rows]))


class Field:
    """One column, and what its header and its values suggest."""

    def __init__(self, column: Column, recipe: Recipe) -> None:
        meaning = vocabulary.unglued(
            column.known_meaning or english(_CAPITALS.sub(" ", column.name))
        )
        self.column = replace(column, known_meaning=meaning)
        self._recipe = recipe
        self.name = column.name
        self.kind = column.kind
        self.meaning = meaning

    @cached_property
    def values(self) -> Floats:
        """Numbers in one unit, or dates in days. Text has none."""
        column = self.column
        if self.kind == "text":
            return np.full(len(column.cells), np.nan)
        if self.kind == "date":
            return np.asarray(column.values.to_numpy() - np.datetime64(0, "D")) / _DAY
        unit = None if column.cell_units is None else size_unit_of(column) or time_unit_of(column)
        return (in_unit(column, unit) if unit else column.values).to_numpy(dtype=float)

    @cached_property
    def known(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @cached_property
    def rank(self) -> Floats:
        return ranks(self.values)

    @cached_property
    def distinct(self) -> Floats:
        return np.unique(self.known)

    @cached_property
    def is_whole(self) -> bool:
        return self.kind == "date" or not (self.known % 1).any()

    @cached_property
    def _labels(self) -> tuple[Codes, list[str]]:
        codes, cells = self.column.cells.factorize()
        names = [cell.lower().replace(" ", "") for cell in cells]
        if len(set(names)) == 1:
            names = list(cells)
        missing = pd.Series(cells).str.fullmatch(MISSING, case=False).to_numpy(dtype=bool)
        same, levels = pd.factorize(pd.Series(names, dtype=object).mask(missing))
        return np.append(same, -1)[codes], list(levels)

    @property
    def codes(self) -> Codes:
        """A number for each name, whatever its case and spaces, and −1 where there is none."""
        return self._labels[0]

    @property
    def levels(self) -> list[str]:
        return self._labels[1]

    @cached_property
    def as_time(self) -> "Field | None":
        """Itself, or the times that its text spells."""
        if self.kind != "text":
            return self
        is_a_name = self.is_label or headers.has_any_word(self.meaning, vocabulary.REMARKS)
        if is_a_name and self._recipe.time != self.name:
            return None
        times = as_time(self.column, self._recipe)
        return Field(times, self._recipe) if times else None

    @cached_property
    def as_size(self) -> "Field | None":
        if self.kind == "number":
            return self
        sizes = as_size(self.column)
        return Field(sizes, self._recipe) if sizes else None

    @cached_property
    def is_at_one_time(self) -> bool:
        """“Day 14” heads what was measured on that day, and not days."""
        is_named = self.kind == "number" and vocabulary.as_a_time(self.column)
        return bool(is_named and _ONE_TIME.fullmatch(self.meaning))

    @cached_property
    def time_score(self) -> int:
        score = vocabulary.as_a_time(self.column)
        if self.is_at_one_time:
            return min(score, 1)
        if score or self.kind == "text" or self.size_score or not self.is_whole:
            return score
        said = set(headers.words(self.meaning)) - vocabulary.NAMING - {"n"}
        if len(said) == 1 and (said | short_for(*said)) & _SAMPLINGS:
            return NUMBERED
        return ABBREVIATED if self.short_for_unit else 0

    @cached_property
    def short_for_unit(self) -> str | None:
        """The unit of time that the header may be the start of."""
        units = short_for(self.name.strip(" .")) & {"day", "week", "month"}
        return min(units, default=None)

    @cached_property
    def size_score(self) -> int:
        is_figure = headers.has_any_word(self.meaning, vocabulary.FIGURES)
        return min(vocabulary.as_a_size(self.column), 1 if is_figure else 10)

    @cached_property
    def _label(self) -> str:
        """Measurements name nothing, whatever their header."""
        if self.kind == "number" and not self.is_whole and len(self.distinct) > len(self.known) / 2:
            return ""
        return vocabulary.label_among(self.meaning) or self.meaning

    @cached_property
    def enclosure_score(self) -> int:
        return vocabulary.enclosure_score(self._label)

    @cached_property
    def treatment_score(self) -> int:
        return vocabulary.treatment_score(self._label)

    @cached_property
    def tag_score(self) -> int:
        return vocabulary.tag_score(self._label)

    @property
    def is_label(self) -> bool:
        return bool(self.enclosure_score or self.treatment_score or self.tag_score)

    @cached_property
    def quantity(self) -> str | None:
        return quantity(self.meaning)

    @cached_property
    def is_derived(self) -> bool:
        """By its header: a spread, a count, a gain, a ratio."""
        said = vocabulary.NOT_A_BODY_SIZE | vocabulary.FIGURES | headers.COUNTS
        return self.size_score <= 1 and headers.has_any_word(self.meaning, said)


_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True, eq=False)
class Profile:
    """The fields of `table`, which may be a sample of `whole`."""

    table: Table
    recipe: Recipe
    whole: Table | None = None

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {name: Field(column, self.recipe) for name, column in self.table.columns.items()}

    @property
    def numbers(self) -> list[Field]:
        return [field for field in self.fields.values() if field.kind == "number"]

    def find(self, name: str) -> Field | None:
        alike = (f for n, f in self.fields.items() if n.casefold() == name.strip().casefold())
        return self.fields.get(name) or next(alike, None)

    def units_for(self, size: Field) -> str:
        """The column that holds nothing but units of that kind of size, if there is one."""
        if self.recipe.units_in is not None:
            return self.recipe.units_in
        kind = headers.size_kind(size.meaning)
        return next((n for n, own in self._unit_columns.items() if kind in (None, own)), NONE)

    @cached_property
    def _unit_columns(self) -> dict[str, str]:
        texts = (f for f in self.fields.values() if f.kind == "text" and not f.is_label)
        kinds = {f.name: {kind_of(unit_in(level)) for level in f.levels[:9]} for f in texts}
        return {name: kind for name, own in kinds.items() if len(own) == 1 and (kind := own.pop())}

    def in_row_units(self, size: Field) -> Field:
        units = None if self.recipe.measures else self.fields.get(self.units_for(size))
        return Field(with_units(size.column, units.column), self.recipe) if units else size

    def following(self, field: Field) -> Self:
        """A sample with every row of some of the field's names, to follow those over time."""
        if self.whole is None or len(self.whole.index) == len(self.table.index):
            return self
        cells = self.whole.columns[field.name].cells
        names = field.column.cells.unique()
        some = max(3, int(len(names) * SAMPLE_ROWS / len(cells)), min(len(names) // 10, 300))
        rows = np.flatnonzero(cells.isin(names[:some]))[: 4 * SAMPLE_ROWS]
        return replace(self, table=self.whole.taken(rows), whole=None)
