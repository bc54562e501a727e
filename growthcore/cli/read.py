"""List the ways to read a file, best first."""

import json
from argparse import ArgumentParser, Namespace

from growthcore.cli.importing import add_import_arguments, asked_for
from growthcore.reading.loading import readings_of


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON")
    add_import_arguments(parser, picks_one=False)


def run(arguments: Namespace) -> None:
    readings = readings_of(*asked_for(arguments))
    if arguments.json:
        records = [
            {"reading": n, "sentence": str(each), "doubts": each.doubts, "choices": each.choices}
            for n, each in enumerate(readings, 1)
        ]
        print(json.dumps(records, indent=2))
        return
    for n, reading in enumerate(readings, 1):
        print(f"{n}. {reading}", *(f"   {doubt}" for doubt in reading.doubts), sep="\n")
    if readings[0].doubts:
        print("\nThe first is in doubt. Give --reading N to another command to settle it.")
    elif len(readings) > 1:
        print("\nThe first is sure. Give --reading N to another command to take another.")
