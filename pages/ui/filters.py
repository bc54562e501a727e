"""Using only some groups, or some of the period."""

import streamlit as st

from growthcore.reading.building.labels import labels_in
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.table import Table
from ui.bound import IMPORT
from ui.literal import literal


def show_filters(state: ImportState, table: Table) -> None:
    recipe = state.recipe
    names = dict.fromkeys([*recipe.only, recipe.group, recipe.treatment, *(recipe.pond or ())])
    for name in (name for name in names if name and name in table.columns):

        def as_choices(kept: tuple[str, ...], name: str = name) -> dict[str, object]:
            return {"only": {n: v for n, v in {**recipe.only, name: kept}.items() if v}}

        labels, kept = labels_in(table.columns[name]), recipe.only.get(name)
        IMPORT.multiselect(literal(name), f"only_{name}", labels, kept, None, as_choices, "(all)")
    time = table.columns.get(recipe.time or "")
    is_dated = time is not None and time.kind == "date"
    with st.container(horizontal=True):
        for label, field, limit in (("From", "since", recipe.since), ("To", "until", recipe.until)):
            if is_dated and not isinstance(limit, int | float):
                IMPORT.day(label, field, limit)
            else:
                IMPORT.number(f"{label} time", field, None if isinstance(limit, str) else limit)
