"""Fit and rank growth curves."""

import sys
from argparse import ArgumentParser, Namespace
from importlib.metadata import version
from pathlib import Path

from growthcore.cli.importing import add_import_arguments, imported, write
from growthcore.errors import DataError
from growthcore.fitting.analysis import Analysis, Choices
from growthcore.models import CURVES, default_models, find_curve
from growthcore.report.console import as_json, as_text, omissions
from growthcore.study.describing import describe_import
from growthcore.study.study import Study


def add_model_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", action="append", metavar="ID", help=f"any of {', '.join(CURVES)}")
    add("--error", choices=["additive", "multiplicative", "both"], default="both")


def fitting_choices(arguments: Namespace, study: Study) -> Choices:
    models = tuple(find_curve(model).id for model in arguments.model or ())
    return Choices(models or tuple(default_models(study.units.kind)), arguments.error)


def add_arguments(parser: ArgumentParser) -> None:
    add_model_arguments(parser)
    add = parser.add_argument
    add("--json", action="store_true", help="print only JSON")
    add("--report", type=Path, metavar="OUT.html", help="also write a report")
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    draft = imported(arguments)
    study = draft.finished()
    analysis = Analysis(study)
    choices = fitting_choices(arguments, study)
    rankings, refused = analysis.rank_each(choices)
    if not rankings:
        group, reason = next(iter(refused.items()))
        hint = f"No group can be fitted; --no-group fits all rows together. In {group!r}: "
        raise DataError(reason if group is None else hint + reason)

    reading = [*describe_import(draft.recipe, study), *omissions(rankings, refused)]
    if arguments.report:
        from growthcore.report.document import as_html  # Plotly is slow to load.

        page = as_html(analysis, rankings, reading, version("growthcore"))
        write(arguments.report, page.encode(), ".html", arguments)
    print("\n".join(reading), file=sys.stderr if arguments.json else sys.stdout)
    print(as_json(rankings) if arguments.json else f"\n{as_text(analysis, rankings)}")
