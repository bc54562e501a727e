"""The files of one import, each read only once."""

import os
import re
from collections.abc import Mapping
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
from growthcore.text import quoted, say


@dataclass(frozen=True, eq=False)
class Source:
    """A file as it was given, whose content is never changed."""

    name: str
    content: bytes
    simulated: bool = False
    edits: tuple[Edit, ...] = ()

    @classmethod
    def at(cls, path_or_bytes: str | os.PathLike[str] | bytes) -> Self:
        """Read the file at a path, or take bytes as a file's content."""
        name = Path(path_or_bytes).name if isinstance(path_or_bytes, str | os.PathLike) else "data"
        return cls(name, file_content(path_or_bytes))

    @property
    def file_name(self) -> str:
        """A name to save the file under, which is allowed on any system."""
        return re.sub(r'[<>:"\\|?*]', "_", self.name_on_disk)

    @property
    def name_on_disk(self) -> str:
        """The name as a file's name. Pasted cells and examples have no suffix, and get ".csv"."""
        name = re.sub(r"[/\x00-\x1f]", "_", self.name)
        has_suffix = PurePath(name).suffix.removeprefix(".").isalnum()
        if has_suffix:
            return name
        if not self.sheets:
            return f"{name}.csv"
        return f"{name}.xlsx" if self.simulated else name

    @cached_property
    def book(self) -> Book:
        """The file's sheets and tables, with the edits laid over them."""
        return Book(self.content, self.edits)

    @property
    def sheets(self) -> tuple[str, ...]:
        """The names of the sheets. A text file has none."""
        return self.book.sheets

    def sheets_in_view(self, recipe: Recipe) -> tuple[str, ...]:
        """List the sheets that may be read without being named. Hidden ones must be asked for."""
        left_out = () if recipe.hidden_sheets else self.book.hidden_sheets
        return tuple(sheet for sheet in self.sheets if sheet not in left_out)

    def table(self, recipe: Recipe) -> Table:
        """Give the table that the recipe points to, with its columns typed."""
        options = (recipe.decimal, recipe.date_order)
        if recipe.headers:
            in_view = self.sheets_in_view(recipe)
            wanted = tuple(sheet for sheet in in_view if sheet not in recipe.but_sheets)
            sheets = wanted if recipe.every_sheet and wanted else (recipe.sheet,)
            table = self.book.gathered(sheets, recipe.headers, *options)
        else:
            with version_1.used(recipe.version_1_words):
                table = self.book.table(recipe.sheet, *options)
        return table if recipe.fill_down else table.unfilled()


@dataclass(frozen=True, eq=False)
class Files:
    """The file that holds the measurements, and the files that are joined to it."""

    main: Source
    others: tuple[Source, ...] = ()

    def adding(self, source: Source) -> Self:
        """Add a file to join. It replaces any of the same name."""
        kept = [other for other in self.others if other.name != source.name]
        return replace(self, others=(*kept, source))

    def with_edits(self, edits: tuple[Edit, ...]) -> Self:
        """Give each file its edits. A file whose edits are the same is not read again."""
        main = _with_its_edits(self.main, None, edits)
        others = tuple(_with_its_edits(source, source.name, edits) for source in self.others)
        if main is self.main and others == self.others:
            return self
        return replace(self, main=main, others=others)

    def edits_for(
        self, newer: Source, name: str | None, sheets: Mapping[str | None, str | None] | None = None
    ) -> tuple[Edit, ...]:
        """Give the edits that still stand when `newer` replaces the joined file `name`.

        With no name it replaces the main file. An edit stands if its row has not changed. `sheets`
        has the new name of any sheet that was renamed.
        """
        joined: dict[str | None, Source] = {source.name: source for source in self.others}
        older = replace(joined.get(name, self.main), edits=())
        kept = []
        for edit in (edit for source in (self.main, *self.others) for edit in source.edits):
            if edit.file != name:
                kept.append(edit)
                continue
            sheet = (sheets or {}).get(edit.sheet, edit.sheet)
            moved = replace(edit, file=name and newer.name, sheet=sheet)
            if _row_of(edit, older) == _row_of(moved, newer):
                kept.append(moved)
        return tuple(sorted(kept, key=lambda edit: edit.step))

    def source_for(self, join: Join) -> Source:
        """Give the file that holds a joined table. Raise a DataError if it is not here."""
        if join.file is None:
            return self.main
        for source in self.others:
            if source.name == join.file:
                return source
        raise DataError(
            say("The import also needs the file {file}. Add it.", file=quoted(join.file))
        )


def _with_its_edits(source: Source, name: str | None, edits: tuple[Edit, ...]) -> Source:
    """Give a file those of the edits that carry `name`, which is None for the main file."""
    its_edits = tuple(edit for edit in edits if edit.file == name)
    if its_edits == source.edits:
        return source
    source = replace(source, edits=its_edits)
    for sheet in {edit.sheet for edit in its_edits}:
        source.book.grid(sheet)  # An edit that does not fit is refused here, by name.
    return source


def _row_of(edit: Edit, source: Source) -> dict[object, str] | None:
    """Give the filled cells of the row that an edit is on, or None if its sheet is gone."""
    if edit.sheet not in (source.sheets or (None,)):
        return None
    cells = source.book.grid(edit.sheet).cells
    if edit.row not in cells.index:
        return {}
    return {column: str(text) for column, text in cells.loc[edit.row].items() if text}
