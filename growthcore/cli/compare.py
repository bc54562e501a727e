"""Compare treatments, groups or ponds, with the test that the design calls for."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any, get_args

from growthcore.analyses.comparison.labels import Adjustment, in_order
from growthcore.analyses.comparison.models import Criterion
from growthcore.analyses.comparison.treatments import TreatmentComparison, tested_by
from growthcore.analyses.comparison.trial import CompareChoices, Factor, Trial
from growthcore.analyses.settings import Settings
from growthcore.cli.fit import add_model_arguments, fit_choices
from growthcore.cli.importing import add_import_arguments, imported
from growthcore.cli.output import add_output_arguments, tell, warning_records
from growthcore.errors import DataError
from growthcore.project import Project
from growthcore.text import some


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--by", choices=get_args(Factor), help="default: the treatment, if there is one")
    add("--reference", metavar="LEVEL", help="what the others are measured against")
    add("--target", type=float, metavar="SIZE", help="a size, for how much sooner it is reached")
    add("--dose", action=BooleanOptionalAction, help="whether the treatments are amounts")
    add("--pooled", action="store_true", help="one standard error for each row of the table")
    add("--adjust", choices=get_args(Adjustment), default="holm")
    add("--rank-by", choices=get_args(Criterion), default="aicc")
    add_model_arguments(parser)
    add_output_arguments(parser)
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    fitting = fit_choices(arguments)
    choices = CompareChoices(
        by=arguments.by or ("group" if arguments.group and not arguments.treatment else None),
        model=fitting.models[0] if fitting.models else None,
        reference=arguments.reference,
        target=arguments.target,
        adjust=arguments.adjust,
        rank_by=arguments.rank_by,
        dose=arguments.dose,
        pooled=arguments.pooled,
    )
    work = Project(imported(arguments), Settings(fitting, choices, reported=("compare",)))
    trial = work.trial
    if arguments.reference is not None and arguments.reference not in trial.levels:
        raise DataError(
            f"There is no {arguments.reference!r}. Choose {some(trial.levels, 12, 'or')}."
        )
    tell(arguments, work, lambda: _record(trial))


def _record(trial: Trial) -> dict[str, Any]:
    test = trial.test
    return {
        "by": trial.name,
        "test": "treatments" if isinstance(test, TreatmentComparison) else "groups",
        "p": test.p,
        "table": test.table.to_dict("index"),
        "effects": test.effects.to_dict("index") if isinstance(test, TreatmentComparison) else {},
        "warnings": warning_records(test.warnings),
        "design": None,
        "terms": {},
        "dose": None,
    } | (_of_a_trial(test) if isinstance(test, TreatmentComparison) else {})


def _of_a_trial(test: TreatmentComparison) -> dict[str, Any]:
    design = tested_by(test).design
    plots, names = design.outcomes.plots, design.names
    described = {
        "text": test.design,
        "factors": {names[k]: in_order(plots[k]) for k in (*design.factors, *design.within)},
        "within": [names[key] for key in design.within],
        "blocks": plots["block"].nunique() if design.blocks else 0,
        "replicate": design.noun,
        "replicates": plots["unit"].nunique(),
        "period": test.period,
        "adjusted": design.is_adjusted,
    }
    found = {"design": described, "terms": test.terms.to_dict("index")}
    if test.dose is None:
        return found
    line = test.dose[["estimate", "lower", "upper"]].T["broken line"]
    # JSON has no infinity, and the ends must stay numbers that a dose can be compared with.
    ends = line.clip(-sys.float_info.max, sys.float_info.max)
    knee = ends.to_dict() | {"bracketed": ends.equals(line)}
    return found | {"dose": {"breakpoint": knee, "shapes": test.dose.to_dict("index")}}
