"""Every growing pond's forecast, and when each reaches the target size."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any, cast

import numpy as np
import pandas as pd

from growthcore.analyses.forecast.assumptions import assumptions_for
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.farm import Farm, TrackRecord
from growthcore.analyses.forecast.forecast import Forecast
from growthcore.analyses.forecast.time_scale import checked_warmer
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.records.dates import iso_date
from growthcore.records.ledger.crops import TypedStock
from growthcore.records.ledger.ledger import Ledger, ledger_of
from growthcore.records.units import IN_GRAMS
from growthcore.text import say, some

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
    last_sampled: Moment
    """The moment of the latest sampling of any pond."""
    harvests: bool
    """Whether the ponds are harvested at the target: it was chosen, or is the farm's usual."""
    reaches_target: dict[str, float]
    """The time at which each pond does, however far beyond the evidence that is."""
    ledger: Ledger
    assumptions: dict[str, dict[str, Any]]
    """Each pond's row of `assumptions_for`."""
    partial_harvests: dict[str, tuple[float, float]]
    """For a pond, the time of its planned partial harvest and the share that it takes."""

    @property
    def prices(self) -> tuple[tuple[float, float], ...]:
        """The size from which each grade starts, and its price: as typed, or else as listed."""
        grams = IN_GRAMS.get(self.farm.records.units.size or "", math.nan)
        if self.choices.prices and not self.choices.prices_by_count:
            return self.choices.prices
        if math.isnan(grams):
            return ()
        typed = tuple((1000 / count, price) for count, price in self.choices.prices)
        in_grams = typed or self.farm.records.book.prices
        return tuple(sorted((edge / grams, price) for edge, price in in_grams))

    @property
    def feed_price(self) -> float | None:
        """For a kg: as typed, or else as the farm's tables give it."""
        typed = self.choices.feed_price
        return self.farm.records.book.feed_price if typed is None else typed

    @property
    def is_dated(self) -> bool:
        """Whether moments are dates."""
        return self.dating.starts is not None

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        """All that speaks against the headline's forecast."""
        warnings = []
        if _were_too_narrow(self.farm.track_record):
            message = say("The ranges were too narrow when tried on your ponds' past.")
            warnings.append(FitWarning("narrow_ranges", message, voids=("intervals",)))
        crops = self.ledger.crops
        if graded := [p for p in self.outlooks if p in crops and crops[p].is_graded_since_weighing]:
            message = say(
                "Graded since the last sampling: {ponds}. The forecast starts from the mean before "
                "the grading, so weigh them again.",
                ponds=some(graded),
            )
            warnings.append(FitWarning("graded_since", message, voids=()))
        if self.ledger.standing.empty:
            message = say("Every crop has ended, so this forecast only shows what might have been.")
            warnings.append(FitWarning("all_ended", message, voids=()))
        return (*warnings, *self.outlooks[self.pond].warnings)

    @property
    def edges(self) -> list[float]:
        """The sizes between grades: those chosen, or else those priced, or else the target."""
        priced = {edge for edge, _price in self.prices if edge > 0}
        return sorted(set(self.choices.grades) or priced) or [self.target]


def plan_harvest(farm: Farm, choices: ForecastChoices) -> Plan:
    """Forecast each growing pond, and date its harvest."""
    choices.check()
    warmer = checked_warmer(choices.warmer)
    typed = choices.typed_stock
    ledger = farm.ledger if typed == TypedStock() else ledger_of(farm.records, typed)
    ponds = list(ledger.figures.index) if choices.ended_too else farm.growing
    ponds = [pond for pond in ponds if pond in farm.latest.index]
    outlooks = {pond: outlook for pond in ponds if (outlook := farm.outlook(pond, warmer))}
    if not outlooks:
        raise DataError(say("No pond that is still growing has been sampled twice."))
    dating = _dating_of(farm, list(outlooks), choices.stocked_on)
    if choices.target is not None and not 0 < choices.target < math.inf:
        raise DataError(say("The target size must be above 0."))
    usual = farm.usual_harvest_size
    target = choices.target or (float(f"{usual:.2g}") if usual else _default_target(farm, outlooks))
    reaches_target = {pond: outlook.time_to(target) for pond, outlook in outlooks.items()}
    calendar = _calendar(farm, outlooks, dating, target, reaches_target)
    assumptions = assumptions_for(list(outlooks), ledger, choices)
    return Plan(
        farm=farm,
        choices=choices,
        outlooks=outlooks,
        dating=dating,
        target=target,
        pond=_pond_for_the_headline(outlooks, target, choices.pond),
        calendar=calendar,
        last_sampled=calendar["sampled"].max(),
        harvests=bool(choices.target or usual),
        reaches_target=reaches_target,
        ledger=ledger,
        assumptions=cast(dict[str, dict[str, Any]], assumptions.to_dict("index")),
        partial_harvests=_partial_harvests(choices, outlooks, dating),
    )


def chosen_moment(plan: Plan) -> Moment:
    """The moment at which to tell the sizes. By default it is half the usual horizon ahead."""
    chosen = plan.choices.on
    last_sampled: Any = plan.last_sampled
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


def _were_too_narrow(past: TrackRecord | None) -> bool:
    if past is None:
        return False
    return past.covered < (_LEAST_COVERED_OF_FEW if past.cases < _FEW_CASES else _LEAST_COVERED)


def _dating_of(farm: Farm, ponds: list[str], stocked_on: str | None) -> Dating:
    """Tell moments as dates if every pond's start has one, and else in the ponds' own time."""
    starts = farm.latest["zero"]
    if stocked_on and farm.records.units.time:
        starts = starts.fillna(iso_date(stocked_on))
    return Dating(starts if starts[ponds].notna().all() else None, farm.days_per_unit)


def _partial_harvests(
    choices: ForecastChoices, outlooks: dict[str, Forecast], dating: Dating
) -> dict[str, tuple[float, float]]:
    """The planned partial harvests that still lie ahead. An earlier one is for the records."""
    planned = {}
    for pond, (moment, percent) in choices.partial_harvests.items():
        if pond not in outlooks:
            continue
        if isinstance(moment, str) and dating.starts is None:
            raise DataError(say("The file has no dates. Give a time for the partial harvest."))
        time = dating.time_in(pond, iso_date(moment)) if isinstance(moment, str) else moment
        if time > outlooks[pond].last_time:
            planned[pond] = (time, percent / 100)
    return planned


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
    farm: Farm,
    outlooks: dict[str, Forecast],
    dating: Dating,
    target: float,
    reaches_target: dict[str, float],
) -> pd.DataFrame:
    rows = {}
    for pond, outlook in outlooks.items():
        status, expected, earliest, latest = _harvest_times(
            outlook, target, reaches_target[pond], farm.largest_foreseen
        )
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
    outlook: Forecast, target: float, expected: float, largest_foreseen: float
) -> tuple[Status, float, float, float]:
    """A pond's status, then its expected, earliest and latest time, or NaN for those it lacks."""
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
