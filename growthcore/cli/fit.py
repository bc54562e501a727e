"""Fit and rank growth curves."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from typing import Any

from growthcore.analyses.clock.warnings import FOLLOWS_TEMPERATURE
from growthcore.analyses.growth.choices import FitChoices
from growthcore.analyses.growth.maximum import parameter_intervals
from growthcore.analyses.growth.result import GrowthResult
from growthcore.analyses.selection import ModelSelection
from growthcore.analyses.settings import Settings
from growthcore.claims import FitWarning
from growthcore.cli.importing import add_import_arguments, import_file
from growthcore.cli.output import add_output_arguments, refusing_with_doubts, tell, warning_records
from growthcore.errors import DataError
from growthcore.models import CURVES, equation, find_curve
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.project import Project
from growthcore.reading.describing import describe_columns
from growthcore.text import Text, listed, paragraph, say, translate

Record = dict[str, Any]


def add_model_arguments(parser: ArgumentParser) -> None:
    """Declare the options that say which curves to fit."""
    add = parser.add_argument
    add("--model", action="append", metavar="ID", help=f"any of {', '.join(CURVES)}")
    add("--equation", action="append", metavar="TEXT", help="your own curve, such as 'a*t^b'")
    add("--error", choices=["additive", "multiplicative", "both"], default="both")


def fit_choices(arguments: Namespace) -> FitChoices:
    """The choices that those options stand for. Any groups are fitted separately."""
    equations = tuple(equation(text) for text in arguments.equation or ())
    named = [find_curve(model).id for model in arguments.model or ()]
    # With none, the usual curves are fitted.
    models = tuple(dict.fromkeys([*named, *equations])) or None
    return FitChoices(models, arguments.error, separately=True, equations=equations)


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's options."""
    add_model_arguments(parser)
    add_output_arguments(parser)
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    """Fit the curves to each group of the file, and print the result."""
    project = Project(import_file(arguments), Settings(fit=fit_choices(arguments)))
    with refusing_with_doubts(project):
        rankings, refusals = project.fits.rank_each(project.models)
        if not rankings:
            # Too few sizes may mean that other columns were read than the user thinks.
            what_was_read = describe_columns(project.import_state.recipe)
            raise DataError(paragraph(_why_nothing_was_fitted(refusals), what_was_read))
        tell(arguments, project, lambda: _record(project, rankings, refusals))


def _record(
    project: Project, rankings: Mapping[str | None, Ranking], refusals: Mapping[str | None, Text]
) -> Record:
    _print_what_was_not_fitted(rankings, refusals)
    return {
        "fits": [_fit_record(group, fit) for group in rankings for fit in rankings[group].fits],
        "answers": [answer_record(project.growth(group)) for group in rankings],
    }


def _why_nothing_was_fitted(refusals: Mapping[str | None, Text]) -> Text:
    group, reason = next(iter(refusals.items()))
    if group is None:
        return reason
    return say(
        "No group can be fitted; --no-group fits all rows together. In {group}: {reason}",
        group=repr(group),
        reason=reason,
    )


def _print_what_was_not_fitted(
    rankings: Mapping[str | None, Ranking], refusals: Mapping[str | None, Text]
) -> None:
    """Print each reason once on standard error, with the groups that it holds for."""
    groups_by_reason: dict[Text, list[str | None]] = {}
    for group, reason in refusals.items():
        groups_by_reason.setdefault(reason, []).append(group)
    for group, ranking in rankings.items():
        for reason in ranking.skipped.values():
            groups_by_reason.setdefault(reason, []).append(group)
    for reason, groups in groups_by_reason.items():
        if groups == [None]:
            line = translate("Not fitted: {reason}", reason=reason)
        else:
            names = listed(map(repr, groups))
            line = translate("Not fitted in {groups}: {reason}", groups=names, reason=reason)
        print(line, file=sys.stderr)


def _fit_record(group: str | None, fit: Fit) -> Record:
    """One least-squares fit, on the calendar."""
    return {
        "group": group,
        "model": fit.model,
        "error": fit.error,
        "n": fit.n,
        "params": fit.params.to_dict(),
        "se": fit.se.to_dict(),
        "rss": fit.rss,
        "aicc": fit.aicc,
        "warnings": warning_records(fit.warnings),
    }


def answer_record(result: GrowthResult) -> Record:
    """One group's answer.

    Programs read its `params` in the file's own unit of time. So where the answer is on
    degree-days it stands under `thermal`, and the top level holds the calendar's best curve, with
    a warning against it.
    """
    decisions = {"clock": result.clock_choice.name, "trend": result.course.trend}
    answer = _curve_record(result.selection, result.is_sure, result.warnings)
    degree_days = result.clock_choice.degree_days
    if degree_days is None or result.both_clocks is None:
        return answer | decisions | {"thermal": None}
    on_calendar = result.both_clocks.on_calendar
    warnings = (*on_calendar.best.warnings, FOLLOWS_TEMPERATURE)
    thermal = {"base": degree_days.base, "lead": result.both_clocks.lead} | answer
    return _curve_record(on_calendar, False, warnings) | decisions | {"thermal": thermal}


def _curve_record(
    selection: ModelSelection, is_sure: bool, warnings: Sequence[FitWarning]
) -> Record:
    best = selection.best
    rivals = selection.not_ruled_out
    intervals = parameter_intervals(best, rivals)
    return {
        "group": selection.group,
        "model": best.model,
        "error": best.error,
        "sure": is_sure,
        "rivals": [rival.model for rival in rivals],
        "params": best.params.to_dict(),
        "intervals": {name: list(ends) for name, ends in intervals.iterrows()},
        "warnings": warning_records(warnings),
    }
