"""Estimate K and L∞ from increments, and what goes with faster growth."""

from argparse import ArgumentParser, Namespace
from typing import Any

from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.analyses.increments.from_records import offered
from growthcore.analyses.increments.result import IncrementResult
from growthcore.analyses.increments.scale import Scale
from growthcore.analyses.settings import Settings
from growthcore.cli.importing import add_import_arguments, import_file
from growthcore.cli.output import add_output_arguments, refusing_with_doubts, tell, warning_records
from growthcore.numerics.increments.result import IncrementFit
from growthcore.numerics.increments.terms import Transform
from growthcore.project import Project


def _covariate(argument: str) -> tuple[str, Transform]:
    """Split 'Density:sqrt' into the column and its transform."""
    name, _, transform = argument.rpartition(":")
    if transform == "sqrt":
        return name, "sqrt"
    if transform == "log":
        return name, "log"
    return argument, "none"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the flags of `growthcore gulland-holt`."""
    covariates = parser.add_mutually_exclusive_group()
    covariates.add_argument(
        "--covariate", action="append", type=_covariate, metavar="COL[:sqrt|:log]"
    )
    covariates.add_argument("--no-covariates", dest="covariate", action="store_const", const=[])
    add = parser.add_argument
    add("--linf", type=float, metavar="SIZE", help="a maximum to assume, for the forced methods")
    add("--drop-negative", action="store_true", help="leave out increments that shrink")
    add("--length-weight", nargs=2, type=float, metavar=("A", "B"), help="of W = a·L^b, L in cm")
    add("--validation", choices=["half", "ponds"], default="half")
    add_output_arguments(parser)
    add_import_arguments(parser)


def run(arguments: Namespace) -> None:
    """Analyse a file's increments, and print the result."""
    state = import_file(arguments)
    covariates = None if arguments.covariate is None else dict(arguments.covariate)
    # A column that is named here is read as a covariate, even if it was not guessed to be one.
    if unread := [name for name in covariates or () if name not in offered(state.finished())]:
        state = state.choosing(covariates=(*(state.recipe.covariates or ()), *unread))
    a, b = arguments.length_weight or (None, None)
    choices = IncrementChoices(
        covariates=covariates,
        linf=arguments.linf,
        drop_negative=arguments.drop_negative,
        basis="relation" if arguments.length_weight else None,
        a=a,
        b=b,
        validation=arguments.validation,
    )
    project = Project(state, Settings(increments=choices))
    with refusing_with_doubts(project):
        tell(arguments, project, lambda: _record(project.increments))


def _record(result: IncrementResult) -> dict[str, Any]:
    answer = result.answer
    return {
        "answer": {
            "method": answer.method,
            "reason": result.reason.value,
            "slowing": result.slowing.value,
            "average_gain": result.steps.average_gain,
            **estimates_record(answer, result.scale),
            "coefficients": answer.coefficients[["estimate", "se", "p"]].to_dict("index"),
            "warnings": warning_records(result.warnings),
        },
        "groups": {
            group: estimates_record(fit, result.scale) for group, fit in result.by_group.items()
        },
        "methods": [
            {
                "method": method,
                **estimates_record(fit, result.scale),
                "coefficients": fit.coefficients.to_dict("index"),
            }
            for method, fit in result.methods.items()
        ],
    }


def estimates_record(fit: IncrementFit, scale: Scale) -> dict[str, Any]:
    """A fit's K, per unit of the file's time, and its maximum, in the unit that is shown."""
    limits = fit.confint()
    return {
        "n": fit.n,
        "K": fit.K,
        "Linf": scale.to_shown(fit.Linf),
        "intervals": {"K": list(limits.loc["K"]), "Linf": list(scale.to_shown(limits.loc["Linf"]))},
        "warnings": warning_records(fit.warnings),
    }
