"""The command line: `growthcore app` and `growthcore fit`."""

import argparse
import io
import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn, get_args

from growthcore.errors import DataError
from growthcore.fitting.analysis import Analysis, Choices
from growthcore.models import CURVES, default_models, find_curve
from growthcore.report.console import as_json, as_text, omissions
from growthcore.study.loading import load_study
from growthcore.study.recipe import NONE, Recipe
from growthcore.study.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR
from growthcore.tables.dates import DateOrder
from growthcore.tables.numbers import Decimal


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"growthcore: {message}. See `{self.prog} --help`.\n")


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError("a port is a number from 1 to 65535")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="growthcore", description="Growth curves from a farm's spreadsheet.")
    commands = parser.add_subparsers(required=True, metavar="{app,fit}")

    app = commands.add_parser("app", help="start the dashboard")
    app.set_defaults(run=_app)
    app.add_argument("--port", type=_port, metavar="N", help="default: 8501, or the next free one")
    app.add_argument("--host", default="127.0.0.1", metavar="H", help="default: this computer only")

    fit = commands.add_parser("fit", help="fit and rank curves; what is not named is guessed")
    fit.set_defaults(run=_fit)
    fit.add_argument("file", metavar="FILE", help="CSV, text or a workbook")
    fit.add_argument("--time", metavar="COL", help="the column of ages, day numbers or dates")
    fit.add_argument("--size", metavar="COL", help="the column of lengths or weights")
    groups = fit.add_mutually_exclusive_group()
    groups.add_argument("--group", metavar="COL", help="fit each value of this column separately")
    groups.add_argument(
        "--no-group", dest="group", action="store_const", const=NONE, help="fit all rows together"
    )
    fit.add_argument("--sheet", metavar="NAME")
    fit.add_argument("--time-unit", choices=PER_YEAR)
    fit.add_argument("--size-unit", choices=[*IN_CENTIMETRES, *IN_GRAMS])
    fit.add_argument("--decimal", choices=get_args(Decimal), help="settles numbers like 1,250")
    fit.add_argument("--date-order", choices=get_args(DateOrder), help="settles 03/04/2025")
    fit.add_argument("--model", action="append", metavar="ID", help=f"any of {', '.join(CURVES)}")
    fit.add_argument("--error", choices=["additive", "multiplicative", "both"], default="both")
    fit.add_argument("--json", action="store_true", help="print only JSON")
    fit.add_argument("--report", type=Path, metavar="OUT.html", help="also write a report")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An old Windows console has no ∞.
            stream.reconfigure(errors="replace")
    arguments = _parser().parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except DataError as error:
        print("growthcore:", " ".join(str(error).split()), file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130


def _app(arguments: argparse.Namespace) -> int:
    package = Path(__file__).resolve().parent
    # An editable install has no copy of the dashboard, but has the checkout around it.
    os.chdir(package / "_app" if (package / "_app").is_dir() else package.parent)
    command = [sys.executable, "-m", "streamlit", "run", "app.py"]
    command += [f"--server.address={arguments.host}", "--browser.gatherUsageStats=false"]
    command += [f"--server.port={arguments.port}"] if arguments.port else []
    if os.name == "posix":
        # As the same process, so that whatever stops this one stops the server.
        os.execv(sys.executable, command)
    return subprocess.call(command)


def _fit(arguments: argparse.Namespace) -> int:
    models = tuple(find_curve(model).id for model in arguments.model or ())
    options = ("sheet", "decimal", "date_order", "time", "size", "group", "time_unit", "size_unit")
    recipe = Recipe(**{option: getattr(arguments, option) for option in options})
    study, guess = load_study(arguments.file, recipe)
    analysis = Analysis(study)
    choices = Choices(models or tuple(default_models(study.units.kind)), arguments.error)
    rankings, refused = analysis.rank_each(choices)
    if not rankings:
        group, reason = next(iter(refused.items()))
        hint = f"No group can be fitted; --no-group fits all rows together. In {group!r}: "
        raise DataError(reason if group is None else hint + reason)

    reading = [guess, *study.notes, *omissions(rankings, refused)]
    if arguments.report:
        from growthcore.report.document import as_html  # Plotly is slow to load.

        page = as_html(analysis, rankings, reading, version("growthcore"))
        _write(arguments.report, page, Path(arguments.file))
    print("\n".join(reading), file=sys.stderr if arguments.json else sys.stdout)
    print(as_json(rankings) if arguments.json else f"\n{as_text(analysis, rankings)}")
    return 0


def _write(path: Path, page: str, source: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm") or (path.exists() and path.samefile(source)):
        raise DataError(f"The report needs a name of its own that ends in .html, not {path}.")
    try:
        path.write_text(page, encoding="utf-8")
    except OSError as error:
        raise DataError(f"The report cannot be written to {path}: {error.strerror}.") from None
