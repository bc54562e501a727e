"""The report's last chapter: what was read, and what was changed or left out."""

import pandas as pd

from growthcore.presenting.blocks import Block, Chapter, Column, Table, Words, users_columns
from growthcore.reading.describing import describe_import, describe_records
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.edits import Edit
from growthcore.records.records import Records
from growthcore.records.rows import row_numbers, rows_named
from growthcore.records.tables import measurements_of
from growthcore.text import say

_DECISIONS = {True: say("accepted"), False: say("rejected"), None: say("not reviewed")}


def chapter(import_state: ImportState) -> Chapter:
    """Describe a finished import, down to its last row."""
    records = import_state.finished()
    recipe = import_state.recipe
    blocks: list[Block] = [Words(describe_records(records))]
    blocks += [Words(sentence) for sentence in describe_import(recipe, records)]
    if recipe.edits:
        blocks.append(edits_table(recipe.edits))
    if len(records.left_out):
        blocks.append(Table("left_out", say("Rows left out"), _with_row_numbers(records.left_out)))
    if len(records.excluded):
        blocks.append(_excluded_table(records))
    if records.findings:
        blocks.append(_findings_table(records))
    measurements = _with_row_numbers(measurements_of(records))
    blocks.append(Table("measurements", say("Measurements"), measurements, is_long=True))
    return Chapter("data", say("Data"), blocks)


def _with_row_numbers(table: pd.DataFrame) -> list[Column]:
    return users_columns(table.reset_index(allow_duplicates=True))


def _excluded_table(records: Records) -> Table:
    columns = [
        Column("row", say("Row"), row_numbers(records.excluded.index)),
        Column("time", records.time_label, records.excluded["time"]),
        Column("size", records.size_label, records.excluded["size"]),
    ]
    return Table("excluded", say("Excluded by hand"), columns)


def _findings_table(records: Records) -> Table:
    findings = records.findings
    columns = [
        Column("rows", say("Where"), [rows_named(finding.rows) for finding in findings]),
        Column("problem", say("Problem"), [finding.problem for finding in findings]),
        Column("remedy", say("Remedy"), [finding.remedy for finding in findings]),
        Column("decision", say("Decision"), [_DECISIONS[d] for d in findings.values()]),
    ]
    return Table("checks", say("Checks"), columns, is_long=True)


def edits_table(edits: tuple[Edit, ...]) -> Table:
    """The cells that the user changed, with what each was and is now."""
    columns = [
        Column("cell", say("Cell"), [edit.cell for edit in edits]),
        Column("old", say("Was"), [edit.old for edit in edits]),
        Column("new", say("Now"), [edit.new for edit in edits]),
    ]
    return Table("edits", say("Cells edited"), columns)
