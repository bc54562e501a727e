"""What the user decided about each finding of the data checks."""

from collections.abc import Iterable

from growthcore.reading.building.recipe import Recipe
from growthcore.records.findings import Finding


def decisions(findings: Iterable[Finding], recipe: Recipe) -> dict[Finding, bool | None]:
    """Tell for each finding whether it is accepted (True), rejected (False) or undecided (None)."""
    decided = dict.fromkeys(recipe.accepted, True) | dict.fromkeys(recipe.rejected, False)
    return {finding: _decision(finding, decided) for finding in findings}


def _decision(finding: Finding, decided: dict[str, bool]) -> bool | None:
    """A decision on the finding itself comes before one on its kind, and that before "all"."""
    if decided:
        for name in (finding.key, finding.kind, "all"):
            if name in decided:
                return decided[name]
    # Only an impossible reading is set aside before the user says so, since one 27,341 °C would
    # ruin every average that it entered.
    return True if finding.kind == "reading" else None


def shown(decided: dict[Finding, bool | None], must_wait: bool) -> dict[Finding, bool | None]:
    """Give the findings to show. While they `must_wait`, those are only the decided ones.

    Checks on a wrong reading would invite the user to delete good rows.
    """
    if not must_wait:
        return decided
    return {finding: decision for finding, decision in decided.items() if decision is not None}
