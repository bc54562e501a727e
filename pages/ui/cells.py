"""The user's own cells, coloured by their roles, which can be changed there."""

import pandas as pd
import streamlit as st

from growthcore.reading.building.recipe import ROLES
from growthcore.reading.describing import roles_of_columns
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.table import Table
from growthcore.records.rows import row_numbers
from growthcore.text import quoted
from ui.bound import IMPORT
from ui.literal import literal

_MOST_ROWS, _MOST_COLUMNS = 300, 40
_TINTS = {
    "Time": "0, 114, 178",
    "Size": "0, 158, 115",
    "Pond": "230, 159, 0",
    "Treatment": "204, 121, 167",
    "Tag": "213, 94, 0",
}
_OTHER_TINT = "128, 136, 145"
_LEFT_OUT = "color: #8c8c8c"
_NO_ROLE = "(not used)"
_OFFERED = {role: name for role, name in ROLES.items() if role not in ("tally", "units_in")} | {
    "factors": "Further treatment",
    "": _NO_ROLE,
}


def show_cells(state: ImportState) -> None:
    table = state.as_read
    if table is None:
        return
    roles = roles_of_columns(state.recipe)
    names = _in_view(table, roles)
    cells = pd.DataFrame({name: table.columns[name].cells.iloc[:_MOST_ROWS] for name in names})
    rows = row_numbers(cells.index)
    looks = pd.DataFrame({name: _look(roles.get(name)) for name in names}, range(len(cells)))
    if state.records and not (state.recipe.parts or state.recipe.measures or state.recipe.tally):
        used = state.records.measurements.index.union(state.records.excluded.index)
        looks.loc[~cells.index.isin(used)] = _LEFT_OUT
    # The columns are numbered, so that no header can be taken for a setting.
    keys = [str(n) for n in range(len(names))]
    cells, looks = (each.set_axis(keys, axis="columns") for each in (cells, looks))
    labels = (_label(name, roles.get(name)) for name in names)
    shown = cells.reset_index(drop=True).assign(row=rows)[["row", *keys]]
    is_cut = len(cells) < len(table.index) or len(names) < len(table.columns)
    yours = "Your first cells" if is_cut else "Your cells"
    st.caption(f"{yours}. Click a header to change its role.")
    picked = st.dataframe(
        shown.style.apply(lambda _: looks, axis=None, subset=pd.Index(keys)),
        hide_index=True,
        height=min(290, 40 + 35 * len(cells)),
        column_config={
            "row": st.column_config.NumberColumn("Row", width=45, pinned=True),
            **dict(zip(keys, map(st.column_config.TextColumn, labels), strict=True)),
        },
        key=f"cells_{hash(state.source)}",
        on_select="rerun",
        selection_mode="single-column",
    ).selection["columns"]
    chosen = [name for key, name in zip(keys, names, strict=True) if key in picked]
    if chosen and state.table:
        _change_role(state, chosen[0], roles.get(chosen[0], ""), state.table)


def _in_view(table: Table, roles: dict[str, str]) -> list[str]:
    """In a very wide table, the columns that have a role go before those that have none."""
    kept = set(sorted(table.columns, key=lambda name: name not in roles)[:_MOST_COLUMNS])
    return [name for name in table.columns if name in kept]


def _label(name: str, role: str | None) -> str:
    """The role is written too, so that nothing rests on colour alone."""
    return name if role is None or ROLES[role] == name else f"{ROLES[role]}: {name}"


def _look(role: str | None) -> str:
    tint = _TINTS.get(ROLES[role], _OTHER_TINT) if role else None
    return f"background-color: rgba({tint}, 0.25)" if tint else ""


def _change_role(state: ImportState, name: str, role: str, table: Table) -> None:
    if name not in table.columns:
        st.caption(literal(f"{quoted(name)} is part of the layout, which can be changed below."))
        return
    IMPORT.select(
        literal(f"{quoted(name)} is the"),
        "role",
        _OFFERED,
        role,
        as_choices=lambda new: state.assigning(name, new or None),
    )
