"""The ways to bring data in: a file, pasted cells, an example, or the template."""

import streamlit as st

from growthcore.reading.building.files import Source
from growthcore.reading.examples import EXAMPLES
from growthcore.reading.template import blank_template
from ui.session import example_button, open_blank, open_sources

EDITING = "editing"
_OPENED = "times_opened"
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show_ways_in(with_examples: bool) -> None:
    # New keys empty the uploader, so that it never names a file other than the loaded one.
    turn = st.session_state.setdefault(_OPENED, 0)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.file_uploader(
            "Upload a spreadsheet or a saved project",
            accept_multiple_files=True,
            key=f"upload_{turn}",
            label_visibility="collapsed",
            on_change=_open_upload,
            args=(f"upload_{turn}",),
        )
        with st.popover("Paste", icon=":material/content_paste:", key=f"paste_{turn}"):
            _paste_form()
        st.button("Empty grid", icon=":material/grid_on:", on_click=_start_typing)
        if with_examples:
            with st.popover("Examples", icon=":material/science:", key=f"examples_{turn}"):
                st.caption("All are simulated.")
                for example in EXAMPLES:
                    example_button(example, then=_start_afresh)
        st.download_button(
            "Blank template",
            blank_template(),
            file_name="growth_template.xlsx",
            mime=_WORKBOOK,
            icon=":material/download:",
            on_click="ignore",
        )
        if with_examples:
            st.toggle("Add or correct cells", key=EDITING, persist_state="session")


def show_expected_layout() -> None:
    st.subheader("What a table can look like", anchor=False)
    table, remarks = st.columns(2, gap="medium")
    table.markdown(
        "| Date | Pond | Weight (g) |\n|---|---|--:|\n"
        "| 2025-03-03 | A | 0.9 |\n| 2025-03-03 | B | 1.1 |\n| 2025-03-10 | A | 1.6 |"
    )
    remarks.markdown(
        "- Keep your own headers, in any order. Other columns do no harm.\n"
        "- A column, a block or a sheet for each pond or date is understood, as are daily logs.\n"
        "- Drop a stocking table and a water or feed log in with it, and they are joined.\n"
        "- You see which columns were used, and every row that was left out."
    )


def _paste_form() -> None:
    with st.form("paste", border=False, width=420):
        st.text_area(
            "Copy the cells in your spreadsheet, with their headers, and paste them here",
            key="pasted",
            height=180,
            placeholder="Day\tPond\tWeight (g)\n0\tA\t0.9\n7\tA\t1.6",
        )
        st.form_submit_button("Use these cells", type="primary", on_click=_open_pasted)


def _open_upload(key: str) -> None:
    if uploads := st.session_state[key]:
        open_sources(*(Source(upload.name, upload.getvalue()) for upload in uploads))
        _start_afresh()


def _open_pasted() -> None:
    open_sources(Source("Pasted cells", st.session_state["pasted"].encode(errors="replace")))
    _start_afresh()


def _start_typing() -> None:
    open_blank()
    st.session_state[EDITING] = True


def _start_afresh() -> None:
    st.session_state[_OPENED] += 1
