"""Each level's curve, rate and parameters with their 95% limits, for the plots of a test."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from growthcore.analyses.comparison.groups import GroupComparison
from growthcore.analyses.comparison.pond_curves import PondCurves
from growthcore.analyses.comparison.treatments import TreatmentComparison, pond_curves_in
from growthcore.arrays import Floats
from growthcore.claims import voided
from growthcore.models import find_curve
from growthcore.numerics.fitting.bootstrap import curves_of
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference.resampling import percentiles
from growthcore.numerics.solver.optimum import Curves
from growthcore.pacing import Memo

_LEVEL = 0.95


class Band(NamedTuple):
    """An estimate at each time, with its limits."""

    centre: Floats
    lower: Floats
    upper: Floats


class Estimate(NamedTuple):
    """One parameter's value in one level. It is NaN where it cannot be quoted."""

    parameter: str
    level: str
    estimate: float
    lower: float
    upper: float


def _size_or_rate(curves: Curves, t: Floats, rate: bool) -> Floats:
    return curves.rate(t) if rate else curves.size(t)


@dataclass(frozen=True, eq=False)
class GroupProfiles:
    """Each group's own curve. Whatever has limits resamples the group, which takes time."""

    fits: Mapping[str, Fit]
    _resamples: Memo = field(default_factory=Memo)

    def period(self, level: str) -> tuple[float, float]:
        """The first and the last time at which a group was measured."""
        time = internals(self.fits[level]).data.time
        return float(time.min()), float(time.max())

    def centre(self, level: str, t: Floats, rate: bool) -> Floats:
        """A group's size, or its growth rate, at these times."""
        return _size_or_rate(internals(self.fits[level]).optimum, t, rate)

    def limits(self, level: str, t: Floats, rate: bool) -> tuple[Floats, Floats]:
        """The lower and the upper limits of `centre`."""
        return percentiles(_size_or_rate(self._bootstrap_curves(level), t, rate), _LEVEL)

    def difference(self, first: str, second: str, t: Floats) -> Band:
        """The second group's size less the first's."""
        of_first = curves_of(self.fits[first].bootstrap(seed=0)).size(t)
        of_second = curves_of(self.fits[second].bootstrap(seed=1)).size(t)
        gap = self.centre(second, t, rate=False) - self.centre(first, t, rate=False)
        return Band(gap, *percentiles(of_second - of_first, _LEVEL))

    def estimates(self) -> list[Estimate]:
        """Every parameter of every group's curve."""
        estimates = []
        for level, fit in self.fits.items():
            resampled = self._bootstrap_curves(level).parameters()
            void = voided(fit.warnings)
            for name in (parameter.name for parameter in find_curve(fit.model).parameters):
                if name in void:
                    estimates.append(Estimate(name, level, np.nan, np.nan, np.nan))
                else:
                    lower, upper = map(float, percentiles(resampled[name], _LEVEL))
                    estimates.append(Estimate(name, level, fit.params[name], lower, upper))
        return estimates

    def _bootstrap_curves(self, level: str) -> Curves:
        # Each group has a seed of its own, so that their resamples are independent.
        seed = list(self.fits).index(level)
        return self._resamples(level, lambda: curves_of(self.fits[level].bootstrap(seed=seed)))


@dataclass(frozen=True, eq=False)
class PondProfiles:
    """The mean of a treatment's ponds, with limits from how all ponds scatter about their means."""

    test: TreatmentComparison

    @property
    def ponds(self) -> PondCurves:
        """Each pond's curve. They are fitted when first asked for, as a trial may have none."""
        return pond_curves_in(self.test)

    def period(self, level: str) -> tuple[float, float]:
        """The start and the end of the trial, which all levels share."""
        times = self.ponds.measured.times
        return float(times[0]), float(times[-1])

    def centre(self, level: str, t: Floats, rate: bool) -> Floats:
        """A treatment's mean size, or its mean growth rate, at these times."""
        return np.asarray(self.ponds.measured.of(level, self._of_each_pond(t, rate)).mean(axis=0))

    def limits(self, level: str, t: Floats, rate: bool) -> tuple[Floats, Floats]:
        """The lower and the upper limits of `centre`."""
        centre = self.centre(level, t, rate)
        reach = self._reach(self._of_each_pond(t, rate), level)
        return centre - reach, centre + reach

    def estimates(self) -> list[Estimate]:
        """Each treatment's mean of the figures of its ponds' curves."""
        measured = self.ponds.measured
        estimates = []
        for name in ("gain", "stocked", "final", "end", "k"):
            values = self.ponds.table[name].to_numpy()
            if np.isnan(values).any():
                continue
            for level in measured.treatments:
                mean = measured.of(level, values).mean()
                reach = float(self._reach(values, level))
                estimates.append(Estimate(name, level, mean, mean - reach, mean + reach))
        return estimates

    def replicates(self, level: str, t: Floats) -> dict[str, Floats]:
        """The sizes of a treatment's ponds, by their names."""
        measured = self.ponds.measured
        names = measured.labels["pond"][measured.labels["treatment"] == level]
        return dict(zip(names, measured.of(level, measured.sizes_at(t)), strict=True))

    def _of_each_pond(self, t: Floats, rate: bool) -> Floats:
        # Sizes are as measured, since a smooth curve would hide a setback.
        return self.ponds.curves.rate(t) if rate else self.ponds.measured.sizes_at(t)

    def _reach(self, values: Floats, level: str) -> Floats:
        """Half the width of the 95% interval of a level's mean, from the pooled variance."""
        measured = self.ponds.measured
        by_treatment = [measured.of(treatment, values) for treatment in measured.treatments]
        squares = sum(len(ponds) * ponds.var(axis=0) for ponds in by_treatment)
        df = len(values) - len(by_treatment)
        variance_of_mean = squares / max(df, 1) / len(measured.of(level, values))
        return np.asarray(stdtrit(df, 0.975) * np.sqrt(variance_of_mean))


Profiles = GroupProfiles | PondProfiles


def profiles_of(test: GroupComparison | TreatmentComparison) -> Profiles:
    """The profiles that go with a test."""
    if isinstance(test, GroupComparison):
        return GroupProfiles(test.fits)
    return PondProfiles(test)
