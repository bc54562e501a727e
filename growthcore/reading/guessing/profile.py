"""A sample of a table's rows as plain arrays, on which readings are weighed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.reading.building import headers, vocabulary
from growthcore.reading.building.assembling import as_size
from growthcore.reading.building.columns import in_unit, size_unit_of, time_unit_of
from growthcore.reading.building.name_parts import with_name_parts
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.building.reshaping import with_units
from growthcore.reading.building.text_times import as_time
from growthcore.reading.guessing.patterns import Codes, combined_codes, ranks
from growthcore.reading.tables.markers import MISSING, unit_in
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english, short_for, word_set
from growthcore.records.units import kind_of

SAMPLE_ROWS = 6_000
"""So many rows show a table's patterns, and can be weighed in many ways within a second."""
# A sample is made of runs of this many rows, which keep some of the table's order.
_RUN = 20
# A sample that follows names over time keeps up to this many names, and this many rows.
_MOST_NAMES_FOLLOWED = 300
_MOST_ROWS_FOLLOWED = 4 * SAMPLE_ROWS
# However many rows each has, it follows a few names, and one in every so many.
_FEWEST_NAMES_FOLLOWED = 3
_NAMES_PER_ONE_FOLLOWED = 10
# A column of units is recognised by this many of its different cells.
_UNITS_TRIED = 9
_DAY = np.timedelta64(1, "D")
_ONE_TIME = re.compile(r"(?:day|doc|week|month|year|age|t) ?\d+|\d+ ?[a-z]+")
# The place to part "DOCWeight".
_CAPITALS = re.compile(r"(?<=[A-Z]{2})(?=[A-Z][a-z]{3})")
_SAMPLINGS = word_set("samplings")
ABBREVIATED = 2
"""The score as a time of a header that may be a unit of time cut short, such as "sem"."""
NUMBERED = 4
"""The score as a time of a column that numbers the samplings. Any higher score is a true time."""

MOST_FIELDS = 50
"""In a wider table, only this many columns are compared with one another."""


def sample_of(table: Table, most: int = SAMPLE_ROWS) -> Table:
    """Take short runs of rows from all over a long table, since order says much about a column."""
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
        meaning = vocabulary.split_glued_words(
            column.known_meaning or english(_CAPITALS.sub(" ", column.name))
        )
        self.column = replace(column, known_meaning=meaning)
        self._recipe = recipe
        self.name = column.name
        self.kind = column.kind
        self.meaning = meaning

    @cached_property
    def values(self) -> Floats:
        """The numbers in one unit, or the dates in days. For text, all are NaN."""
        column = self.column
        if self.kind == "text":
            return np.full(len(column.cells), np.nan)
        if self.kind == "date":
            return np.asarray(column.values.to_numpy() - np.datetime64(0, "D")) / _DAY
        unit = None if column.cell_units is None else size_unit_of(column) or time_unit_of(column)
        return (in_unit(column, unit) if unit else column.values).to_numpy(dtype=float)

    @cached_property
    def known(self) -> Floats:
        """The values that are not missing."""
        return self.values[np.isfinite(self.values)]

    @cached_property
    def rank(self) -> Floats:
        """The rank of each row's value."""
        return ranks(self.values)

    @cached_property
    def distinct(self) -> Floats:
        """The different values, in rising order."""
        return np.unique(self.known)

    @property
    def has_many_repeats(self) -> bool:
        """Whether there are at least two rows for each different value."""
        return len(self.distinct) <= len(self.known) / 2

    @cached_property
    def is_whole(self) -> bool:
        """Whether the values are dates or whole numbers."""
        return self.kind == "date" or not (self.known % 1).any()

    @cached_property
    def _labels(self) -> tuple[Codes, list[str]]:
        """The cells taken as names: a code for each row, and the name behind each code."""
        codes, cells = self.column.cells.factorize()
        names = [cell.lower().replace(" ", "") for cell in cells]
        # Where case is all that differs, as with AA, Aa and aa, it is meant.
        if len(set(names)) == 1:
            names = list(cells)
        missing = pd.Series(cells).str.fullmatch(MISSING, case=False).to_numpy(dtype=bool)
        merged, levels = pd.factorize(pd.Series(names, dtype=object).mask(missing))
        return np.append(merged, -1)[codes], list(levels)

    @property
    def codes(self) -> Codes:
        """A number for each name, whatever its case and spaces, and −1 where there is none."""
        codes, _levels = self._labels
        return codes

    @property
    def levels(self) -> list[str]:
        """The different names, in the order of their codes."""
        _codes, levels = self._labels
        return levels

    @cached_property
    def as_time(self) -> "Field | None":
        """The field itself, or for text the times that it spells. None if it spells none."""
        if self.kind != "text":
            return self
        is_a_name = self.is_label or headers.has_any_word(self.meaning, vocabulary.REMARKS)
        if is_a_name and self._recipe.time != self.name:
            return None
        times = as_time(self.column, self._recipe)
        return Field(times, self._recipe) if times else None

    @cached_property
    def as_size(self) -> "Field | None":
        """The field itself, or for text the sizes that it spells. None if it spells none."""
        if self.kind == "number":
            return self
        sizes = as_size(self.column)
        return Field(sizes, self._recipe) if sizes else None

    @cached_property
    def is_at_one_time(self) -> bool:
        """Whether the header is like "Day 14", which heads what was measured on that day."""
        is_named = self.kind == "number" and vocabulary.as_a_time(self.column)
        return bool(is_named and _ONE_TIME.fullmatch(self.meaning))

    @cached_property
    def time_score(self) -> int:
        """How surely the header names the time, from 0 to 10."""
        score = vocabulary.as_a_time(self.column)
        if self.is_at_one_time:
            return min(score, vocabulary.RULED_OUT)
        if score or self.kind == "text" or self.size_score or not self.is_whole:
            return score
        telling = set(headers.words(self.meaning)) - vocabulary.NAMING - {"n"}
        if len(telling) == 1 and (telling | short_for(*telling)) & _SAMPLINGS:
            return NUMBERED
        return ABBREVIATED if self.short_for_unit else 0

    @cached_property
    def short_for_unit(self) -> str | None:
        """The unit of time that the header may be the start of."""
        units = short_for(self.name.strip(" .")) & {"day", "week", "month"}
        return min(units, default=None)

    @cached_property
    def size_score(self) -> int:
        """How surely the header names the size, from 0 to 10."""
        is_figure = headers.has_any_word(self.meaning, vocabulary.FIGURES)
        return min(
            vocabulary.as_a_size(self.column),
            vocabulary.RULED_OUT if is_figure else vocabulary.CERTAIN,
        )

    @cached_property
    def _label(self) -> str:
        """The words of the header that are scored as a pond, a treatment or a tag."""
        # Measurements name nothing, whatever their header.
        if self.kind == "number" and not self.is_whole and not self.has_many_repeats:
            return ""
        return vocabulary.label_among(self.meaning) or self.meaning

    @cached_property
    def enclosure_score(self) -> int:
        """How surely the header names ponds, tanks or crops."""
        return vocabulary.enclosure_score(self._label)

    @cached_property
    def treatment_score(self) -> int:
        """How surely the header names treatments."""
        return vocabulary.treatment_score(self._label)

    @cached_property
    def tag_score(self) -> int:
        """How surely the header names single animals."""
        return vocabulary.tag_score(self._label)

    @property
    def is_label(self) -> bool:
        """Whether the header names ponds, treatments or animals."""
        return bool(self.enclosure_score or self.treatment_score or self.tag_score)

    @cached_property
    def quantity(self) -> str | None:
        """What the header names beside the sizes, such as "oxygen" or "feed"."""
        return quantity(self.meaning)

    @cached_property
    def is_derived(self) -> bool:
        """Whether the header names a derived figure: a spread, a count, a gain, a ratio."""
        derived_words = vocabulary.NOT_A_BODY_SIZE | vocabulary.FIGURES | headers.COUNTS
        return self.size_score <= vocabulary.RULED_OUT and headers.has_any_word(
            self.meaning, derived_words
        )


@dataclass(frozen=True, eq=False)
class Profile:
    """The fields of `table`, which may be a sample of `whole`."""

    table: Table
    recipe: Recipe
    whole: Table | None = None

    @cached_property
    def fields(self) -> dict[str, Field]:
        """A field for each column, by its name."""
        table = with_name_parts(self.table, self.recipe.named_columns())
        return {name: Field(column, self.recipe) for name, column in table.columns.items()}

    @property
    def numbers(self) -> list[Field]:
        """The fields that hold numbers."""
        return [field for field in self.fields.values() if field.kind == "number"]

    def find(self, name: str) -> Field | None:
        """Find a field by its exact name, or else in any case."""
        if name in self.fields:
            return self.fields[name]
        folded = name.strip().casefold()
        return next(
            (field for field in self.fields.values() if field.name.casefold() == folded), None
        )

    def units_for(self, size: Field) -> str:
        """Name the column that holds nothing but units for this size, if there is one."""
        if self.recipe.units_in is not None:
            return self.recipe.units_in
        wanted = headers.size_kind(size.meaning)
        return next(
            (name for name, kind in self._unit_columns.items() if wanted in (None, kind)), NONE
        )

    @cached_property
    def _unit_columns(self) -> dict[str, str]:
        """The columns whose cells are all units of length, or all of weight, with that kind."""
        columns: dict[str, str] = {}
        for field in self.fields.values():
            if field.kind == "text" and not field.is_label:
                kinds = {kind_of(unit_in(level)) for level in field.levels[:_UNITS_TRIED]}
                if len(kinds) == 1 and (kind := kinds.pop()):
                    columns[field.name] = kind
        return columns

    def in_row_units(self, size: Field) -> Field:
        """Convert sizes to one unit, where another column gives each row's unit."""
        units = None if self.recipe.measures else self.fields.get(self.units_for(size))
        return Field(with_units(size.column, units.column), self.recipe) if units else size

    def following(self, field: Field) -> Self:
        """Sample every row of some of a field's names, so that those can be followed over time."""
        if self.whole is None or len(self.whole.index) == len(self.table.index):
            return self
        cells = self.whole.columns[field.name].cells
        names = field.column.cells.unique()
        names_in_a_sample = int(len(names) * SAMPLE_ROWS / len(cells))
        share_of_names = min(len(names) // _NAMES_PER_ONE_FOLLOWED, _MOST_NAMES_FOLLOWED)
        followed = names[: max(_FEWEST_NAMES_FOLLOWED, names_in_a_sample, share_of_names)]
        rows = np.flatnonzero(cells.isin(followed))[:_MOST_ROWS_FOLLOWED]
        return replace(self, table=self.whole.taken(rows), whole=None)

    def with_every_sampling(self, names: Sequence[str]) -> Self:
        """Add to a sample a row for each combination of these columns that the whole table has.

        A sample alone misses the first dates of most ponds, and the later dates of many.
        """
        whole = self.whole
        if whole is None or len(whole.index) == len(self.table.index):
            return self
        columns = [whole.columns[name] for name in names if name in whole.columns]
        codes = combined_codes(
            [column.cells.factorize()[0] for column in columns], len(whole.index)
        )
        is_taken = ~pd.Series(codes).duplicated().to_numpy() | whole.index.isin(self.table.index)
        return replace(self, table=whole.taken(np.flatnonzero(is_taken)))
