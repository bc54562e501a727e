"""Every growing pond's forecast, and when each reaches the target size."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
import pandas as pd

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.farm import Farm, TrackRecord
from growthcore.analyses.forecast.forecast import Forecast
from growthcore.analyses.forecast.time_scale import checked_warmer
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.records.dates import iso_date
from growthcore.records.units import IN_GRAMS
from growthcore.text import quoted, say, some

Moment = pd.Timestamp | float
"""A date, or a time where the records have no dates."""

# With no target, one is taken from where the ponds will be after this share of the usual horizon.
_DEFAULT_TARGET_AHEAD = 0.6
# Further off than this many days, a date would overflow.
_MOST_DAYS = 5e4
# The 80% ranges were too narrow if they held less than this percentage of the past cases. With few
# cases, more is put down to chance.
_LEAST_COVERED = 60
_LEAST_COVERED_OF_FEW = 40
_FEW_CASES = 10


class Status(StrEnum):
    """Where a pond stands against the target size."""

    AHEAD = auto()
    """The target lies ahead, and has a date."""
    REACHED = auto()
    BEYOND = auto()
    """The target lies too far beyond the evidence for a date."""
    NEVER = auto()


@dataclass(frozen=True, eq=False)
class Dating:
    """Converts between each pond's own time and the moments that users are told."""

    starts: pd.Series | None
    """The date of each pond's time 0. It is None unless every pond of the plan has one."""
    days_per_unit: float

    def moment(self, pond: str, time: float) -> Moment:
        """A pond's time as a date, where there are dates."""
        if self.starts is None:
            return time if math.isfinite(time) else math.nan
        days = time * self.days_per_unit
        whole_days = np.round(days) if abs(days) < _MOST_DAYS else math.nan
        date: pd.Timestamp = self.starts[pond] + pd.to_timedelta(whole_days, "D")
        return date

    def time_in(self, pond: str, moment: Moment) -> float:
        """A moment as a pond's own time."""
        if not isinstance(moment, pd.Timestamp):
            return moment
        assert self.starts is not None
        return float((moment - self.starts[pond]).days / self.days_per_unit)


@dataclass(frozen=True, eq=False)
class Plan:
    """The forecast's result."""

    farm: Farm
    choices: ForecastChoices
    outlooks: dict[str, Forecast]
    dating: Dating
    target: float
    pond: str
    """The pond that the headline is about."""
    calendar: pd.DataFrame
    """For each pond its size, when it was sampled, when it reaches the target, and its status."""

    @property
    def is_dated(self) -> bool:
        """Whether moments are dates."""
        return self.dating.starts is not None

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        """All that speaks against the headline's forecast."""
        about_the_water = self.outlooks[self.pond].warnings
        if not _were_too_narrow(self.farm.track_record):
            return about_the_water
        message = say("The ranges were too narrow when tried on your ponds' past.")
        return (FitWarning("narrow_ranges", message, voids=("intervals",)), *about_the_water)

    @property
    def edges(self) -> list[float]:
        """The sizes between grades: those chosen, or else those priced, or else the target."""
        priced = {edge for edge, _price in self.choices.prices if edge > 0}
        return sorted(set(self.choices.grades) or priced) or [self.target]

    def check_names(self) -> None:
        """Refuse typed pond names that are not in the plan.

        A saved choice may outlive its pond, so projects are not checked in this way.
        """
        typed_names = list(self.choices.alive)
        if self.choices.pond:
            typed_names.append(self.choices.pond)
        for name in typed_names:
            if name not in self.outlooks:
                message = say(
                    "No growing pond is called {name}. Choose {ponds}.",
                    name=quoted(name),
                    ponds=some(list(self.outlooks), 12, "or"),
                )
                raise DataError(message)


def plan_harvest(farm: Farm, choices: ForecastChoices) -> Plan:
    """Forecast each growing pond, and date its harvest."""
    choices.check()
    warmer = checked_warmer(choices.warmer)
    ponds = list(farm.latest.index) if choices.ended_too else farm.growing
    outlooks = {pond: outlook for pond in ponds if (outlook := farm.outlook(pond, warmer))}
    if not outlooks:
        raise DataError(say("No pond that is still growing has been sampled twice."))
    dating = _dating(farm, list(outlooks), choices.stocked_on)
    if choices.target is not None and not 0 < choices.target < math.inf:
        raise DataError(say("The target size must be above 0."))
    target = choices.target or _default_target(farm, outlooks)
    return Plan(
        farm=farm,
        choices=choices,
        outlooks=outlooks,
        dating=dating,
        target=target,
        pond=_pond_for_the_headline(outlooks, target, choices.pond),
        calendar=_calendar(farm, outlooks, dating, target),
    )


def chosen_moment(plan: Plan) -> Moment:
    """The moment at which to tell the sizes. By default it is half the usual horizon ahead."""
    chosen = plan.choices.on
    last_sampled = plan.calendar["sampled"].max()
    ahead = plan.farm.usual_horizon / 2
    if isinstance(chosen, str):
        if not plan.is_dated:
            raise DataError(
                say("The file has no dates. Give the day of stocking, or a time for the date.")
            )
        return iso_date(chosen)
    if plan.is_dated:
        last_date: pd.Timestamp = last_sampled
        return last_date + pd.Timedelta(days=round(ahead * plan.farm.days_per_unit))
    return float(last_sampled + ahead) if chosen is None else chosen


def sizes_at(plan: Plan, moment: Moment) -> pd.DataFrame:
    """Each pond's size, lower, upper, biomass and is_beyond, then its % above each edge."""
    latest = plan.farm.latest
    grams_per_unit = IN_GRAMS.get(plan.farm.records.units.size or "", math.nan)
    rows = {}
    for pond, outlook in plan.outlooks.items():
        time = plan.dating.time_in(pond, moment)
        size = outlook.predict(time)
        lower, upper = outlook.interval(time)
        alive = plan.choices.alive.get(pond, latest["alive"][pond])
        biomass = alive * size * grams_per_unit / 1000
        cv = plan.choices.cv or latest["cv"][pond]
        if cv > 0:
            shares = [100 * outlook.share_above(edge, time, cv) for edge in plan.edges]
        else:
            shares = [math.nan for _edge in plan.edges]
        rows[pond] = (size, lower, upper, biomass, time > outlook.evidence_until, *shares)
    columns = ["size", "lower", "upper", "biomass", "is_beyond", *plan.edges]
    return pd.DataFrame(rows.values(), list(rows), columns)


def _were_too_narrow(past: TrackRecord | None) -> bool:
    if past is None:
        return False
    return past.covered < (_LEAST_COVERED_OF_FEW if past.cases < _FEW_CASES else _LEAST_COVERED)


def _dating(farm: Farm, ponds: list[str], stocked_on: str | None) -> Dating:
    starts = farm.latest["zero"]
    if stocked_on and farm.records.units.time:
        starts = starts.fillna(iso_date(stocked_on))
    return Dating(starts if starts[ponds].notna().all() else None, farm.days_per_unit)


def _default_target(farm: Farm, outlooks: dict[str, Forecast]) -> float:
    """The size that a typical pond will soon reach, rounded up to two significant digits."""
    ahead = _DEFAULT_TARGET_AHEAD * farm.usual_horizon
    soon = np.median([outlook.predict(outlook.last_time + ahead) for outlook in outlooks.values()])
    step = 10.0 ** (math.floor(math.log10(soon)) - 1)
    return float(f"{step * math.ceil(soon / step):.3g}")


def _pond_for_the_headline(outlooks: dict[str, Forecast], target: float, chosen: str | None) -> str:
    """The chosen pond, or else the first that has yet to reach the target, or else the first."""
    if chosen and chosen in outlooks:
        return chosen
    still_short = [pond for pond, outlook in outlooks.items() if outlook.last_size < target]
    return (still_short or list(outlooks))[0]


def _calendar(
    farm: Farm, outlooks: dict[str, Forecast], dating: Dating, target: float
) -> pd.DataFrame:
    rows = {}
    for pond, outlook in outlooks.items():
        status, expected, earliest, latest = _harvest_times(outlook, target, farm.largest_foreseen)
        rows[pond] = {
            "size": outlook.last_size,
            "sampled": dating.moment(pond, outlook.last_time),
            "expected": dating.moment(pond, expected),
            "earliest": dating.moment(pond, earliest),
            "latest": dating.moment(pond, latest),
            "time": expected,
            "status": status.value,
        }
    return pd.DataFrame(list(rows.values()), list(rows)).sort_values("expected", kind="stable")


def _harvest_times(
    outlook: Forecast, target: float, largest_foreseen: float
) -> tuple[Status, float, float, float]:
    """A pond's status, then its expected, earliest and latest time, or NaN for those it lacks."""
    expected = outlook.time_to(target)
    if math.isinf(expected):
        return Status.NEVER, math.nan, math.nan, math.nan
    if outlook.last_size >= target:
        return Status.REACHED, expected, math.nan, math.nan
    if expected > outlook.evidence_until or target > largest_foreseen:
        return Status.BEYOND, math.nan, math.nan, math.nan
    earliest, latest = outlook.time_interval(target)
    # A latest time that is over twice as far ahead as the evidence reaches is left open.
    if latest > 2 * outlook.evidence_until - outlook.last_time:
        latest = math.nan
    return Status.AHEAD, expected, earliest, latest
