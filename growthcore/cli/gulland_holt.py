"""Estimate K and L∞ from increments, and what goes with faster growth."""

from argparse import ArgumentParser, Namespace
from typing import Any

from growthcore.analyses.increments.analysis import IncrementAnalysis, IncrementChoices
from growthcore.analyses.increments.from_records import offered
from growthcore.analyses.increments.scale import Basis
from growthcore.analyses.settings import Settings
from growthcore.cli.importing import add_import_arguments, imported
from growthcore.cli.output import add_output_arguments, tell, warning_records
from growthcore.numerics.increments.terms import Transform
from growthcore.project import Project


def _covariate(text: str) -> tuple[str, Transform]:
    name, _, transform = text.rpartition(":")
    if transform == "sqrt":
        return name, "sqrt"
    return (name, "log") if transform == "log" else (text, "none")


def add_arguments(parser: ArgumentParser) -> None:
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
    draft = imported(arguments)
    covariates = None if arguments.covariate is None else dict(arguments.covariate)
    if more := [name for name in covariates or () if name not in offered(draft.finished())]:
        draft = draft.choosing(covariates=(*(draft.recipe.covariates or ()), *more))
    a, b = arguments.length_weight or (None, None)
    basis: Basis | None = "relation" if arguments.length_weight else None
    choices = IncrementChoices(
        covariates, arguments.linf, arguments.drop_negative, basis, a, b, arguments.validation
    )
    work = Project(draft, Settings(increments=choices))
    tell(arguments, work, lambda: _record(work.increments))


def _record(analysis: IncrementAnalysis) -> dict[str, Any]:
    answer, tell = analysis.answer, analysis.scale.tell
    ends = answer.confint()
    return {
        "answer": {
            "method": answer.method,
            "K": answer.K,
            "Linf": tell(answer.Linf),
            "intervals": {"K": list(ends.loc["K"]), "Linf": list(tell(ends.loc["Linf"]))},
            "coefficients": answer.coefficients[["estimate", "se", "p"]].to_dict("index"),
            "warnings": warning_records(answer.warnings),
        },
        "methods": [
            {
                "method": method,
                "n": fit.n,
                "K": fit.K,
                "Linf": analysis.scale.tell(fit.Linf),
                "coefficients": fit.coefficients.to_dict("index"),
                "warnings": warning_records(fit.warnings),
            }
            for method, fit in analysis.methods.items()
        ],
    }
