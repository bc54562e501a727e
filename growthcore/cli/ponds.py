"""Tell how each crop is doing: its size, number, biomass, survival and feed conversion."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pandas as pd

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.ponds.choices import PondChoices
from growthcore.analyses.ponds.overview import Overview
from growthcore.analyses.settings import Settings
from growthcore.cli.importing import add_import_arguments, import_file, write
from growthcore.cli.output import (
    add_output_arguments,
    refusing_with_doubts,
    rows_of,
    tell,
    warning_records,
)
from growthcore.cli.stock import add_stock_arguments, stock_choices
from growthcore.presenting.export.manager_sheet import as_manager_sheet
from growthcore.project import Project

# The keys of each crop in the JSON that are columns of the overview as they stand.
_FIGURES = (
    *("standing", "day", "size", "weekly_gain", "alive", "alive_lower", "alive_upper"),
    *("biomass", "harvested", "survival", "fcr", "behind", "stalled", "dying"),
)


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's options."""
    add = parser.add_argument
    add("--target", type=float, metavar="SIZE", help="the size to harvest at")
    add("--print", type=Path, metavar="OUT.html", help="also write the sheet for the manager")
    add_stock_arguments(parser)
    add_output_arguments(parser)
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    """Print the overview of the file's crops."""
    choices = ForecastChoices(target=arguments.target, **stock_choices(arguments))
    settings = Settings(ponds=PondChoices(), forecast=choices, reported=("ponds",))
    project = Project(import_file(arguments), settings)
    with refusing_with_doubts(project):
        choices.check_names(list(project.overview.standing.index))
        if arguments.print:
            write(arguments.print, as_manager_sheet(project).encode(), ".html", arguments)
        tell(arguments, project, lambda: _record(project.overview))


def _record(overview: Overview) -> dict[str, Any]:
    crops = overview.crops
    is_stocking_known = crops["counts_from_stocking"]
    table = pd.DataFrame(
        {
            "pond": crops["pond"],
            "crop": crops.index,
            "stocked_on": crops["zero"].where(is_stocking_known),
            **{name: crops[name] for name in _FIGURES},
            "estimated": crops["is_estimate"],
        }
    )
    return {"warnings": warning_records(overview.warnings), "crops": rows_of(table)}
