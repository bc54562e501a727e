"""The sections of the Report page."""

from collections.abc import Callable
from pathlib import Path, PurePath
from typing import NamedTuple

import streamlit as st

from growthcore.analyses.settings import Settings
from growthcore.presenting.contents import TITLES, Contents
from growthcore.presenting.export.document import as_html
from growthcore.presenting.export.script import as_script
from growthcore.presenting.export.spreadsheets import as_csv, as_workbook
from growthcore.project_file import SUFFIX, as_project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState
from growthcore.text import Text, listed, render, say, translate
from ui.bound import Bound
from ui.browser import hand_over
from ui.display import expander_if_open, spinner
from ui.literal import literal
from ui.loading import load_soon, renew
from ui.requiring import require_import
from ui.room import warn_about_downloads
from ui.session import keep


class _Download(NamedTuple):
    """A file that the page offers."""

    label: Text
    about: Text
    file_name: Callable[[str], str]
    """Gives this file's name from the data file's."""
    make: Callable[[Contents], str | bytes]


def _as_project(contents: Contents) -> bytes:
    return as_project(contents.project.import_state, contents.project.settings)


_DOWNLOADS = (
    _Download(
        say("Report"),
        say("To read, print or send. It opens with no internet."),
        lambda stem: translate("{file} report.html", file=stem),
        as_html,
    ),
    _Download(
        say("Workbook"),
        say("All the tables, for Excel."),
        lambda stem: translate("{file} tables.xlsx", file=stem),
        as_workbook,
    ),
    _Download(
        say("Script"),
        say("For programmers: the same results, in Python."),
        lambda stem: translate("{file} analysis.py", file=stem),
        as_script,
    ),
    _Download(
        say("Project"),
        say("Your data and choices. Upload it later to go on."),
        lambda stem: stem + SUFFIX,
        _as_project,
    ),
)


def choose_analyses(settings: Settings) -> None:
    """Let the user choose which analyses go into the report."""
    widgets = Bound("report", lambda reported: keep("reported", reported))
    titles = {name: render(title) for name, title in TITLES.items()}
    st.pills(
        translate("Choose the pages that go into it"),
        list(titles),
        selection_mode="multi",
        format_func=titles.__getitem__,
        **widgets.to("reported", list(settings.included)),
    )


def show_summary(contents: Contents) -> None:
    """List the answer of each analysis. Those that wait for the user are named once, together."""
    waiting = [chapter.title for chapter in contents.analyses if chapter.review]
    if waiting:
        warning = say(
            "Answer the questions about your file first. Until then, the report has no result "
            "for: {pages}.",
            pages=listed(waiting),
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(literal(warning), icon=":material/rule:")
            if st.button(translate("Go to the Data page"), type="primary"):
                st.switch_page("data.py")
    answers = [answer for answer in contents.summary if answer.title not in waiting]
    lines = [f"- **{literal(title)}.** {literal(answer)}" for title, answer in answers]
    if lines or not waiting:
        st.markdown("\n".join(lines) or translate("Only the data is included."))


def show_downloads(contents: Contents) -> None:
    """Offer the files, each of which is made when it is clicked.

    Streamlit's own download button is not used. When other users' pages run, its file can be swept
    away before the browser has fetched it.
    """
    stem = PurePath(contents.project.import_state.source.file_name).stem
    st.html(Path(__file__).with_suffix(".css"))
    cards = st.container(key="downloads")
    for download in _DOWNLOADS:
        with cards.container(border=True, height="stretch", gap="xsmall"):
            is_clicked = st.button(
                render(download.label),
                type="primary" if download.make is as_html else "secondary",
                icon=":material/download:",
                width="stretch",
            )
            st.caption(render(download.about))
            if is_clicked:
                with spinner(translate("Making it…")):
                    hand_over(download.file_name(stem), download.make(contents))
    warn_about_downloads()


def show_single_exports(contents: Contents) -> None:
    """Offer any one table as CSV."""
    if box := expander_if_open(translate("Download one table"), key="one-table"):
        with box:
            _show_one_table(contents)


def _show_one_table(contents: Contents) -> None:
    with st.spinner(translate("Working out the tables…")):
        tables = contents.tables()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = st.selectbox(translate("Table"), [*tables, translate("The data file itself")])
        if title in tables:
            label = "CSV"
            file = Source(f"{title}.csv", as_csv(tables[title]))
        else:
            label = translate("Download")
            file = contents.project.import_state.source
        st.download_button(
            label,
            file.content,
            file.file_name,
            "application/octet-stream",
            icon=":material/download:",
            on_click="ignore",
        )


def show_renewal(import_state: ImportState) -> None:
    """Take a newer copy of the data, under the same choices."""
    key = f"newer_{hash(import_state.files)}"

    def swap() -> None:
        # A slow browser may send the files again after they were swapped in.
        if require_import().files is import_state.files:
            uploads = st.session_state[key]
            load_soon(renew, *(Source(upload.name, upload.getvalue()) for upload in uploads))

    st.subheader(translate("New samples"), anchor=False)
    label = translate("Have you added rows to your file? Upload it again. Your choices are kept.")
    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=swap)
