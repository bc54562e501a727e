"""The records with degree-days in place of their times."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from growthcore.analyses.clock.response import Response, response_to
from growthcore.records.clock import Clock
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.samplings import samplings, whole_samplings
from growthcore.records.temperatures import crop_names, crops_of, if_enough_for_a_clock, water_of
from growthcore.records.water import WaterTemperature
from growthcore.text import number, say

# Degree-days that never stray from a line in the days by this share of their span are only the
# days in another unit.
_LEAST_STRAYING = 0.02


@dataclass(frozen=True, eq=False)
class DegreeDayRecords:
    """A farm's water, how its growth responds, and its records on degree-days."""

    water: WaterTemperature
    response: Response
    records: Records
    """The same rows, with degree-days for their times."""
    crop_numbers: dict[str, int]
    """Each pond's number among the crops of `water`."""
    is_steady: bool
    """Whether the temperature varies too little to tell degree-days from days."""

    @property
    def base(self) -> float:
        """The °C above which degree-days are counted."""
        return self.response.base

    def crops_in(self, rows: pd.DataFrame) -> list[int]:
        """The numbers of the crops that these rows belong to."""
        return sorted(self.crop_numbers[str(pond)] for pond in ponds_of(rows).unique())

    def clock_for(self, rows: pd.DataFrame) -> Clock:
        """The clock of the average water of these rows' ponds."""
        return self.water.clock(self.crops_in(rows), self.base)

    def clock_of_pond(self, pond: str) -> Clock:
        """The clock of one pond's own water."""
        return self.water.clock([self.crop_numbers[pond]], self.base)


def on_degree_days(records: Records) -> DegreeDayRecords | None:
    """Put the records on degree-days. It is None where their temperatures do not allow that."""
    if not records.measuring("temperature"):
        return None
    water = if_enough_for_a_clock(water_of(records))
    if water is None:
        return None
    rows = records.measurements
    crops = crops_of(records)
    response = _response_in(records, water)
    degree_days = water.degree_days(crops.to_numpy(), rows["time"].to_numpy(), response.base)
    retimed = replace(
        records.with_measurements(rows.assign(time=degree_days)),
        units=replace(records.units, time="degree-day"),
        time_label=say("Degree-days above {base} °C", base=number(response.base)),
    )

    line = np.polyval(np.polyfit(rows["time"], degree_days, 1), rows["time"])
    follows_the_days = abs(degree_days - line).max() < _LEAST_STRAYING * np.ptp(degree_days)
    never_above_the_base = (water.daily <= response.base).all()
    return DegreeDayRecords(
        water=water,
        response=response,
        records=retimed,
        crop_numbers={name: position for position, name in enumerate(crop_names(records))},
        is_steady=bool(follows_the_days or never_above_the_base),
    )


def _response_in(records: Records, water: WaterTemperature) -> Response:
    means = samplings(whole_samplings(records).records.measurements, crops_of(records))
    means = means[means["size"] > 0]
    if means.empty:
        return Response(base=0.0, lead=0.0, is_clear=False)
    crop = means["series"].to_numpy(np.intp)
    return response_to(water, crop, means["time"].to_numpy(), means["size"].to_numpy())
