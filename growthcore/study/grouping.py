"""Guessing which columns name the groups, and the ponds or animals measured repeatedly."""

import pandas as pd

from growthcore.study import vocabulary
from growthcore.study.recipe import NONE
from growthcore.tables.columns import labels
from growthcore.tables.table import Column


def guess_group(columns: list[Column], time: Column) -> str:
    """The likeliest column whose groups each have enough times for a curve."""
    spans = {}
    for column in sorted(columns, key=_group_score, reverse=True):
        if not _group_score(column):
            break
        times = time.values.groupby(labels(column.cells))
        if times.ngroups > 1 and times.nunique().median() >= min(3, time.values.nunique()):
            spans[column.name] = (times.max() - times.min()).mean()
    if not spans:
        return NONE
    likeliest, shortest = next(iter(spans)), min(spans, key=lambda name: spans[name])
    # Dates count from the group's first, so a group must not span crops that began at other times.
    if time.kind == "date" and spans[shortest] < 0.7 * spans[likeliest]:
        return shortest
    return likeliest


def _group_score(column: Column) -> int:
    name = column.name
    by_header = max(vocabulary.treatment_score(name), vocabulary.enclosure_score(name))
    if by_header or column.kind != "text" or vocabulary.tag_score(name):
        return by_header
    is_remark = set(vocabulary.words(name)) & vocabulary.REMARKS
    repeats = column.values.nunique() <= len(column.values) / 3
    return 2 if not is_remark and repeats and column.values.notna().mean() > 0.9 else 0


def guess_subject(columns: list[Column], time: Column, size: Column, group: str) -> tuple[str, ...]:
    """The columns that name a tagged animal, or else a pond, if either is measured repeatedly."""
    enclosure = max(columns, key=lambda c: vocabulary.enclosure_score(c.name), default=None)
    holders = [enclosure] if enclosure and vocabulary.enclosure_score(enclosure.name) else []
    treatments = [
        column
        for column in columns
        if vocabulary.treatment_score(column.name)
        or (column.name == group and column not in holders)
    ][:1]
    for tag in sorted(columns, key=lambda c: vocabulary.tag_score(c.name), reverse=True):
        if not vocabulary.tag_score(tag.name):
            break
        for key in ([tag], [*holders, tag], [*treatments, *holders, tag]):
            if _follows_animals(key, holders, time, size):
                return tuple(column.name for column in key)
    if not holders or labels(holders[0].cells).nunique() < 2:
        return ()
    # Replicate A of one treatment is not replicate A of the next. Sexes do share a pond.
    for treatment in treatments:
        shared = treatment.cells.groupby(holders[0].cells).nunique().max() > 1
        if shared and not {"sex", "gender"} & set(vocabulary.words(treatment.name)):
            return treatment.name, holders[0].name
    return (holders[0].name,)


def _follows_animals(key: list[Column], holders: list[Column], time: Column, size: Column) -> bool:
    """Whether `key` is a tag, and not a count that starts again at each sampling."""
    animal = time.cells.groupby([column.cells for column in key]).ngroup()
    rows = pd.DataFrame({"animal": animal, "time": time.values, "size": size.values})
    rows = rows[labels(key[-1].cells).notna()].dropna()
    if not rows["animal"].duplicated().any() or rows.duplicated(["animal", "time"]).mean() > 0.05:
        return False
    # A tagged animal that is large among its fellows at one sampling is large at the next.
    fellows = rows.groupby([rows["time"], *(column.cells for column in holders)])["size"]
    rows["lead"] = rows["size"] - fellows.transform("mean")
    rows["next"] = rows.sort_values("time").groupby("animal")["lead"].shift(-1)
    pairs = rows.loc[rows["lead"] != 0, ["lead", "next"]].dropna()
    return len(pairs) < 20 or bool(pairs.rank().corr().iloc[0].iloc[1] > 0.4)
