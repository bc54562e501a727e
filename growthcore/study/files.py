"""The files of one import, each read only once."""

import os
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Self

from growthcore.errors import DataError
from growthcore.study import layouts
from growthcore.study.columns import names_a_size, time_score
from growthcore.study.recipe import Join, Recipe
from growthcore.tables.grid import quoted
from growthcore.tables.reading import file_content, parse_table, sheets_of, tables_in
from growthcore.tables.table import Table


@dataclass(frozen=True, eq=False)
class Source:
    """A file as it was given. It is never changed."""

    name: str
    content: bytes
    simulated: bool = False
    _tables: dict[tuple[str | None, ...], Table] = field(default_factory=dict, repr=False)

    @classmethod
    def at(cls, path_or_bytes: str | os.PathLike[str] | bytes) -> Self:
        name = Path(path_or_bytes).name if isinstance(path_or_bytes, str | os.PathLike) else "data"
        return cls(name, file_content(path_or_bytes))

    @property
    def file_name(self) -> str:
        """A name to save it under. Pasted cells and examples have none of their own."""
        name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", self.name)
        return name if PurePath(name).suffix[1:].isalnum() or self.sheets else f"{name}.csv"

    @cached_property
    def sheets(self) -> tuple[str, ...]:
        return sheets_of(self.content)

    def table(self, sheet: str | None, recipe: Recipe) -> Table:
        """The table on `sheet`, or else on the first that holds growth."""
        options = (recipe.decimal, recipe.date_order)
        if (sheet, *options) not in self._tables:
            table = parse_table(self.content, sheet, *options) if sheet else self._first(recipe)
            for stale in [key for key in self._tables if key[1:] != options]:
                del self._tables[stale]
            self._tables[sheet, *options] = self._tables[table.sheet, *options] = table
        table = self._tables[sheet, *options]
        return table if recipe.fill_down else table.unfilled()

    def _first(self, recipe: Recipe) -> Table:
        passed_over = []
        for table in tables_in(self.content, None, recipe.decimal, recipe.date_order):
            if len(self.sheets) < 2 or holds_growth(table, recipe):
                return table
            passed_over.append(table)
        return passed_over[0]


def holds_growth(table: Table, recipe: Recipe) -> bool:
    """Whether the table has a time and a size that its headers name, in any layout."""
    if layouts.with_layout(table, recipe).layout != "long":
        return True
    columns = table.with_values()
    return all(
        any(c.name.casefold() == name.casefold() if name else fits(c) for c in columns)
        for name, fits in ((recipe.time, lambda c: time_score(c) > 1), (recipe.size, names_a_size))
    )


@dataclass(frozen=True, eq=False)
class Files:
    main: Source
    others: tuple[Source, ...] = ()

    def adding(self, source: Source) -> Self:
        """A file of the same name is replaced."""
        return replace(self, others=(*(s for s in self.others if s.name != source.name), source))

    def joined(self, join: Join, recipe: Recipe) -> Table:
        sources: dict[str | None, Source] = {None: self.main}
        sources |= {source.name: source for source in self.others}
        if join.file not in sources:
            raise DataError(f"The import also needs the file {quoted(join.file or '')}. Add it.")
        return sources[join.file].table(join.sheet, replace(recipe, time=None, size=None))
