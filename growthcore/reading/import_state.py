"""An import in progress, whose choices can still be changed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from growthcore.errors import DataError
from growthcore.reading.building import vocabulary
from growthcore.reading.building.assembling import assemble_table, in_their_roles
from growthcore.reading.building.columns import find_column
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.from_recipe import build_records
from growthcore.reading.building.recipe import NONE, ROLES, Join, Recipe
from growthcore.reading.describing import source_of, stacked_into, tables_in_use
from growthcore.reading.guessing import evidence, sheets
from growthcore.reading.guessing.first_version import is_first_version, upgrade_recipe
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.other_sheets import OtherSheet, hidden_sheet_notes, other_sheets
from growthcore.reading.guessing.profile import Profile, sample_of
from growthcore.reading.guessing.reading import Reading, readings_in
from growthcore.reading.guessing.search import Search, search_readings
from growthcore.reading.made_up import made_up_names
from growthcore.reading.tables.dates import DateOrder, possible_orders, read_dates
from growthcore.reading.tables.parsing import require_calculated
from growthcore.reading.tables.table import AmbiguityError, Table
from growthcore.records.findings import Finding
from growthcore.records.records import Records
from growthcore.text import paragraph, quoted, say, say_plural, some

UNDECIDED: dict[str, Any] = {"excluded": (), "accepted": (), "rejected": ()}
"""The fields that hold decisions on single rows, with nothing decided."""

# When the user sets one of these fields, the fields that depended on it are reset.
_RESET_BY: dict[str, dict[str, Any]] = {
    "time": dict.fromkeys(("time_unit", "since", "until", "calendar", "dragged")),
    "size": {
        **dict.fromkeys(
            ("size_unit", "size_kind", "size_is", "spread", "other_size", "other_unit", "carried")
        ),
        **UNDECIDED,
    },
    "spread": {"spread_is": None},
    "other_size": {"other_unit": None},
    "treatment": {"factors": None},
}
_SHEET_FIELDS = ("sheet", "headers", "every_sheet", "but_sheets")
# These say which cells are read and how they are typed, whatever the layout and the roles.
_CELL_FIELDS = (*_SHEET_FIELDS, "decimal", "date_order", "fill_down")
_TABLE_FIELDS = (*_SHEET_FIELDS, "layout")
# These apply after a reading is chosen, so changing them needs no new search.
_LATE_FIELDS = {
    *("only", "since", "until", "accepted", "rejected", "excluded", "individuals"),
    *("other_sheets", "new_crops", "same_crops"),
}
# What the user said of the farm's other tables holds whichever table has the measurements.
_FARM_FIELDS = (
    *("other_sheets", "hidden_sheets", "table_roles", "column_roles", "new_crops", "same_crops"),
)
# These stay as the user set them, whichever reading is taken.
_KEPT_FIELDS = {*_LATE_FIELDS, *_FARM_FIELDS, "edits"}
# One column for the time, and one for the size.
_COLUMNS_NEEDED = 2


@dataclass(frozen=True, eq=False)
class ImportState:
    """The files, what the user chose, and the records or the problem that follow.

    It never changes. Each method that changes a choice returns a new state.
    """

    files: Files
    chosen: Recipe
    """Only what the user has settled."""
    recipe: Recipe
    """The first reading that fits `chosen`, with its doubts."""
    as_read: Table | None = None
    """The table as it stands in the file."""
    table: Table | None = None
    """`as_read`, with a row for each measurement and the other tables joined on."""
    records: Records | None = None
    problem: DataError | None = None
    search: Search | None = None
    """Every reading that was weighed. None if the cells could not be laid out at all."""
    other_sheets: tuple[OtherSheet, ...] = ()
    """The sheets that the recipe does not name, and what became of each."""

    @property
    def source(self) -> Source:
        """The file that holds the measurements."""
        return self.files.main

    @property
    def asks_a_question(self) -> bool:
        """Whether only an answer from the file's owner stands between it and its records."""
        return isinstance(self.problem, AmbiguityError)

    @cached_property
    def readings(self) -> list[Reading]:
        """The ways to read the files, best first."""
        if self.search and self.search.options:
            return readings_in(self.search)
        return []

    @classmethod
    def open(cls, source: Source) -> Self:
        """Begin importing a file. Raise a DataError if no choice could make records of it."""
        state = cls.of(Files(source), Recipe())
        has_reading = state.search and state.search.options
        if state.as_read is None:
            state.finished()  # This raises the problem.
        elif not has_reading and len(state.as_read.with_values()) < _COLUMNS_NEEDED:
            require_calculated(state.as_read.cells())
            sheets.refuse_hidden_sizes(source, state.chosen)
            raise DataError(
                say(
                    "The table needs two columns of numbers or dates, one for the time and one "
                    "for the size. Check that each has a header."
                )
            )
        return state

    @classmethod
    def of(cls, files: Files, chosen: Recipe, search: Search | None = None) -> Self:
        """Import the files as far as they allow, and keep any error as the `problem`.

        Give `search` if the readings for these choices have been weighed already.
        """
        files = files.with_edits(chosen.edits)
        recipe = chosen
        as_read = None
        table = None
        records = None
        problem = None
        others: list[OtherSheet] = []
        try:
            # A later choice must not make the rest of an old import open to guessing.
            if is_first_version(chosen):
                chosen = upgrade_recipe(files, chosen)
            search = search or search_readings(files, chosen)
            layout = search.options[0].growth.layout if search.options else search.fallback
            recipe = _best_recipe(search, chosen)
            as_read = layout.as_read
            table = assemble_table(files, as_read, recipe)
            if not search.options:
                _require_roles(as_read, table, recipe)
            table = in_their_roles(table, recipe)
            for_others = replace(recipe, date_order=recipe.date_order or _date_order(table, recipe))
            others = other_sheets(files, as_read, table, for_others)
            found = [sheet.join for sheet in others if not sheet.why_not]
            records = build_records(files, table, for_others, search.doubts, found)
            records = _with_sheet_note(records, others)
            records = replace(records, made_up_names=made_up_names(as_read.columns, table.columns))
        except DataError as error:
            problem = error
        if search is None:
            recipe, as_read, table = _by_hand(files, chosen)
        return cls(files, chosen, recipe, as_read, table, records, problem, search, tuple(others))

    def finished(self) -> Records:
        """Give the records, or raise the problem that stands in their way."""
        if self.records is None:
            raise self.problem or DataError(say("The import is not finished."))
        return self.records

    def choosing(self, **choices: Any) -> Self:
        """Set some of the recipe's fields. What depended on them is guessed again."""
        chosen = self.chosen
        if set(choices) == {"excluded"} and self.records:
            return self._excluding(self.records, choices["excluded"])
        if set(choices) <= _LATE_FIELDS:
            return self.of(self.files, replace(chosen, **choices), self.search)
        if {"sheet", "every_sheet", "hidden_sheets"} & set(choices):
            chosen = self.file_choices()
        elif {"layout", "stacked"} & set(choices):
            chosen = replace(self.cell_choices(), layout=self.recipe.layout)
        elif "interval" in choices:
            sizes = stacked_into(self.recipe, self.recipe.size or "") or self.chosen.stacked
            chosen = replace(self.cell_choices(), layout="start_end", stacked=tuple(sizes or ()))
        elif "duration" in choices or set(choices) & set(ROLES):
            # The roles are being changed in this table, so it must not give way to another.
            chosen = self.with_choices_pinned()
        for field in choices:
            chosen = replace(chosen, **_RESET_BY.get(field, {}))
        return self.of(self.files, replace(chosen, **choices))

    def assigning(self, column: str, role: str | None) -> dict[str, Any]:
        """Give the choices that put a column in this role alone, or in none."""
        choices: dict[str, Any] = {}
        for old_role, names in self.recipe.roles().items():
            if column not in names or old_role == role:
                continue
            if not isinstance(getattr(self.recipe, old_role), str):
                choices[old_role] = tuple(name for name in names if name != column)
            elif old_role in ("time", "size") or role == "size":
                choices[old_role] = None  # It is guessed again.
            else:
                choices[old_role] = NONE
        if role in ("pond", "tag"):
            choices[role] = (column,)
        elif role in ("factors", "covariates"):
            choices[role] = (*(getattr(self.recipe, role) or ()), column)
        elif role:
            choices[role] = column
        return choices

    def with_choices_pinned(self, **choices: Any) -> Recipe:
        """Give the user's choices with these added, and held to the table that is read now."""
        table = {name: getattr(self.recipe, name) for name in _TABLE_FIELDS}
        return replace(self.chosen, **table | choices)

    def file_choices(self) -> Recipe:
        """Give a recipe for the same files, that leaves even the sheet of the measurements open."""
        joins = tuple(Join(join.file, join.sheet) for join in self.chosen.joins if join.file)
        return Recipe(joins=joins, edits=self.chosen.edits, **self._about_the_farm())

    def cell_choices(self) -> Recipe:
        """Give a recipe that reads the same cells, and leaves the layout and the roles open."""
        joins = tuple(Join(join.file, join.sheet) for join in self.chosen.joins)
        cells = {name: getattr(self.recipe, name) for name in _CELL_FIELDS}
        return Recipe(joins=joins, edits=self.chosen.edits, **cells, **self._about_the_farm())

    def _about_the_farm(self) -> dict[str, Any]:
        return {name: getattr(self.chosen, name) for name in _FARM_FIELDS}

    def confirming(self, reading: Reading | None = None) -> Self:
        """Accept one of the readings, or else the present one, and drop the doubts about it."""
        recipe = self.recipe
        if reading is not None:
            kept = {name: getattr(self.chosen, name) for name in _KEPT_FIELDS}
            recipe = replace(reading.recipe, **kept)
        return self.of(self.files, replace(recipe, doubts=()))

    def deciding(self, verdicts: Mapping[Finding, bool]) -> Self:
        """Accept or reject findings of the data checks, on top of the earlier decisions."""
        decided = dict.fromkeys(self.chosen.accepted, True)
        decided |= dict.fromkeys(self.chosen.rejected, False)
        decided |= {finding.key: is_accepted for finding, is_accepted in verdicts.items()}
        return self.choosing(
            accepted=tuple(key for key, is_accepted in decided.items() if is_accepted),
            rejected=tuple(key for key, is_accepted in decided.items() if not is_accepted),
        )

    def _excluding(self, records: Records, rows: tuple[int, ...]) -> Self:
        """Exclude rows without reading the files again, since a click on a plot must be quick."""
        chosen = replace(self.chosen, excluded=rows)
        recipe = replace(self.recipe, excluded=rows)
        try:
            return replace(self, chosen=chosen, recipe=recipe, records=records.excluding(rows))
        except DataError:
            return self.of(self.files, chosen)

    def joining(self, source: Source | None, sheet: str | None = None) -> Self:
        """Join another file, or another sheet of this one.

        Raise a DataError if it does not belong.
        """
        if source:
            files = self.files.adding(source)
            others = [join for join in self.chosen.joins if join.file != source.name]
            joins = (*others, Join(source.name, sheet))
            edits = self.files.edits_for(source, source.name)
        else:
            files = self.files
            joins = (*self.chosen.joins, Join(None, sheet))
            edits = self.chosen.edits
        joined = self.of(files, replace(self.chosen, joins=joins, edits=edits))

        # A problem that was there before, or a question for the user, is no fault of the join.
        problem = joined.problem
        if problem is None or isinstance(problem, AmbiguityError):
            return joined
        if self.problem and problem.args == self.problem.args:
            return joined
        raise problem

    def without(self, position: int) -> Self:
        """Remove one of the joined tables, and the choices that named its columns."""
        joins = self.chosen.joins[:position] + self.chosen.joins[position + 1 :]
        still_joined = {join.file for join in joins}
        others = tuple(source for source in self.files.others if source.name in still_joined)
        file_names = {None, *(source.name for source in others)}
        edits = tuple(edit for edit in self.chosen.edits if edit.file in file_names)
        files = replace(self.files, others=others)
        chosen = replace(self.chosen, joins=joins, edits=edits)
        state = self.of(files, chosen)
        if state.records is None:
            return self.of(files, replace(state.cell_choices(), layout=chosen.layout))
        return state


def _best_recipe(search: Search, chosen: Recipe) -> Recipe:
    """Give the best reading's recipe, with its doubts and the user's late choices."""
    if not search.options:
        return replace(_from_headers_alone(search.fallback), edits=chosen.edits)
    kept = {name: getattr(chosen, name) for name in _KEPT_FIELDS}
    return replace(search.options[0].recipe, doubts=tuple(map(str, search.doubts)), **kept)


def _from_headers_alone(layout: LayoutCandidate) -> Recipe:
    """Name the time or the size where a header shows it, although no reading was found."""
    recipe = layout.recipe
    fields = [] if recipe.parts else Profile(sample_of(layout.as_read), recipe).fields.values()
    times = [
        field for field in fields if field.kind != "text" and evidence.header_names_a_time(field)
    ]
    sizes = [
        field
        for field in fields
        if field.kind == "number" and field.size_score > vocabulary.UNIT_ONLY
    ]
    time = max(times, key=lambda field: field.time_score).name if times else None
    size = max(sizes, key=lambda field: field.size_score).name if sizes else None
    return replace(recipe, time=recipe.time or time, size=recipe.size or size)


def _require_roles(as_read: Table, table: Table, recipe: Recipe) -> None:
    """Raise a DataError that says why there is no reading, unless the user has named it all."""
    present = {name.casefold() for name in table.columns}
    for name in recipe.named_columns():
        if name.strip().casefold() not in present:
            find_column(as_read, name)  # This raises if the file has no such column either.
            raise DataError(
                say(
                    "{column} is stacked with other columns. Choose another layout.",
                    column=quoted(name),
                )
            )
    if recipe.time and recipe.size:
        return
    require_calculated(as_read.cells())
    if recipe.parts:
        sizes = source_of(recipe, next(iter(recipe.parts[0].columns)))
        raise DataError(
            say(
                "The numbers in {source} do not grow over any time. Choose the time and the size, "
                "or another layout.",
                source=sizes,
            )
        )
    if recipe.time is not None:
        problem = say("It is not clear which column holds the size.")
    elif recipe.size is not None:
        problem = say(
            "It is not clear which column holds the time (an age, a day number or a date)."
        )
    else:
        problem = say(
            "It is not clear which column holds the time (an age, a day number or a date) and the "
            "size."
        )
    cure = say("Choose from {columns}.", columns=some(list(as_read.columns)))
    raise DataError(paragraph(problem, cure))


def _by_hand(files: Files, chosen: Recipe) -> tuple[Recipe, Table | None, Table | None]:
    """Give what the user can go on from, after a layout or a join was refused.

    That is a recipe, the table as read and the reshaped table.
    """
    without_joins = replace(chosen, joins=())
    try:
        layout = sheets.proposals(files.main, without_joins)[0]
    except DataError:
        return chosen, None, None
    if not chosen.joins:
        return layout.recipe, layout.as_read, None
    alone = ImportState.of(files, without_joins)
    return replace(alone.recipe, joins=chosen.joins), alone.as_read, alone.table


def _date_order(table: Table, recipe: Recipe) -> DateOrder | None:
    """Give the order of day and month in the measurements, which the farm's other tables share."""
    time = table.columns[recipe.time or ""]
    if time.kind != "date" or time.doubt:
        return None
    orders = possible_orders(read_dates(time.cells.drop_duplicates()))
    return orders[0] if len(orders) == 1 and orders[0] != "ymd" else None


def _with_sheet_note(records: Records, others: list[OtherSheet]) -> Records:
    """Add a note that names the sheets from which nothing was taken."""
    records = replace(records, notes=(*records.notes, *hidden_sheet_notes(others)))
    others = [sheet for sheet in others if not sheet.is_hidden]
    giving = tables_in_use(records)
    unread = [sheet.join.label for sheet in others if sheet.join.label not in giving]
    if not unread:
        return records
    note = say_plural(
        "Not read: the sheet {sheets}.",
        "Not read: the sheets {sheets}.",
        len(unread),
        sheets=some(unread, most=5),
    )
    return replace(records, notes=(*records.notes, note))
