"""A newer copy of a file, under the choices that were made for the older."""

from dataclasses import replace

import pandas as pd

from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.import_state import UNDECIDED, ImportState
from growthcore.records.design import series_of
from growthcore.records.findings import KINDS
from growthcore.records.records import Records
from growthcore.text import count


def renewed(draft: ImportState, source: Source) -> tuple[ImportState, str]:
    """The draft and what became of it. A file with a joined file's name replaces that one."""
    old, is_joined = draft.recipe, any(s.name == source.name for s in draft.files.others)
    files = draft.files.adding(source) if is_joined else replace(draft.files, main=source)
    edits = draft.files.edits_for(source, source.name if is_joined else None)
    new = following(draft, files, replace(old, edits=edits))
    lapsed = sum(len(getattr(old, name)) - len(getattr(new.recipe, name)) for name in UNDECIDED)
    now, then = (len(each.finished().measurements) for each in (new, draft))
    said = f"The newer copy has {count(now, 'measurement')}, where there were {then:,}."
    if lapsed:
        said += f" Dropped, as their rows changed: {count(lapsed, 'decision')} on single rows."
    return new, f"{said} {edits_lost(draft, new)}".strip()


def edits_lost(old: ImportState, new: ImportState) -> str:
    gone = len(old.chosen.edits) - len(new.chosen.edits)
    said = f"Not carried over, as the newer copy has changed their rows: {count(gone, 'edit')}."
    return said * (gone > 0)


def following(draft: ImportState, files: Files, recipe: Recipe) -> ImportState:
    """Rows may have moved, so exclusions and decisions follow the measurement, not its number."""
    old = draft.recipe
    before = ImportState.of(draft.files, replace(old, **UNDECIDED)).finished()
    after = ImportState.of(files, replace(recipe, **UNDECIDED)).finished()
    moved = _moved(before, after)
    keys = {
        f.key: f.key if f.variable else replace(f, rows=(moved.get(f.rows[0], -1),)).key
        for f in before.findings
    } | {kind: kind for kind in (*KINDS, "all")}
    valid = {*KINDS, "all", *(finding.key for finding in after.findings)}
    accepted, rejected = (
        tuple(keys[key] for key in decided if keys.get(key) in valid)
        for decided in (old.accepted, old.rejected)
    )
    excluded = tuple(moved[row] for row in old.excluded if row in moved)
    return ImportState.of(
        files, replace(recipe, excluded=excluded, accepted=accepted, rejected=rejected)
    )


def _moved(before: Records, after: Records) -> dict[int, int]:
    """The new number of each measurement that is still there."""

    def keyed(rows: pd.DataFrame) -> pd.DataFrame:
        table = rows[["time", "size"]].assign(series=series_of(rows).astype(str))
        return table.assign(copy=table.groupby(list(table)).cumcount()).reset_index(names="row")

    old, new = keyed(before.measurements), keyed(after.measurements)
    pairs = old.merge(new, on=["series", "time", "size", "copy"])
    return dict(zip(pairs["row_x"].tolist(), pairs["row_y"].tolist(), strict=True))
