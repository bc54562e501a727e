"""Each level's curve, rate and parameters with their 95% limits, under either kind of test."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from growthcore.arrays import Floats
from growthcore.comparison.groups import GroupComparison
from growthcore.comparison.treatments import TreatmentComparison
from growthcore.fitting.warnings import doubtful_parameters
from growthcore.inference.resampling import percentiles
from growthcore.models import CURVES
from growthcore.solver.optimum import Curves
from growthcore.study.units import Units
from growthcore.text import titled

Limited = tuple[Floats, Floats, Floats]
"""An estimate, and its lower and upper limit."""


def _read(curves: Curves, t: Floats, rate: bool) -> Floats:
    return curves.rate(t) if rate else curves.size(t)


class Profiles(ABC):
    @abstractmethod
    def period(self, level: str) -> tuple[float, float]: ...

    @abstractmethod
    def centre(self, level: str, t: Floats, rate: bool) -> Floats: ...

    @abstractmethod
    def limits(self, level: str, t: Floats, rate: bool) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def difference(self, first: str, second: str, t: Floats) -> Limited: ...

    @abstractmethod
    def parameters(self, units: Units) -> pd.DataFrame:
        """parameter, level, estimate, lower and upper."""

    def replicates(self, level: str, t: Floats) -> dict[str, Floats]:
        return {}


class GroupProfiles(Profiles):
    """From each group's bootstrap."""

    def __init__(self, test: GroupComparison) -> None:
        self.fits = test.fits

    @cached_property
    def _resampled(self) -> dict[str, Curves]:
        return {n: fit.bootstrap(seed=i)._curves for i, (n, fit) in enumerate(self.fits.items())}

    def period(self, level: str) -> tuple[float, float]:
        time = self.fits[level]._data.time
        return float(time.min()), float(time.max())

    def centre(self, level: str, t: Floats, rate: bool) -> Floats:
        return _read(self.fits[level]._optimum, t, rate)

    def limits(self, level: str, t: Floats, rate: bool) -> tuple[Floats, Floats]:
        return percentiles(_read(self._resampled[level], t, rate), 0.95)

    def difference(self, first: str, second: str, t: Floats) -> Limited:
        one, other = (
            self.fits[n].bootstrap(seed=i)._sizes(t) for i, n in enumerate((first, second))
        )
        gap = self.centre(second, t, False) - self.centre(first, t, False)
        return gap, *percentiles(other - one, 0.95)

    def parameters(self, units: Units) -> pd.DataFrame:
        rows = []
        for level, fit in self.fits.items():
            doubtful = doubtful_parameters(fit.warnings)
            for p in CURVES[fit.model].parameters:
                ends = percentiles(self._resampled[level].parameters()[p.name], 0.95)
                values = (
                    [np.nan] * 3 if p.name in doubtful else [fit.params[p.name], *map(float, ends)]
                )
                rows.append((p.title(units), level, *values))
        return pd.DataFrame(rows, columns=["parameter", "level", "estimate", "lower", "upper"])


class PondProfiles(Profiles):
    """The mean of a treatment's ponds, with limits from how all ponds scatter about their means."""

    def __init__(self, test: TreatmentComparison) -> None:
        self.test, self.curves = test, test._ponds.curves

    def period(self, level: str) -> tuple[float, float]:
        return self.test.period

    def centre(self, level: str, t: Floats, rate: bool) -> Floats:
        return np.asarray(self.test._of(level, _read(self.curves, t, rate)).mean(axis=0))

    def _reach(self, values: Floats, *levels: str) -> Floats:
        test = self.test
        squares = sum(len(v) * v.var(axis=0) for v in (test._of(n, values) for n in test._names))
        shares = sum(1 / len(test._of(level, values)) for level in levels)
        return np.asarray(stdtrit(test._df, 0.975) * np.sqrt(squares / max(test._df, 1) * shares))

    def limits(self, level: str, t: Floats, rate: bool) -> tuple[Floats, Floats]:
        centre, reach = self.centre(level, t, rate), self._reach(_read(self.curves, t, rate), level)
        return centre - reach, centre + reach

    def difference(self, first: str, second: str, t: Floats) -> Limited:
        gap = self.centre(second, t, False) - self.centre(first, t, False)
        reach = self._reach(self.curves.size(t), first, second)
        return gap, gap - reach, gap + reach

    def parameters(self, units: Units) -> pd.DataFrame:
        rows, ponds = [], self.test.ponds.dropna(axis="columns")
        for column, title in pond_titles(units).items():
            for level in self.test._names if column in ponds and column != "start" else ():
                values = ponds[column].to_numpy()
                mean, reach = self.test._of(level, values).mean(), float(self._reach(values, level))
                rows.append((title, level, mean, mean - reach, mean + reach))
        return pd.DataFrame(rows, columns=["parameter", "level", "estimate", "lower", "upper"])

    def replicates(self, level: str, t: Floats) -> dict[str, Floats]:
        names = self.test.ponds.query("treatment == @level")["pond"]
        return dict(zip(names, self.test._of(level, self.curves.size(t)), strict=True))


def pond_titles(units: Units) -> dict[str, str]:
    return {
        "gain": titled("Gain", units.size),
        "stocked": titled("Measured start", units.size),
        "start": titled("Fitted start", units.size),
        "end": titled("Fitted end", units.size),
        "k": "Curvature k",
    }


def profiles(test: GroupComparison | TreatmentComparison) -> Profiles:
    return GroupProfiles(test) if isinstance(test, GroupComparison) else PondProfiles(test)
