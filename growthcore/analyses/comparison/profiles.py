"""Each level's curve, rate and parameters with their 95% limits, under either kind of test."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from growthcore.analyses.comparison.groups import GroupComparison
from growthcore.analyses.comparison.treatments import TreatmentComparison, tested_by
from growthcore.arrays import Floats
from growthcore.claims import voided
from growthcore.models import CURVES
from growthcore.numerics.fitting.bootstrap import curves_of
from growthcore.numerics.fitting.fit import internals
from growthcore.numerics.inference.resampling import percentiles
from growthcore.numerics.solver.optimum import Curves
from growthcore.records.units import Units
from growthcore.text import titled

Limited = tuple[Floats, Floats, Floats]
"""An estimate, and its lower and upper limit."""


def _read(curves: Curves, t: Floats, rate: bool) -> Floats:
    return curves.rate(t) if rate else curves.size(t)


class GroupProfiles:
    """From each group's bootstrap."""

    def __init__(self, test: GroupComparison) -> None:
        self.fits = test.fits

    @cached_property
    def _resampled(self) -> dict[str, Curves]:
        return {n: curves_of(fit.bootstrap(seed=i)) for i, (n, fit) in enumerate(self.fits.items())}

    def period(self, level: str) -> tuple[float, float]:
        time = internals(self.fits[level]).data.time
        return float(time.min()), float(time.max())

    def centre(self, level: str, t: Floats, rate: bool) -> Floats:
        return _read(internals(self.fits[level]).optimum, t, rate)

    def limits(self, level: str, t: Floats, rate: bool) -> tuple[Floats, Floats]:
        return percentiles(_read(self._resampled[level], t, rate), 0.95)

    def difference(self, first: str, second: str, t: Floats) -> Limited:
        both = (self.fits[n].bootstrap(seed=i) for i, n in enumerate((first, second)))
        one, other = (curves_of(resampled).size(t) for resampled in both)
        gap = self.centre(second, t, False) - self.centre(first, t, False)
        return gap, *percentiles(other - one, 0.95)

    def parameters(self, units: Units) -> pd.DataFrame:
        rows = []
        for level, fit in self.fits.items():
            doubtful = voided(fit.warnings)
            for p in CURVES[fit.model].parameters:
                ends = percentiles(self._resampled[level].parameters()[p.name], 0.95)
                values = (
                    [np.nan] * 3 if p.name in doubtful else [fit.params[p.name], *map(float, ends)]
                )
                rows.append((p.title(units), level, *values))
        return pd.DataFrame(rows, columns=["parameter", "level", "estimate", "lower", "upper"])


class PondProfiles:
    """The mean of a treatment's ponds, with limits from how all ponds scatter about their means."""

    def __init__(self, test: TreatmentComparison) -> None:
        self.ponds = tested_by(test).ponds
        self.curves = self.ponds.curves

    def period(self, level: str) -> tuple[float, float]:
        return float(self.ponds.times[0]), float(self.ponds.times[-1])

    def _values(self, t: Floats, rate: bool) -> Floats:
        """Sizes are as measured, since a smooth curve would hide a setback."""
        return self.curves.rate(t) if rate else self.ponds.measured(t)

    def centre(self, level: str, t: Floats, rate: bool) -> Floats:
        return np.asarray(self.ponds.of(level, self._values(t, rate)).mean(axis=0))

    def _reach(self, values: Floats, *levels: str) -> Floats:
        ponds = self.ponds
        squares = sum(
            len(v) * v.var(axis=0) for v in (ponds.of(n, values) for n in ponds.treatments)
        )
        shares = sum(1 / len(ponds.of(level, values)) for level in levels)
        return np.asarray(stdtrit(ponds.df, 0.975) * np.sqrt(squares / max(ponds.df, 1) * shares))

    def limits(self, level: str, t: Floats, rate: bool) -> tuple[Floats, Floats]:
        centre, reach = self.centre(level, t, rate), self._reach(self._values(t, rate), level)
        return centre - reach, centre + reach

    def parameters(self, units: Units) -> pd.DataFrame:
        rows, ponds = [], self.ponds.table.dropna(axis="columns")
        for column, title in pond_titles(units).items():
            for level in self.ponds.treatments if column in ponds and column != "start" else ():
                values = ponds[column].to_numpy()
                mean, reach = self.ponds.of(level, values).mean(), float(self._reach(values, level))
                rows.append((title, level, mean, mean - reach, mean + reach))
        return pd.DataFrame(rows, columns=["parameter", "level", "estimate", "lower", "upper"])

    def replicates(self, level: str, t: Floats) -> dict[str, Floats]:
        names = self.ponds.table.query("treatment == @level")["pond"]
        return dict(zip(names, self.ponds.of(level, self.ponds.measured(t)), strict=True))


Profiles = GroupProfiles | PondProfiles


def pond_titles(units: Units) -> dict[str, str]:
    return {
        "gain": titled("Fitted gain", units.size),
        "stocked": titled("Measured start", units.size),
        "final": titled("Measured end", units.size),
        "start": titled("Fitted start", units.size),
        "end": titled("Fitted end", units.size),
        "k": "Curvature k",
    }


def profiles(test: GroupComparison | TreatmentComparison) -> Profiles:
    return GroupProfiles(test) if isinstance(test, GroupComparison) else PondProfiles(test)
