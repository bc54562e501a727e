"""The guessed columns and units, for the user to correct. Rare choices appear only when needed."""

from typing import Any

import streamlit as st

from growthcore.reading.building.columns import number_columns
from growthcore.reading.building.recipe import LAYOUTS, NONE, Recipe
from growthcore.reading.describing import roles_of_columns, source_of
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.dates import ORDER_NAMES
from growthcore.reading.tables.table import Table
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, kind_of
from growthcore.text import quoted
from ui.bound import IMPORT
from ui.session import choose

_UNKNOWN = "not stated"
_SETTLED = {
    "decimal": ("Decimal mark", {"point": "point: 1,250.5", "comma": "comma: 1.250,5"}),
    "date_order": ("Dates", ORDER_NAMES),
}
_SIZE_IS = {
    "each": "one animal, or a mean",
    "total": "the total for a count",
    "per_kg": "a count per kg",
    "per_lb": "a count per lb",
}
_ORIGINS = {
    "group": "each group's first date",
    "pond": "each pond's first date",
    "file": "the first date of all",
}
_HABITS = {
    "merge_labels": "Names that differ only in case or spaces are one",
    "carried": "A repeated size is carried on, and not measured",
    "dragged": "Dates that rise row by row were dragged down",
}
_SIZE_UNITS = {unit: unit for unit in (*IN_GRAMS, *IN_CENTIMETRES)}


def show_main_choices(state: ImportState) -> None:
    recipe = state.recipe
    with st.container(horizontal=True):
        if state.table:
            _time_and_size(state.table, recipe)
        if state.table and recipe.time and recipe.size:
            meaning = "Each group can have a curve of its own."
            IMPORT.select("Group", "group", _optional(state.table, recipe), recipe.group, meaning)
    with st.container(horizontal=True):
        if len(state.source.sheets) > 1:
            _sheet(state)
        if _layout_matters(state):
            _layout(state)
        if _sampling_matters(recipe):
            _size_is(recipe)
        for option, (label, answers) in _SETTLED.items():
            if answer := getattr(recipe, option):
                IMPORT.select(label, option, answers, answer)


def _sheet(state: ImportState) -> None:
    # No sheet's name can have a bracket in it.
    every = "[every]"
    IMPORT.select(
        "Sheet",
        "sheet",
        {**{sheet: sheet for sheet in state.source.sheets}, every: "All that have the same table"},
        every if state.recipe.every_sheet else state.recipe.sheet,
        as_choices=lambda sheet: {"every_sheet": True} if sheet == every else {"sheet": sheet},
    )


def show_other_choices(state: ImportState, table: Table) -> None:
    recipe = state.recipe
    names, numbers = _optional(table, recipe), _optional(table, recipe, "number")
    columns = [name for name in names if name]
    who, sample, rest = st.columns(3, gap="medium")
    with who:
        several = "Choose several columns if it takes them all to tell one from another."
        IMPORT.multiselect("Pond, tank or crop", "pond", columns, recipe.pond, several)
        IMPORT.multiselect("Tag of the animal", "tag", columns, recipe.tag, several)
        IMPORT.select("Treatment", "treatment", names, recipe.treatment)
        IMPORT.multiselect("Further treatments", "factors", columns, recipe.factors)
        IMPORT.select("Block", "block", names, recipe.block)
        IMPORT.multiselect("Covariates", "covariates", columns, recipe.covariates)
    with sample:
        if not _sampling_matters(recipe):
            _size_is(recipe)
        IMPORT.select(
            "Count", "count", numbers, recipe.count, "The number of animals behind each row."
        )
        IMPORT.select("Tally", "tally", numbers, recipe.tally, "How many animals had each size.")
        IMPORT.select("Spread", "spread", numbers, recipe.spread, "Their SD, SE or CV.")
        if recipe.spread:
            kinds = {"sd": "a standard deviation", "se": "a standard error", "cv": "a CV, in %"}
            IMPORT.select("The spread is", "spread_is", kinds, recipe.spread_is)
        if recipe.spread and recipe.count:
            meaning = "Rebuilds the additive fit to the individuals, standard errors included."
            IMPORT.checkbox("Count every animal", "individuals", recipe.individuals, meaning)
    with rest:
        if len(dates := _optional(table, recipe, "date")) > 1:
            IMPORT.select("Stocking date", "start", dates, recipe.start, "Time counts from it.")
        time = table.columns.get(recipe.time or "")
        if time and time.kind == "date" and not recipe.start:
            IMPORT.select("Time counts from", "origin", _ORIGINS, recipe.origin)
        other = "Length" if recipe.size_kind == "weight" else "Weight"
        IMPORT.select(
            f"{other} beside it", "other_size", numbers, recipe.other_size, "For condition."
        )
        if recipe.other_size:
            IMPORT.select(
                "Its unit", "other_unit", {**_SIZE_UNITS, NONE: _UNKNOWN}, recipe.other_unit
            )
        if not _layout_matters(state):
            _layout(state)
        _habits(state)


def _habits(state: ImportState) -> None:
    """How the cells were typed, where that was found to matter."""
    recipe, columns = state.recipe, state.as_read.columns.values() if state.as_read else ()
    if recipe.fill_down is not True or any(column.unfilled for column in columns):
        label = "A blank date or pond means “as above”"
        IMPORT.checkbox(label, "fill_down", bool(recipe.fill_down))
    for field, label in _HABITS.items():
        IMPORT.checkbox(label, field, bool(getattr(recipe, field)))
    if recipe.summaries:
        st.button("Use the rows that are called means", on_click=choose, kwargs={"summaries": {}})


def _layout_matters(state: ImportState) -> bool:
    is_settled = state.records is not None and not state.records.doubts
    return state.as_read is not None and (state.recipe.layout != "long" or not is_settled)


def _sampling_matters(recipe: Recipe) -> bool:
    return recipe.size_is not in (None, "each")


def _layout(state: ImportState) -> None:
    recipe = state.recipe
    IMPORT.select("The table has", "layout", LAYOUTS, recipe.layout)
    if recipe.layout not in (None, "long") and state.as_read:
        columns = [column.name for column in number_columns(state.as_read)]
        sizes = [name for name, role in roles_of_columns(recipe).items() if role == "size"]
        IMPORT.multiselect("Columns of sizes", "stacked", columns, state.chosen.stacked or sizes)
    if recipe.duration is not None:
        IMPORT.number("Days from start to end", "duration", recipe.duration)


def _size_is(recipe: Recipe) -> None:
    IMPORT.select("Each size is", "size_is", _SIZE_IS, recipe.size_is)


def _optional(table: Table, recipe: Recipe, kind: str | None = None) -> dict[str, str]:
    names = (n for n, column in table.columns.items() if kind in (None, column.kind))
    free = (name for name in names if name not in (recipe.time, recipe.size))
    return {NONE: "(none)", **{name: _shown(recipe, name) for name in free}}


def _shown(recipe: Recipe, name: str) -> str:
    """A column that the layout made is shown with where it came from."""
    source = source_of(recipe, name)
    return name if source == quoted(name) else f"{name}, from {source}"


def _time_and_size(table: Table, recipe: Recipe) -> None:
    times = {name: _shown(recipe, name) for name in table.columns}
    sizes = {
        n: times[n] for n, c in table.columns.items() if c.kind == "number" or n == recipe.size
    }
    time_units = {unit: f"{unit}s" for unit in PER_YEAR}
    if not (recipe.time in times and table.columns[recipe.time].kind == "date"):
        time_units[NONE] = _UNKNOWN
    size_units = _SIZE_UNITS | {"weight": "a weight", "length": "a length"}
    if not recipe.size_kind:
        size_units[NONE] = _UNKNOWN

    IMPORT.select("Time", "time", times, recipe.time, "An age, a day number or a date.")
    IMPORT.select("Time unit", "time_unit", time_units, recipe.time_unit or NONE, width=130)
    IMPORT.select("Size", "size", sizes, recipe.size, "The length or the weight of one animal.")
    IMPORT.select(
        "Size unit",
        "size_unit",
        size_units,
        recipe.size_unit or recipe.size_kind or NONE,
        "The unit that the numbers are in. If you do not know it, choose weight or length.",
        _unit_or_kind,
        width=130,
    )


def _unit_or_kind(choice: str) -> dict[str, Any]:
    if kind_of(choice):
        return {"size_unit": choice, "size_kind": None}
    return {"size_unit": NONE, "size_kind": choice or None}
