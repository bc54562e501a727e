"""The ways in which an analysis leaves the command line."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

import msgspec

from growthcore.report.blocks import Chapter
from growthcore.report.printing import as_plain_text
from growthcore.study.describing import describe_import
from growthcore.study.draft import Draft


def add_output_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON")


def tell(
    arguments: Namespace, draft: Draft, chapter: Chapter, record: Callable[[], dict[str, Any]]
) -> None:
    reading = "\n".join(describe_import(draft.recipe, draft.finished()))
    if not arguments.json:
        print(f"{reading}\n\n{as_plain_text(chapter)}")
        return
    print(reading, file=sys.stderr)
    # msgspec writes what is not finite as null.
    plain = json.loads(msgspec.json.encode(record(), enc_hook=lambda number: number.item()))
    print(json.dumps(plain, indent=2))
