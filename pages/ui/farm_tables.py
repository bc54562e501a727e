"""What each sheet and column was taken for, with a menu to change each."""

from typing import Any

import streamlit as st

from growthcore.reading.building.ledger.roles import COLUMN_ROLES, TOPICS, UNUSED
from growthcore.reading.farm_tables import ColumnInUse, TableInUse, tables_of
from growthcore.reading.import_state import ImportState
from growthcore.text import paragraph, render, say, some, translate
from ui.bound import IMPORT
from ui.literal import as_shown, literal
from ui.session import cached_result, choose

# A menu for each of more columns than this would be slow to draw.
_MOST_MENUS = 30
_MOST_TABLES_LISTED = 40
_TABLE_IN_VIEW = "table_in_view"


def show_tables(state: ImportState) -> None:
    """List the tables and their unused columns, and let the user change one table at a time."""
    tables = cached_result("tables", (state,), lambda: tables_of(state))
    names = [table.name or state.recipe.sheet or state.source.name for table in tables]
    listing = {
        translate("Table"): [literal(name) for name in names],
        translate("Taken for"): [literal(table.label) for table in tables],
        translate("Not used"): [literal(_what_is_not_used(table)) for table in tables],
    }
    shown = {label: cells[:_MOST_TABLES_LISTED] for label, cells in listing.items()}
    st.table(shown, hide_index=True, border="horizontal")
    if not state.recipe.other_sheets and state.other_sheets:
        label = translate("Read the other sheets too")
        st.button(label, on_click=choose, kwargs={"other_sheets": True})

    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = translate("Change the roles in")
        name = st.selectbox(
            label, names, format_func=as_shown(names), key=_TABLE_IN_VIEW, width=240
        )
        table = tables[names.index(name)]
        if table.topic:
            _topic_menu(state, table)
    with st.container(horizontal=True):
        for position, column in enumerate([c for c in table.columns if c.role][:_MOST_MENUS]):
            _role_menu(state, table, column, position)
    if not table.name:
        st.caption(translate("The time, the size and the ponds are chosen above."))


def offer_hidden_sheets(state: ImportState) -> None:
    """Show the box that takes hidden sheets in, if any file has one."""
    sources = (state.source, *state.files.others)
    if hidden := [sheet for source in sources for sheet in source.book.hidden_sheets]:
        IMPORT.checkbox(
            translate("Read hidden sheets too"),
            "hidden_sheets",
            state.recipe.hidden_sheets,
            help=literal(translate("The workbook hides {sheets}.", sheets=some(hidden))),
        )


def _what_is_not_used(table: TableInUse) -> str:
    if table.why_not:
        return table.why_not
    reasons = [
        say("{column}: {reason}", column=column.name, reason=column.why_not)
        for column in table.columns
        if column.why_not
    ]
    unknown = [c.name for c in table.columns if c.role == UNUSED and not c.why_not]
    return paragraph(say("{columns}.", columns=some(unknown)) if unknown else None, *reasons)


def _topic_menu(state: ImportState, table: TableInUse) -> None:
    def with_topic(topic: str) -> dict[str, Any]:
        return {"table_roles": {**state.recipe.table_roles, table.name: topic}}

    options = {topic: render(label) for topic, label in TOPICS.items()}
    topic = state.recipe.table_roles.get(table.name, table.topic)
    IMPORT.select(translate("It holds"), "topic", options, topic, as_choices=with_topic, width=240)


def _role_menu(state: ImportState, table: TableInUse, column: ColumnInUse, position: int) -> None:
    """Show the role that the user has set, even while the column still lacks what that needs."""
    roles = state.recipe.column_roles
    by_hand = roles.get(table.name, {})

    def with_role(role: str) -> dict[str, Any]:
        return {"column_roles": {**roles, table.name: {**by_hand, column.name: role}}}

    options = {
        role: render(label)
        for role, label in COLUMN_ROLES.items()
        if table.name or role not in ("pond", "date", "from")
    }
    current = by_hand.get(column.name, column.role)
    label = literal(column.name)
    IMPORT.select(label, f"role_{position}", options, current, as_choices=with_role, width=280)
