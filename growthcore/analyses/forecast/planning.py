"""Every pond's forecast, and the record of such forecasts on the farm's own past."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np
import pandas as pd

from growthcore.analyses.forecast.crops import Crops
from growthcore.analyses.forecast.forecast import Forecast
from growthcore.analyses.forecast.time_scale import TimeScale, checked_warmer
from growthcore.analyses.ponds.stock import gathered, stock
from growthcore.errors import DataError
from growthcore.records.dates import iso_date
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit
from growthcore.records.temperatures import warmth_of
from growthcore.records.units import IN_GRAMS
from growthcore.records.water import WaterTemperature, checked_monthly
from growthcore.text import some

_MOST_CASES = 80


@dataclass(frozen=True)
class ForecastChoices:
    """What is None is chosen from the data."""

    target: float | None = None
    pond: str | None = None
    """The pond whose fan is drawn."""
    on: str | float | None = None
    """A date; or a time, where there are no dates."""
    stocked_on: str | None = None
    """The date of time 0, where the file has none."""
    grades: tuple[float, ...] = ()
    cv: float | None = None
    """Where the file shows no variation in size."""
    ended_too: bool = False
    monthly: tuple[float, ...] = ()
    """The usual °C from January to December."""
    warmer: float = 0.0
    alive: dict[str, float] = field(default_factory=dict)
    """The number in a pond at its latest sampling."""
    mortality: float | None = None
    """Percent a week."""
    fcr: float | None = None
    prices: tuple[tuple[float, float], ...] = ()
    """The size from which each grade starts, and its price for a kg."""
    feed_price: float | None = None
    daily_cost: float | None = None
    """Of keeping one pond, apart from feed."""

    def check(self) -> None:
        amounts = (self.feed_price, self.daily_cost, self.fcr, self.mortality, *self.alive.values())
        given = [x for x in (*amounts, *chain(*self.prices)) if x is not None]
        if not all(0 <= x < 1e15 for x in given) or (self.mortality or 0) >= 100:
            raise DataError(
                "Counts, prices, costs and the FCR must be 0 or more, and mortality under 100%."
            )
        if self.cv is not None and not 0 < self.cv < 1e3:
            raise DataError("The size variation must be a percentage above 0.")
        if isinstance(self.on, str):
            iso_date(self.on)
        if len(dict(self.prices)) < len(self.prices):
            raise DataError("Two grades start at the same size. Give each size one price.")


@dataclass(frozen=True)
class Record:
    ahead: float
    cases: int
    error: float
    """The median, in percent; as is the ruler's."""
    ruler: float
    covered: float


class Farm:
    """What depends on no choice but those about the water."""

    def __init__(
        self, records: Records, monthly: tuple[float, ...] = (), stocked_on: str | None = None
    ) -> None:
        (self.records, self.note), self.days = gathered(records), days_per_unit(records)
        table = stock(self.records).query("size > 0").astype({"pond": str}).reset_index(drop=True)
        self.samplings, ponds = table, table.groupby("pond", sort=False)
        if table.empty or ponds.size().max() < 2:
            raise DataError("A forecast needs a pond that was sampled at least twice.")
        self.latest = ponds.last()
        self.crops = Crops(
            np.asarray(ponds.ngroup(), dtype=np.intp),
            table["time"].to_numpy(),
            table["size"].to_numpy(),
        )
        self._outlooks = dict[tuple[str, float], Forecast | None]()
        self._numbers = {str(pond): number for number, pond in enumerate(self.latest.index)}
        self.season = TimeScale(self.crops, self._warmth(checked_monthly(monthly), stocked_on))
        self.largest_foreseen = 1.5 * float(self.crops.size.max())
        self.span = float((ponds["time"].max() - ponds["time"].min()).max())
        self.step = float(ponds["time"].diff().median())

    def _warmth(
        self, monthly: tuple[float, ...], stocked_on: str | None
    ) -> WaterTemperature | None:
        if not monthly and not self.records.measuring("temperature"):
            return None
        rows = self.records.measurements
        sampled = replace(
            self.records, measurements=rows[ponds_of(rows).astype(str).isin(self._numbers)]
        )
        return warmth_of(sampled, monthly, iso_date(stocked_on) if stocked_on else None)

    def outlook(self, pond: str, warmer: float = 0.0) -> Forecast | None:
        if (pond, warmer) not in self._outlooks:
            found = None
            with suppress(DataError):
                found = Forecast(self.season, self._numbers[pond], None, warmer)
            self._outlooks[pond, warmer] = found
        return self._outlooks[pond, warmer]

    @cached_property
    def dates(self) -> pd.Series:
        """Of each sampling, in days; NaN where unknown."""
        since = (self.samplings["zero"] - self.samplings["zero"].min()).dt.total_seconds() / 86_400
        days: pd.Series = since + self.samplings["time"] * self.days
        return days

    @cached_property
    def growing(self) -> list[str]:
        """The ponds that were still being sampled when the records end."""
        last = self.dates.groupby(self.samplings["pond"], sort=False).max()
        has_ended = last < last.max() - max(3 * self.step * self.days, 30)
        is_empty = self.latest["alive"] == 0
        has_ended |= is_empty & (not (has_ended | is_empty).all())
        return list(last.index[~has_ended])

    @cached_property
    def usual_horizon(self) -> float:
        """Four weeks, unless crops are too short or samplings too far apart for that."""
        four_weeks = 28 / self.days if self.records.units.time else self.span / 4
        return max(min(four_weeks, self.span / 2), self.step)

    @cached_property
    def record(self) -> Record | None:
        """Each case is forecast afresh, from only what was known on its day."""
        crops, cases = self.crops, []
        for row in np.flatnonzero(crops.before >= min(3, int(np.median(crops.before)))):
            later = np.arange(row + 1, crops.lasts[crops.crop[row]] + 1)
            misses = np.abs((crops.time[later] - crops.time[row]) / self.usual_horizon - 1)
            if len(later) and misses.min() <= 0.3 and crops.before[row]:
                cases.append((int(row), int(later[misses.argmin()])))
        if len(cases) < 3:
            return None
        chosen = np.unique(np.linspace(0, len(cases) - 1, _MOST_CASES).round().astype(int))
        results = np.array([self._tried(*cases[at]) for at in chosen])
        error, ruler = 100 * np.median(results[:, :2], axis=0)
        return Record(self.usual_horizon, len(chosen), error, ruler, 100 * results[:, 2].mean())

    def _forecast_from(self, row: int) -> tuple[Forecast, float]:
        """The forecast as it would have been at a past sampling, and the ruler's slope then."""
        crops = self.crops
        # With no dates, the ponds are taken to have been stocked together.
        clock = self.dates.to_numpy() if self.dates.notna().all() else crops.time
        season, at = self.season.known_at(row, clock)
        slope = season.crops.slope(season.crops.size, season.crops.before)[at]
        return Forecast(season, season.crops.crop[at]), max(float(slope), 0.0)

    def _tried(self, row: int, later: int) -> tuple[float, float, float]:
        outlook, slope = self._forecast_from(row)
        time, truth = self.crops.time[later], self.crops.size[later]
        ruler = outlook.last_size + slope * (time - outlook.last_time)
        lower, upper = outlook.interval(time)
        misses = (abs(size / truth - 1) for size in (outlook.predict(time), ruler))
        return next(misses), next(misses), lower <= truth <= upper


def plan_for(records: Records, choices: ForecastChoices) -> "Plan":
    return Plan(Farm(records, choices.monthly, choices.stocked_on), choices)


class Plan:
    def __init__(self, farm: Farm, choices: ForecastChoices) -> None:
        self.farm, self.choices, latest = farm, choices, farm.latest
        names = list(latest.index) if choices.ended_too else farm.growing
        choices.check()
        warmer = checked_warmer(choices.warmer)
        self.outlooks = {name: found for name in names if (found := farm.outlook(name, warmer))}
        if not self.outlooks:
            raise DataError("No pond that is still growing has been sampled twice.")
        self.zero = latest["zero"]
        if choices.stocked_on and farm.records.units.time:
            self.zero = self.zero.fillna(iso_date(choices.stocked_on))
        self.is_dated = bool(self.zero[list(self.outlooks)].notna().all())
        if choices.target is not None and not 0 < choices.target < math.inf:
            raise DataError("The target size must be above 0.")
        soon = [o.predict(o.last_time + 0.6 * farm.usual_horizon) for o in self.outlooks.values()]
        step = 10.0 ** (math.floor(math.log10(np.median(soon))) - 1)
        self.target = choices.target or float(f"{step * math.ceil(np.median(soon) / step):.3g}")
        ahead = (name for name, each in self.outlooks.items() if each.last_size < self.target)
        chosen = choices.pond if choices.pond in self.outlooks else None
        self.pond: str = chosen or next(ahead, next(iter(self.outlooks)))

    def check_names(self) -> None:
        """For typed names. A saved choice may outlive its pond, and is then passed over."""
        for name in (*self.choices.alive, *filter(None, [self.choices.pond])):
            if name not in self.outlooks:
                known = some(list(self.outlooks), 12, "or")
                raise DataError(f"No growing pond is called {name!r}. Choose {known}.")

    def moment(self, pond: str, time: float) -> pd.Timestamp | float:
        """A pond's time as a date, where there are dates."""
        if not self.is_dated:
            return time if math.isfinite(time) else math.nan
        days = np.round(time * self.farm.days) if abs(time * self.farm.days) < 5e4 else math.nan
        date: pd.Timestamp = self.zero[pond] + pd.to_timedelta(days, "D")
        return date

    def time_in(self, pond: str, moment: pd.Timestamp | float) -> float:
        if isinstance(moment, pd.Timestamp):
            return float((moment - self.zero[pond]).days / self.farm.days)
        return moment

    @cached_property
    def calendar(self) -> pd.DataFrame:
        """When each pond reaches the target: expected, earliest and latest, and a status."""
        rows, too_large = {}, self.target > self.farm.largest_foreseen
        for pond, outlook in self.outlooks.items():
            times = [outlook.time_to(self.target), *outlook.time_interval(self.target)]
            status = "reached" if outlook.last_size >= self.target else "ahead"
            if math.isinf(times[0]):
                status, times = "never", [math.nan] * 3
            elif status == "ahead" and (times[0] > outlook.evidence_until or too_large):
                status, times = "beyond", [math.nan] * 3
            elif status == "reached":
                times[1:] = [math.nan] * 2
            elif times[2] > 2 * outlook.evidence_until - outlook.last_time:
                times[2] = math.nan
            moments = [self.moment(pond, time) for time in (outlook.last_time, *times)]
            rows[pond] = (outlook.last_size, *moments, times[0], status)
        columns = ["size", "sampled", "expected", "earliest", "latest", "time", "status"]
        return pd.DataFrame(rows.values(), list(rows), columns).sort_values(
            "expected", kind="stable"
        )

    @cached_property
    def on(self) -> pd.Timestamp | float:
        on, horizon = self.choices.on, self.farm.usual_horizon / 2
        if self.is_dated:
            last: pd.Timestamp = self.calendar["sampled"].max()
            return (
                iso_date(on)
                if isinstance(on, str)
                else last + pd.Timedelta(days=round(horizon * self.farm.days))
            )
        if isinstance(on, str):
            raise DataError(
                "The file has no dates. Give the day of stocking, or a time for the date."
            )
        return self.calendar["sampled"].max() + horizon if on is None else on

    @cached_property
    def sizes(self) -> pd.DataFrame:
        """On that date: size, lower, upper, biomass, is_beyond, and the % above each edge."""
        rows, latest = {}, self.farm.latest
        for pond, outlook in self.outlooks.items():
            time = self.time_in(pond, self.on)
            size, (lower, upper) = outlook.predict(time), outlook.interval(time)
            cv = self.choices.cv or latest["cv"][pond]
            alive = self.choices.alive.get(pond, latest["alive"][pond])
            biomass = (
                alive * size * IN_GRAMS.get(self.farm.records.units.size or "", math.nan) / 1000
            )
            shares = [
                100 * outlook.share_above(e, time, cv) if cv > 0 else math.nan for e in self.edges
            ]
            rows[pond] = (size, lower, upper, biomass, time > outlook.evidence_until, *shares)
        columns = ["size", "lower", "upper", "biomass", "is_beyond", *self.edges]
        return pd.DataFrame(rows.values(), list(rows), columns)

    @property
    def edges(self) -> list[float]:
        priced = {edge for edge, _ in self.choices.prices if edge > 0}
        return sorted({*self.choices.grades} or priced) or [self.target]
