"""The sheets beside the measurements: which of them hold a farm's other records."""

from collections.abc import Iterator
from dataclasses import dataclass

from growthcore.errors import DataError, message_of
from growthcore.reading.building.files import Files
from growthcore.reading.building.ledger.roles import UNUSED
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.guessing.joins import as_further_records
from growthcore.reading.tables.blocks import SHEET
from growthcore.reading.tables.table import Table
from growthcore.text import Text, say, say_plural, some

# Each sheet that is tried has to be read, so a workbook of hundreds is not searched to its end.
_MOST_SHEETS_TRIED = 40


@dataclass(frozen=True)
class OtherSheet:
    """A sheet that nobody has joined, and what became of it."""

    join: Join
    why_not: Text | None = None
    """Why it is not read, if it is not."""
    is_hidden: bool = False
    """Whether it is left out only because the workbook hides it."""


def other_sheets(files: Files, as_read: Table, table: Table, recipe: Recipe) -> list[OtherSheet]:
    """Try each sheet that the recipe does not read yet. `table` holds the measurements.

    This is done afresh for every copy of a file, so its sheets may be renamed or added to.
    """
    sheets = []
    for tried, join in enumerate(_unread_sheets(files, as_read, recipe)):
        topic = recipe.table_roles.get(join.label)
        if topic == UNUSED:
            sheets.append(OtherSheet(join, say("You have left it out.")))
        elif not topic and join.sheet not in files.source_for(join).sheets_in_view(recipe):
            sheets.append(OtherSheet(join, say("It is hidden in the workbook."), is_hidden=True))
        elif not topic and not recipe.other_sheets:
            sheets.append(OtherSheet(join, say("It was not read when this import was saved.")))
        elif not topic and tried >= _MOST_SHEETS_TRIED:
            sheets.append(OtherSheet(join, say("The workbook has too many sheets to try all.")))
        else:
            try:
                sheets.append(OtherSheet(as_further_records(files, as_read, table, join, recipe)))
            except DataError as refusal:
                sheets.append(OtherSheet(join, message_of(refusal)))
    return sheets


def hidden_sheet_notes(others: list[OtherSheet]) -> tuple[Text, ...]:
    """Name the hidden sheets that are left out, if there are any."""
    hidden = [sheet.join.label for sheet in others if sheet.is_hidden]
    if not hidden:
        return ()
    note = say_plural(
        "The sheet {sheets} is hidden in the workbook, and is left out.",
        "The sheets {sheets} are hidden in the workbook, and are left out.",
        len(hidden),
        sheets=some(hidden),
    )
    return (note,)


def _unread_sheets(files: Files, as_read: Table, recipe: Recipe) -> Iterator[Join]:
    read = {(None, recipe.sheet), *((join.file, join.sheet) for join in recipe.joins)}
    if recipe.every_sheet and SHEET in as_read.columns:
        read |= {(None, sheet) for sheet in as_read.columns[SHEET].cells.unique()}
    for file, source in [(None, files.main), *((other.name, other) for other in files.others)]:
        for sheet in source.sheets:
            if (file, sheet) not in read:
                yield Join(file, sheet)
