"""Fit and rank growth curves."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from growthcore.analyses.clock import cooling, thermal_time
from growthcore.analyses.growth.result import FitChoices
from growthcore.analyses.growth.selection import ModelSelection
from growthcore.analyses.settings import Settings
from growthcore.claims import FitWarning
from growthcore.cli.importing import add_import_arguments, imported
from growthcore.cli.output import add_output_arguments, tell, warning_records
from growthcore.errors import DataError
from growthcore.models import CURVES, find_curve
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.project import Project
from growthcore.text import listed

_SEASONAL = FitWarning(
    "follows_temperature",
    "Growth follows the temperature, and a cold season looks like a maximum. Use the curve on "
    "degree-days.",
    voids=("ranking", "Linf", "K"),
)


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
    work = Project(imported(arguments), settings)
    rankings, refused = work.analysis.rank_each(settings.fitting(work.records))
    if not rankings:
        group, reason = next(iter(refused.items()))
        hint = f"No group can be fitted; --no-group fits all rows together. In {group!r}: "
        raise DataError(reason if group is None else hint + reason)
    tell(arguments, work, lambda: _record(work, rankings, refused))


def _record(
    work: Project, rankings: dict[str | None, Ranking], refused: dict[str | None, str]
) -> dict[str, Any]:
    groups: dict[str, list[str | None]] = {}
    skipped = ((g, why) for g, ranking in rankings.items() for why in ranking.skipped.values())
    for group, why in (*refused.items(), *skipped):
        groups.setdefault(why, []).append(group)
    for why, where in groups.items():
        place = "" if where == [None] else f" in {listed(map(repr, where))}"
        print(f"Not fitted{place}: {why}", file=sys.stderr)
    fits = [
        {"group": group, "model": fit.model, "error": fit.error, "n": fit.n}
        | {"params": fit.params.to_dict(), "se": fit.se.to_dict(), "rss": fit.rss}
        | {"aicc": fit.aicc, "warnings": warning_records(fit.warnings)}
        for group, ranking in rankings.items()
        for fit in ranking.fits
    ]
    choices = work.settings.fitting(work.records)
    thermal, answers = thermal_time(work.analysis, choices), []
    for group in rankings:
        answer: dict[str, Any] = _answer(ModelSelection(work.analysis, group, choices)) | {
            "thermal": None
        }
        if thermal and thermal.is_better:
            answer["warnings"] += warning_records([_SEASONAL])
            answer["sure"], answer["thermal"] = False, {"base": thermal.base, "lead": thermal.lead}
            answer["thermal"] |= _answer(ModelSelection(thermal.analysis, group, choices))
        elif thermal and (seasonal := cooling(thermal, group)):
            answer["warnings"], answer["sure"] = (
                answer["warnings"] + warning_records(seasonal),
                False,
            )
        answers.append(answer)
    return {"fits": fits, "answers": answers}


def _answer(answer: ModelSelection) -> dict[str, Any]:
    best = answer.best
    intervals = {name: list(ends) for name, ends in best.confint().iterrows()}
    return (
        {"group": answer.group, "model": best.model, "error": best.error, "sure": answer.is_sure}
        | {"params": best.params.to_dict(), "intervals": intervals}
        | {"warnings": warning_records(best.warnings)}
    )
