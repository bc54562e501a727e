"""A table's rows as times and sizes, with the reason for each row that has none."""

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import reasons
from growthcore.reading.building.columns import find_column, in_unit, names_of
from growthcore.reading.building.labels import fold_names, ordered_labels
from growthcore.reading.building.recipe import Recipe, none_if_blank
from growthcore.reading.building.requirements import require_usable
from growthcore.reading.building.reshaping import ROW
from growthcore.reading.tables.columns import unreadable
from growthcore.reading.tables.table import Column, Table
from growthcore.records.dates import iso_date
from growthcore.records.labels import BLANK_GROUP
from growthcore.records.units import IN_GRAMS, PER_YEAR, Units
from growthcore.text import Text, listed, quoted, say

# Statistics programs write these for a missing number.
_MISSING_CODES = (-999, -9999)
_DAY = pd.Timedelta(days=1)
# Day numbers have started again if day 0 has moved on by this much.
_LEAST_SHIFT = pd.Timedelta(days=14)

RowsByReason = dict[Text, pd.Index]
"""The rows that each reason leaves out. Where a row has several reasons, the last is given."""


def measure(table: Table, recipe: Recipe, units: Units) -> tuple[pd.DataFrame, pd.Series]:
    """Give every row's time, size and labels, and the reason for each row that is unusable."""
    time = table.columns[recipe.time or ""]
    size = table.columns[recipe.size or ""]
    require_usable(table, time, size, units, recipe)
    is_count_per_weight = recipe.size_is in ("per_kg", "per_lb")
    sizes = size.values if is_count_per_weight else in_unit(size, units.size)
    rows = pd.DataFrame({"time": in_unit(time, units.time), "size": sizes})
    # This comes first, since the conversions below make more values missing.
    unread = _unread(rows, time, size)

    _add_labels(rows, table, recipe)
    _add_pairs(rows, table, recipe)
    unusable = _convert_to_one_animal(rows, table, recipe)
    unusable |= _convert_dates(rows, table, recipe, units)
    unusable |= unread
    if recipe.carried:
        unusable[reasons.CARRIED_SIZE] = _rows_with_carried_size(rows, size)
    if recipe.other_size:
        other = table.columns[recipe.other_size].counted_once()
        rows["other"] = in_unit(other, none_if_blank(recipe.other_unit))
    for name, labels in (recipe.summaries or {}).items():
        is_summary = find_column(table, name).cells.isin(labels)
        unusable[reasons.named_summary(name)] = rows.index[is_summary]
    unusable |= _rows_filtered_out(table, recipe)

    by_row = pd.concat(
        pd.Series([reason] * len(index), index, dtype=object) for reason, index in unusable.items()
    )
    return rows, by_row[~by_row.index.duplicated(keep="last")]


def _rows_with_carried_size(rows: pd.DataFrame, size: Column) -> pd.Index:
    """Find the rows whose size is 0, or only repeats the one before it in its series."""
    series = rows.get("subject", rows.get("group", pd.Series(0, rows.index)))
    sizes = size.values[rows.dropna(subset=["time", "size"]).sort_values("time").index]
    return sizes.index[(sizes.groupby(series, observed=True).diff() == 0) | (sizes == 0)]


def _unread(rows: pd.DataFrame, time: Column, size: Column) -> RowsByReason:
    """Find the rows whose time or size cannot be used. The more exact reasons come later."""
    unreadable_time = reasons.TIME_NOT_A_DATE if time.kind == "date" else reasons.TIME_NOT_A_NUMBER
    unusable = {
        reasons.NEGATIVE_SIZE: rows.index[rows["size"] < 0],
        reasons.SIZE_IN_WRONG_UNIT: rows.index[rows["size"].isna()],
        reasons.NO_SIZE: rows.index[size.values.isna()],
        reasons.SIZE_NOT_A_NUMBER: unreadable(size).index,
        reasons.TIME_IN_WRONG_UNIT: rows.index[rows["time"].isna()],
        reasons.NO_TIME: rows.index[time.values.isna()],
        unreadable_time: unreadable(time).index,
    }
    if size.merged is not None:
        unusable[reasons.MERGED_SIZE] = rows.index[size.merged]
    if time.kind == "number":
        unusable[reasons.TIME_IS_A_CODE] = rows.index[time.values.isin(_MISSING_CODES)]
    return unusable


def _add_labels(rows: pd.DataFrame, table: Table, recipe: Recipe) -> None:
    """Add to `rows` the group, treatment, block, pond and subject that the recipe names."""
    named = recipe.roles()
    for role in ("group", "treatment", "block", "pond"):
        if role in named:
            rows[role] = ordered_labels([table.columns[name] for name in named[role]])
    if recipe.tag:
        tags = names_of([table.columns[name] for name in recipe.tag])
        # Rows with no tag are not one animal, so each gets a name of its own.
        untagged = tags.index[tags.isna()]
        stand_ins = pd.Series([f"(row {row})" for row in untagged], untagged, dtype="str")
        rows["subject"] = tags.fillna(stand_ins)
    elif recipe.pond:
        rows["subject"] = rows["pond"].astype("str")


def _add_pairs(rows: pd.DataFrame, table: Table, recipe: Recipe) -> None:
    """In `rows`, pair the two sizes that one row of the file has for a tagged animal."""
    source_rows = [name for name in recipe.beside or () if name.rstrip("′") == ROW]
    if not (recipe.has_recaptures and source_rows):
        return
    source_row = table.columns[source_rows[-1]].cells
    # Files that are joined use the same row numbers again, each for a release and a recapture.
    use = source_row.groupby(source_row).cumcount()
    rows["increment"] = source_row.groupby([use // 2, source_row], sort=False).ngroup()
    rows["is_recapture"] = use % 2 == 1


def _convert_to_one_animal(rows: pd.DataFrame, table: Table, recipe: Recipe) -> RowsByReason:
    """In `rows`, turn totals and counts per kg into one animal's weight, and spreads into SDs."""
    unusable: RowsByReason = {}
    if recipe.count:
        counts = table.columns[recipe.count].values
        counts = counts.where(counts > 0)
        if recipe.size_is == "total" or counts.isna().all():
            unusable[reasons.NO_COUNT] = rows.index[counts.isna()]
        rows["count"] = counts.fillna(counts.median())

    if recipe.size_is == "total":
        rows["size"] /= rows["count"]
    elif recipe.size_is in ("per_kg", "per_lb"):
        unusable[reasons.ZERO_PER_WEIGHT] = rows.index[rows["size"] == 0]
        rows["size"] = IN_GRAMS[recipe.size_is.removeprefix("per_")] / rows["size"]

    # A standard error gives the SD only with a count.
    if recipe.spread and (recipe.count or recipe.spread_is != "se"):
        spread = table.columns[recipe.spread].values
        to_sd = {"sd": 1.0, "se": rows.get("count", 1.0) ** 0.5, "cv": rows["size"] / 100}
        rows["sd"] = spread.where(spread >= 0) * to_sd[recipe.spread_is or "sd"]
    return unusable


def _convert_dates(rows: pd.DataFrame, table: Table, recipe: Recipe, units: Units) -> RowsByReason:
    """In `rows`, turn dates into time since stocking, or since the first date of the origin.

    Also add `zero`, the date of time 0, wherever that can be known.
    """
    start = table.columns.get(recipe.start or "")
    if start and not start.doubt:
        rows["zero"] = start.values
    all_together = pd.Series(0, rows.index)

    if table.columns[recipe.time or ""].kind != "date":
        if "zero" not in rows and units.time and recipe.calendar:
            days = rows["time"] * PER_YEAR["day"] / PER_YEAR[units.time]
            ponds = rows.get("pond", rows.get("group", all_together))
            rows["zero"] = day_zero(find_column(table, recipe.calendar).values, days, ponds)
        return {}

    if start is None:
        # A stocking row with no size still marks the start. In a table with a column for each
        # pond, a blank cell only means that the pond was not yet stocked.
        origins = rows.get(recipe.origin or "group", all_together)
        marks = rows["time"]
        if recipe.layout == "ponds" and not recipe.version_1_words:
            marks = marks.where(rows["size"].notna())
        rows["zero"] = marks.groupby(origins, observed=True).transform("min")
    days = pd.to_timedelta(rows["time"] - rows["zero"]) / _DAY
    rows["time"] = days * (PER_YEAR[units.time or "day"] / PER_YEAR["day"])
    return {reasons.NO_STOCKING_DATE: rows.index[rows["zero"].isna()]}


def day_zero(dates: pd.Series, days: pd.Series, ponds: pd.Series) -> pd.Series:
    """Give the date of each crop's day 0, from dates that keep step with its day numbers."""
    zeros = dates - pd.to_timedelta(days, unit="D").dt.round("s")
    crops = _runs_of_days(pd.DataFrame({"pond": ponds, "date": dates, "day": days, "zero": zeros}))
    usual = zeros.groupby([ponds, crops], observed=True).transform("median")
    whole_days: pd.Series = usual.dt.round("D")
    return whole_days


def _runs_of_days(rows: pd.DataFrame) -> pd.Series:
    """Number each pond's runs of day numbers. A new run begins after the last one's dates."""
    steps = rows.dropna().drop_duplicates().sort_values(["date", "day"])
    by_pond = steps.groupby("pond", observed=True)
    before = by_pond.shift(1)
    earlier = by_pond.shift(2)
    after = by_pond.shift(-1)
    has_moved_on = (steps["zero"] - before["zero"] > _LEAST_SHIFT) & (
        steps["zero"] >= before["date"] - _LEAST_SHIFT
    )
    # A slip of the pen in one date moves day 0 too, but for that row alone.
    is_after_a_run = (before["zero"] - earlier["zero"]).abs() < _LEAST_SHIFT
    goes_on = (after["zero"] - steps["zero"]).abs() < _LEAST_SHIFT
    is_like_a_first = steps["day"] <= by_pond["day"].nth(1).median()
    is_new = has_moved_on & is_after_a_run & (goes_on | (after["zero"].isna() & is_like_a_first))
    if not is_new.any():
        return pd.Series(0, rows.index)
    steps["run"] = is_new.groupby(steps["pond"], observed=True).cumsum()
    runs = rows.merge(steps, how="left")["run"].set_axis(rows.index)
    # A row with no date goes with the row above it.
    filled: pd.Series = runs.groupby(rows["pond"], observed=True).ffill().fillna(0)
    return filled


def _rows_filtered_out(table: Table, recipe: Recipe) -> RowsByReason:
    """Find the rows that lack the names which the user asked for."""
    dropped = {}
    for name, wanted in recipe.only.items():
        column = find_column(table, name)
        labels = names_of([column]).fillna(BLANK_GROUP)
        if recipe.merge_labels:
            is_kept = fold_names(labels).isin(fold_names(pd.Series(wanted, dtype="str")))
        else:
            is_kept = labels.isin(wanted)
        if not is_kept.any():
            names = listed(map(quoted, wanted or ("",)), "or")
            raise DataError(
                say("No row has {names} in {column}.", names=names, column=quoted(name))
            )
        dropped[reasons.filtered_out(column.name)] = table.index[~is_kept]
    return dropped


def outside_the_period(rows: pd.DataFrame, time: Column, recipe: Recipe) -> pd.Index:
    """Find the rows before `since` or after `until`."""
    is_outside = pd.Series(False, rows.index)
    if recipe.since is not None:
        is_outside |= _time_after(recipe.since, rows, time) < 0
    if recipe.until is not None:
        is_outside |= _time_after(recipe.until, rows, time) > 0
    return rows.index[is_outside]


def _time_after(limit: float | str, rows: pd.DataFrame, time: Column) -> pd.Series:
    """Give how long after a limit each row is. The limit is a time, or a date as text."""
    if not isinstance(limit, str):
        return rows["time"] - limit
    if time.kind != "date":
        raise DataError(
            say("{column} holds numbers, so limit it with a number.", column=quoted(time.name))
        )
    days: pd.Series = (time.values.dt.normalize() - iso_date(limit)) / _DAY
    return days
