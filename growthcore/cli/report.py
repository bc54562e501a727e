"""Write a report, a workbook, CSV tables, a script or a project, from a data file or a project."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from growthcore.analyses.settings import TITLES, Settings
from growthcore.cli.importing import (
    add_import_arguments,
    how_it_was_read,
    import_choices,
    imported,
    write,
)
from growthcore.errors import DataError
from growthcore.presenting.export.document import as_html
from growthcore.presenting.export.script import as_script
from growthcore.presenting.export.spreadsheets import as_csv, as_workbook
from growthcore.project import Project
from growthcore.project_file import SUFFIX, as_project, is_project, open_project
from growthcore.reading.building.files import Source
from growthcore.reading.renewing import renewed

_ANALYSES = {title.lower(): name for name, title in TITLES.items()}
_OF_THE_IMPORT = ("join", "join_sheet", "saved", "reading")
_OUTPUTS: dict[str, tuple[str, Callable[[Project], bytes]]] = {
    "html": (".html", lambda work: as_html(work).encode()),
    "excel": (".xlsx", as_workbook),
    "script": (".py", lambda work: as_script(work).encode()),
    "project": (SUFFIX, lambda work: as_project(work.draft, work.settings)),
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    for name, (suffix, _) in _OUTPUTS.items():
        add(f"--{name}", type=Path, metavar=f"OUT{suffix}")
    add("--csv", type=Path, metavar="FOLDER", help="a file for each table")
    add("--include", action="append", choices=_ANALYSES, help="default: fit, or the project's")
    add("--newer", action="append", metavar="FILE", help="a newer copy of the project's data")
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    if not any(getattr(arguments, name) for name in (*_OUTPUTS, "csv")):
        raise DataError("Name something to write: --html, --excel, --csv, --script or --project.")
    source = Source.at(arguments.file)
    if not is_project(source):
        draft, settings = imported(arguments), Settings()
    elif import_choices(arguments) or any(getattr(arguments, name) for name in _OF_THE_IMPORT):
        raise DataError("A project holds its own import. Leave out the options for reading.")
    else:
        draft, settings = open_project(source.content)
    for path in arguments.newer or ():
        draft, said = renewed(draft, Source.at(path))
        print(said)
    if arguments.include:
        settings = replace(settings, reported=tuple(_ANALYSES[name] for name in arguments.include))
    work = Project(draft, settings)
    for name, (suffix, make) in _OUTPUTS.items():
        if path := getattr(arguments, name):
            write(path, make(work), suffix, arguments)
    for position, (title, table) in enumerate(work.tables.items() if arguments.csv else (), 1):
        name = f"{position:02} {re.sub(r'[^A-Za-z0-9 -]+', '', title)[:60]}.csv"
        write(arguments.csv / name, as_csv(table), ".csv", arguments, make_folder=True)
    answers = (f"{title}: {answer}" for title, answer in work.summary)
    print("\n".join([*how_it_was_read(draft), *answers]))
