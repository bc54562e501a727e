"""The guessed columns and units, for the user to correct. Rare choices appear only when needed."""

from typing import Any

import streamlit as st

from growthcore.study.columns import numeric
from growthcore.study.draft import Draft
from growthcore.study.layouts import LAYOUTS
from growthcore.study.recipe import NONE, Recipe
from growthcore.study.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, kind_of
from growthcore.tables.table import Doubt, Table
from ui.bound import IMPORT
from ui.literal import literal
from ui.session import choose

_UNKNOWN = "not stated"
_SETTLED = {
    "decimal": ("Decimal mark", {"point": "point: 1,250.5", "comma": "comma: 1.250,5"}),
    "date_order": ("Dates", {"dmy": "day first", "mdy": "month first", "ymd": "year first"}),
}
_SIZE_IS = {
    "each": "one animal, or a mean",
    "total": "the total for a count",
    "per_kg": "a count per kg",
    "per_lb": "a count per lb",
}
_SIZE_UNITS = {unit: unit for unit in (*IN_GRAMS, *IN_CENTIMETRES)}


def show_main_choices(draft: Draft) -> None:
    recipe, sheets = draft.recipe, draft.source.sheets
    if len(sheets) > 1:
        IMPORT.select("Sheet", "sheet", {sheet: sheet for sheet in sheets}, recipe.sheet)
    if _layout_matters(draft):
        _layout(draft)
    if draft.table is None:
        return
    _time_and_size(draft.table, recipe)
    if recipe.time and recipe.size:
        groups = _optional(draft.table, recipe)
        IMPORT.select(
            "Group", "group", groups, recipe.group, "Each group can have a curve of its own."
        )
    if _sampling_matters(recipe):
        _size_is(recipe)
    for option, (label, answers) in _SETTLED.items():
        if answer := getattr(draft.chosen, option):
            IMPORT.select(label, option, answers, answer)


def show_other_choices(draft: Draft, table: Table) -> None:
    recipe = draft.recipe
    names, numbers = _optional(table, recipe), _optional(table, recipe, "number")
    columns = [name for name in names if name]
    who, sample, rest = st.columns(3, gap="medium")
    with who:
        several = "Choose several columns if it takes them all to tell one from another."
        IMPORT.multiselect("Pond, tank or crop", "pond", columns, recipe.pond, several)
        IMPORT.multiselect("Tag of the animal", "tag", columns, recipe.tag, several)
        IMPORT.select("Treatment", "treatment", names, recipe.treatment)
        IMPORT.multiselect("Covariates", "covariates", columns, recipe.covariates)
    with sample:
        if not _sampling_matters(recipe):
            _size_is(recipe)
        IMPORT.select(
            "Count", "count", numbers, recipe.count, "The number of animals behind each row."
        )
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
        other = "Length" if recipe.size_kind == "weight" else "Weight"
        IMPORT.select(
            f"{other} beside it", "other_size", numbers, recipe.other_size, "For condition."
        )
        if recipe.other_size:
            IMPORT.select(
                "Its unit", "other_unit", {**_SIZE_UNITS, NONE: _UNKNOWN}, recipe.other_unit
            )
        if not _layout_matters(draft):
            _layout(draft)
        if not recipe.fill_down or any(c.unfilled for c in table.columns.values()):
            IMPORT.checkbox("A blank date or pond means “as above”", "fill_down", recipe.fill_down)


def ask(doubt: Doubt) -> None:
    st.warning(literal(doubt.question), icon=":material/help:")
    with st.container(horizontal=True):
        for value, meaning in doubt.answers.items():
            st.button(
                literal(meaning[0].upper() + meaning[1:]),
                key=f"answer_{value}",
                on_click=choose,
                kwargs={str(doubt.option): value},
            )
        if not doubt.answers:
            with st.container(width=240):
                IMPORT.number("Days from start to end", "duration", None)


def _layout_matters(draft: Draft) -> bool:
    return draft.as_read is not None and (draft.recipe.layout != "long" or not draft.recipe.size)


def _sampling_matters(recipe: Recipe) -> bool:
    return recipe.size_is not in (None, "each")


def _layout(draft: Draft) -> None:
    recipe = draft.recipe
    IMPORT.select("The table has", "layout", LAYOUTS, recipe.layout)
    if recipe.layout == "ponds" and draft.as_read:
        columns = [column.name for column in numeric(draft.as_read)]
        IMPORT.multiselect("Columns of sizes", "stacked", columns, recipe.stacked)
    if recipe.layout == "start_end" and recipe.duration is not None:
        IMPORT.number("Days from start to end", "duration", recipe.duration)


def _size_is(recipe: Recipe) -> None:
    IMPORT.select("Each size is", "size_is", _SIZE_IS, recipe.size_is)


def _optional(table: Table, recipe: Recipe, kind: str | None = None) -> dict[str, str]:
    names = (n for n, column in table.columns.items() if kind in (None, column.kind))
    return {NONE: "(none)", **{n: n for n in names if n not in (recipe.time, recipe.size)}}


def _time_and_size(table: Table, recipe: Recipe) -> None:
    times = {column.name: column.name for column in table.with_values()}
    sizes = {column.name: column.name for column in numeric(table)}
    time_units = {unit: f"{unit}s" for unit in PER_YEAR}
    if not (recipe.time in times and table.columns[recipe.time].kind == "date"):
        time_units[NONE] = _UNKNOWN
    size_units = _SIZE_UNITS | {"weight": "a weight", "length": "a length"}
    if not recipe.size_kind:
        size_units[NONE] = _UNKNOWN

    column, unit = st.columns([4, 3], gap="xsmall")
    with column:
        IMPORT.select("Time", "time", times, recipe.time, "An age, a day number or a date.")
        IMPORT.select("Size", "size", sizes, recipe.size, "The length or the weight of one animal.")
    with unit:
        IMPORT.select("Time unit", "time_unit", time_units, recipe.time_unit or NONE)
        IMPORT.select(
            "Size unit",
            "size_unit",
            size_units,
            recipe.size_unit or recipe.size_kind or NONE,
            "The unit that the numbers are in. If you do not know it, choose weight or length.",
            _unit_or_kind,
        )


def _unit_or_kind(choice: str) -> dict[str, Any]:
    if kind_of(choice):
        return {"size_unit": choice, "size_kind": None}
    return {"size_unit": NONE, "size_kind": choice or None}
