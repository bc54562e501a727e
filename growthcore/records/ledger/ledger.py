"""The figures of every crop, as they stand today."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from growthcore.records.events import ARRIVALS, Event
from growthcore.records.ledger.crop import Crop
from growthcore.records.ledger.crops import TYPED, FarmCrops, TypedStock, crops_of_the_farm
from growthcore.records.ledger.losses import (
    LATELY,
    LossRange,
    Periods,
    loss_from_weekly,
    loss_until_harvest,
    periods_of,
    present_loss,
    range_of,
    weekly_percent,
)
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit
from growthcore.records.units import DAY_DECIMALS, GRAMS_IN_A_KG
from growthcore.records.weighings import weighings

# With nothing to age it by, a count stands for this many days.
_DAYS_A_COUNT_STANDS = 14
# Since its last count, a crop may have been dying this many times slower or faster than before.
_DOUBT_IN_OWN_LOSS = 2
# The days over which a crop's latest deaths are judged.
_LAST_DAYS = 14


class Basis(StrEnum):
    """What a number alive rests on. Programs read these values, so they stay as they are."""

    RECORDS = "its records"
    TYPED = "typed"
    AGED_COUNT = "an earlier count"
    FINISHED_CROPS = "the finished crops"
    TYPED_LOSSES = "the number stocked"
    UNKNOWN = ""


ESTIMATES = (Basis.AGED_COUNT, Basis.FINISHED_CROPS, Basis.TYPED_LOSSES)


class _Ageing(NamedTuple):
    """How a crop's number is carried on from the last day on which it was recorded."""

    basis: Basis
    loss: LossRange = LossRange()


@dataclass(frozen=True, eq=False)
class Ledger:
    """A farm's crops and their figures. A figure that the records do not allow is NaN."""

    crops: dict[str, Crop]
    figures: pd.DataFrame
    """A row for each crop, by pond and oldest first.

    - `pond`, `zero` (the date of day 0), `standing`, and `day`, to which the figures are made up;
    - `stocked`, which includes those moved in;
    - `alive`, `alive_lower` and `alive_upper` (80%), their `basis`, and `is_estimate`;
    - `biomass` and `harvested` in kg, and `survival` in percent;
    - `fcr`, the days that it is for in `fcr_from` and `fcr_to`, and `fcr_is_whole`;
    - `loss`, by which an estimate is aged;
    - from the crop's own records: `mortality`, `latest_mortality` and `usual_mortality` in percent
      a week, `had_a_fall`, and `recent_fcr`, which is biological;
    - `is_graded`: whether it is the smaller or the larger part of a stock that was graded;
    - `in_question`: whether a data check asks where its animals went.
    """
    samplings: pd.DataFrame
    """As `samplings_of_crops` gives them."""
    usual_loss: LossRange
    """That of the finished crops."""

    @property
    def standing(self) -> pd.DataFrame:
        """The figures of the crops that are still in their ponds."""
        return self.figures[self.figures["standing"]]

    def last_sampled(self, crop: str) -> str | float | None:
        """The date of a crop's latest sampling, as 2025-03-31; or its time, if it has no dates."""
        rows = self.samplings[self.samplings["crop"] == crop]
        if rows.empty:
            return None
        zero = self.figures["zero"][crop]
        if pd.isna(zero):
            return float(rows["time"].max())
        return f"{zero + pd.Timedelta(days=rows['day'].max()):%Y-%m-%d}"


def samplings_of_crops(records: Records) -> pd.DataFrame:
    """The table of `weighings`, with each sampling's `crop` and `day`."""
    table = weighings(records)
    crop = table["pond"].astype(str).map(records.book.crop_of)
    # Rounded as the days of events are, so that a sampling and its own count fall on one day.
    return table.assign(crop=crop, day=(table["time"] * days_per_unit(records)).round(DAY_DECIMALS))


def ledger_of(records: Records, typed: TypedStock | None = None) -> Ledger:
    """Work out the figures of every crop."""
    typed = typed or TypedStock()
    samplings = samplings_of_crops(records)
    farm = crops_of_the_farm(records, samplings, typed)
    usual_loss = _usual_loss(farm)

    rows = []
    for name, crop in farm.crops.items():
        periods = periods_of(crop)
        is_standing = name in farm.standing
        ageing = (
            _choose_ageing(crop, periods, usual_loss, typed) if is_standing else _as_recorded(crop)
        )
        rows.append(_figures(crop, periods, ageing, is_standing))
    figures = records.book.crops.join(pd.DataFrame(rows, list(farm.crops)), how="inner")

    figures["is_graded"] = figures.index.isin(_graded_crops(farm))
    asked_about = [finding.crop for finding in records.undecided if finding.kind == "moved"]
    figures["in_question"] = figures.index.isin(asked_about)
    figures.loc[figures["in_question"], ["survival", "fcr", "recent_fcr"]] = math.nan
    return Ledger(farm.crops, figures, samplings, usual_loss)


def _graded_crops(farm: FarmCrops) -> set[str]:
    """The crops that a grading has changed, and those that took the animals which it moved."""
    graded = set()
    for name, crop in farm.crops.items():
        days = {step.day for step in crop.steps}
        if days:
            moves = [e for e in crop.entries if e.kind == Event.MOVED_OUT and e.day in days]
            graded |= {name, *(str(move.other) for move in moves)}
    return graded


def _usual_loss(farm: FarmCrops) -> LossRange:
    finished = [name for name, crop in farm.crops.items() if not math.isnan(crop.harvested_on)]
    starts = farm.starts.to_dict()
    finished.sort(key=lambda name: starts[name] + farm.crops[name].harvested_on)
    return range_of([loss_until_harvest(farm.crops[name]) for name in finished])


def _as_recorded(crop: Crop) -> _Ageing:
    """Take the last recorded number as it stands, if it is recent enough."""
    if crop.latest_day - crop.account.known_until > _DAYS_A_COUNT_STANDS or _is_uncounted(crop):
        return _Ageing(Basis.UNKNOWN)
    counts = [entry for entry in crop.entries if entry.kind == Event.COUNTED]
    is_typed = bool(counts) and counts[-1].table == TYPED
    return _Ageing(Basis.TYPED if is_typed else Basis.RECORDS, LossRange(0, 0, 0))


def _is_uncounted(crop: Crop) -> bool:
    """Whether the number that first came is all that is known, and time has passed since."""
    is_only_stocked = any(
        entry.kind in ARRIVALS and entry.day == crop.account.known_until for entry in crop.entries
    )
    return is_only_stocked and crop.latest_day > crop.account.known_until


def _choose_ageing(crop: Crop, periods: Periods, usual: LossRange, typed: TypedStock) -> _Ageing:
    """Choose the best evidence on the deaths since a standing crop's number was last recorded."""
    unrecorded_days = crop.latest_day - crop.account.known_until
    if unrecorded_days <= 0 or math.isinf(unrecorded_days):
        return _as_recorded(crop)
    is_uncounted = _is_uncounted(crop)
    if is_uncounted and typed.survival is not None:
        loss = -math.log(typed.survival / 100) / unrecorded_days
        return _Ageing(Basis.TYPED_LOSSES, LossRange(likely=loss))
    if typed.mortality is not None:
        basis = Basis.TYPED_LOSSES if is_uncounted else Basis.AGED_COUNT
        return _Ageing(basis, LossRange(likely=loss_from_weekly(typed.mortality)))
    if not math.isnan(loss := present_loss(periods).loss):
        losses = LossRange(loss / _DOUBT_IN_OWN_LOSS, loss, loss * _DOUBT_IN_OWN_LOSS)
        return _Ageing(Basis.AGED_COUNT, losses)
    if not math.isnan(usual.likely):
        return _Ageing(Basis.FINISHED_CROPS if is_uncounted else Basis.AGED_COUNT, usual)
    return _as_recorded(crop)


def _figures(crop: Crop, periods: Periods, ageing: _Ageing, is_standing: bool) -> dict[str, object]:
    """One crop's row of `Ledger.figures`."""
    loss = ageing.loss.likely
    today = np.array([crop.latest_day])
    totals = crop.totals_on(today, loss)
    alive = 0.0
    biomass = 0.0
    if is_standing:
        alive = float(totals.alive[0])
        biomass = alive * crop.latest_grams / GRAMS_IN_A_KG
    if is_standing and ageing.basis in ESTIMATES:
        lower = float(crop.totals_on(today, ageing.loss.most).alive[0])
        upper = float(crop.totals_on(today, ageing.loss.least).alive[0])
    else:
        lower, upper = alive, alive
    conversion = crop.conversion(loss)
    recent = (
        crop.conversion(loss, crop.latest_day - LATELY, with_the_dead=True) if is_standing else None
    )
    present = present_loss(periods)
    return {
        "standing": is_standing,
        "day": float(np.fmin(crop.latest_day, crop.harvested_on)),
        "stocked": float(totals.came[0]),
        "alive": alive,
        "alive_lower": lower,
        "alive_upper": upper,
        "basis": (Basis.UNKNOWN if math.isnan(alive) else ageing.basis).value,
        "is_estimate": is_standing and ageing.basis in ESTIMATES and not math.isnan(alive),
        "biomass": biomass,
        "harvested": _kg_harvested(crop, is_standing),
        "survival": _survival(crop, loss),
        "fcr": conversion.fcr,
        "fcr_from": conversion.first_day,
        "fcr_to": conversion.last_day,
        "fcr_is_whole": conversion.is_whole,
        "loss": loss,
        "mortality": weekly_percent(present.loss),
        "latest_mortality": weekly_percent(periods.loss_over(_LAST_DAYS)),
        "usual_mortality": weekly_percent(periods.usual_loss),
        "had_a_fall": present.passes_over_a_fall,
        "recent_fcr": recent.fcr if recent else math.nan,
    }


def _kg_harvested(crop: Crop, is_standing: bool) -> float:
    """The kg harvested so far. NaN for a crop that ended with no final harvest in the records."""
    if not is_standing and math.isnan(crop.harvested_on):
        return math.nan
    return crop.total(Event.HARVESTED, "kg")


def _survival(crop: Crop, loss: float) -> float:
    """The survival in percent. Those that were harvested or moved out count as survivors."""
    day = crop.latest_day
    counts = [entry for entry in crop.entries if entry.kind == Event.COUNTED]
    if counts and counts[-1].number == 0 and math.isnan(crop.harvested_on):
        # The pond was emptied, and the records do not say how. The count before that stands.
        day = counts[-2].day if len(counts) > 1 else -math.inf
    totals = crop.totals_on(np.array([day]), loss)
    if totals.came[0] > 0:
        return float(100 * (totals.alive[0] + totals.went[0]) / totals.came[0])
    own_figures = [entry.number for entry in crop.entries if entry.kind == Event.SURVIVAL]
    return own_figures[-1] if own_figures else math.nan


def stock_at_samplings(ledger: Ledger) -> pd.DataFrame:
    """The samplings, with the stock that was recorded at each. Nothing in it is estimated.

    The further columns are `alive`, `went` (harvested or moved out so far), `biomass`, `survival`,
    and the running totals `grown` and `fed` in kg. `gaps` counts the periods so far that the feed
    logs do not cover, so the feed between two samplings is known only if theirs are equal.
    """
    table = ledger.samplings.sort_values("day", kind="stable")
    names = ["alive", "went", "survival", "grown", "fed", "gaps"]
    values = np.full((len(table), len(names)), np.nan)
    for name, rows in table.groupby("crop").indices.items():
        crop = ledger.crops.get(str(name))
        if crop and (crop.entries or len(crop.feeding.covered)):
            values[rows] = _stock_at_samplings(crop)
    table = table.join(pd.DataFrame(values, table.index, names)).sort_index()
    return table.assign(biomass=table["alive"] * table["grams"] / GRAMS_IN_A_KG)


def _stock_at_samplings(crop: Crop) -> np.ndarray:
    days = crop.weights.days
    totals = crop.totals_on(days, math.nan)
    came = np.where(totals.came > 0, totals.came, math.nan)
    own_figures = {e.day: e.number for e in crop.entries if e.kind == Event.SURVIVAL}
    survival = np.where(
        np.isnan(came),
        [own_figures.get(day, math.nan) for day in days],
        100 * (totals.alive + totals.went) / came,
    )
    known_days, kg_grown, _kg_dead = crop.production(math.nan)
    grown_by_day = dict(zip(known_days, kg_grown, strict=True))
    grown = [grown_by_day.get(day, math.nan) for day in days]
    fed = np.append(0.0, crop.feeding.between(days[:-1], days[1:]))
    totals_fed = np.nancumsum(fed)
    gaps = np.cumsum(np.isnan(fed))
    return np.column_stack([totals.alive, totals.went, survival, grown, totals_fed, gaps])
