"""A farm's crops, ready to be forecast, and how such forecasts did on its own past."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from growthcore.analyses.clock.choice import ClockChoice, choose_clock
from growthcore.analyses.fit_cache import FitCache, usual_models
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.crops import Crops
from growthcore.analyses.forecast.forecast import Forecast
from growthcore.analyses.forecast.time_scale import time_scale_for
from growthcore.errors import DataError
from growthcore.records.dates import iso_date
from growthcore.records.design import ponds_of
from growthcore.records.ledger.ledger import ledger_of
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit, require_samplings, whole_samplings
from growthcore.records.temperatures import checked_monthly, if_enough_for_a_clock, water_of
from growthcore.records.units import IN_GRAMS
from growthcore.records.water import WaterTemperature
from growthcore.text import say

USUAL_DAYS_AHEAD = 28
# Beyond this many times the largest size on the farm, no crop shows what to expect.
_LARGEST_FORESEEN = 1.5
# A past forecast is tested on a sampling within this share of the usual horizon from it. It is
# made from a crop with this many earlier samplings, unless most have fewer.
_HORIZON_TOLERANCE = 0.3
_EARLIER_SAMPLINGS = 3
# Fewer tests say nothing, and more would only take longer.
_FEWEST_TESTS = 3
_MOST_TESTS = 80
_SECONDS_IN_A_DAY = 86_400


@dataclass(frozen=True)
class TrackRecord:
    """How forecasts did on the farm's own past. The JSON has these fields by name."""

    ahead: float
    cases: int
    error: float
    """The median, in percent."""
    ruler: float
    """The median error of the linear baseline: the crop's own slope, from its last sample."""
    covered: float
    """The percentage of the cases that the 80% range held."""


class Farm:
    """The part of a forecast that depends on no choice but those about the water."""

    def __init__(
        self,
        records: Records,
        clock: ClockChoice,
        monthly: tuple[float, ...] = (),
        stocked_on: str | None = None,
    ) -> None:
        whole = whole_samplings(records)
        self.records = whole.records
        self.note = whole.note
        self.days_per_unit = days_per_unit(records)
        self.ledger = ledger_of(self.records)
        """As the records alone give it."""
        table = self.ledger.samplings.query("size > 0")
        self.samplings = table.astype({"pond": str}).reset_index(drop=True)
        ponds = self.samplings.groupby("pond", sort=False)
        if self.samplings.empty or ponds.size().max() < 2:
            raise DataError(say("A forecast needs a pond that was sampled at least twice."))
        self.latest = ponds.last()
        self.crops = Crops(
            np.asarray(ponds.ngroup(), dtype=np.intp),
            self.samplings["time"].to_numpy(),
            self.samplings["size"].to_numpy(),
        )
        self._outlooks: dict[tuple[str, float], Forecast | None] = {}
        self._crop_numbers = {str(pond): crop for crop, pond in enumerate(self.latest.index)}
        water = self._water(checked_monthly(monthly), stocked_on)
        self.time_scale = time_scale_for(self.crops, water, clock)
        self.largest_foreseen = _LARGEST_FORESEEN * float(self.crops.size.max())
        self.longest_span = float((ponds["time"].max() - ponds["time"].min()).max())
        self.usual_step = float(ponds["time"].diff().median())

    def _water(self, monthly: tuple[float, ...], stocked_on: str | None) -> WaterTemperature | None:
        if not monthly and not self.records.measuring("temperature"):
            return None
        rows = self.records.measurements
        is_forecast = ponds_of(rows).astype(str).isin(self._crop_numbers)
        sampled = replace(self.records, measurements=rows[is_forecast])
        start = iso_date(stocked_on) if stocked_on else None
        return if_enough_for_a_clock(water_of(sampled, monthly, start))

    def outlook(self, pond: str, warmer: float = 0.0) -> Forecast | None:
        """One pond's forecast, or None if it has too little to go on."""
        if (pond, warmer) not in self._outlooks:
            try:
                outlook = Forecast(self.time_scale, self._crop_numbers[pond], None, warmer)
            except DataError:
                outlook = None
            self._outlooks[pond, warmer] = outlook
        return self._outlooks[pond, warmer]

    @cached_property
    def dates(self) -> pd.Series:
        """Each sampling's date, as days since the first stocking. It is NaN where unknown."""
        since_first = self.samplings["zero"] - self.samplings["zero"].min()
        stocked = since_first.dt.total_seconds() / _SECONDS_IN_A_DAY
        days: pd.Series = stocked + self.samplings["time"] * self.days_per_unit
        return days

    @cached_property
    def growing(self) -> list[str]:
        """The standing crops that have been sampled.

        If none is left, the latest crop of each pond is taken, so that there is an answer.
        """
        crops = self.ledger.figures[self.ledger.figures.index.isin(self.latest.index)]
        is_growing = crops["standing"] if crops["standing"].any() else ~crops["has_successor"]
        return list(crops.index[is_growing if is_growing.any() else slice(None)])

    @cached_property
    def usual_harvest_size(self) -> float | None:
        """The median size at which the farm's finished crops were harvested, if it has any."""
        grams = pd.Series([crop.grams_at_harvest for crop in self.ledger.crops.values()]).dropna()
        if grams.empty or self.records.units.size not in IN_GRAMS:
            return None
        return float(grams.median()) / IN_GRAMS[self.records.units.size]

    @cached_property
    def usual_horizon(self) -> float:
        """Four weeks, unless crops are too short or samplings too far apart for that."""
        if self.records.units.time:
            wanted = USUAL_DAYS_AHEAD / self.days_per_unit
        else:
            wanted = self.longest_span / 4
        return max(min(wanted, self.longest_span / 2), self.usual_step)

    @cached_property
    def track_record(self) -> TrackRecord | None:
        """Forecast past samplings afresh, each from only what was known at the time."""
        cases = self._past_cases()
        if len(cases) < _FEWEST_TESTS:
            return None
        chosen = np.unique(np.linspace(0, len(cases) - 1, _MOST_TESTS).round().astype(int))
        errors, baseline_errors, is_held = np.array([self._test(*cases[i]) for i in chosen]).T
        return TrackRecord(
            ahead=self.usual_horizon,
            cases=len(chosen),
            error=100 * np.median(errors),
            ruler=100 * np.median(baseline_errors),
            covered=100 * is_held.mean(),
        )

    def _past_cases(self) -> list[tuple[int, int]]:
        """Pairs of a crop's samplings that lie about the usual horizon apart."""
        crops = self.crops
        fewest_earlier = max(min(_EARLIER_SAMPLINGS, int(np.median(crops.before))), 1)
        cases = []
        for start in np.flatnonzero(crops.before >= fewest_earlier):
            later = np.arange(start + 1, crops.lasts[crops.crop[start]] + 1)
            off_horizon = np.abs((crops.time[later] - crops.time[start]) / self.usual_horizon - 1)
            if len(later) and off_horizon.min() <= _HORIZON_TOLERANCE:
                cases.append((int(start), int(later[off_horizon.argmin()])))
        return cases

    def _forecast_from(self, sampling: int) -> tuple[Forecast, float]:
        """The forecast as it would have been at a past sampling, and the crop's slope then."""
        # With no dates, the ponds are taken to have been stocked together.
        dates = self.dates.to_numpy() if self.dates.notna().all() else self.crops.time
        then, position = self.time_scale.known_at(sampling, dates)
        slope = then.crops.slope(then.crops.size, then.crops.before)[position]
        return Forecast(then, then.crops.crop[position]), max(float(slope), 0.0)

    def _test(self, start: int, later: int) -> tuple[float, float, bool]:
        """The forecast's relative error, the baseline's, and whether the 80% range held."""
        outlook, slope = self._forecast_from(start)
        time = self.crops.time[later]
        measured = self.crops.size[later]
        baseline = outlook.last_size + slope * (time - outlook.last_time)
        lower, upper = outlook.interval(time)
        error = abs(outlook.predict(time) / measured - 1)
        return error, abs(baseline / measured - 1), lower <= measured <= upper


def farm_of(fits: FitCache, choices: ForecastChoices) -> Farm:
    """The farm, on the clock that Fit has with its usual curves.

    A forecast fits no curve, so it should not change with the curves that are ticked on Fit.
    """
    require_samplings(fits.records.measurements)
    clock = choose_clock(fits, usual_models(fits.records))
    return Farm(fits.records, clock, choices.monthly, choices.stocked_on)
