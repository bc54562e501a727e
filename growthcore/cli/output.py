"""The ways in which an analysis leaves the command line."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgspec

from growthcore.cli.importing import how_it_was_read, write
from growthcore.export.contents import Work
from growthcore.export.document import as_html
from growthcore.export.printing import as_plain_text


def add_output_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON")
    parser.add_argument("--report", type=Path, metavar="OUT.html", help="also write a report")


def write_report(arguments: Namespace, work: Work) -> None:
    if arguments.report:
        write(arguments.report, as_html(work).encode(), ".html", arguments)


def tell(arguments: Namespace, work: Work, record: Callable[[], dict[str, Any]]) -> None:
    """For work with one analysis."""
    (chapter,) = work.chapters(*work.settings.included)
    write_report(arguments, work)
    reading = "\n".join(how_it_was_read(work.draft))
    if not arguments.json:
        print(f"{reading}\n\n{as_plain_text(chapter)}")
        return
    print(reading, file=sys.stderr)
    # msgspec writes what is not finite as null.
    plain = json.loads(msgspec.json.encode(record(), enc_hook=lambda number: number.item()))
    print(json.dumps(plain, indent=2))
