"""The sections of the Report page."""

from collections.abc import Callable
from pathlib import PurePath
from typing import Literal

import streamlit as st

from growthcore.analyses.settings import TITLES, Settings
from growthcore.presenting.export.document import as_html
from growthcore.presenting.export.script import as_script
from growthcore.presenting.export.spreadsheets import as_csv, as_workbook
from growthcore.project import Project
from growthcore.project_file import SUFFIX, as_project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState
from ui.bound import Bound
from ui.browser import hand_over
from ui.display import working
from ui.literal import literal
from ui.session import keep, renew

_DOWNLOADS: dict[str, tuple[str, Callable[[Project], str | bytes], str]] = {
    "Report": (" report.html", as_html, "One page that opens offline, and prints."),
    "Workbook": (" tables.xlsx", as_workbook, "Every table, for Excel."),
    "Script": (" analysis.py", as_script, "Python that repeats the numbers."),
    "Project": (
        SUFFIX,
        lambda w: as_project(w.draft, w.settings),
        "The data and every choice, to reopen.",
    ),
}


def choose_analyses(settings: Settings) -> None:
    widgets = Bound("report", lambda reported: keep("reported", reported))
    binding = widgets.to("reported", list(settings.included))
    st.pills(
        "Include", list(TITLES), selection_mode="multi", format_func=TITLES.__getitem__, **binding
    )


def show_summary(work: Project) -> None:
    with st.spinner("Gathering the results…"):
        lines = [f"- **{literal(title)}.** {literal(answer)}" for title, answer in work.summary]
    st.markdown("\n".join(lines) or "Only the data is included.")


def show_downloads(work: Project) -> None:
    """Each is made on its click. Streamlit's own late download can be swept away, before the
    browser has fetched it, when other users' pages run."""
    stem, columns = PurePath(work.draft.source.file_name).stem, st.columns(4, border=True)
    for column, (label, (ending, make, about)) in zip(columns, _DOWNLOADS.items(), strict=True):
        with column:
            kind: Literal["primary", "secondary"] = "primary" if label == "Report" else "secondary"
            is_clicked = st.button(label, type=kind, icon=":material/download:", width="stretch")
            st.caption(about)
            if is_clicked:
                with working("Making it…"):
                    hand_over(stem + ending, make(work))


def show_single_exports(work: Project) -> None:
    st.subheader("One table or plot", anchor=False)
    st.radio(
        "The camera button on any plot saves it as",
        ["PNG", "SVG"],
        horizontal=True,
        key="image_format",
        persist_state="session",
    )
    box = st.expander("Choose a table, as CSV", key="one-table", on_change="rerun")
    if box.open:
        with box:
            _show_one_table(work)


def _show_one_table(work: Project) -> None:
    with st.spinner("Working out the tables…"):
        tables = work.tables
    source, own = work.draft.source, "The data file itself"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = st.selectbox("Table", [*tables, own])
        st.download_button(
            "Download" if title == own else "CSV",
            source.content if title == own else as_csv(tables[title]),
            source.file_name if title == own else Source(f"{title}.csv", b"").file_name,
            "application/octet-stream",
            icon=":material/download:",
            on_click="ignore",
        )


def show_renewal(draft: ImportState) -> None:
    key = f"newer_{hash(draft.files)}"

    def swap() -> None:
        renew(*(Source(upload.name, upload.getvalue()) for upload in st.session_state[key]))

    st.subheader("New samples", anchor=False)
    label = "Swap in a newer copy of the spreadsheet, and keep every choice"
    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=swap)
