"""Every table of an import, with what it and each of its columns were taken for."""

from dataclasses import dataclass

from growthcore.errors import DataError
from growthcore.reading.building.joining import table_to_join
from growthcore.reading.building.ledger.roles import COLUMN_ROLES, CONDITION, TOPICS, UNUSED
from growthcore.reading.building.ledger.tables import ANY, MAIN, topic_for
from growthcore.reading.building.recipe import ROLES, Join
from growthcore.reading.describing import tables_in_use
from growthcore.reading.import_state import ImportState
from growthcore.records.records import ColumnUse
from growthcore.text import Text, paragraph, quoted, say, some


@dataclass(frozen=True)
class ColumnInUse:
    """One column, and what it was taken for."""

    name: str
    label: Text
    role: str | None
    """Its code among `COLUMN_ROLES`. It is None for the measurements' own columns."""
    why_not: Text | None = None


@dataclass(frozen=True)
class TableInUse:
    """One sheet or file, and what it was taken for."""

    name: str
    """As the recipe calls it. The table of the measurements has no name."""
    label: Text
    topic: str | None
    """Its code among `TOPICS`. It is None for the measurements."""
    columns: tuple[ColumnInUse, ...]
    why_not: Text | None = None

    @property
    def unused_columns(self) -> list[str]:
        """The names of the columns from which nothing was taken."""
        return [column.name for column in self.columns if column.role == UNUSED]


def tables_of(state: ImportState) -> list[TableInUse]:
    """List the measurements' table, then the joined tables, and then the other sheets."""
    joins = [(join, None) for join in state.recipe.joins if join.role != "more"]
    others = [(sheet.join, sheet.why_not) for sheet in state.other_sheets]
    return [_measurements(state), *(_other(state, *pair) for pair in (*joins, *others))]


def _uses_in(state: ImportState, table: str) -> dict[str, ColumnUse]:
    return {use.column: use for use in state.finished().uses if use.table == table}


def _column(name: str, use: ColumnUse | None, otherwise: str = UNUSED) -> ColumnInUse:
    role = use.role if use else otherwise
    return ColumnInUse(name, COLUMN_ROLES[role], role, use.why_not if use else None)


def _measurements(state: ImportState) -> TableInUse:
    recipe = state.recipe
    uses = _uses_in(state, MAIN)
    own_roles: dict[str, str] = {}
    for role, names in recipe.roles().items():
        for name in names:
            own_roles.setdefault(name, role)
    if recipe.calendar:
        own_roles.setdefault(recipe.calendar, "time")

    columns = []
    for name, column in state.table.columns.items() if state.table else ():
        role = own_roles.get(name, "covariates")
        if column.is_looked_up:
            continue
        if role != "covariates" and name not in uses:
            columns.append(ColumnInUse(name, ROLES[role], None))
        elif name in state.finished().variables and (name not in uses or uses[name].why_not):
            columns.append(_column(name, None, CONDITION))
        else:
            columns.append(_column(name, uses.get(name)))
    return TableInUse(MAIN, say("the measurements"), None, tuple(columns))


def _other(state: ImportState, join: Join, why_not: Text | None) -> TableInUse:
    try:
        table = table_to_join(state.files, join, state.recipe)
    except DataError:
        return TableInUse(join.label, TOPICS[UNUSED], UNUSED, (), why_not)
    uses = _uses_in(state, join.label)
    is_used = join.role == "stocking" or join.label in tables_in_use(state.finished())
    placing = {right: "pond" for _left, right in join.keys or ()}
    placing[join.time or join.start or ""] = "date"
    # A column that was copied beside the measurements may have a role among those.
    copied = {name: role for role, names in state.recipe.roles().items() for name in names}

    columns = []
    for name in table.columns:
        if join.role == "stocking" and name in copied and name not in (*uses, *placing):
            columns.append(ColumnInUse(name, ROLES[copied[name]], None))
        else:
            columns.append(
                _column(name, uses.get(name), placing.get(name, UNUSED) if is_used else UNUSED)
            )
    topic = (topic_for(table, join, state.recipe) or "log") if is_used else UNUSED
    if not is_used and why_not is None:
        why_not = say("None of its columns could be used.")
    return TableInUse(join.label, TOPICS[topic], topic, tuple(columns), why_not)


def require_named_exist(state: ImportState) -> None:
    """Refuse a role for a table, a column or a pond that the files do not have.

    A saved choice may outlive what it names, so only what was just typed is checked in this way.
    """
    recipe = state.recipe
    ponds = list(state.finished().book.crops["pond"].unique())
    for pond, _moment in (*recipe.new_crops, *recipe.same_crops):
        if pond not in ponds:
            raise _error_with_choices(say("There is no pond {name}.", name=quoted(pond)), ponds)
    if not recipe.table_roles and not recipe.column_roles:
        return
    columns = {table.name: [column.name for column in table.columns] for table in tables_of(state)}
    for name in (*recipe.table_roles, *recipe.column_roles):
        if name != ANY and name not in columns:
            raise _error_with_choices(
                say("There is no other table {name}.", name=quoted(name)), [*columns][1:]
            )
    columns[ANY] = list(dict.fromkeys(name for names in columns.values() for name in names))
    for table, roles in recipe.column_roles.items():
        for name in roles:
            if name.casefold() not in map(str.casefold, columns[table]):
                raise _error_with_choices(
                    say("There is no column {name}.", name=quoted(name)), columns[table]
                )


def _error_with_choices(problem: Text, names: list[str]) -> DataError:
    if not names:
        return DataError(problem)
    return DataError(
        paragraph(problem, say("Choose {names}.", names=some(names, most=30, last="or")))
    )
