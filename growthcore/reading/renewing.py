"""A newer copy of a file, under the choices that were made for the older."""

from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.copies import Sheet, older_copy_of, sheets_now
from growthcore.reading.describing import tables_in_use
from growthcore.reading.import_state import UNDECIDED, ImportState
from growthcore.records.dates import day_number
from growthcore.records.design import places_of, series_of
from growthcore.records.findings import KINDS
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit
from growthcore.text import Text, paragraph, say, say_plural, some, verbatim

# Dates are compared to about a minute, since another day 0 changes their last digits.
_DATE_DECIMALS = 3


def renewed(state: ImportState, source: Source) -> tuple[ImportState, Text]:
    """Swap in a newer copy of a file, and say what became of the import.

    A copy of a joined file replaces that one. Any other file replaces the main file.
    """
    old = state.recipe
    older = older_copy_of(source, state) or state.source
    file = None if older is state.source else older.name
    sheets = sheets_now(older, source, old)
    recipe = _with_new_names(old, file, source.name, sheets)
    if file is None:
        files = replace(state.files, main=source)
    else:
        others = [other for other in state.files.others if other is not older]
        files = replace(state.files, others=tuple(others)).adding(source)
    edits = state.files.edits_for(source, file, sheets)
    new = with_decisions_moved(state, files, replace(recipe, edits=edits))

    sentences = [
        say_plural(
            "The newer copy has {n} measurement. The older had {before}.",
            "The newer copy has {n} measurements. The older had {before}.",
            len(new.finished().measurements),
            before=len(state.finished().measurements),
        )
    ]
    lapsed = sum(len(getattr(old, name)) - len(getattr(new.recipe, name)) for name in UNDECIDED)
    if lapsed:
        sentences.append(
            say_plural(
                "{n} decision on a single row was dropped, because its row changed.",
                "{n} decisions on single rows were dropped, because their rows changed.",
                lapsed,
            )
        )
    in_use = tables_in_use(state.finished())
    gone = [sheet for sheet in older.sheets if sheet not in sheets]
    if gone := [sheet for sheet in gone if Join(file, sheet).label in in_use]:
        sentences.append(
            say(
                "It lacks {sheets}, which are no longer used. Add them as files.", sheets=some(gone)
            )
        )
    return new, paragraph(*sentences, _edits_lost(state, new))


def _with_new_names(
    recipe: Recipe, file: str | None, new_name: str, sheets: dict[Sheet, Sheet]
) -> Recipe:
    """Point a recipe at the newer copy of one file, and at its sheets under their new names."""
    new_file = None if file is None else new_name
    labels = {Join(file, old).label: Join(new_file, new).label for old, new in sheets.items()}
    if file is None:
        # The table of the measurements has no name, whichever sheet it is on.
        labels = {old: new for old, new in labels.items() if old and new}
    joins = tuple(
        replace(join, file=new_file, sheet=sheets[join.sheet]) if join.file == file else join
        for join in recipe.joins
        if join.file != file or join.sheet in sheets
    )
    recipe = replace(
        recipe,
        joins=joins,
        table_roles={labels.get(name, name): role for name, role in recipe.table_roles.items()},
        column_roles={labels.get(name, name): roles for name, roles in recipe.column_roles.items()},
    )
    if file is not None:
        return recipe
    but_sheets = tuple(filter(None, map(sheets.get, recipe.but_sheets)))
    return replace(recipe, sheet=sheets.get(recipe.sheet, recipe.sheet), but_sheets=but_sheets)


def _edits_lost(old: ImportState, new: ImportState) -> Text:
    """Say how many edits a newer copy did not keep. The text is empty if it kept them all."""
    lost = len(old.chosen.edits) - len(new.chosen.edits)
    if lost <= 0:
        return verbatim("")
    return say_plural(
        "{n} edit was not carried over, because the newer copy has changed its row.",
        "{n} edits were not carried over, because the newer copy has changed their rows.",
        lost,
    )


def with_decisions_moved(state: ImportState, files: Files, recipe: Recipe) -> ImportState:
    """Import changed files, and keep each exclusion and decision on its own measurement.

    Those are saved by row number, and the rows may have moved.
    """
    old = state.recipe
    before = ImportState.of(state.files, replace(old, **UNDECIDED)).finished()
    after = ImportState.of(files, replace(recipe, **UNDECIDED)).finished()
    new_rows = _new_row_numbers(before, after)
    new_keys = _new_finding_keys(before, after, new_rows)
    recipe = replace(
        recipe,
        excluded=tuple(new_rows[row] for row in old.excluded if row in new_rows),
        accepted=tuple(new_keys[key] for key in old.accepted if key in new_keys),
        rejected=tuple(new_keys[key] for key in old.rejected if key in new_keys),
    )
    return ImportState.of(files, recipe)


def _new_finding_keys(before: Records, after: Records, new_rows: dict[int, int]) -> dict[str, str]:
    """Give the new key of each finding that is still there. A decision on a whole kind stays."""
    still_found = {finding.key for finding in after.findings}
    keys = {kind: kind for kind in (*KINDS, "all")}
    for finding in before.findings:
        if finding.variable:
            new_key = finding.key
        else:
            new_key = replace(finding, rows=(new_rows.get(finding.rows[0], -1),)).key
        if new_key in still_found:
            keys[finding.key] = new_key
    return keys


def _new_row_numbers(before: Records, after: Records) -> dict[int, int]:
    """Give the new row number of each measurement that is still there, by its old one."""

    are_dated = "zero" in before.measurements and "zero" in after.measurements

    def identifying_columns(records: Records) -> pd.DataFrame:
        """Give each row's series, time, size and copy number, by which it is found again.

        Ponds and dates are used, since a crop's name and its day 0 can change with newer rows.
        """
        rows = records.measurements
        is_by_pond = "pond" in rows and not records.tagged
        series = places_of(records) if is_by_pond else series_of(rows).astype(str)
        time = rows["time"] * days_per_unit(records)
        if are_dated:
            time = (time + np.nan_to_num(day_number(rows["zero"]))).round(_DATE_DECIMALS)
        table = rows[["size"]].assign(time=time, series=series)
        # Equal measurements are told apart by their order.
        return table.assign(copy=table.groupby(list(table)).cumcount()).reset_index(names="row")

    pairs = identifying_columns(before).merge(
        identifying_columns(after),
        on=["series", "time", "size", "copy"],
        suffixes=("_old", "_new"),
    )
    return dict(zip(pairs["row_old"].tolist(), pairs["row_new"].tolist(), strict=True))
