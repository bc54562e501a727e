"""A Python script that repeats the analyses through the public API.

Users' text reaches it only through repr().
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from pprint import pformat

from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.comparison.result import ManyPondsResult
from growthcore.analyses.settings import Name
from growthcore.presenting.contents import TITLES, Contents, groups_in_full
from growthcore.presenting.export.script_comparison import comparison_lines
from growthcore.presenting.export.script_growth import growth_lines
from growthcore.presenting.export.script_increments import (
    increment_comparison_lines,
    increment_lines,
)
from growthcore.project import Project


def as_script(contents: Contents) -> str:
    """Write the script for the analyses that a report would hold."""
    lines = list(_reading_lines(contents.project))
    for name in contents.done:
        lines += ["", f"# {TITLES[name]}", *_WRITERS[name](contents.project)]
    return "\n".join([*lines, ""])


def _reading_lines(project: Project) -> Iterator[str]:
    source = project.import_state.source
    units = project.records.units
    # A name that Windows forbids is changed when the file is downloaded.
    may_be_renamed = source.name_on_disk != source.file_name
    yield "# Repeats a growthcore analysis. Run it in the folder that holds the data."
    if may_be_renamed:
        yield "import os"
    yield "import growthcore as gc"
    yield "import pandas as pd"
    yield ""
    yield "# Print every table in full, with each row on one line."
    for option in ("max_rows", "max_columns", "max_colwidth", "max_seq_items"):
        yield f"pd.set_option('display.{option}', None)"
    yield "pd.set_option('display.expand_frame_repr', False)"
    yield ""
    yield f"FILE = {source.name_on_disk!r}"
    if may_be_renamed:
        yield f"FILE = FILE if os.path.exists(FILE) else {source.file_name!r}"
    choices = project.import_state.recipe.settled()
    yield f"IMPORT = {pformat(choices, width=100, compact=True, sort_dicts=False)}"
    yield f"UNITS = dict(time_unit={units.time!r}, size_unit={units.size!r})"
    yield ""
    yield "rows = gc.read_measurements(FILE, **IMPORT)"


def _fit_lines(project: Project) -> Iterator[str]:
    group = groups_in_full(project)[0]
    return growth_lines(project.growth(group), project.curve_in_detail(group))


def _compare_lines(project: Project) -> Iterator[str]:
    result = project.trial
    if isinstance(result, ManyPondsResult):
        return growth_lines(result.growth, result.growth.detail)
    if isinstance(result, IncrementComparison):
        return increment_comparison_lines(result)
    return comparison_lines(result)


def _pond_lines(project: Project) -> Iterator[str]:
    typed = asdict(project.forecast_choices.typed_stock)
    given = {name: value for name, value in typed.items() if value not in (None, {})}
    yield f"figures = gc.pond_figures(FILE, plan={pformat(given, compact=True)}, **IMPORT)"
    yield "print(figures)"


def _forecast_lines(project: Project) -> Iterator[str]:
    plan = project.plan
    assumed = asdict(plan.choices)
    assumed["pond"] = plan.pond
    for name in ("alive", "counted_on", "partial_harvests"):
        assumed[name] = {pond: v for pond, v in assumed[name].items() if pond in plan.outlooks}
    given = {name: value for name, value in assumed.items() if value not in (None, (), {})}
    yield f"assumed = {pformat(given, compact=True, sort_dicts=False)}"
    yield "plan = gc.harvest_plan(FILE, assumed, **IMPORT)"
    yield "outlooks = plan.pop('outlooks')"
    yield "for title, table in plan.items():"
    yield "    print(title, table, sep='\\n')"


_WRITERS: dict[Name, Callable[[Project], Iterator[str]]] = {
    "fit": _fit_lines,
    "compare": _compare_lines,
    "increments": lambda project: increment_lines(project.increments),
    "ponds": _pond_lines,
    "forecast": _forecast_lines,
}
