"""The ways to bring data in: a file, pasted cells, an example, or the template."""

from datetime import date
from pathlib import Path

import streamlit as st

from growthcore.reading.building.files import Source
from growthcore.reading.examples import EXAMPLES
from growthcore.reading.template import blank_template
from growthcore.text import number, render, translate
from growthcore.text.formats import date_in_a_table
from ui.example_cards import example_button
from ui.language import in_users_language
from ui.loading import load_soon, open_blank, open_sources
from ui.tab_notes import EDITING

_OPENED = "times_opened"
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show_welcome() -> None:
    """Say what a file needs, before any is loaded."""
    st.markdown(
        translate(
            "Upload an Excel or CSV file of **weights or lengths**, each with its date or age. "
            "Keep your own layout. A saved project opens here too."
        )
    )


def show_what_comes() -> None:
    """Say what the other pages will tell of a file."""
    answers = {
        "show_chart": (
            translate("How fast do they grow?"),
            translate("See growth curves, and the gain each week."),
        ),
        "compare_arrows": (
            translate("Which feed or pond is better?"),
            translate("See how large the difference is, and how sure it is."),
        ),
        "event": (
            translate("When can I harvest?"),
            translate("Get a date for each pond, and a report to print."),
        ),
    }
    st.subheader(translate("What you will learn"), anchor=False)
    with st.container(horizontal=True, gap="xsmall", key="answers"):
        for icon, (question, answer) in answers.items():
            st.markdown(f":primary[:material/{icon}:] **{question}**  \n{answer}", width="stretch")


def show_ways_in(is_loaded: bool) -> None:
    """Show the row of ways to load data.

    Once some is loaded, the examples and the editor join it.
    """
    # New keys empty the uploader, so that it never names a file other than the loaded one.
    turn = st.session_state.setdefault(_OPENED, 0)
    st.html(Path(__file__).with_suffix(".css"))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="ways_in"):
        st.file_uploader(
            translate("Upload a spreadsheet or a saved project"),
            accept_multiple_files=True,
            key=f"upload_{turn}",
            label_visibility="collapsed",
            on_change=_open_upload,
            args=(turn,),
        )
        with st.popover(translate("Paste"), icon=":material/content_paste:", key=f"paste_{turn}"):
            _paste_form()
        st.button(translate("Empty grid"), icon=":material/grid_on:", on_click=_start_typing)
        if is_loaded:
            with st.popover(
                translate("Examples"), icon=":material/science:", key=f"examples_{turn}"
            ):
                st.caption(translate("All are simulated."))
                for example in EXAMPLES:
                    example_button(example, then=_start_afresh)
                _offer_template()
            st.toggle(translate("Add or correct cells"), key=EDITING, persist_state="session")
        else:
            _offer_template()


def _offer_template() -> None:
    st.download_button(
        translate("Blank template"),
        blank_template(),
        file_name="growth_template.xlsx",
        mime=_WORKBOOK,
        icon=":material/download:",
        on_click="ignore",
    )


def show_expected_layout() -> None:
    """Show a small table, and what else is understood."""
    st.subheader(translate("What a table can look like"), anchor=False)
    left, right = st.columns(2, gap="medium")
    headers = [translate("Date"), translate("Pond"), translate("Weight (g)")]
    samples = [(3, "A", 0.9), (3, "B", 1.1), (10, "A", 1.6)]
    rows = [
        [render(date_in_a_table(date(2025, 3, day))), pond, render(number(weight))]
        for day, pond, weight in samples
    ]
    left.markdown("\n".join(f"| {' | '.join(row)} |" for row in [headers, ["-", "-", "-:"], *rows]))
    remarks = [
        translate("Keep your own headers, in any order. Other columns do no harm."),
        translate("Each pond or date can also have its own column or sheet."),
        translate("Stocking, feed, deaths, harvests, prices and water can be on other sheets."),
        translate("You see which columns were used, and every row that was left out."),
    ]
    right.markdown("\n".join(f"- {remark}" for remark in remarks))


def _paste_form() -> None:
    with st.form("paste", border=False, width=420):
        st.text_area(
            translate(
                "Copy the cells in your spreadsheet, with their headers, and paste them here"
            ),
            key="pasted",
            height=180,
            placeholder=translate("Day\tPond\tWeight (g)\n0\tA\t0.9\n7\tA\t1.6"),
        )
        st.form_submit_button(translate("Use these cells"), type="primary", on_click=_open_pasted)


def _open_upload(turn: int) -> None:
    # A slow browser may send an old uploader's files again, which would begin the work anew.
    if turn != st.session_state[_OPENED]:
        return
    if uploads := st.session_state[f"upload_{turn}"]:
        _open(*(Source(upload.name, upload.getvalue()) for upload in uploads))


def _open_pasted() -> None:
    with in_users_language():
        name = translate("Pasted cells")
    _open(Source(name, st.session_state["pasted"].encode(errors="replace")))


def _open(*sources: Source) -> None:
    load_soon(open_sources, *sources)
    _start_afresh()


def _start_typing() -> None:
    with in_users_language():
        open_blank()
    st.session_state[EDITING] = True


def _start_afresh() -> None:
    """Empty the uploader and shut the popovers, by giving them new keys."""
    st.session_state[_OPENED] += 1
