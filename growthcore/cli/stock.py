"""The options that tell of the stock, which `ponds` and `forecast` share."""

from argparse import ArgumentParser, Namespace
from typing import Any

from growthcore.cli.importing import name_and_number, time_or_date


def add_stock_arguments(parser: ArgumentParser) -> None:
    """Declare the options for what the user knows beyond the records."""
    add = parser.add_argument_group("stock").add_argument
    add("--alive", action="append", type=name_and_number, metavar="POND=N", help="a count")
    add("--counted-on", type=time_or_date, metavar="DATE", help="default: the latest sampling")
    add("--survival", type=float, metavar="PERCENT", help="so far, where nobody counts")
    add("--mortality", type=float, metavar="PERCENT", help="a week")


def stock_choices(arguments: Namespace) -> dict[str, Any]:
    """Give the fields of `ForecastChoices` that those options set."""
    alive = dict(arguments.alive or ())
    counted_on = {} if arguments.counted_on is None else dict.fromkeys(alive, arguments.counted_on)
    return {
        "alive": alive,
        "counted_on": counted_on,
        "survival": arguments.survival,
        "mortality": arguments.mortality,
    }
