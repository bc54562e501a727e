"""Forecast when each pond reaches a size, and its size on a date."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.plan_tables import tables_of
from growthcore.analyses.forecast.planning import Plan
from growthcore.analyses.settings import Settings
from growthcore.cli.importing import (
    add_import_arguments,
    import_file,
    name_and_number,
    time_or_date,
)
from growthcore.cli.output import (
    add_output_arguments,
    refusing_with_doubts,
    rows_of,
    tell,
    warning_records,
)
from growthcore.cli.stock import add_stock_arguments, stock_choices
from growthcore.errors import DataError
from growthcore.project import Project
from growthcore.records.units import MONTHS_IN_A_YEAR
from growthcore.text import say


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's options."""
    add = parser.add_argument
    add("--target", type=float, metavar="SIZE", help="the size to harvest at")
    add("--on", type=time_or_date, metavar="DATE", help="as 2025-03-31; or a time, with no dates")
    add("--stocked-on", metavar="DATE", help="the date of time 0, if the file has no dates")
    add("--grade", action="append", type=float, metavar="SIZE", help="an edge between two grades")
    add("--cv", type=float, metavar="PERCENT", help="the variation in size, if the file has none")
    add("--all-ponds", action="store_true", help="also those that are no longer sampled")
    add(
        "--monthly",
        nargs=MONTHS_IN_A_YEAR,
        type=float,
        metavar="T",
        help="the usual water, January to December",
    )
    add("--warmer", type=float, default=0.0, metavar="DEGREES", help="what if, in °C")
    add("--show", metavar="POND", help="the pond of the headline and of the margins")
    add("--fcr", type=float, help="kg of feed for a kg of growth")
    add(
        "--price",
        action="append",
        type=name_and_number,
        metavar="SIZE=PRICE",
        help="a kg, from that size",
    )
    add("--by-count", action="store_true", help="each SIZE of --price is a count per kg")
    add("--partial", action="append", type=_partial_harvest, metavar="POND=PERCENT@DATE")
    add("--feed-price", type=float, metavar="PRICE", help="a kg")
    add("--daily-cost", type=float, metavar="COST", help="of keeping a pond, apart from feed")
    add_stock_arguments(parser)
    add_output_arguments(parser)
    add_import_arguments(parser)


def _partial_harvest(text: str) -> tuple[str, tuple[str | float, float]]:
    """Split POND=PERCENT@DATE."""
    planned, sign, moment = text.rpartition("@")
    if not sign:
        raise ArgumentTypeError("write it as POND=PERCENT@DATE")
    pond, percent = name_and_number(planned)
    return pond, (time_or_date(moment), percent)


def run(arguments: Namespace) -> None:
    """Forecast the file's ponds, and print the plan."""
    import_state = import_file(arguments)
    try:
        prices = tuple((float(size), price) for size, price in arguments.price or ())
    except ValueError:
        raise DataError(say("--price needs a size and a price, as in --price 300=4.5.")) from None
    choices = ForecastChoices(
        target=arguments.target,
        on=arguments.on,
        stocked_on=arguments.stocked_on,
        grades=tuple(arguments.grade or ()),
        cv=arguments.cv,
        ended_too=arguments.all_ponds,
        pond=arguments.show,
        monthly=tuple(arguments.monthly or ()),
        prices=prices,
        warmer=arguments.warmer,
        fcr=arguments.fcr,
        feed_price=arguments.feed_price,
        daily_cost=arguments.daily_cost,
        prices_by_count=arguments.by_count,
        partial_harvests=dict(arguments.partial or ()),
        **stock_choices(arguments),
    )
    project = Project(import_state, Settings(forecast=choices))
    with refusing_with_doubts(project):
        choices.check_names(list(project.plan.outlooks))
        tell(arguments, project, lambda: _record(project.plan))


def _record(plan: Plan) -> dict[str, Any]:
    return {
        "target": plan.target,
        "ponds": rows_of(plan.calendar.reset_index(names="pond")),
        "record": plan.farm.track_record,
        "base_temperature": plan.farm.time_scale.base,
        "warnings": warning_records(plan.warnings),
    } | {name: rows_of(table) for name, table in tables_of(plan).items()}
