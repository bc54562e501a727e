"""From a table and a complete recipe to a study."""

import re

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.study import vocabulary
from growthcore.study.caveats import caveats, why_no_columns
from growthcore.study.recipe import Recipe
from growthcore.study.study import Study
from growthcore.study.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, Units, kind_of
from growthcore.tables.columns import labels, unreadable
from growthcore.tables.grid import quoted
from growthcore.tables.table import AmbiguityError, Column, Table
from growthcore.text import listed

BLANK_GROUP = "(blank)"
_IN_YEARS = {unit: 1 / per_year for unit, per_year in PER_YEAR.items()}
_MISSING_CODES = (-999, -9999)


def build_study(table: Table, recipe: Recipe, name: str, simulated: bool = False) -> Study:
    if recipe.time is None or recipe.size is None:
        raise DataError(why_no_columns(table, recipe))
    time, size = table.columns[recipe.time], table.columns[recipe.size]
    units = Units(recipe.time_unit or None, recipe.size_unit or None, recipe.size_kind)
    _require_usable(time, size, units, recipe)

    rows = pd.DataFrame({"time": _in_unit(time, units.time), "size": _in_unit(size, units.size)})
    reasons = _reasons(rows, time, size)
    if len(reasons) == len(rows):
        raise DataError(
            f"No row has both a time in {quoted(time.name)} and a size in {quoted(size.name)}. "
            "Choose other columns."
        )
    if recipe.group:
        rows["group"] = labels(table.columns[recipe.group].cells).fillna(BLANK_GROUP)
    if recipe.subject:
        rows["subject"] = _subjects([table.columns[column] for column in recipe.subject])
    if time.kind == "date":
        # A stocking row with no size still marks the start.
        first = (
            rows.groupby("group")["time"].transform("min") if recipe.group else rows["time"].min()
        )
        days = pd.to_timedelta(rows["time"] - first) / pd.Timedelta(days=1)
        rows["time"] = days * (PER_YEAR[units.time or "day"] / PER_YEAR["day"])
    rows = rows.drop(index=reasons.index).rename_axis("row")
    if recipe.group:
        order = sorted(rows["group"].unique(), key=_natural)
        rows["group"] = pd.Categorical(rows["group"], order, ordered=True)
    study = Study(
        name=name,
        measurements=rows,
        units=units,
        time_label=_time_label(time, units.time),
        size_label=units.noun.capitalize() + (f" ({units.size})" if units.size else ""),
        left_out=_left_out(table, reasons),
        group_name=recipe.group or None,
        subject_name=recipe.subject[-1] if recipe.subject else None,
        notes=caveats(table, recipe, time, size, rows),
        simulated=simulated,
    )
    return study.excluding(recipe.excluded) if recipe.excluded else study


def _require_usable(time: Column, size: Column, units: Units, recipe: Recipe) -> None:
    if time is size:
        raise DataError(f"{quoted(time.name)} cannot be both the time and the size. Change one.")
    if recipe.group in (time.name, size.name):
        raise DataError(f"{quoted(recipe.group)} cannot also be the group. Choose another.")
    if units.time not in (None, *PER_YEAR):
        raise DataError(f"The time unit must be {listed(PER_YEAR, 'or')}.")
    if units.size and not kind_of(units.size):
        raise DataError(f"The size unit must be {listed([*IN_CENTIMETRES, *IN_GRAMS], 'or')}.")
    for column, kinds, holds in (
        (time, ("number", "date"), "ages, day numbers or dates with their year"),
        (size, ("number",), "lengths or weights"),
    ):
        if column.kind not in kinds:
            example = next((quoted(cell) for cell in column.cells if cell), "blank")
            raise DataError(
                f"{quoted(column.name)} does not hold {holds}: it starts {example}. "
                "Choose another column."
            )
        if column.doubt:
            raise AmbiguityError(column.doubt)


def _in_unit(column: Column, unit: str | None) -> pd.Series:
    """The values, with those that state another unit converted; NaN where they cannot be."""
    if column.cell_units is None:
        return column.values
    stated = column.cell_units.astype(object)
    if unit is None:
        if stated.nunique() > 1:
            raise DataError(f"{quoted(column.name)} mixes units. Choose one to convert them to.")
        return column.values
    scale = next(scale for scale in (_IN_YEARS, IN_CENTIMETRES, IN_GRAMS) if unit in scale)
    factors = {other: size / scale[unit] for other, size in scale.items()}
    return column.values * stated.fillna(unit).map(factors).astype(float)


def _reasons(rows: pd.DataFrame, time: Column, size: Column) -> pd.Series:
    """Why each unusable row is so. Of several reasons, the last one here is given."""
    reasons: dict[str, pd.Index] = {"The size is negative": rows.index[rows["size"] < 0]}
    for role, column in (("size", size), ("time", time)):
        reasons[f"The {role} has the wrong kind of unit"] = rows.index[rows[role].isna()]
        reasons[f"No {role}"] = rows.index[column.values.isna()]
        reasons[f"The {role} is not a {column.kind}"] = unreadable(column).index
    if time.kind == "number":
        reasons["The time is a code for missing"] = rows.index[time.values.isin(_MISSING_CODES)]
    found = pd.concat(pd.Series(why, index, dtype="str") for why, index in reasons.items())
    return found[~found.index.duplicated(keep="last")]


def _left_out(table: Table, reasons: pd.Series) -> pd.DataFrame:
    cells = pd.concat([table.cells().loc[reasons.index], table.set_aside])
    cells = cells.rename(columns={"reason": "reason (in the file)"})
    cells.insert(0, "reason", pd.concat([reasons, table.reasons]), allow_duplicates=True)
    return cells.sort_index().rename_axis("row")


def _subjects(columns: list[Column]) -> pd.Series:
    *outer, last = columns
    names = labels(last.cells)
    for column in reversed(outer):
        names = column.cells + " / " + names
    # Rows with no tag are not one animal.
    untagged = names.index[names.isna()]
    return names.fillna(pd.Series([f"(row {row})" for row in untagged], untagged, dtype="str"))


def _natural(label: str) -> tuple[bool, list[tuple[float, str]], str]:
    """Pond 2 before Pond 10, 7.25 before 7.5, and the blank group last."""
    parts = re.findall(r"([0-9]+(?:\.[0-9]+)?)|([^0-9]+)", label.casefold())
    key = [(float(digits), "") if digits else (np.inf, text) for digits, text in parts]
    return label == BLANK_GROUP, key, label


def _time_label(time: Column, unit: str | None) -> str:
    if time.kind == "date":
        return f"{(unit or 'day').capitalize()}s since first sampling"
    noun = "Age" if "age" in vocabulary.words(time.name) else "Time"
    return f"{noun} ({unit}s)" if unit else noun
