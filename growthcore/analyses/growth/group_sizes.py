"""How large each group had grown at one and the same time."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from growthcore.analyses.growth.checks import checklist
from growthcore.analyses.growth.groups import GroupsResult
from growthcore.claims import voided
from growthcore.numerics.fitting.diagnosis import diagnose
from growthcore.numerics.fitting.fit import Fit
from growthcore.records.recaptures import is_a_tag_study

# The groups are compared at the latest time that this share of them have reached, so that one
# young pond does not pull the comparison back to its first weeks.
_SHARE_COMPARED = 0.75


@dataclass(frozen=True, eq=False)
class GroupSizes:
    """The groups' curves, read at one time."""

    time: float
    sizes: pd.Series
    """The largest first. A group is left out if it was not measured that long, or is misfitted."""
    misfitted: tuple[str, ...]
    """The groups whose curve does not follow their sizes."""


def group_sizes(result: GroupsResult, fits: Mapping[str, Fit]) -> GroupSizes:
    """Read each group's curve at the latest time that most of them have reached."""
    groups = result.records.groups()
    last_times = pd.Series([groups[group]["time"].max() for group in fits])
    time = float(last_times.quantile(1 - _SHARE_COMPARED, interpolation="lower"))
    misfitted = tuple(group for group, fit in fits.items() if not _follows(fit, groups[group]))
    sizes = {}
    for group, fit in fits.items():
        rows = groups[group]
        if group not in misfitted and rows["time"].min() <= time <= rows["time"].max():
            sizes[group] = float(fit.predict(result.clock_for(rows).read([time]))[0])
    return GroupSizes(time, pd.Series(sizes, dtype=float).sort_values(ascending=False), misfitted)


def _follows(fit: Fit, rows: pd.DataFrame) -> bool:
    if "curve" in voided(fit.warnings) or is_a_tag_study(rows):
        return False
    return not any("curve" in check.voids for check in checklist(diagnose(fit), None, rows.index))
