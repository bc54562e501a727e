"""A newer copy of a file, under the choices that were made for the older."""

from dataclasses import replace

import pandas as pd

from growthcore.readings.draft import Draft
from growthcore.readings.editing import carried_over
from growthcore.study.files import Source
from growthcore.study.findings import KINDS
from growthcore.study.neighbours import series_of
from growthcore.study.study import Study
from growthcore.text import count


def renewed(draft: Draft, source: Source) -> tuple[Draft, str]:
    """The draft and what became of it. A file with a joined file's name replaces that one.

    Rows may have moved, so exclusions and decisions follow the measurement, and not its number.
    """
    old, is_joined = draft.recipe, any(s.name == source.name for s in draft.files.others)
    files = draft.files.adding(source) if is_joined else replace(draft.files, main=source)
    recipe = replace(old, excluded=(), accepted=(), rejected=())
    before = Draft.of(draft.files, recipe).finished()
    edits = carried_over(draft.files, old.edits, source, source.name if is_joined else None)
    recipe = replace(recipe, edits=edits)
    after = Draft.of(files, recipe).finished()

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
    new = Draft.of(files, replace(recipe, excluded=excluded, accepted=accepted, rejected=rejected))
    lapsed = sum(map(len, (old.excluded, old.accepted, old.rejected)))
    lapsed -= sum(map(len, (excluded, accepted, rejected)))
    now, then = (len(each.finished().measurements) for each in (new, draft))
    said = f"The newer copy has {count(now, 'measurement')}, where there were {then:,}."
    if lapsed:
        said += f" Dropped, as their rows changed: {count(lapsed, 'decision')} on single rows."
    if gone := len(old.edits) - len(edits):
        said += (
            f" Not carried over, as the newer copy has changed their rows: {count(gone, 'edit')}."
        )
    return new, said


def _moved(before: Study, after: Study) -> dict[int, int]:
    """The new number of each measurement that is still there."""

    def keyed(rows: pd.DataFrame) -> pd.DataFrame:
        table = rows[["time", "size"]].assign(series=series_of(rows).astype(str))
        return table.assign(copy=table.groupby(list(table)).cumcount()).reset_index(names="row")

    old, new = keyed(before.measurements), keyed(after.measurements)
    pairs = old.merge(new, on=["series", "time", "size", "copy"])
    return dict(zip(pairs["row_x"].tolist(), pairs["row_y"].tolist(), strict=True))
