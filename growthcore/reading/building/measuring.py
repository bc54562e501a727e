"""A table's rows as times and sizes, with the reason for each row that has none."""

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.columns import find_column, in_unit, names_of
from growthcore.reading.building.labels import folded, ordered_labels
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.columns import unreadable
from growthcore.reading.tables.grid import UNCALCULATED, first_row
from growthcore.reading.tables.parsing import NOT_CALCULATED
from growthcore.reading.tables.table import AmbiguityError, Column, Doubt, Table
from growthcore.records.dates import iso_date
from growthcore.records.labels import BLANK_GROUP
from growthcore.records.rows import PART
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, Units, kind_of
from growthcore.text import listed, number, quoted

_MISSING_CODES = (-999, -9999)
_DAY = pd.Timedelta(days=1)

Reasons = dict[str, pd.Index]


def measure(table: Table, recipe: Recipe, units: Units) -> tuple[pd.DataFrame, pd.Series]:
    """Every row, and why each unusable one is so."""
    time, size = table.columns[recipe.time or ""], table.columns[recipe.size or ""]
    _require_usable(table, time, size, units, recipe)
    per_weight = recipe.size_is in ("per_kg", "per_lb")
    sizes = size.values if per_weight else in_unit(size, units.size)
    rows = pd.DataFrame({"time": in_unit(time, units.time), "size": sizes})
    unread = _unread(rows, time, size)
    _add_labels(rows, table, recipe)
    reasons = _per_animal(rows, table, recipe) | _clock(rows, table, recipe, units) | unread
    if recipe.carried:
        reasons["The size is 0, or carried on from the last sampling"] = _carried(rows, size)
    if recipe.other_size:
        other = table.columns[recipe.other_size].once()
        rows["other"] = in_unit(other, recipe.other_unit or None)
    for name, labels in (recipe.summaries or {}).items():
        is_summary = find_column(table, name).cells.isin(labels)
        reasons[f"A summary, by its name in {quoted(name)}"] = rows.index[is_summary]
    reasons |= _filtered(rows, table, recipe, time)
    # Of several reasons, the last is given.
    found = pd.concat(pd.Series(why, index, dtype="str") for why, index in reasons.items())
    return rows, found[~found.index.duplicated(keep="last")]


def _require_usable(table: Table, time: Column, size: Column, units: Units, recipe: Recipe) -> None:
    if time is size:
        raise DataError(f"{quoted(time.name)} cannot be both the time and the size. Change one.")
    if recipe.group in (time.name, size.name):
        raise DataError(f"{quoted(recipe.group)} cannot also be the group. Choose another.")
    if units.time not in (None, *PER_YEAR):
        raise DataError(f"The time unit must be {listed(PER_YEAR, 'or')}.")
    if any(unit and not kind_of(unit) for unit in (units.size, recipe.other_unit)):
        raise DataError(f"The size unit must be {listed([*IN_CENTIMETRES, *IN_GRAMS], 'or')}.")
    for name, kinds, holds in (
        (time.name, ("number", "date"), "ages, day numbers or dates with their year"),
        (size.name, ("number",), "lengths or weights"),
        (recipe.other_size, ("number",), "lengths or weights"),
        (recipe.start, ("date",), "dates"),
        (recipe.count, ("number",), "counts"),
        (recipe.spread, ("number",), "numbers"),
    ):
        column = table.columns.get(name or "")
        if column and (column.cells == UNCALCULATED).any():
            raise DataError(f"{quoted(column.name)} is incomplete. {NOT_CALCULATED}")
        if column and column.kind not in kinds:
            example = next((quoted(cell) for cell in column.cells if cell), "blank")
            raise DataError(
                f"{quoted(column.name)} does not hold {holds}: it starts {example}. "
                "Choose another column."
            )
        if column and column.doubt and (name != recipe.start or time.kind == "date"):
            raise AmbiguityError(column.doubt)
    if recipe.size_is is None and recipe.count:
        raise AmbiguityError(total_or_mean(size, table.columns[recipe.count]))
    if recipe.size_is == "total" and not recipe.count:
        raise DataError("A total needs a count to be divided by. Choose the column of counts.")


def total_or_mean(size: Column, count: Column) -> Doubt:
    row = first_row(size.values.notna() & (count.values > 1))
    value, animals = size.values[row], count.values[row]
    return Doubt(
        "size_is",
        f"Is {number(value)} in row {row % PART} of {quoted(size.name)} the weight of one animal, "
        f"or of all {number(animals)} in {quoted(count.name)}?",
        {"each": "one animal", "total": f"all of them ({number(value / max(animals, 1), 3)} each)"},
    )


def _carried(rows: pd.DataFrame, size: Column) -> pd.Index:
    series = rows.get("subject", rows.get("group", pd.Series(0, rows.index)))
    sizes = size.values[rows.dropna(subset=["time", "size"]).sort_values("time").index]
    return sizes.index[(sizes.groupby(series, observed=True).diff() == 0) | (sizes == 0)]


def _unread(rows: pd.DataFrame, time: Column, size: Column) -> Reasons:
    reasons = {"The size is negative": rows.index[rows["size"] < 0]}
    for role, column in (("size", size), ("time", time)):
        reasons[f"The {role} has the wrong kind of unit"] = rows.index[rows[role].isna()]
        reasons[f"No {role}"] = rows.index[column.values.isna()]
        reasons[f"The {role} is not a {column.kind}"] = unreadable(column).index
    if size.merged is not None:
        reasons["The size is merged with the row above"] = rows.index[size.merged]
    if time.kind == "number":
        reasons["The time is a code for missing"] = rows.index[time.values.isin(_MISSING_CODES)]
    return reasons


def _add_labels(rows: pd.DataFrame, table: Table, recipe: Recipe) -> None:
    named = recipe.roles()
    for role in ("group", "treatment", "block", "pond"):
        if role in named:
            rows[role] = ordered_labels([table.columns[name] for name in named[role]])
    if recipe.tag:
        tags = names_of([table.columns[name] for name in recipe.tag])
        # Rows with no tag are not one animal.
        untagged = tags.index[tags.isna()]
        rows["subject"] = tags.fillna(pd.Series([f"(row {r})" for r in untagged], untagged, "str"))
    elif recipe.pond:
        rows["subject"] = rows["pond"].astype("str")


def _per_animal(rows: pd.DataFrame, table: Table, recipe: Recipe) -> Reasons:
    """Turns totals and counts per kg into weights, and any spread into an SD."""
    reasons: Reasons = {}
    if recipe.count:
        counts = table.columns[recipe.count].values
        counts = counts.where(counts > 0)
        if recipe.size_is == "total" or counts.isna().all():
            reasons["No count to go with the size"] = rows.index[counts.isna()]
        rows["count"] = counts.fillna(counts.median())
    if recipe.size_is == "total":
        rows["size"] /= rows["count"]
    elif recipe.size_is in ("per_kg", "per_lb"):
        reasons["The count per weight is 0"] = rows.index[rows["size"] == 0]
        rows["size"] = IN_GRAMS[recipe.size_is.removeprefix("per_")] / rows["size"]
    if recipe.spread and (recipe.count or recipe.spread_is != "se"):
        spread = table.columns[recipe.spread].values
        scales = {"sd": 1.0, "se": rows.get("count", 1.0) ** 0.5, "cv": rows["size"] / 100}
        rows["sd"] = spread.where(spread >= 0) * scales[recipe.spread_is or "sd"]
    return reasons


def _clock(rows: pd.DataFrame, table: Table, recipe: Recipe, units: Units) -> Reasons:
    """Turns dates into time since stocking, or since the first date of the recipe's origin."""
    start = table.columns.get(recipe.start or "")
    if start and not start.doubt:
        rows["zero"] = start.values
    if rows["time"].dtype.kind != "M":
        if "zero" not in rows and units.time and recipe.calendar:
            days = rows["time"] * PER_YEAR["day"] / PER_YEAR[units.time]
            holder = rows.get("pond", rows.get("group", 0 * days.isna()))
            rows["zero"] = day_zero(find_column(table, recipe.calendar).values, days, holder)
        return {}
    if start is None:
        # A stocking row with no size still marks the start.
        holder = rows.get(recipe.origin or "group", 0 * rows["size"].isna())
        rows["zero"] = rows["time"].groupby(holder, observed=True).transform("min")
    days = pd.to_timedelta(rows["time"] - rows["zero"]) / _DAY
    rows["time"] = days * (PER_YEAR[units.time or "day"] / PER_YEAR["day"])
    return {"No stocking date": rows.index[rows["zero"].isna()]}


def day_zero(dates: pd.Series, days: pd.Series, ponds: pd.Series) -> pd.Series:
    """The date of each pond's day 0, from dates that keep step with its day numbers."""
    zeros = dates - pd.to_timedelta(days, unit="D").dt.round("s")
    usual: pd.Series = zeros.groupby(ponds, observed=True).transform("median").dt.round("D")
    return usual


def _filtered(rows: pd.DataFrame, table: Table, recipe: Recipe, time: Column) -> Reasons:
    reasons = {}
    for name, wanted in recipe.only.items():
        column = find_column(table, name)
        labels = names_of([column]).fillna(BLANK_GROUP)
        kept = labels.isin(wanted)
        if recipe.merge_labels:
            kept = folded(labels).isin(folded(pd.Series(wanted, dtype="str")))
        if not kept.any():
            raise DataError(
                f"No row has {listed(map(quoted, wanted or ('',)), 'or')} in {quoted(name)}."
            )
        reasons[f"Filtered out by {quoted(column.name)}"] = rows.index[~kept]
    outside = pd.Series(False, rows.index)
    for limit, sign in ((recipe.since, 1), (recipe.until, -1)):
        if isinstance(limit, str):
            if time.kind != "date":
                raise DataError(f"{quoted(time.name)} holds numbers, so limit it with a number.")
            outside |= sign * (time.values.dt.normalize() - iso_date(limit)) < 0 * _DAY
        elif limit is not None:
            outside |= sign * (rows["time"] - limit) < 0
    return {**reasons, "Outside the chosen period": rows.index[outside]}
