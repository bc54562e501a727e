"""Using only some groups, or some of the period."""

import streamlit as st

from growthcore.reading.building.labels import labels_in
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.table import Column, Table
from growthcore.text import translate
from ui.bound import IMPORT
from ui.literal import literal


def show_filters(state: ImportState, table: Table) -> None:
    """Offer to keep only some groups, treatments or ponds, and only part of the period."""
    recipe = state.recipe
    for name in dict.fromkeys([*recipe.only, recipe.group, recipe.treatment, *(recipe.pond or ())]):
        if name and name in table.columns:
            _choose_labels(recipe, table.columns[name])

    time = table.columns.get(recipe.time or "")
    is_dated = time is not None and time.kind == "date"
    with st.container(horizontal=True):
        _choose_limit("since", recipe.since, is_dated, translate("From"), translate("From time"))
        _choose_limit("until", recipe.until, is_dated, translate("To"), translate("To time"))


def _choose_labels(recipe: Recipe, column: Column) -> None:
    """Offer a column's labels. Picking none keeps them all."""

    def as_choices(kept: tuple[str, ...]) -> dict[str, object]:
        filters = {**recipe.only, column.name: kept}
        return {"only": {name: labels for name, labels in filters.items() if labels}}

    IMPORT.multiselect(
        literal(column.name),
        f"only_{column.name}",
        labels_in(column),
        recipe.only.get(column.name),
        as_choices=as_choices,
        placeholder=translate("(all)"),
    )


def _choose_limit(
    field: str, limit: float | str | None, is_dated: bool, date_label: str, number_label: str
) -> None:
    """Ask for one end of the period: as a date if the times are dates and it is not a number."""
    if is_dated and not isinstance(limit, int | float):
        IMPORT.day(date_label, field, limit)
    else:
        IMPORT.number(number_label, field, None if isinstance(limit, str) else limit)
