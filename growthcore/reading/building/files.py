"""The files of one import, each read only once."""

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Self

from growthcore.errors import DataError
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.tables.book import Book
from growthcore.reading.tables.edits import Edit
from growthcore.reading.tables.reading import file_content
from growthcore.reading.tables.table import Table
from growthcore.reading.words import version_1
from growthcore.text import quoted


@dataclass(frozen=True, eq=False)
class Source:
    """A file as it was given, whose content is never changed."""

    name: str
    content: bytes
    simulated: bool = False
    edits: tuple[Edit, ...] = ()

    @classmethod
    def at(cls, path_or_bytes: str | os.PathLike[str] | bytes) -> Self:
        name = Path(path_or_bytes).name if isinstance(path_or_bytes, str | os.PathLike) else "data"
        return cls(name, file_content(path_or_bytes))

    @property
    def file_name(self) -> str:
        """A name to save it under, on any system."""
        return re.sub(r'[<>:"\\|?*]', "_", self.name_on_disk)

    @property
    def name_on_disk(self) -> str:
        """Pasted cells and examples have none of their own."""
        name = re.sub(r"[/\x00-\x1f]", "_", self.name)
        return name if PurePath(name).suffix[1:].isalnum() or self.sheets else f"{name}.csv"

    @cached_property
    def book(self) -> Book:
        return Book(self.content, self.edits)

    @property
    def sheets(self) -> tuple[str, ...]:
        return self.book.sheets

    def table(self, recipe: Recipe) -> Table:
        """The cells that the recipe points to, typed."""
        options = (recipe.decimal, recipe.date_order)
        if recipe.headers:
            every = tuple(sheet for sheet in self.sheets if sheet not in recipe.but_sheets)
            sheets = every if recipe.every_sheet and every else (recipe.sheet,)
            table = self.book.gathered(sheets, recipe.headers, *options)
        else:
            with version_1.used(recipe.version_1_words):
                table = self.book.table(recipe.sheet, *options)
        return table if recipe.fill_down else table.unfilled()


@dataclass(frozen=True, eq=False)
class Files:
    main: Source
    others: tuple[Source, ...] = ()

    def adding(self, source: Source) -> Self:
        """A file of the same name is replaced."""
        return replace(self, others=(*(s for s in self.others if s.name != source.name), source))

    def with_edits(self, edits: tuple[Edit, ...]) -> Self:
        def mended(source: Source, name: str | None) -> Source:
            own = tuple(edit for edit in edits if edit.file == name)
            if own == source.edits:
                return source
            source = replace(source, edits=own)
            for sheet in {edit.sheet for edit in own}:
                source.book.grid(sheet)  # An edit that does not fit is refused here, by name.
            return source

        main, others = mended(self.main, None), tuple(mended(s, s.name) for s in self.others)
        is_same = (main, others) == (self.main, self.others)
        return self if is_same else replace(self, main=main, others=others)

    def edits_for(self, newer: Source, name: str | None) -> tuple[Edit, ...]:
        """Those that stand when `newer` replaces a file: it has left their rows as they were."""
        edits = [edit for source in (self.main, *self.others) for edit in source.edits]
        older = next((s for s in self.others if s.name == name), self.main)
        older = replace(older, edits=())

        def row_in(source: Source, edit: Edit) -> dict[object, str] | None:
            if edit.sheet not in (source.sheets or (None,)):
                return None
            row = source.book.grid(edit.sheet).cells.loc[edit.row : edit.row].to_dict("records")
            return {column: text for each in row for column, text in each.items() if text}

        kept = (e for e in edits if e.file != name or row_in(older, e) == row_in(newer, e))
        return tuple(sorted(kept, key=lambda edit: edit.step))

    def of(self, join: Join) -> Source:
        sources: dict[str | None, Source] = {None: self.main}
        sources |= {source.name: source for source in self.others}
        if join.file not in sources:
            raise DataError(f"The import also needs the file {quoted(join.file or '')}. Add it.")
        return sources[join.file]
