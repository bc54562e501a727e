"""The ways in which an analysis leaves the command line."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec
import pandas as pd

from growthcore.claims import FitWarning
from growthcore.cli.importing import how_it_was_read, write
from growthcore.errors import DataError, message_of
from growthcore.presenting.contents import Contents, chapters_of
from growthcore.presenting.export.console import as_plain_text
from growthcore.presenting.export.document import as_html
from growthcore.presenting.wording import in_the_words_of
from growthcore.project import Project
from growthcore.reading.describing import describe_doubts
from growthcore.review.questions import Review, review_of
from growthcore.text import paragraph


def add_output_arguments(parser: ArgumentParser) -> None:
    """Declare the options that say in which form to give the result."""
    parser.add_argument("--json", action="store_true", help="print only JSON")
    parser.add_argument("--report", type=Path, metavar="OUT.html", help="also write a report")


def warning_records(warnings: Iterable[FitWarning]) -> list[dict[str, str]]:
    """Warnings in the form that they have in JSON."""
    return [{"code": w.code, "message": w.message} for w in warnings]


def rows_of(table: pd.DataFrame | None) -> object:
    """A table as a list of rows, with its dates written as 2025-03-31."""
    if table is None:
        return None
    dates = {
        str(name): pd.to_datetime(table[name]).dt.strftime("%Y-%m-%d")
        for name in table.select_dtypes("datetime")
    }
    return table.assign(**dates).to_dict("records")


@contextmanager
def refusing_with_doubts(project: Project) -> Iterator[None]:
    """Add any doubt about the reading to a refusal in a `with` block, since it may be the cause."""
    try:
        yield
    except DataError as refusal:
        if doubts := describe_doubts(project.records):
            raise DataError(paragraph(message_of(refusal), *doubts)) from None
        raise


def tell(arguments: Namespace, project: Project, as_record: Callable[[], dict[str, Any]]) -> None:
    """Print the project's one analysis, as text or as the JSON of `as_record`.

    How the file was read is printed too: beside JSON, on standard error.
    """
    reading = how_it_was_read(project.import_state)
    (analysis,) = project.settings.included
    if arguments.json:
        output = _as_json(_with_questions(as_record(), review_of(project, analysis)))
    else:
        with in_the_words_of(project.records):
            output = f"{reading}\n\n{as_plain_text(*chapters_of(project, analysis))}"
    if arguments.report:
        write(arguments.report, as_html(Contents(project)).encode(), ".html", arguments)
    if arguments.json:
        print(reading, file=sys.stderr)
    print(output)


def _with_questions(record: dict[str, Any], review: Review) -> dict[str, Any]:
    """Put the questions that hold an answer back first among its warnings. Its numbers stay."""
    questions = warning_records(review.warnings)
    answers = [*record.get("answers", ()), record.get("answer")]
    thermal_answers = [answer.get("thermal") for answer in answers if answer]
    for part in filter(None, [record, *answers, *thermal_answers]):
        part["warnings"] = [*questions, *part.get("warnings", ())]
        if review and "sure" in part:
            part["sure"] = False
    return record


def _as_json(record: dict[str, Any]) -> str:
    # msgspec writes what is not finite as null. The json module then keeps the output ASCII.
    encoded = msgspec.json.encode(record, enc_hook=_as_builtin)
    return json.dumps(json.loads(encoded), indent=2)


def _as_builtin(value: Any) -> object:
    """A Text as its English string, and a numpy number as Python's own."""
    return str(value) if isinstance(value, str) else value.item()
