"""A grid in which the file's own cells are typed and corrected."""

from functools import partial

import pandas as pd
import streamlit as st

from growthcore.export.spreadsheets import as_mended
from growthcore.readings.draft import Draft
from growthcore.readings.editing import cells_of, listed_edits, typed_into, undone
from growthcore.study.recipe import Join
from growthcore.tables.grid import column_letter
from growthcore.text import count
from ui.browser import hand_over
from ui.display import opened
from ui.session import WORK, change

_MOST_ROWS, _MOST_COLUMNS, _SPARE_ROWS = 500, 200, 30

Place = tuple[str | None, str | None]
"""A joined file or None, and a sheet or None."""


def show_editor(draft: Draft) -> None:
    edits, work = draft.chosen.edits, st.session_state.get(WORK)
    label = "Add or correct cells"
    box = opened(label, f"editor-{work}", expanded=draft.as_read is None, icon=":material/edit:")
    if box is None:
        return
    with box:
        bar = st.container(horizontal=True, vertical_alignment="bottom")
        with bar:
            place = _choose_place(draft)
            cells = cells_of(draft, *place)
            last = int(max(cells.index, default=0))
            first = 1
            if last > _MOST_ROWS:
                key = f"first-{work}-{place}"
                first = st.number_input("From row", 1, last, last - 5, 100, key=key, width=150)
        _show_grid(cells, place, first, f"grid-{work}-{place}-{first}-{hash(edits)}")
        if not edits:
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Undo the last change", icon=":material/undo:", on_click=change, args=(undone,)
            )
            st.button("Undo all", on_click=change, args=(partial(undone, everything=True),))
            if st.button("The edited table", icon=":material/download:"):
                hand_over(*as_mended(draft.files.of(Join(place[0]))))
            st.caption(f"{count(len(edits), 'cell')} edited. Your own file is not changed.")
        height = min(220, 40 + 35 * len(edits))
        st.dataframe(listed_edits(edits)[::-1], hide_index=True, height=height, alt="The edits")


def _choose_place(draft: Draft) -> Place:
    sources = {None: draft.source} | {source.name: source for source in draft.files.others}
    places: list[Place] = [(n, sheet) for n, s in sources.items() for sheet in s.sheets or [None]]
    if len(places) == 1:
        return places[0]
    read = (None, draft.as_read and draft.as_read.sheet)
    return st.selectbox(
        "Table",
        places,
        places.index(read) if read in places else 0,
        lambda place: ", ".join(filter(None, (sources[place[0]].name, place[1]))),
        width=360,
    )


def _show_grid(cells: pd.DataFrame, place: Place, first: int, key: str) -> None:
    last = int(max(cells.index, default=0))
    rows = range(first, first + _MOST_ROWS if first + _MOST_ROWS < last else last + _SPARE_ROWS + 1)
    columns = range(int(max(cells.columns, default=0)) + 2)[-_MOST_COLUMNS:]
    shown = cells.reindex(index=rows, columns=columns, fill_value="").astype("str")
    letters = {column_letter(column): column for column in columns}
    # Far down a sheet, its first full row says what the columns are.
    top = cells.head(20)
    heads = top.iloc[(top != "").sum(axis="columns").argmax()] if first > 1 else pd.Series()
    config = {
        letter: st.column_config.TextColumn(f"{letter} {heads.get(column, '')}".strip(), width=130)
        for letter, column in letters.items()
    }

    def apply() -> None:
        typed = {
            (rows[int(at)], letters[letter]): text
            for at, row in st.session_state[key]["edited_rows"].items()
            for letter, text in row.items()
        }
        change(lambda draft: typed_into(draft, *place, typed))

    with st.form("cells", border=False):
        table = shown.set_axis(list(letters), axis="columns").rename_axis("Row")
        st.data_editor(
            table, key=key, height=320, column_config=config, placeholder="", alt="The cells"
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button("Apply", type="primary", on_click=apply)
            st.caption(
                "Type or paste as in a spreadsheet. Blank rows and a column wait at the end."
            )
