"""Sentences on what was assumed in reading a table, and on layouts that would mislead."""

import re
from collections.abc import Iterator

import pandas as pd

from growthcore.study import vocabulary
from growthcore.study.recipe import Recipe
from growthcore.study.roles import names_a_size, rise_with, size_score, time_score
from growthcore.tables.grid import quoted
from growthcore.tables.table import Column, Table
from growthcore.text import count, listed

_DATE_IN_HEADER = re.compile(r"\d{6,8}|\d+[-/.]\w+[-/.]\d+")
_LONG_LAYOUT = "Put each measurement on its own row, with a column for time and one for size"


def why_no_columns(table: Table, recipe: Recipe) -> str:
    """Why the time or the size could not be guessed."""
    if recipe.time is None:
        dated = [name for name in table.columns if _DATE_IN_HEADER.search(name)]
        if len(dated) > 1:
            return f"The table has a column for each date, like {quoted(dated[0])}. {_LONG_LAYOUT}."
        if pair := vocabulary.start_and_end(list(table.columns)):
            return (
                f"{listed(map(quoted, pair))} look like sizes at a start and an end, with no age "
                f"or date. {_LONG_LAYOUT}."
            )
    roles = {
        "time (an age, a day number or a date with its year)": recipe.time,
        "size": recipe.size,
    }
    missing = listed(f"the {role}" for role, column in roles.items() if column is None)
    return (
        f"It is not clear which column holds {missing}. Choose from {_some(list(table.columns))}."
    )


def caveats(
    table: Table, recipe: Recipe, time: Column, size: Column, rows: pd.DataFrame
) -> tuple[str, ...]:
    """What the user should know about the study, the gravest first."""
    group = table.columns[recipe.group] if recipe.group else None
    return (
        *_on_layout(table, time, size),
        *_on_restarts(rows),
        *_on_blocks(time, group),
        *time.notes,
        *size.notes,
        *_on_units(size),
        *_on_dates(table, recipe, time, group),
        *_on_groups(rows),
        *table.notes,
    )


def _some(names: list[str], most: int = 8) -> str:
    more = [f"{len(names) - most} more"] if len(names) > most else []
    return listed([*map(quoted, names[:most]), *more])


def _on_layout(table: Table, time: Column, size: Column) -> Iterator[str]:
    name = quoted(size.name)
    others = [c for c in table.with_values() if c.kind == "number" and c not in (time, size)]
    if siblings := [other.name for other in others if _is_sibling(other, size, time)]:
        yield (
            f"Only {name} is used, though there are more such sizes in {_some(siblings)}. If each "
            "is a pond or a sampling, stack them in one column, with another that names them."
        )
    if unnamed := [
        c.name for c, score in ((time, time_score), (size, names_a_size)) if not score(c)
    ]:
        yield f"The headers do not say what is in {_some(unnamed)}: check the choice of columns."
    words = {other.name: set(vocabulary.words(other.name)) for other in others}
    counts = [header for header, found in words.items() if _is_count(found)]
    own = set(vocabulary.words(size.name))
    if any(found & vocabulary.SPREADS for found in words.values()) or (
        counts and own & vocabulary.MEANS
    ):
        yield "The rows look like means. Each counts once, however many animals are behind it."
    elif counts and vocabulary.size_kind(size.name) != "length" and not own & vocabulary.MEANS:
        yield (
            f"{name} is taken as the size of one animal. If it is the total for the number in "
            f"{quoted(counts[0])}, divide it by that number first."
        )


def _is_count(words: set[str]) -> bool:
    animals = {"of", "fish", "shrimp", "animals", "sample", "sampled", "weighed"}
    return bool(words & vocabulary.COUNTS - {"num"}) and words <= vocabulary.COUNTS | animals


def _is_sibling(other: Column, size: Column, time: Column) -> bool:
    """Whether `other` is the same measurement, taken in another pond or at another time."""
    if set(vocabulary.words(other.name)) & (vocabulary.MEANS | vocabulary.SPREADS):
        return False
    if vocabulary.size_kind(other.name) != vocabulary.size_kind(size.name):
        return False
    if size_score(other) != size_score(size) or time_score(other):
        return False
    alike = size.values.median() / 3 <= other.values.median() <= size.values.median() * 3
    return bool(alike) and (size_score(size) > 1 or rise_with(time, other) > 0.8)


def _on_restarts(rows: pd.DataFrame) -> Iterator[str]:
    """Sizes that halve and grow again, time after time, are several crops taken for one."""
    keys = [rows["group"] if "group" in rows else pd.Series("", rows.index), rows["time"]]
    medians = rows["size"].groupby(keys, observed=True).median()
    by_group = medians.groupby(level=0, observed=True)
    falls = (medians < by_group.shift(1) / 2) & (by_group.shift(-1) > medians)
    lasting = falls & (by_group.shift(-2) < by_group.shift(1)) & (medians < by_group.shift(2) / 1.5)
    if lasting.groupby(level=0, observed=True).any().mean() >= 0.25:
        yield (
            "Sizes drop by half and then grow again, as when several crops or year classes are "
            "taken for one. Group by a column that tells them apart, or use an age for the time."
        )


def _on_blocks(time: Column, group: Column | None) -> Iterator[str]:
    for column in filter(None, (time, group)):
        blank = column.cells == ""
        if not blank.iloc[0] and blank.mean() >= 0.5:
            yield (
                f"{quoted(column.name)} is blank in {count(int(blank.sum()), 'row')}. If a blank "
                "means “as above”, fill the column down in your spreadsheet."
            )


def _on_units(size: Column) -> Iterator[str]:
    if size.cell_units is not None and size.cell_units.nunique() > 1:
        units = listed(sorted(size.cell_units.dropna().unique()))
        yield f"{quoted(size.name)} mixes {units}; its sizes were converted to one unit."


def _on_dates(table: Table, recipe: Recipe, time: Column, group: Column | None) -> Iterator[str]:
    if time.kind != "date":
        return
    first = time.values.min()
    starts = time.values.groupby(group.cells).min() if group else None
    if group and starts is not None and starts.nunique() > 1:
        yield f"Time counts from the first date of each {quoted(group.name)}, and is not an age."
    else:
        yield f"Time counts from the first date, {first.day} {first:%B %Y}, and is not an age."
    if recipe.subject and (holder := table.columns[recipe.subject[0]]) is not group:
        by_group = time.values.groupby(group.cells).transform("min") if group else first
        late = time.values.groupby(holder.cells).transform("min") - by_group
        span = (time.values - by_group).max()
        if vocabulary.enclosure_score(holder.name) and (late > span / 5).any():
            yield (
                f"Each {quoted(holder.name)} has its own first date. If they were stocked at "
                "different times, group by that column."
            )


def _on_groups(rows: pd.DataFrame) -> Iterator[str]:
    if "group" not in rows:
        return
    spellings: dict[str, list[str]] = {}
    for label in rows["group"].cat.categories:
        spellings.setdefault("".join(label.casefold().split()), []).append(label)
    if alike := next((labels for labels in spellings.values() if len(labels) > 1), None):
        yield f"{_some(alike)} are kept as different groups. If they are one, spell them alike."
