"""The lines of the script that repeat a comparison."""

from collections.abc import Iterator

from growthcore.analyses.comparison.groups import GroupComparison
from growthcore.analyses.comparison.paper import fits_a_page
from growthcore.analyses.comparison.result import ComparisonResult, further_factors_tested


def comparison_lines(result: ComparisonResult) -> Iterator[str]:
    """Repeat the test through the public API."""
    if isinstance(result.test, GroupComparison):
        yield from _call("compare_groups", result, _for_groups(result, result.test))
        return
    replication = result.replication
    factors = {replication.name: replication.by} | {
        header: header for header in further_factors_tested(replication, result.choices)
    }
    columns = ", ".join(f"{header!r}: rows[{column!r}]" for header, column in factors.items())
    yield f"factors = {{{columns}}}"
    yield from _call("compare_treatments", result, _for_a_trial(result, list(factors)))
    # `trial_table` always tests every factor of the file.
    tests_every_factor = len(factors) == max(len(result.records.factors.columns), 1)
    if tests_every_factor and fits_a_page(result.test):
        chosen = f"by={replication.by!r}, pooled={result.choices.pooled}"
        if not result.choices.adjust_start:
            chosen += ", adjust_start=False"
        yield f"table = gc.trial_table(FILE, {chosen}, **IMPORT)"
        yield "print(table, table.attrs['methods'], sep='\\n')"


def _call(function: str, result: ComparisonResult, arguments: list[str]) -> Iterator[str]:
    """A call with one argument on each line, between those that every comparison takes."""
    weights = ["weights=rows['count']"] if "count" in result.records.measurements else []
    yield f"comparison = gc.{function}("
    for argument in ("rows['time']", "rows['size']", *arguments, *weights, "**UNITS"):
        yield f"    {argument},"
    yield ")"
    yield "print(comparison)"


def _for_groups(result: ComparisonResult, test: GroupComparison) -> list[str]:
    return [
        f"rows[{result.replication.by!r}].rename({result.replication.name!r})",
        f"model={test.pooled.model!r}",
        f"error={test.pooled.error!r}",
    ]


def _for_a_trial(result: ComparisonResult, factors: list[str]) -> list[str]:
    replication = result.replication
    choices = result.choices
    if replication.replicate == "subject":
        replicates = ["pond=rows['subject']"]
    elif replication.replicate == "pond":
        column = "place" if replication.pools_crops else "pond"
        replicates = [f"pond=rows[{column!r}].rename({result.records.pond_name or 'pond'!r})"]
    else:
        replicates = ["pond=None", "sd=rows['sd']"]
    if replication.has_blocks:
        replicates.append("block=rows['block']")
    return [
        "factors",
        *replicates,
        f"within={[header for header in factors if header in replication.within]!r}",
        f"dose={choices.dose!r}",
        f"reference={result.reference!r}",
        f"target={choices.target!r}",
        f"adjust_start={choices.adjust_start!r}",
    ]
