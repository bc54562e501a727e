"""A farm's performance figures, for each interval and for each pond."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtr

from growthcore.analyses.ponds.flags import lagging, stalled
from growthcore.analyses.ponds.stock import (
    at_samplings,
    gathered,
    running_total,
    stock,
    weights_and_lengths,
)
from growthcore.numerics.inference.clusters import Clustered
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit, logged, periods, spaced
from growthcore.records.temperatures import in_celsius
from growthcore.records.units import IN_GRAMS

_FEWEST_FOR_A_RELATION = 5


class PondMetrics:
    def __init__(self, records: Records) -> None:
        self.records, self.note = gathered(records)
        table = stock(self.records)
        table["biomass"] = table["alive"] * table["grams"] / 1000
        table["fed"] = self._fed(table)
        table["degree_days"] = self._degree_days(table)
        self.samplings = table

    @cached_property
    def _spaced(self) -> pd.DataFrame:
        return spaced(self.samplings)

    @cached_property
    def intervals(self) -> pd.DataFrame:
        start, end = periods(self._spaced)
        return pd.concat([end[["pond", "time"]], self.between(start, end)], axis="columns")

    @cached_property
    def ponds(self) -> pd.DataFrame:
        """From each pond's first sampling to its latest."""
        by_pond = self.samplings.groupby("pond", observed=True)
        first, last = (by_pond.nth(n).set_index("pond") for n in (0, -1))
        table = last[["time", "size"]].assign(
            times=by_pond["time"].agg(list), sizes=by_pond["size"].agg(list)
        )
        table["recent_gain"] = self.intervals.groupby("pond", observed=True)["gain"].last()
        table = table.join(self.between(first, last))
        for column in ("cv", "condition", "survival", "biomass"):
            table[column] = by_pond[column].last()
        return table.join(self._length_weight()).assign(
            lag=lagging(self.samplings), stalled=stalled(self._spaced)
        )

    def between(self, start: pd.DataFrame, end: pd.DataFrame) -> pd.DataFrame:
        days = (end["time"] - start["time"]) * days_per_unit(self.records)
        gained, warmth, fed = (
            end[name] - start[name] for name in ("biomass", "degree_days", "fed")
        )
        before, after = (side["size"].where(side["size"] > 0) for side in (start, end))
        roots = end["grams"] ** (1 / 3) - start["grams"] ** (1 / 3)
        figures = {
            "gain": (end["size"] - start["size"]) / days,
            "sgr": 100 * (after / before).map(np.log) / days,
            "tgc": 1000 * roots / warmth.where(warmth > 0),
            "cv": end["cv"],
            "condition": end["condition"],
            "survival": end["survival"],
            "biomass": end["biomass"],
            "fcr": fed.where(fed > 0) / gained.where(gained > 0),
        }
        return pd.DataFrame(figures)

    def _fed(self, table: pd.DataFrame) -> pd.Series:
        """In kg. Feed whose unit is not stated, or that is per animal, is not used."""
        totals = [
            running_total(self.records, name, table) * IN_GRAMS[unit] / 1000
            for name in self.records.measuring("feed")
            if (unit := self.records.variables[name].unit)
            and not self.records.variables[name].is_per_animal_or_area
        ]
        if not totals:
            return pd.Series(np.nan, table.index)
        is_first = ~table["pond"].duplicated()
        return totals[0].mask(is_first & totals[0].isna(), 0.0)

    def _degree_days(self, table: pd.DataFrame) -> pd.Series:
        """The running sum of daily °C. Morning and evening readings are averaged."""
        records, ponds = self.records, table["pond"]
        before = table.groupby("pond", observed=True)["time"].shift()
        readings = {}
        for name in records.measuring("temperature") if records.units.time else ():
            if name in records.covariates:
                at = at_samplings(records, records.covariates[name], "mean")
                mean = (at + at.groupby(ponds, observed=True).shift()) / 2
            else:
                mean = logged(records, name, ponds, before.fillna(table["time"]), table["time"])[
                    "mean"
                ]
            readings[name] = in_celsius(mean)
        celsius = pd.DataFrame(readings, table.index, dtype=float).mean(axis="columns")
        sums = (celsius * (table["time"] - before) * days_per_unit(records)).where(
            before.notna(), 0
        )
        return sums.groupby(ponds, observed=True).cumsum(skipna=False)

    def _length_weight(self) -> pd.DataFrame:
        """ln W = ln a + b·ln L in each pond, and the p of b = 3."""
        grams, centimetres = weights_and_lengths(self.records)
        logs = pd.DataFrame({"x": centimetres, "y": grams})
        logs = logs[(logs > 0).all(axis="columns")].apply(np.log)
        rows, found = self.records.measurements.loc[logs.index], {}
        # An animal that is measured again is one replicate, as are those of one sampling.
        units = rows["subject"] if self.records.tagged else rows["time"]
        for pond, own in logs.groupby(ponds_of(rows), observed=True):
            if len(own) >= _FEWEST_FOR_A_RELATION and own["x"].std() > 1e-6:
                design, y = np.column_stack([np.ones(len(own)), own["x"]]), own["y"].to_numpy()
                line = np.linalg.lstsq(design, y)[0]
                cluster = pd.factorize(units[own.index], use_na_sentinel=False)[0]
                cluster = cluster if cluster.any() else np.arange(len(own))
                errors = Clustered(design, y - design @ line, cluster)
                t = abs(line[1] - 3) / max(errors.covariance[1, 1], 1e-24) ** 0.5
                found[pond] = np.exp(line[0]), line[1], 2 * stdtr(errors.df(np.eye(2)[1]), -t)
        return pd.DataFrame(found.values(), list(found), ["a", "b", "p"], float)
