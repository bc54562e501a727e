"""Forecast when each pond reaches a size, and its size on a date."""

from argparse import ArgumentParser, Namespace
from typing import Any

import pandas as pd

from growthcore.chapters.settings import Settings
from growthcore.cli.importing import add_import_arguments, imported, time_or_date
from growthcore.cli.output import add_output_arguments, tell
from growthcore.export.contents import Work
from growthcore.farm.planning import ForecastChoices, Plan


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--target", type=float, metavar="SIZE", help="the size to harvest at")
    add("--on", type=time_or_date, metavar="DATE", help="as 2025-03-31; or a time, with no dates")
    add("--stocked-on", metavar="DATE", help="the date of time 0, if the file has no dates")
    add("--grade", action="append", type=float, metavar="SIZE", help="an edge between two grades")
    add("--cv", type=float, metavar="PERCENT", help="the variation in size, if the file has none")
    add("--all-ponds", action="store_true", help="also those that are no longer sampled")
    add_output_arguments(parser)
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    draft = imported(arguments)
    choices = ForecastChoices(
        target=arguments.target,
        on=arguments.on,
        stocked_on=arguments.stocked_on,
        grades=tuple(arguments.grade or ()),
        cv=arguments.cv,
        ended_too=arguments.all_ponds,
    )
    work = Work(draft, Settings(forecast=choices))
    tell(arguments, work, lambda: _record(work.plan))


def _record(plan: Plan) -> dict[str, Any]:
    table = plan.calendar.reset_index(names="pond")
    for name in table.select_dtypes("datetime"):
        table[name] = pd.to_datetime(table[name]).dt.strftime("%Y-%m-%d")
    return {"target": plan.target, "ponds": table.to_dict("records"), "record": plan.farm.record}
