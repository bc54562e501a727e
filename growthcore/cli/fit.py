"""Fit and rank growth curves."""

import sys
from argparse import ArgumentParser, Namespace

from growthcore.chapters.fit_view import FitChoices
from growthcore.chapters.settings import Settings
from growthcore.cli.importing import add_import_arguments, how_it_was_read, imported
from growthcore.cli.output import add_output_arguments, write_report
from growthcore.errors import DataError
from growthcore.export.console import as_json, omissions
from growthcore.export.contents import Work
from growthcore.export.printing import as_plain_text
from growthcore.models import CURVES, find_curve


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
    reading = how_it_was_read(work.draft)
    if arguments.json:
        print("\n".join([*reading, *omissions(rankings, refused)]), file=sys.stderr)
        print(as_json(rankings))
        return
    print("\n".join(reading))
    for chapter in work.fits():
        print(f"\n== {chapter.title} ==\n\n{as_plain_text(chapter)}")
