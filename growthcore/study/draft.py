"""An import in progress, whose choices can still be changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from growthcore.errors import DataError
from growthcore.study import layouts
from growthcore.study.building import build_study
from growthcore.study.files import Files, Source, holds_growth
from growthcore.study.joining import join_tables
from growthcore.study.recipe import Join, Recipe
from growthcore.study.roles import complete
from growthcore.study.study import Study
from growthcore.tables.grid import quoted
from growthcore.tables.table import AmbiguityError, Table

_OF_THE_ROWS: dict[str, Any] = {"excluded": (), "accepted": (), "rejected": ()}
_GUESSED_AGAIN: dict[str, dict[str, Any]] = {
    "time": {"time_unit": None, "since": None, "until": None},
    "size": dict.fromkeys(
        ("size_unit", "size_kind", "size_is", "spread", "other_size", "other_unit")
    )
    | _OF_THE_ROWS,
    "spread": {"spread_is": None},
    "other_size": {"other_unit": None},
}
_OUTLIVE_A_LAYOUT = ("sheet", "decimal", "date_order", "fill_down", "layout", "joins")


@dataclass(frozen=True, eq=False)
class Draft:
    """Files, what the user chose, and the study or the problem that follows from those."""

    files: Files
    chosen: Recipe
    recipe: Recipe
    """`chosen`, with its gaps guessed."""
    as_read: Table | None = None
    table: Table | None = None
    """`as_read`, with a row for each measurement and the other tables joined on."""
    study: Study | None = None
    problem: DataError | None = None

    @property
    def source(self) -> Source:
        return self.files.main

    @classmethod
    def open(cls, source: Source) -> Self:
        """Raises a DataError if no choice could make a study of the file."""
        if len(source.table(None, Recipe()).with_values()) < 2:
            raise DataError(
                "The table needs two columns of numbers or dates, one for the time and one for "
                "the size. Check that each has a header, and that dates include their year."
            )
        return cls.of(Files(source), Recipe())

    @classmethod
    def of(cls, files: Files, chosen: Recipe) -> Self:
        recipe, as_read, table, study, problem = chosen, None, None, None, None
        try:
            as_read = files.main.table(chosen.sheet, chosen)
            recipe = layouts.with_layout(as_read, replace(chosen, sheet=as_read.sheet))
            table = layouts.reshape(_with_sheet_note(as_read, files, chosen), recipe)
            table, joins = join_tables(files, table, recipe)
            recipe = replace(recipe, joins=joins)
            recipe = complete(table, recipe)
            study = build_study(files, table, recipe)
        except DataError as error:
            problem = error
        return cls(files, chosen, recipe, as_read, table, study, problem)

    def finished(self) -> Study:
        if self.study is None:
            raise self.problem or DataError("The import is not finished.")
        return self.study

    def choosing(self, **choices: Any) -> Self:
        """The draft with some of the recipe's fields set. What hung on them is guessed again."""
        chosen = self.chosen
        if set(choices) == {"excluded"} and self.study:
            return self._excluding(self.study, choices["excluded"])
        if "sheet" in choices:
            chosen = Recipe(joins=tuple(Join(j.file, j.sheet) for j in chosen.joins if j.file))
        elif {"layout", "stacked"} & set(choices):
            chosen = Recipe(**{name: getattr(chosen, name) for name in _OUTLIVE_A_LAYOUT})
        for field in choices:
            chosen = replace(chosen, **_GUESSED_AGAIN.get(field, {}))
        return self.of(self.files, replace(chosen, **choices))

    def _excluding(self, study: Study, rows: tuple[int, ...]) -> Self:
        chosen, recipe = (replace(each, excluded=rows) for each in (self.chosen, self.recipe))
        try:
            return replace(self, chosen=chosen, recipe=recipe, study=study.excluding(rows))
        except DataError:
            return self.of(self.files, chosen)

    def joining(self, source: Source | None, sheet: str | None = None) -> Self:
        """With another file, or another sheet of this one. A DataError if it does not belong."""
        files = self.files.adding(source) if source else self.files
        name = source.name if source else None
        joins = [j for j in self.chosen.joins if not source or j.file != name]
        joined = self.of(files, replace(self.chosen, joins=(*joins, Join(name, sheet))))
        is_new = joined.problem and str(joined.problem) != str(self.problem)
        if joined.problem and is_new and not isinstance(joined.problem, AmbiguityError):
            raise joined.problem
        return joined

    def without(self, position: int) -> Self:
        """Without one of the joined tables, and the choices that named its columns."""
        joins = self.chosen.joins[:position] + self.chosen.joins[position + 1 :]
        kept = tuple(s for s in self.files.others if any(j.file == s.name for j in joins))
        files, chosen = replace(self.files, others=kept), replace(self.chosen, joins=joins)
        draft = self.of(files, chosen)
        if draft.study is None:
            return self.of(files, Recipe(**{n: getattr(chosen, n) for n in _OUTLIVE_A_LAYOUT}))
        return draft


def _with_sheet_note(table: Table, files: Files, chosen: Recipe) -> Table:
    others = len(files.main.sheets) - 1
    if chosen.sheet or not table.sheet or not others or any(not j.file for j in chosen.joins):
        return table
    note = f"Only the sheet {quoted(table.sheet)} is used; the workbook has {others} more."
    return replace(table, notes=(*table.notes, note))


def open_files(sources: Sequence[Source], loaded: Draft | None) -> tuple[Draft | None, list[str]]:
    """Files that arrive together, and the reason for each that was refused.

    The one that holds growth is the measurements, and the others are joined to it. If none does,
    they are joined to what is already loaded, where they match it.
    """
    tables, refusals = {}, []
    for source in sources:
        try:
            tables[source] = source.table(None, Recipe())
        except DataError as error:
            refusals.append(f"{quoted(source.name)} was not opened. {error}")
    # Stocking tables are small, and go first, since the logs need their dates.
    waiting = sorted(tables, key=lambda source: len(source.content))
    growing = [source for source in tables if holds_growth(tables[source], Recipe())]
    if not growing and loaded is None:
        growing = [s for s in tables if len(tables) == 1 or Draft.of(Files(s), Recipe()).study]
    draft, main = loaded, next(iter(growing), None)
    for source in sorted(waiting, key=lambda source: source is not main):
        try:
            draft = _taken(source, draft, source is main, len(sources) == 1)
        except DataError as error:
            refusals.append(f"{quoted(source.name)} was not opened. {error}")
            if source is main:
                break
    return draft, refusals


def _taken(source: Source, draft: Draft | None, is_main: bool, alone: bool) -> Draft:
    if is_main or draft is None:
        return Draft.open(source)
    try:
        return draft.joining(source)
    except DataError:
        if not alone:
            raise
        return Draft.open(source)
