"""Write a report, a workbook, CSV tables, a script or a project, from a data file or a project."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from growthcore.analyses.settings import Name, Settings
from growthcore.cli.importing import (
    add_import_arguments,
    how_it_was_read,
    import_choices,
    import_file,
    write,
)
from growthcore.errors import DataError
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.document import as_html
from growthcore.presenting.export.script import as_script
from growthcore.presenting.export.spreadsheets import as_csv, as_workbook
from growthcore.presenting.wording import in_the_words_of
from growthcore.project import Project
from growthcore.project_file import SUFFIX, as_project, is_project, open_project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState
from growthcore.reading.renewing import renewed
from growthcore.text import render, say, translate


class _Output(NamedTuple):
    """A kind of file that the command can write."""

    suffix: str
    make: Callable[[Contents], bytes]


def _as_project(contents: Contents) -> bytes:
    return as_project(contents.project.import_state, contents.project.settings)


_OUTPUTS = {
    "html": _Output(".html", lambda contents: as_html(contents).encode()),
    "excel": _Output(".xlsx", as_workbook),
    "script": _Output(".py", lambda contents: as_script(contents).encode()),
    "project": _Output(SUFFIX, _as_project),
}
# The values of --include, and the analyses that they stand for.
_ANALYSES: dict[str, Name] = {
    "fit": "fit",
    "compare": "compare",
    "gulland-holt": "increments",
    "ponds": "ponds",
    "forecast": "forecast",
}
# The options for reading that are not a choice of the recipe.
_OTHER_READING_OPTIONS = ("join", "join_sheet", "saved", "reading", "role", "table")
_LONGEST_FILE_NAME = 60


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's options."""
    add = parser.add_argument
    for name, output in _OUTPUTS.items():
        add(f"--{name}", type=Path, metavar=f"OUT{output.suffix}")
    add("--csv", type=Path, metavar="FOLDER", help="a file for each table")
    add("--include", action="append", choices=_ANALYSES, help="default: fit, or the project's")
    add("--newer", action="append", metavar="FILE", help="a newer copy of the project's data")
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    """Write each file that was asked for, and print the answer of each analysis."""
    if not any(getattr(arguments, name) for name in (*_OUTPUTS, "csv")):
        raise DataError(
            say("Name something to write: --html, --excel, --csv, --script or --project.")
        )
    import_state, settings = _open_data_or_project(arguments)
    for path in arguments.newer or ():
        settings = settings.with_counts_dated(import_state.finished())
        import_state, news = renewed(import_state, Source.at(path))
        print(render(news))
    if arguments.include:
        settings = replace(settings, reported=tuple(_ANALYSES[name] for name in arguments.include))
    contents = Contents(Project(import_state, settings))
    for name, output in _OUTPUTS.items():
        if path := getattr(arguments, name):
            write(path, output.make(contents), output.suffix, arguments)
    if arguments.csv:
        _write_tables(contents, arguments)
    print(how_it_was_read(import_state))
    with in_the_words_of(contents.project.records):
        for answer in contents.summary:
            print(translate("{title}: {answer}", title=answer.title, answer=answer.text))


def _open_data_or_project(arguments: Namespace) -> tuple[ImportState, Settings]:
    """Open the command's file, which holds either data or a project."""
    source = Source.at(arguments.file)
    if not is_project(source):
        return import_file(arguments), Settings()
    if import_choices(arguments) or any(getattr(arguments, n) for n in _OTHER_READING_OPTIONS):
        raise DataError(say("A project holds its own import. Leave out the options for reading."))
    return open_project(source.content)


def _write_tables(contents: Contents, arguments: Namespace) -> None:
    for position, (title, table) in enumerate(contents.tables().items(), 1):
        safe_title = re.sub(r"[^A-Za-z0-9 -]+", "", title)[:_LONGEST_FILE_NAME]
        path = arguments.csv / f"{position:02} {safe_title}.csv"
        write(path, as_csv(table), ".csv", arguments, make_folder=True)
