"""Forecast when each pond reaches a size, and its size on a date."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

import pandas as pd

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.plan_tables import tables_of
from growthcore.analyses.forecast.planning import Plan
from growthcore.analyses.settings import Settings
from growthcore.cli.importing import add_import_arguments, imported, time_or_date
from growthcore.cli.output import add_output_arguments, tell, warning_records
from growthcore.errors import DataError
from growthcore.project import Project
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
    add("--monthly", nargs=12, type=float, metavar="T", help="the usual water, January to December")
    add("--warmer", type=float, default=0.0, metavar="DEGREES", help="what if, in °C")
    add("--show", metavar="POND", help="the pond of the headline and of the margins")
    add("--alive", action="append", type=_pair, metavar="POND=N", help="the number in a pond")
    add("--mortality", type=float, metavar="PERCENT", help="a week")
    add("--fcr", type=float, help="kg of feed for a kg of growth")
    add("--price", action="append", type=_pair, metavar="SIZE=PRICE", help="a kg, from that size")
    add("--feed-price", type=float, metavar="PRICE", help="a kg")
    add("--daily-cost", type=float, metavar="COST", help="of keeping a pond, apart from feed")
    add_output_arguments(parser)
    add_import_arguments(parser)


def _pair(text: str) -> tuple[str, float]:
    """Split NAME=NUMBER."""
    name, sign, value = text.rpartition("=")
    try:
        return name, float(value if sign else "")
    except ValueError:
        raise ArgumentTypeError(f"{text!r} needs = and then a number") from None


def run(arguments: Namespace) -> None:
    """Forecast the file's ponds, and print the plan."""
    import_state = imported(arguments)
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
        alive=dict(arguments.alive or ()),
        prices=prices,
        warmer=arguments.warmer,
        mortality=arguments.mortality,
        fcr=arguments.fcr,
        feed_price=arguments.feed_price,
        daily_cost=arguments.daily_cost,
    )
    project = Project(import_state, Settings(forecast=choices))
    project.plan.check_names()
    tell(arguments, project, lambda: _record(project.plan))


def _rows_of(table: pd.DataFrame | None) -> object:
    """A table as a list of rows, with its dates written as 2025-03-31."""
    if table is None:
        return None
    dates = {
        str(n): pd.to_datetime(table[n]).dt.strftime("%Y-%m-%d")
        for n in table.select_dtypes("datetime")
    }
    return table.assign(**dates).to_dict("records")


def _record(plan: Plan) -> dict[str, Any]:
    return {
        "target": plan.target,
        "ponds": _rows_of(plan.calendar.reset_index(names="pond")),
        "record": plan.farm.track_record,
        "base_temperature": plan.farm.time_scale.base,
        "warnings": warning_records(plan.warnings),
    } | {name: _rows_of(table) for name, table in tables_of(plan).items()}
