"""The figures of each analysis's headline, and whether two sets of them differ notably."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.comparison.result import ManyPondsResult
from growthcore.analyses.comparison.treatments import TreatmentComparison
from growthcore.analyses.forecast.planning import Plan
from growthcore.analyses.growth.course import Trend
from growthcore.analyses.increments.result import Slowing
from growthcore.analyses.settings import Name
from growthcore.errors import DataError
from growthcore.project import Project
from growthcore.records.samplings import days_per_unit

# A smaller change than this share of a figure, or than these days, would change no decision.
_NOTABLE_SHARE = 0.05
_NOTABLE_DAYS = 3
# An effect near 0% changes by a large share of itself for nothing, so it must also move this much.
_NOTABLE_POINTS = 1.0


class Amount(NamedTuple):
    """A number, which has moved if it changes by over 5% and by over `slack`."""

    value: float
    slack: float = 0.0


class Day(NamedTuple):
    """A date or an age, in days."""

    value: float


Figure = Amount | Day | str
"""A string is a decision, such as a trend, and any change in it is notable."""
Figures = dict[tuple[object, ...], Figure]
_Named = Iterator[tuple[tuple[object, ...], Figure]]


def figures_of(project: Project, name: Name, groups: Sequence[str | None]) -> Figures:
    """Give an analysis's headline figures. `groups` are those whose growth is wanted, for Fit."""
    try:
        match name:
            case "fit":
                return {key: figure for group in groups for key, figure in _growth(project, group)}
            case "compare":
                return dict(_comparison(project))
            case "increments":
                return dict(_increments(project))
            case "ponds":
                return dict(_ponds(project))
            case "forecast":
                return dict(_harvests(project.plan))
    except DataError:
        return {}


def differ(one: Mapping[tuple[object, ...], Figure], other: Figures) -> bool:
    """Whether any figure has moved notably, or is in only one of the two."""
    return one.keys() != other.keys() or any(_has_moved(one[key], other[key]) for key in one)


def _has_moved(one: Figure, other: Figure) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one != other
    if not (math.isfinite(one.value) and math.isfinite(other.value)):
        return math.isfinite(one.value) != math.isfinite(other.value)
    change = abs(one.value - other.value)
    if isinstance(one, Day):
        return change > _NOTABLE_DAYS
    return change > max(_NOTABLE_SHARE * abs(other.value), one.slack)


def _growth(project: Project, group: str | None) -> _Named:
    if group is not None and group not in project.fits.groups:
        return
    try:
        growth = project.growth(group)
    except DataError:
        return
    course = growth.course
    yield (group, "trend"), str(course.trend)
    yield (group, "size"), Amount(course.last_size.value)
    yield (group, "time"), Day(growth.period[-1] * days_per_unit(project.records))
    if course.trend not in (None, Trend.STOPPED):
        yield (group, "rate"), Amount(course.last_rate.value)


def _comparison(project: Project) -> _Named:
    result = project.trial
    if isinstance(result, ManyPondsResult):
        yield from _growth(project, None)
        return
    yield ("conclusion",), result.conclusion
    if isinstance(result, IncrementComparison):
        yield ("levels", *result.fits), ""
        return
    yield ("levels", *result.levels), ""
    if isinstance(result.test, TreatmentComparison):
        for level, percent in result.test.effects["percent"].items():
            yield (level, "effect"), Amount(percent, _NOTABLE_POINTS)


def _increments(project: Project) -> _Named:
    result = project.increments
    yield ("slowing",), result.slowing
    if result.slowing is Slowing.ESTIMATED:
        yield ("K",), Amount(result.answer.K)
        yield ("Linf",), Amount(result.scale.to_shown(result.answer.Linf))
    else:
        yield ("gain",), Amount(result.steps.average_gain)


def _ponds(project: Project) -> _Named:
    overview = project.overview
    yield ("crops",), str(len(overview.crops))
    for crop, row in overview.standing.to_dict("index").items():
        yield (crop, "status"), row["status"]
        yield (crop, "day"), Day(row["sampled_day"])
        for column in ("size", "weekly_gain", "biomass", "survival", "fcr"):
            yield (crop, column), Amount(row[column])
    if plan := project.harvest_dates:
        yield from _harvests(plan)


def _harvests(plan: Plan) -> _Named:
    for pond, row in plan.calendar.to_dict("index").items():
        yield (pond, "harvest status"), row["status"]
        yield (pond, "harvest"), Day(_in_days(row["expected"], plan))
        for assumption in ("alive", "fcr"):
            yield (pond, "planned", assumption), Amount(plan.assumptions[str(pond)][assumption])


def _in_days(moment: pd.Timestamp | float, plan: Plan) -> float:
    if pd.isna(moment):
        return math.nan
    if isinstance(moment, pd.Timestamp):
        return moment.toordinal()
    return moment * plan.farm.days_per_unit
