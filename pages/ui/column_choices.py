"""The guessed columns and units, for the user to correct. Rare choices appear only when needed."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from growthcore.reading.building.columns import number_columns
from growthcore.reading.building.recipe import LAYOUTS, NONE, Recipe
from growthcore.reading.describing import (
    is_the_files_own,
    roles_of_columns,
    source_of,
    stacked_into,
)
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.dates import ORDER_NAMES
from growthcore.reading.tables.table import Table
from growthcore.records.phrases import time_unit_plural
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, kind_of
from growthcore.text import Text, render, say, translate
from ui.bound import IMPORT
from ui.farm_tables import offer_hidden_sheets
from ui.session import choose

_NOT_STATED = say("not stated")
_DECIMAL_MARKS = {"point": say("point: 1,250.5"), "comma": say("comma: 1.250,5")}
_SIZE_IS = {
    "each": say("one animal, or a mean"),
    "total": say("the total for a count"),
    "per_kg": say("a count per kg"),
    "per_lb": say("a count per lb"),
}
_SPREAD_IS = {
    "sd": say("a standard deviation"),
    "se": say("a standard error"),
    "cv": say("a CV, in %"),
}
_ORIGINS = {
    "group": say("each group's first date"),
    "pond": say("each pond's first date"),
    "file": say("the first date of all"),
}
_HABITS = {
    "merge_labels": say("Names that differ only in case or spaces are one"),
    "carried": say("A repeated size is carried on, and not measured"),
    "dragged": say("Dates that rise row by row were dragged down"),
}
_SIZE_UNITS = {unit: unit for unit in (*IN_GRAMS, *IN_CENTIMETRES)}
# No sheet's name can have a bracket in it, so this stands for all of them.
_EVERY_SHEET = "[every]"
_UNIT_MENU_WIDTH = 130


def show_main_choices(state: ImportState) -> None:
    """Show the time, the size and the group, and below them any choice that this file raised."""
    recipe = state.recipe
    with st.container(horizontal=True):
        if state.table:
            _choose_time(state.table, recipe)
            _choose_size(state.table, recipe)
        if state.table and recipe.time and recipe.size:
            IMPORT.select(
                translate("Group"),
                "group",
                _optional_columns(state.table, recipe),
                recipe.group,
                help=translate("Each group can have a curve of its own."),
            )
    with st.container(horizontal=True):
        if len(state.source.sheets) > 1:
            _choose_sheet(state)
        offer_hidden_sheets(state)
        if _layout_matters(state):
            _choose_layout(state)
        if _size_is_unusual(recipe):
            _choose_size_is(recipe)
        if recipe.decimal:
            IMPORT.select(
                translate("Decimal mark"), "decimal", _rendered_menu(_DECIMAL_MARKS), recipe.decimal
            )
        if recipe.date_order:
            IMPORT.select(
                translate("Dates"), "date_order", _rendered_menu(ORDER_NAMES), recipe.date_order
            )


def show_other_choices(state: ImportState, table: Table) -> None:
    """Show every choice that `show_main_choices` does not, in three columns."""
    labels, sample, rest = st.columns(3, gap="medium")
    with labels:
        _choose_labels(table, state.recipe)
    with sample:
        _choose_sample(table, state.recipe)
    with rest:
        _choose_day_zero(table, state.recipe)
        _choose_other_size(table, state.recipe)
        if not _layout_matters(state):
            _choose_layout(state)
        _choose_habits(state)


def _choose_time(table: Table, recipe: Recipe) -> None:
    columns = {name: _column_label(recipe, name) for name in table.columns}
    units = {unit: time_unit_plural(unit) for unit in PER_YEAR}
    if not _time_is_a_date(table, recipe):
        units[NONE] = _NOT_STATED
    IMPORT.select(
        translate("Time"),
        "time",
        columns,
        recipe.time,
        help=translate("An age, a day number or a date."),
    )
    IMPORT.select(
        translate("Time unit"),
        "time_unit",
        _rendered_menu(units),
        recipe.time_unit or NONE,
        width=_UNIT_MENU_WIDTH,
    )


def _choose_size(table: Table, recipe: Recipe) -> None:
    columns = {
        name: _column_label(recipe, name)
        for name, column in table.columns.items()
        if column.kind == "number" or name == recipe.size
    }
    units = _SIZE_UNITS | {"weight": translate("a weight"), "length": translate("a length")}
    if not recipe.size_kind:
        units[NONE] = render(_NOT_STATED)
    IMPORT.select(
        translate("Size"),
        "size",
        columns,
        recipe.size,
        help=translate("The length or the weight of one animal."),
    )
    IMPORT.select(
        translate("Size unit"),
        "size_unit",
        units,
        recipe.size_unit or recipe.size_kind or NONE,
        help=translate(
            "The unit that the numbers are in. If you do not know it, choose weight or length."
        ),
        as_choices=_unit_or_kind,
        width=_UNIT_MENU_WIDTH,
    )


def _unit_or_kind(choice: str) -> dict[str, Any]:
    """Turn a pick from the menu of size units into choices. It may be just "weight" or "length"."""
    if kind_of(choice):
        return {"size_unit": choice, "size_kind": None}
    return {"size_unit": NONE, "size_kind": choice or None}


def _choose_sheet(state: ImportState) -> None:
    def as_choices(sheet: str) -> dict[str, Any]:
        return {"every_sheet": True} if sheet == _EVERY_SHEET else {"sheet": sheet}

    sheets = {sheet: sheet for sheet in state.source.sheets}
    sheets[_EVERY_SHEET] = translate("All that have the same table")
    current = _EVERY_SHEET if state.recipe.every_sheet else state.recipe.sheet
    IMPORT.select(translate("Sheet"), "sheet", sheets, current, as_choices=as_choices)


def _choose_layout(state: ImportState) -> None:
    recipe = state.recipe
    IMPORT.select(translate("The table has"), "layout", _rendered_menu(LAYOUTS), recipe.layout)
    if recipe.layout not in (None, "long") and state.as_read:
        columns = [column.name for column in number_columns(state.as_read)]
        sizes = [name for name, role in roles_of_columns(recipe).items() if role == "size"]
        IMPORT.multiselect(
            translate("Columns of sizes"), "stacked", columns, state.chosen.stacked or sizes
        )
    if recipe.layout == "start_end" and state.as_read:
        IMPORT.multiselect(
            translate("Time between them"),
            "interval",
            [column.name for column in state.as_read.with_values()],
            state.chosen.interval or stacked_into(recipe, recipe.time or ""),
            help=translate("One column of days at liberty, or the two columns of dates."),
        )
    if recipe.duration is not None:
        IMPORT.number(translate("Days from start to end"), "duration", recipe.duration)


def _choose_size_is(recipe: Recipe) -> None:
    IMPORT.select(translate("Each size is"), "size_is", _rendered_menu(_SIZE_IS), recipe.size_is)


def _choose_labels(table: Table, recipe: Recipe) -> None:
    optional = _optional_columns(table, recipe)
    columns = [name for name in optional if name != NONE]
    several = translate("Choose several columns if it takes them all to tell one from another.")
    IMPORT.multiselect(translate("Pond, tank or crop"), "pond", columns, recipe.pond, help=several)
    IMPORT.multiselect(translate("Tag of the animal"), "tag", columns, recipe.tag, help=several)
    IMPORT.select(translate("Treatment"), "treatment", optional, recipe.treatment)
    IMPORT.multiselect(translate("Further treatments"), "factors", columns, recipe.factors)
    IMPORT.select(translate("Block"), "block", optional, recipe.block)
    IMPORT.multiselect(translate("Covariates"), "covariates", columns, recipe.covariates)


def _choose_sample(table: Table, recipe: Recipe) -> None:
    """Show the choices about the animals behind each row."""
    numbers = _optional_columns(table, recipe, "number")
    if not _size_is_unusual(recipe):
        _choose_size_is(recipe)
    IMPORT.select(
        translate("Count"),
        "count",
        numbers,
        recipe.count,
        help=translate("The number of animals behind each row."),
    )
    IMPORT.select(
        translate("Tally"),
        "tally",
        numbers,
        recipe.tally,
        help=translate("How many animals had each size."),
    )
    IMPORT.select(
        translate("Spread"),
        "spread",
        numbers,
        recipe.spread,
        help=translate("The SD, SE or CV of the animals behind each row."),
    )
    if recipe.spread:
        IMPORT.select(
            translate("The spread is"), "spread_is", _rendered_menu(_SPREAD_IS), recipe.spread_is
        )
    if recipe.spread and recipe.count:
        IMPORT.checkbox(
            translate("Count every animal"),
            "individuals",
            recipe.individuals,
            help=translate(
                "With additive scatter, this gives the estimates and standard errors that the "
                "single animals would give."
            ),
        )


def _choose_day_zero(table: Table, recipe: Recipe) -> None:
    dates = _optional_columns(table, recipe, "date")
    if len(dates) > 1:
        IMPORT.select(
            translate("Stocking date"),
            "start",
            dates,
            recipe.start,
            help=translate("Time counts from this date."),
        )
    if _time_is_a_date(table, recipe) and not recipe.start:
        IMPORT.select(
            translate("Time counts from"), "origin", _rendered_menu(_ORIGINS), recipe.origin
        )


def _choose_other_size(table: Table, recipe: Recipe) -> None:
    label = (
        translate("Length beside it")
        if recipe.size_kind == "weight"
        else translate("Weight beside it")
    )
    IMPORT.select(
        label,
        "other_size",
        _optional_columns(table, recipe, "number"),
        recipe.other_size,
        help=translate("A length and a weight together give the condition factor."),
    )
    if recipe.other_size:
        units = _SIZE_UNITS | {NONE: render(_NOT_STATED)}
        IMPORT.select(translate("Its unit"), "other_unit", units, recipe.other_unit)


def _choose_habits(state: ImportState) -> None:
    """Show the choices about how the cells were typed."""
    recipe = state.recipe
    was_filled_down = state.as_read and any(
        column.unfilled for column in state.as_read.columns.values()
    )
    if was_filled_down or not recipe.fill_down:
        IMPORT.checkbox(
            translate("A blank date or pond means “as above”"), "fill_down", recipe.fill_down
        )
    for field, label in _HABITS.items():
        IMPORT.checkbox(render(label), field, bool(getattr(recipe, field)))
    if recipe.summaries:
        st.button(
            translate("Use the rows that are called means"),
            on_click=choose,
            kwargs={"summaries": {}},
        )


def _layout_matters(state: ImportState) -> bool:
    """Whether the layout belongs among the main choices: it is wide, or the reading is unsure."""
    is_settled = state.records is not None and not state.records.doubts
    return state.as_read is not None and (state.recipe.layout != "long" or not is_settled)


def _size_is_unusual(recipe: Recipe) -> bool:
    return recipe.size_is not in (None, "each")


def _time_is_a_date(table: Table, recipe: Recipe) -> bool:
    time = table.columns.get(recipe.time or "")
    return time is not None and time.kind == "date"


def _optional_columns(table: Table, recipe: Recipe, kind: str | None = None) -> dict[str, str]:
    """Give a menu of "(none)" and the columns of one kind, apart from the time and the size."""
    menu = {NONE: translate("(none)")}
    for name, column in table.columns.items():
        if kind in (None, column.kind) and name not in (recipe.time, recipe.size):
            menu[name] = _column_label(recipe, name)
    return menu


def _column_label(recipe: Recipe, name: str) -> str:
    """Give a column's name, and for one that the layout made, where it came from."""
    if is_the_files_own(recipe, name):
        return name
    return translate("{column}, from {source}", column=name, source=source_of(recipe, name))


def _rendered_menu(menu: Mapping[Any, Text]) -> dict[Any, str]:
    return {value: render(label) for value, label in menu.items()}
