"""The user's own cells, coloured by their roles, which can be changed there."""

import re

import numpy as np
import pandas as pd
import streamlit as st

from growthcore.reading.building.recipe import ROLES, Recipe
from growthcore.reading.describing import roles_of_columns, stacked_into
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.table import Table
from growthcore.records.rows import row_numbers
from growthcore.text import Text, quoted, render, say, translate
from ui.bound import IMPORT
from ui.literal import literal

# Each coloured cell is sent to the browser with its own style, so only so many are shown.
_MOST_ROWS = 300
_MOST_COLUMNS = 40
_MOST_SIZES_FIRST = 2
# In pixels, as Streamlit draws a grid.
_HEADER_HEIGHT = 40
_ROW_HEIGHT = 35
# Red, green and blue, from the plots' colour-blind-safe palette.
_TINTS = {
    "time": "0, 114, 178",
    "size": "0, 158, 115",
    "pond": "230, 159, 0",
    "treatment": "204, 121, 167",
    "factors": "204, 121, 167",
    "tag": "213, 94, 0",
}
_OTHER_TINT = "128, 136, 145"
_LEFT_OUT_STYLE = "color: #8c8c8c"
_NO_ROLE = ""
# A computed cell may have a dozen decimals. The first four after any zeros are enough to see.
_LONG_NUMBER = re.compile(r"(-?0?[.,]0*[1-9]\d{3}|-?[1-9]\d*[.,]\d{4})\d{2,}")


def grid_height(rows: int, most: int) -> int:
    """Give the pixels that a grid needs for its rows, up to a limit beyond which it scrolls."""
    return min(most, _HEADER_HEIGHT + _ROW_HEIGHT * rows)


def show_cells(state: ImportState) -> None:
    """Show the table as it was typed. A click on a header offers to change that column's role."""
    table = state.as_read
    if table is None:
        return
    roles = roles_of_columns(state.recipe)
    # The grid knows its columns by number, so that no header can be taken for a setting.
    names = {str(position): name for position, name in enumerate(_in_view(table, roles))}
    cells = pd.DataFrame(
        {
            key: table.columns[name].cells.iloc[:_MOST_ROWS].map(_shortened)
            for key, name in names.items()
        }
    )
    styles = pd.DataFrame(
        {key: _style(roles.get(name)) for key, name in names.items()}, range(len(cells))
    )
    styles.loc[_are_left_out(state, cells.index)] = _LEFT_OUT_STYLE
    shown = cells.reset_index(drop=True)
    shown = shown.assign(row=row_numbers(cells.index))[["row", *names]]
    labels = _role_labels(state.recipe, roles)
    headers = {
        key: st.column_config.TextColumn(_label(name, labels.get(name)))
        for key, name in names.items()
    }

    if len(cells) < len(table.index) or len(names) < len(table.columns):
        st.caption(
            translate("The first part of your table. Click a header to change how it is used.")
        )
    else:
        st.caption(translate("Your table. Click a header to change how it is used."))
    picked = st.dataframe(
        shown.style.apply(lambda _: styles, axis=None, subset=pd.Index(names)),
        hide_index=True,
        height=grid_height(len(cells), most=290),
        column_config={
            "row": st.column_config.NumberColumn(translate("Row"), width=45, pinned=True),
            **headers,
        },
        alt=translate("Your table"),
        key=f"cells_{hash(state.source)}",
        on_select="rerun",
        selection_mode="single-column",
    ).selection["columns"]
    if picked and picked[0] in names and state.table:
        name = names[picked[0]]
        _offer_roles(state, state.table, name, roles.get(name, _NO_ROLE))


def _shortened(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    match = _LONG_NUMBER.fullmatch(cell)
    return f"{match[1]}…" if match else render(cell)


def _in_view(table: Table, roles: dict[str, str]) -> list[str]:
    """Pick the columns to show. The time and the size come first, since a phone shows only two."""
    sizes = sum(role == "size" for role in roles.values())
    # A size for each pond or date would push the names of the rows out of view.
    chief = ("time", "size") if sizes <= _MOST_SIZES_FIRST else ()
    ordered = sorted(
        table.columns, key=lambda name: (roles.get(name) not in chief, name not in roles)
    )
    return ordered[:_MOST_COLUMNS]


def _role_labels(recipe: Recipe, roles: dict[str, str]) -> dict[str, Text]:
    """What each column that has a role holds."""
    labels = {name: ROLES[role] for name, role in roles.items()}
    if recipe.layout == "start_end":
        ends = (say("First size"), say("Last size"))
        labels |= zip(stacked_into(recipe, recipe.size or ""), ends, strict=False)
    return labels


def _are_left_out(state: ImportState, rows: pd.Index) -> np.ndarray:
    """Mark the rows that give no measurement.

    A row that is reshaped into several is never marked.
    """
    recipe = state.recipe
    if state.records is None or recipe.parts or recipe.measures or recipe.tally:
        return np.zeros(len(rows), dtype=bool)
    used = state.records.measurements.index.union(state.records.excluded.index)
    return ~rows.isin(used)


def _label(name: str, role: Text | None) -> str:
    """Write a column's role before its name, so that nothing rests on colour alone."""
    if role is None or render(role) == render(name):
        return render(name)
    return translate("{role}: {column}", role=role, column=name)


def _style(role: str | None) -> str:
    if role is None:
        return ""
    return f"background-color: rgba({_TINTS.get(role, _OTHER_TINT)}, 0.25)"


def _offer_roles(state: ImportState, table: Table, name: str, role: str) -> None:
    """Show a menu of roles for the column that was clicked."""
    if name not in table.columns:
        st.caption(
            literal(
                say(
                    "{column} is part of the layout, which can be changed below.",
                    column=quoted(name),
                )
            )
        )
        return
    menu = {
        code: render(label) for code, label in ROLES.items() if code not in ("tally", "units_in")
    }
    menu |= {"factors": translate("Further treatment"), _NO_ROLE: translate("(not used)")}
    IMPORT.select(
        literal(say("Role of {column}", column=quoted(name))),
        "role",
        menu,
        role,
        as_choices=lambda new_role: state.assigning(name, new_role or None),
    )
