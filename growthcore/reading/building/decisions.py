"""What the user decided about each finding of the data checks."""

from collections.abc import Iterable

from growthcore.reading.building.recipe import Recipe
from growthcore.records.findings import Finding


def decisions(findings: Iterable[Finding], recipe: Recipe) -> list[bool | None]:
    """Accepted, rejected, or None while undecided.

    Only an impossible reading is set aside before the user says so, since one 27,341 °C would
    ruin every average that it entered.
    """
    accepted, rejected = set(recipe.accepted), set(recipe.rejected)

    def decision(finding: Finding) -> bool | None:
        for name in (finding.key, finding.kind, "all") if accepted or rejected else ():
            if name in accepted or name in rejected:
                return name not in rejected
        return True if finding.kind == "reading" else None

    return [decision(finding) for finding in findings]
