"""Fit and rank growth curves."""

import sys
from argparse import ArgumentParser, Namespace

from growthcore.cli.importing import add_import_arguments, how_it_was_read, imported
from growthcore.cli.output import add_output_arguments, write_report
from growthcore.errors import DataError
from growthcore.models import CURVES, find_curve
from growthcore.report.console import as_json, as_text, omissions
from growthcore.report.fit import FitChoices
from growthcore.report.settings import Settings
from growthcore.report.work import Work


def add_model_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", action="append", metavar="ID", help=f"any of {', '.join(CURVES)}")
    add("--error", choices=["additive", "multiplicative", "both"], default="both")


def fit_choices(arguments: Namespace) -> FitChoices:
    models = tuple(find_curve(model).id for model in arguments.model or ())
    return FitChoices(models or None, arguments.error, separately=True)


def add_arguments(parser: ArgumentParser) -> None:
    add_model_arguments(parser)
    add_output_arguments(parser)
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    settings = Settings(fit=fit_choices(arguments))
    work = Work(imported(arguments), settings)
    rankings, refused = work.analysis.rank_each(settings.fitting(work.study))
    if not rankings:
        group, reason = next(iter(refused.items()))
        hint = f"No group can be fitted; --no-group fits all rows together. In {group!r}: "
        raise DataError(reason if group is None else hint + reason)

    write_report(arguments, work)
    reading = [*how_it_was_read(work.draft), *omissions(rankings, refused)]
    print("\n".join(reading), file=sys.stderr if arguments.json else sys.stdout)
    print(as_json(rankings) if arguments.json else f"\n{as_text(work.analysis, rankings)}")
