"""Compare treatments, groups or ponds, with the test that the design calls for."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any, get_args

import pandas as pd

from growthcore.analyses.comparison.choices import Adjustment, CompareChoices, Criterion
from growthcore.analyses.comparison.conclusion import Conclusion
from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.comparison.result import ComparisonResult, are_many_ponds, compare_levels
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.analyses.settings import Settings
from growthcore.cli.fit import add_model_arguments, fit_choices
from growthcore.cli.gulland_holt import estimates_record
from growthcore.cli.importing import add_import_arguments, import_file
from growthcore.cli.output import add_output_arguments, refusing_with_doubts, tell, warning_records
from growthcore.errors import DataError
from growthcore.project import Project
from growthcore.records.design import Factor, replication_of
from growthcore.records.labels import in_order
from growthcore.records.recaptures import is_a_tag_study
from growthcore.text import say, some


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the flags of `growthcore compare`."""
    add = parser.add_argument
    add("--by", choices=get_args(Factor), help="default: the treatment, if there is one")
    add("--reference", metavar="LEVEL", help="what the others are measured against")
    add("--target", type=float, metavar="SIZE", help="a size, for how much sooner it is reached")
    add("--dose", action=BooleanOptionalAction, help="whether the treatments are amounts")
    add("--no-adjust-start", action="store_true", help="do not allow for the sizes at the start")
    add("--pooled", action="store_true", help="one standard error for each row of the table")
    add("--adjust", choices=get_args(Adjustment), default="holm")
    add("--rank-by", choices=get_args(Criterion), default="aicc")
    add_model_arguments(parser)
    add_output_arguments(parser)
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    """Compare what a file holds, and print the result."""
    fitting = fit_choices(arguments)
    names_only_a_group = arguments.group and not arguments.treatment
    choices = CompareChoices(
        by=arguments.by or ("group" if names_only_a_group else None),
        model=fitting.models[0] if fitting.models else None,
        reference=arguments.reference,
        target=arguments.target,
        adjust=arguments.adjust,
        rank_by=arguments.rank_by,
        dose=arguments.dose,
        pooled=arguments.pooled,
        adjust_start=not arguments.no_adjust_start,
    )
    project = Project(import_file(arguments), Settings(fitting, choices, reported=("compare",)))
    with refusing_with_doubts(project):
        if is_a_tag_study(project.records.measurements):
            tell(arguments, project, lambda: _record_of_increments(project))
            return
        if arguments.reference is not None:
            _check_reference(arguments.reference, _comparison_with_test(project).levels)
        tell(arguments, project, lambda: _record(_comparison_with_test(project)))


def _comparison_with_test(project: Project) -> ComparisonResult:
    """The comparison with a test, which the JSON has even for ponds too many for the page's."""
    choices = project.settings.compare or CompareChoices()
    replication = replication_of(project.records, choices.by)
    # The page's population curves are slow to fit, and the test does not need them.
    if not are_many_ponds(project.records, replication):
        result = project.trial
        if isinstance(result, ComparisonResult):
            return result
    return compare_levels(project.fits, replication, choices, project.models)


def _check_reference(reference: str, levels: tuple[str, ...]) -> None:
    if reference not in levels:
        raise DataError(
            say(
                "There is no {name}. Choose {levels}.",
                name=repr(reference),
                levels=some(levels, most=12, last="or"),
            )
        )


def _record(result: ComparisonResult) -> dict[str, Any]:
    test = result.test
    record = {
        "by": result.replication.name,
        "test": "groups",
        "p": test.p,
        "conclusion": result.conclusion.value,
        "sure": result.conclusion is not Conclusion.CANNOT_TELL,
        "table": test.table.to_dict("index"),
        "effects": {},
        "warnings": warning_records(result.warnings),
        "design": None,
        "terms": {},
        "dose": None,
    }
    if isinstance(test, TreatmentComparison):
        record["test"] = "treatments"
        record["effects"] = test.effects.to_dict("index")
        record["design"] = _design_record(test)
        record["terms"] = test.terms.to_dict("index")
        record["dose"] = None if test.dose is None else _dose_record(test.dose)
    return record


def _record_of_increments(project: Project) -> dict[str, Any]:
    """A tag study's test has the keys of the others, and each group's estimates."""
    result = project.trial
    assert isinstance(result, IncrementComparison)
    return {
        "by": result.replication.name,
        "test": "increments",
        "p": result.test.p_F,
        "conclusion": result.conclusion.value,
        "sure": result.conclusion is not Conclusion.CANNOT_TELL,
        "table": {"all": result.test._asdict() | {"df_left": result.df_left}},
        "groups": {
            group: estimates_record(fit, result.scale) for group, fit in result.fits.items()
        },
        "effects": {},
        "warnings": warning_records(result.warnings),
        "design": None,
        "terms": {},
        "dose": None,
    }


def _design_record(test: TreatmentComparison) -> dict[str, Any]:
    design = ancova_in(test).design
    plots = design.outcomes.plots
    names = design.names
    return {
        "text": str(test.design),
        "factors": {names[key]: in_order(plots[key]) for key in (*design.factors, *design.within)},
        "within": [names[key] for key in design.within],
        "blocks": plots["block"].nunique() if design.blocks else 0,
        "replicate": design.kind,
        "replicates": plots["replicate"].nunique(),
        "period": test.period,
        "adjusted": design.is_adjusted,
    }


def _dose_record(shapes: pd.DataFrame) -> dict[str, Any]:
    broken_line = shapes[["estimate", "lower", "upper"]].T["broken line"]
    # JSON has no infinity, and the ends must stay numbers that a dose can be compared with.
    finite = broken_line.clip(-sys.float_info.max, sys.float_info.max)
    return {
        "breakpoint": finite.to_dict() | {"bracketed": finite.equals(broken_line)},
        "shapes": shapes.to_dict("index"),
    }
