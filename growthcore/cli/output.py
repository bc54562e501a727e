"""The ways in which an analysis leaves the command line."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import msgspec

from growthcore.claims import FitWarning
from growthcore.cli.importing import how_it_was_read, write
from growthcore.presenting.export.console import as_plain_text
from growthcore.presenting.export.document import as_html
from growthcore.project import Project


def add_output_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON")
    parser.add_argument("--report", type=Path, metavar="OUT.html", help="also write a report")


def warning_records(warnings: Iterable[FitWarning]) -> list[dict[str, str]]:
    return [{"code": w.code, "message": w.message} for w in warnings]


def tell(arguments: Namespace, work: Project, record: Callable[[], dict[str, Any]]) -> None:
    """For work with one analysis."""
    reading = "\n".join(how_it_was_read(work.draft))
    if arguments.json:
        # msgspec writes what is not finite as null.
        plain = msgspec.json.encode(record(), enc_hook=lambda number: number.item())
        said = json.dumps(json.loads(plain), indent=2)
    else:
        said = as_plain_text(*work.chapters(*work.settings.included))
    if arguments.report:
        write(arguments.report, as_html(work).encode(), ".html", arguments)
    print(
        reading, end="\n" if arguments.json else "\n\n", file=sys.stderr if arguments.json else None
    )
    print(said)
