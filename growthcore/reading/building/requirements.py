"""What the chosen columns and units must be like, before any row is measured."""

from growthcore.errors import DataError
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.grid import UNCALCULATED, first_row
from growthcore.reading.tables.parsing import incomplete
from growthcore.reading.tables.table import AmbiguityError, Column, Doubt, Table
from growthcore.records.rows import PART
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, Units, kind_of
from growthcore.text import Text, listed, number, paragraph, quoted, say


def require_usable(table: Table, time: Column, size: Column, units: Units, recipe: Recipe) -> None:
    """Raise a DataError if a role has the wrong column, or a question must be answered first."""
    if time is size:
        raise DataError(
            say(
                "{column} cannot be both the time and the size. Change one.",
                column=quoted(time.name),
            )
        )
    if recipe.group in (time.name, size.name):
        raise DataError(
            say("{column} cannot also be the group. Choose another.", column=quoted(recipe.group))
        )
    _require_known_units(units, recipe.other_unit)

    for role in ("time", "size", "other_size", "start", "count", "spread"):
        column = table.columns.get(getattr(recipe, role) or "")
        if column is None:
            continue
        _require_right_kind(column, role)
        # Beside day numbers, stocking dates are only a convenience, and can be left in doubt.
        is_needed = column.name != recipe.start or time.kind == "date"
        if column.doubt and is_needed:
            raise AmbiguityError(column.doubt)

    if recipe.size_is is None and recipe.count:
        raise AmbiguityError(total_or_mean(size, table.columns[recipe.count]))
    if recipe.size_is == "total" and not recipe.count:
        raise DataError(say("A total needs a count to be divided by. Choose the column of counts."))


def _require_known_units(units: Units, other_unit: str | None) -> None:
    if units.time not in (None, *PER_YEAR):
        raise DataError(say("The time unit must be {units}.", units=listed(PER_YEAR, "or")))
    if any(unit and not kind_of(unit) for unit in (units.size, other_unit)):
        known = listed([*IN_CENTIMETRES, *IN_GRAMS], "or")
        raise DataError(say("The size unit must be {units}.", units=known))


def _require_right_kind(column: Column, role: str) -> None:
    """Raise a DataError unless the column holds the numbers or dates that its role needs."""
    if (column.cells == UNCALCULATED).any():
        raise DataError(incomplete(column))
    if problem := _wrong_kind(column, role):
        filled = column.cells[column.cells != ""]
        if filled.empty:
            example = say("It is blank.")
        else:
            example = say("It starts with {cell}.", cell=quoted(filled.iloc[0]))
        raise DataError(paragraph(problem, example, say("Choose another column.")))


def _wrong_kind(column: Column, role: str) -> Text | None:
    """Say what a column should hold for its role, or give None if it does."""
    name = quoted(column.name)
    if role == "time":
        if column.kind != "text":
            return None
        return say(
            "{column} does not hold ages, day numbers or dates with their year.", column=name
        )
    if role == "start":
        return None if column.kind == "date" else say("{column} does not hold dates.", column=name)
    if column.kind == "number":
        return None
    if role == "count":
        return say("{column} does not hold counts.", column=name)
    if role == "spread":
        return say("{column} does not hold numbers.", column=name)
    return say("{column} does not hold lengths or weights.", column=name)


def total_or_mean(size: Column, count: Column) -> Doubt:
    """Ask whether each weight is one animal's or the whole sample's, with a row as the example."""
    row = first_row(size.values.notna() & (count.values > 1))
    weight = size.values[row]
    animals = count.values[row]
    question = say(
        "Is {weight} in row {row} of {column} the weight of one animal, or of all {animals} in "
        "{counts}?",
        weight=number(weight),
        row=str(row % PART),
        column=quoted(size.name),
        animals=number(animals),
        counts=quoted(count.name),
    )
    answers = {
        "each": say("one animal"),
        "total": say("all of them ({weight} each)", weight=number(weight / max(animals, 1), 3)),
    }
    return Doubt("size_is", question, answers)
