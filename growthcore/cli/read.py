"""List the ways to read a file, best first."""

import json
from argparse import ArgumentParser, Namespace

from growthcore.cli.importing import add_import_arguments, asked_for
from growthcore.reading.describing import describe_columns
from growthcore.reading.loading import readings_of
from growthcore.text import render, translate


def add_arguments(parser: ArgumentParser) -> None:
    """Add the options of `growthcore read`."""
    parser.add_argument("--json", action="store_true", help="print only JSON")
    add_import_arguments(parser, picks_one=False)


def run(arguments: Namespace) -> None:
    """Print each reading with its doubts, and how to choose one."""
    readings = readings_of(*asked_for(arguments))
    if arguments.json:
        entries = [
            {
                "reading": position,
                "sentence": str(reading),
                "doubts": reading.doubts,
                "choices": reading.choices,
            }
            for position, reading in enumerate(readings, 1)
        ]
        print(json.dumps(entries, indent=2))
        return

    for position, reading in enumerate(readings, 1):
        print(f"{position}. {render(describe_columns(reading.recipe))}")
        for doubt in reading.doubts:
            print(f"   {render(doubt)}")
    if readings[0].doubts:
        print()
        print(translate("The first is in doubt. Give --reading N to another command to settle it."))
    elif len(readings) > 1:
        print()
        print(translate("The first is sure. Give --reading N to another command to take another."))
