"""The command line."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from growthcore.cli import app, compare, fit, forecast, gulland_holt, ponds, read, report
from growthcore.cli.stand_ins import STAND_INS
from growthcore.errors import DataError, message_of
from growthcore.presenting.catalogues import language_for, language_names
from growthcore.text import render
from growthcore.text.languages import ENGLISH, in_language

_COMMANDS = (app, read, fit, compare, gulland_holt, ponds, forecast, report)

# Exit statuses. Shells give 130 for a program that was stopped with Ctrl-C.
_BROKEN_PIPE = 1
_BAD_INPUT = 2
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    """Reports a mistake in the arguments on one line, as bad data is reported."""

    def error(self, message: str) -> NoReturn:
        self.exit(_BAD_INPUT, f"growthcore: {message}. See `{self.prog} --help`.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="growthcore", description="Growth curves from a farm's spreadsheet.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        command.set_defaults(run=module.run)
        module.add_arguments(command)
        command.add_argument(
            "--lang",
            choices=language_names(),
            default=ENGLISH.code,
            help="the language to write in",
        )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and give its exit status: 0 if all went well, and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # On Windows, an old console or a redirected output has no ∞, and no true minus.
            stream.reconfigure(errors=STAND_INS)
    arguments = _parser().parse_args(argv)
    with in_language(language_for(arguments.lang)):
        return _run(arguments)


def _run(arguments: argparse.Namespace) -> int:
    try:
        return int(arguments.run(arguments) or 0)
    except DataError as error:
        print("growthcore:", " ".join(render(message_of(error)).split()), file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:
        # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        return _INTERRUPTED
