"""An import in progress, whose choices can still be changed."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from growthcore.errors import DataError
from growthcore.reading.building.assembling import assembled, in_their_roles
from growthcore.reading.building.columns import find_column
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.from_recipe import build_records
from growthcore.reading.building.recipe import NONE, ROLES, Join, Recipe
from growthcore.reading.describing import source_of
from growthcore.reading.guessing import evidence, sheets, vocabulary
from growthcore.reading.guessing.first_version import is_first_version, migrated
from growthcore.reading.guessing.profile import Profile, sampled
from growthcore.reading.guessing.reading import Reading, readings_in
from growthcore.reading.guessing.search import Search, search
from growthcore.reading.guessing.shape import LayoutCandidate
from growthcore.reading.tables.blocks import SHEET
from growthcore.reading.tables.parsing import require_calculated
from growthcore.reading.tables.table import AmbiguityError, Table
from growthcore.records.records import Records
from growthcore.text import listed, quoted, some

UNDECIDED: dict[str, Any] = {"excluded": (), "accepted": (), "rejected": ()}
_GUESSED_AGAIN: dict[str, dict[str, Any]] = {
    "time": dict.fromkeys(("time_unit", "since", "until", "calendar", "dragged")),
    "size": dict.fromkeys(
        ("size_unit", "size_kind", "size_is", "spread", "other_size", "other_unit", "carried")
    )
    | UNDECIDED,
    "spread": {"spread_is": None},
    "other_size": {"other_unit": None},
    "treatment": {"factors": None},
}
_OF_THE_CELLS = (
    "sheet",
    "headers",
    "every_sheet",
    "but_sheets",
    "decimal",
    "date_order",
    "fill_down",
)
_OF_THE_TABLE = (*_OF_THE_CELLS[:4], "layout")
_NOT_WEIGHED = {"only", "since", "until", "accepted", "rejected", "excluded", "individuals"}
_KEPT = {*_NOT_WEIGHED, "edits"}


@dataclass(frozen=True, eq=False)
class ImportState:
    """Files, what the user chose, and the study or the problem that follows from those."""

    files: Files
    chosen: Recipe
    recipe: Recipe
    """The first reading that fits `chosen`, with its doubts."""
    as_read: Table | None = None
    table: Table | None = None
    """`as_read`, with a row for each measurement and the other tables joined on."""
    records: Records | None = None
    problem: DataError | None = None
    found: Search | None = None

    @property
    def source(self) -> Source:
        return self.files.main

    @cached_property
    def readings(self) -> list[Reading]:
        return readings_in(self.found) if self.found and self.found.options else []

    @classmethod
    def open(cls, source: Source) -> Self:
        """Raises a DataError if no choice could make a study of the file."""
        draft = cls.of(Files(source), Recipe())
        if draft.as_read is None:
            draft.finished()
        elif not (draft.found and draft.found.options) and len(draft.as_read.with_values()) < 2:
            require_calculated(draft.as_read.cells())
            raise DataError(
                "The table needs two columns of numbers or dates, one for the time and one for "
                "the size. Check that each has a header."
            )
        return draft

    @classmethod
    def of(cls, files: Files, chosen: Recipe, found: Search | None = None) -> Self:
        files = files.with_edits(chosen.edits)
        recipe, as_read, table, records, problem = chosen, None, None, None, None
        try:
            # A later choice must not make the rest of an old import open to guessing.
            chosen = migrated(files, chosen) if is_first_version(chosen) else chosen
            found = found or search(files, chosen)
            shape = found.options[0].growth.shape if found.options else found.fallback
            recipe, as_read = _recipe(found, chosen), shape.as_read
            table = assembled(files, _with_sheet_note(as_read, files, recipe, chosen), recipe)
            if not found.options:
                _require_roles(as_read, table, recipe)
            table = in_their_roles(table, recipe)
            records = build_records(files, table, recipe)
        except DataError as error:
            problem = error
        if found is None:
            recipe, as_read, table = _by_hand(files, chosen)
        return cls(files, chosen, recipe, as_read, table, records, problem, found)

    def finished(self) -> Records:
        if self.records is None:
            raise self.problem or DataError("The import is not finished.")
        return self.records

    def choosing(self, **choices: Any) -> Self:
        """The draft with some of the recipe's fields set. What hung on them is guessed again."""
        chosen = self.chosen
        if set(choices) == {"excluded"} and self.records:
            return self._excluding(self.records, choices["excluded"])
        if set(choices) <= _NOT_WEIGHED:
            return self.of(self.files, replace(chosen, **choices), self.found)
        if {"sheet", "every_sheet"} & set(choices):
            joins = tuple(Join(j.file, j.sheet) for j in chosen.joins if j.file)
            chosen = Recipe(joins=joins, edits=chosen.edits)
        elif {"layout", "stacked"} & set(choices):
            chosen = replace(self.of_the_cells(), layout=self.recipe.layout)
        elif "duration" in choices or set(choices) & set(ROLES):
            # The roles are being changed in this table, so it must not give way to another.
            chosen = replace(chosen, **{name: getattr(self.recipe, name) for name in _OF_THE_TABLE})
        for field in choices:
            chosen = replace(chosen, **_GUESSED_AGAIN.get(field, {}))
        return self.of(self.files, replace(chosen, **choices))

    def assigning(self, column: str, role: str | None) -> dict[str, Any]:
        """The choices that give a column this role alone, or none."""
        choices: dict[str, Any] = {}
        for old, names in self.recipe.roles().items():
            if column in names and old != role:
                rest = tuple(name for name in names if name != column)
                none = None if old in ("time", "size") or role == "size" else NONE
                choices[old] = none if isinstance(getattr(self.recipe, old), str) else rest
        if role in ("pond", "tag"):
            return choices | {role: (column,)}
        if role in ("factors", "covariates"):
            return choices | {role: (*(getattr(self.recipe, role) or ()), column)}
        return choices | ({role: column} if role else {})

    def of_the_cells(self) -> Recipe:
        joins = tuple(Join(join.file, join.sheet) for join in self.chosen.joins)
        cells = {name: getattr(self.recipe, name) for name in _OF_THE_CELLS}
        return Recipe(joins=joins, edits=self.chosen.edits, **cells)

    def confirming(self, reading: Reading | None = None) -> Self:
        """With one of the readings settled, or else the present one."""
        recipe = self.recipe
        if reading is not None:
            kept = {name: getattr(self.chosen, name) for name in _KEPT}
            recipe = replace(reading.recipe, **kept)
        return self.of(self.files, replace(recipe, doubts=()))

    def _excluding(self, records: Records, rows: tuple[int, ...]) -> Self:
        chosen, recipe = (replace(each, excluded=rows) for each in (self.chosen, self.recipe))
        try:
            return replace(self, chosen=chosen, recipe=recipe, records=records.excluding(rows))
        except DataError:
            return self.of(self.files, chosen)

    def joining(self, source: Source | None, sheet: str | None = None) -> Self:
        """With another file, or another sheet of this one. A DataError if it does not belong."""
        files = self.files.adding(source) if source else self.files
        name = source.name if source else None
        joins = [j for j in self.chosen.joins if not source or j.file != name]
        edits = self.files.edits_for(source, name) if source else self.chosen.edits
        joined = self.of(
            files, replace(self.chosen, joins=(*joins, Join(name, sheet)), edits=edits)
        )
        is_new = joined.problem and str(joined.problem) != str(self.problem)
        if joined.problem and is_new and not isinstance(joined.problem, AmbiguityError):
            raise joined.problem
        return joined

    def without(self, position: int) -> Self:
        """Without one of the joined tables, and the choices that named its columns."""
        joins = self.chosen.joins[:position] + self.chosen.joins[position + 1 :]
        kept = tuple(s for s in self.files.others if any(j.file == s.name for j in joins))
        edits = tuple(e for e in self.chosen.edits if e.file in (None, *(s.name for s in kept)))
        files, chosen = (
            replace(self.files, others=kept),
            replace(self.chosen, joins=joins, edits=edits),
        )
        draft = self.of(files, chosen)
        if draft.records is None:
            return self.of(files, replace(draft.of_the_cells(), layout=chosen.layout))
        return draft


def _recipe(found: Search, chosen: Recipe) -> Recipe:
    later = {name: getattr(chosen, name) for name in _KEPT}
    if found.options:
        return replace(found.options[0].recipe, doubts=found.doubts, **later)
    return replace(_begun(found.fallback), edits=chosen.edits)


def _begun(shape: LayoutCandidate) -> Recipe:
    """With no reading, the headers may still give one of the time and the size."""
    recipe = shape.recipe
    fields = [] if recipe.parts else Profile(sampled(shape.as_read), recipe).fields.values()
    times = [f for f in fields if f.kind != "text" and evidence.header_names_a_time(f)]
    sizes = [f for f in fields if f.kind == "number" and f.size_score > vocabulary.UNIT_ONLY]
    time = max(times, key=lambda field: field.time_score).name if times else None
    size = max(sizes, key=lambda field: field.size_score).name if sizes else None
    return replace(recipe, time=recipe.time or time, size=recipe.size or size)


def _require_roles(as_read: Table, table: Table, recipe: Recipe) -> None:
    """Says why there is no reading, by the user's own headers."""
    made = {name.casefold() for name in table.columns}
    for name in (name for names in recipe.roles().values() for name in names):
        if name.strip().casefold() not in made:
            find_column(as_read, name)
            raise DataError(f"{quoted(name)} is stacked with other columns. Choose another layout.")
    if recipe.time and recipe.size:
        return
    require_calculated(as_read.cells())
    if recipe.parts:
        sizes = source_of(recipe, next(iter(recipe.parts[0].columns)))
        raise DataError(
            f"The numbers in {sizes} do not grow over any time. Choose the time and the size, or "
            "another layout."
        )
    roles = {"time (an age, a day number or a date)": recipe.time, "size": recipe.size}
    missing = listed(f"the {role}" for role, column in roles.items() if column is None)
    names = some(list(as_read.columns))
    raise DataError(f"It is not clear which column holds {missing}. Choose from {names}.")


def _by_hand(files: Files, chosen: Recipe) -> tuple[Recipe, Table | None, Table | None]:
    """After a layout or a join was refused: as much as there is to go on from."""
    try:
        shape = sheets.proposals(files.main, replace(chosen, joins=()))[0]
    except DataError:
        return chosen, None, None
    if not chosen.joins:
        return shape.recipe, shape.as_read, None
    alone = ImportState.of(files, replace(chosen, joins=()))
    return replace(alone.recipe, joins=chosen.joins), alone.as_read, alone.table


def _with_sheet_note(table: Table, files: Files, recipe: Recipe, chosen: Recipe) -> Table:
    others = len(files.main.sheets) - 1
    if chosen.sheet or not table.sheet or not others or any(not j.file for j in chosen.joins):
        return table
    note = f"Only the sheet {quoted(table.sheet)} is used; the workbook has {others} more."
    if recipe.every_sheet:
        read = set(table.columns[SHEET].cells.unique()) if SHEET in table.columns else None
        unread = [sheet for sheet in files.main.sheets if read and sheet not in read]
        if not unread:
            return table
        note = f"Not read: the sheet{'s' * (len(unread) > 1)} {some(unread, 5)}."
    return replace(table, notes=(*table.notes, note))
