"""Sentences on what was assumed in reading a table, and on layouts that would mislead."""

from collections.abc import Iterator

import pandas as pd

from growthcore.reading.building import headers, vocabulary
from growthcore.reading.building.columns import number_columns, quantity_of, size_kind_of
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english
from growthcore.text import Text, listed, quoted, say, say_plural, some

# Sizes fall with time if more than this share of the steps between times go down.
_MOSTLY_FALLING = 0.75
# A new crop starts this many times below the last sampling, and below the one before that.
RESTART_FALL = 2
RESTART_EARLIER_FALL = 1.5
# A larger fall is a change from g to kg, which the data checks find.
LARGEST_FALL = 400
# One group that starts again may be a slip. This share of the groups is a pattern.
RESTARTING_SHARE = 0.25
# A column that is blank this often may be written only at the head of each block of rows.
_MOSTLY_BLANK = 0.5
# A pond that starts later than this share of the whole period was probably stocked later.
_LATE_START = 0.2
_BY_CROP = say("Each crop's time counts from its stocking, or else from its first date.")


def caveats(
    table: Table, recipe: Recipe, time: Column, size: Column, rows: pd.DataFrame, is_by_crop: bool
) -> tuple[Text, ...]:
    """List what the user should know about how the measurements were read, the gravest first.

    `is_by_crop` says that each crop's time counts from a start of its own.
    """
    group = table.columns[recipe.group] if recipe.group else None
    used = dict.fromkeys(recipe.named_columns(but=("covariates",)))
    return (
        *_on_sizes(recipe, size, rows),
        *_on_counts(table, recipe, rows),
        *_on_restarts(rows),
        *_on_blanks(time, group),
        *(note for name in used for note in table.columns[name].notes),
        *_on_units(size),
        *(_on_dates(table, recipe, time, group, rows) if recipe.start or not is_by_crop else ()),
        *([_BY_CROP] if is_by_crop else ()),
        *_on_spellings(rows),
        *_on_unused_sizes(table, recipe),
        *table.notes,
    )


def _on_sizes(recipe: Recipe, size: Column, rows: pd.DataFrame) -> Iterator[Text]:
    """Say what each size is taken to be, where that is not plainly one animal's."""
    name = quoted(size.name)
    if recipe.size_is in ("per_kg", "per_lb"):
        yield say(
            "{column} is taken as a count per {unit}, and turned into grams each.",
            column=name,
            unit=recipe.size_is.removeprefix("per_"),
        )
    elif recipe.size_is == "total":
        yield say(
            "{column} is taken as the total for the number in {counts}, and divided by it.",
            column=name,
            counts=quoted(recipe.count or ""),
        )
    elif recipe.size_is == "each":
        if not recipe.count and _is_a_biomass(size):
            yield say(
                "{column} is taken as the weight of one animal, since there is no count beside it.",
                column=name,
            )
        if not size_kind_of(size) and _sizes_fall(rows):
            yield say(
                "{column} falls with time. If it is a count per kg, choose that for “Each size "
                "is”.",
                column=name,
            )


def _on_counts(table: Table, recipe: Recipe, rows: pd.DataFrame) -> Iterator[Text]:
    """Say how the number of animals behind each row is used."""
    if recipe.tally:
        yield say(
            "Each size stands for as many animals as {column} gives.", column=quoted(recipe.tally)
        )
    if not recipe.count:
        return
    name = quoted(recipe.count)
    if recipe.individuals and "sd" in rows:
        yield say(
            "Fits count every animal in {column}, by way of the SDs, with additive error only.",
            column=name,
        )
    else:
        yield say("Each row is a mean. One with a larger {column} counts for more.", column=name)
    has_count = table.columns[recipe.count].values[rows.index] > 0
    if missing := int((~has_count).sum()):
        yield say_plural(
            "{n} row has no count, and takes the median count.",
            "{n} rows have no count, and take the median count.",
            missing,
        )


def _sizes_fall(rows: pd.DataFrame) -> bool:
    steps = rows.groupby("time")["size"].median().diff().dropna()
    return bool((steps < 0).mean() > _MOSTLY_FALLING)


def _is_a_biomass(size: Column) -> bool:
    return size_kind_of(size) == "weight" and "biomass" in headers.words(size.meaning)


def _on_restarts(rows: pd.DataFrame) -> Iterator[Text]:
    """Warn of sizes that halve and grow again, which are several crops taken for one."""
    groups = rows["group"] if "group" in rows else pd.Series("", rows.index)
    medians = rows["size"].groupby([groups, rows["time"]], observed=True).median()
    by_group = medians.groupby(level=0, observed=True)
    previous = by_group.shift(1)
    falls = (medians < previous / RESTART_FALL) & (
        medians < by_group.shift(2) / RESTART_EARLIER_FALL
    )
    grows_again = by_group.shift(-1) > medians
    stays_lower = by_group.shift(-2) < previous
    restarts = falls & grows_again & stays_lower
    if restarts.groupby(level=0, observed=True).any().mean() >= RESTARTING_SHARE:
        yield say(
            "Sizes drop by half and then grow again, as when several crops or year classes are "
            "taken for one. Group by a column that tells them apart, or use an age for the time."
        )


def _on_blanks(time: Column, group: Column | None) -> Iterator[Text]:
    """Warn of a time or a group whose many blanks may mean "as above"."""
    for column in filter(None, (time, group)):
        is_blank = column.cells == ""
        if not is_blank.iloc[0] and is_blank.mean() >= _MOSTLY_BLANK:
            yield say_plural(
                "{column} is blank in {n} row. If a blank means “as above”, write it on every row.",
                "{column} is blank in {n} rows. If a blank means “as above”, write it on every "
                "row.",
                int(is_blank.sum()),
                column=quoted(column.name),
            )


def _on_units(size: Column) -> Iterator[Text]:
    if size.cell_units is not None and size.cell_units.nunique() > 1:
        yield say(
            "{column} mixes {units}. Its sizes were converted to one unit.",
            column=quoted(size.name),
            units=listed(sorted(size.cell_units.dropna().unique())),
        )


def _on_dates(
    table: Table, recipe: Recipe, time: Column, group: Column | None, rows: pd.DataFrame
) -> Iterator[Text]:
    """Say which date the time counts from."""
    if time.kind != "date":
        return
    if recipe.start:
        yield say("Time counts from the date in {column}.", column=quoted(recipe.start))
        return
    if recipe.origin == "pond" and recipe.pond:
        yield _counted_from_each(recipe.pond[-1])
        return

    if recipe.origin == "file":
        group = None
    if group and rows["zero"].nunique() > 1:
        yield _counted_from_each(group.name)
    else:
        yield say(
            "Time counts from the first date, {date}, and is not an age.",
            date=time.values.min().date(),
        )

    if recipe.pond and recipe.origin != "file":
        pond = table.columns[recipe.pond[-1]]
        if pond is not group and _some_start_late(time.values, pond, group):
            yield say(
                "Each {column} has its own first date. If they were stocked at different times, "
                "group by that column.",
                column=quoted(pond.name),
            )


def _counted_from_each(name: str) -> Text:
    return say(
        "Time counts from the first date of each {column}, and is not an age.", column=quoted(name)
    )


def _some_start_late(dates: pd.Series, pond: Column, group: Column | None) -> bool:
    """Whether any pond's first date is long after the date that its time counts from."""
    origins = dates.groupby(group.cells).transform("min") if group else dates.min()
    delays = dates.groupby(pond.cells).transform("min") - origins
    return bool((delays > (dates - origins).max() * _LATE_START).any())


def _on_spellings(rows: pd.DataFrame) -> Iterator[Text]:
    """Warn of the first groups whose names differ only in case or spaces."""
    if "group" not in rows:
        return
    spellings: dict[str, list[str]] = {}
    for label in rows["group"].cat.categories:
        spellings.setdefault("".join(label.casefold().split()), []).append(label)
    for labels in spellings.values():
        if len(labels) > 1:
            yield say(
                "{names} are kept as different groups. If they are one, spell them alike.",
                names=some(labels),
            )
            return


def _on_unused_sizes(table: Table, recipe: Recipe) -> Iterator[Text]:
    """Name the columns that look like sizes and have no role, and the tables that are not read."""
    used = set(recipe.named_columns())
    unused = [
        column.name
        for column in number_columns(table)
        if column.name not in used
        and vocabulary.size_score(english(column.name)) >= vocabulary.CLEAR
        and not quantity_of(column)
        and not vocabulary.names_a_start(english(column.name))
    ]
    if unused:
        yield say("Other columns of sizes are not used: {columns}.", columns=some(unused, 5))
    if table.unread:
        yield say("Not read: the table at {places}.", places=listed(table.unread[:3]))
