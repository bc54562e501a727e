"""A newer copy of a file, under the choices that were made for the older."""

from dataclasses import replace

import pandas as pd

from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.import_state import UNDECIDED, ImportState
from growthcore.records.design import series_of
from growthcore.records.findings import KINDS
from growthcore.records.records import Records
from growthcore.text import Text, paragraph, say_plural, verbatim


def renewed(state: ImportState, source: Source) -> tuple[ImportState, Text]:
    """Swap in a newer copy of a file, and say what became of the import.

    A file with a joined file's name replaces that one. Any other replaces the main file.
    """
    old = state.recipe
    if any(other.name == source.name for other in state.files.others):
        files = state.files.adding(source)
        edits = state.files.edits_for(source, source.name)
    else:
        files = replace(state.files, main=source)
        edits = state.files.edits_for(source, None)
    new = with_decisions_moved(state, files, replace(old, edits=edits))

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
    return new, paragraph(*sentences, edits_lost(state, new))


def edits_lost(old: ImportState, new: ImportState) -> Text:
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

    def identified(rows: pd.DataFrame) -> pd.DataFrame:
        table = rows[["time", "size"]].assign(series=series_of(rows).astype(str))
        # Equal measurements are told apart by their order.
        return table.assign(copy=table.groupby(list(table)).cumcount()).reset_index(names="row")

    pairs = identified(before.measurements).merge(
        identified(after.measurements),
        on=["series", "time", "size", "copy"],
        suffixes=("_old", "_new"),
    )
    return dict(zip(pairs["row_old"].tolist(), pairs["row_new"].tolist(), strict=True))
