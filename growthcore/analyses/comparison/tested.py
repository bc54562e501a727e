"""What a trial shows: each term's test, the treatments' effects, and when they parted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import nctdtrinc, stdtrit

from growthcore.analyses.comparison.design import ALIKE, Design
from growthcore.analyses.comparison.dose import FEWEST_DOSES, DoseResponse, dose_response
from growthcore.analyses.comparison.ponds import Ponds, fit_ponds
from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.ancova import Means, Stratum, Term, critical
from growthcore.records.phrases import sized
from growthcore.records.units import Units

MOST_PAIRED = 12


def tukey(means: Means) -> pd.DataFrame:
    """first, second, difference, lower, upper and p_adjusted, on the scale of `means`."""
    from scipy.stats import studentized_range  # Slow to load.

    levels = means.levels
    if len(levels) > MOST_PAIRED or np.isnan(means.covariance).any():
        raise DataError(
            f"Pairs are compared for up to {MOST_PAIRED} treatments, in ponds that vary."
        )
    table = pd.DataFrame(combinations(levels, 2), columns=["first", "second"])
    gap, se = np.array([means.gap(*pair) for pair in combinations(levels, 2)]).T
    reach = critical(len(levels), means.df) * se
    p = studentized_range.sf(np.abs(gap) / se * math.sqrt(2), len(levels), means.df)
    return table.assign(difference=gap, lower=gap - reach, upper=gap + reach, p_adjusted=p)


@dataclass(frozen=True, eq=False)
class AncovaResult:
    """The outcome is the log of each plot's measured size at the end."""

    design: Design
    units: Units
    left_out: tuple[FitWarning, ...]

    @property
    def end(self) -> Floats:
        return self.design.outcomes.logs[:, -1]

    @cached_property
    def ponds(self) -> Ponds:
        return fit_ponds(self.design.outcomes)

    def terms_on(self, y: Floats, adjust: bool = True) -> dict[Term, dict[str, float]]:
        design, strata = self.design, self.design.strata(y, adjust)
        tests = {term: stratum.test(term) for stratum in strata for term in stratum.terms}
        if design.composite:
            tests = {("f0",): design.strata(y, adjust, cells=True)[0].test(("cell",)), **tests}
        return dict(sorted(tests.items(), key=lambda item: (len(item[0]), item[0] != ("f0",))))

    @cached_property
    def terms(self) -> dict[Term, dict[str, float]]:
        # Published SDs are of the sizes themselves.
        return self.terms_on(np.exp(self.end) if self.design.is_published else self.end)

    @property
    def p(self) -> float:
        return self.terms["f0",]["p"]

    def _stratum(self, y: Floats) -> Stratum:
        """That in which the first factor is tested."""
        design = self.design
        return design.strata(y, cells=design.composite)["f0" in design.within]

    def means_of(self, y: Floats) -> Means:
        factor = "cell" if self.design.composite else "f0"
        if not self.design.is_published:
            return self._stratum(y).means(factor)
        means, sizes = self._stratum(np.exp(y)).means(factor), np.exp(y)
        return replace(means, sizes=self._levelled(sizes, means))

    def _levelled(self, y: Floats, means: Means) -> Floats:
        own = self.design.outcomes.plots["f0"].map(pd.Series(means.effects, means.levels))
        return np.asarray((y - own).mean() + means.effects)

    @cached_property
    def means(self) -> Means:
        return self.means_of(self.end)

    @cached_property
    def critical(self) -> float:
        return critical(len(self.means.levels), self.means.df)

    @cached_property
    def scatter(self) -> float:
        """The SD of the log of the final size, between replicates."""
        y = np.exp(self.end) / np.exp(self.end).mean() if self.design.is_published else self.end
        return math.sqrt(self._stratum(y).error[0])

    @property
    def is_joint(self) -> bool:
        """Whether the first factor's effect depends on another."""
        return any(len(t) > 1 and "f0" in t and test["p"] < 0.05 for t, test in self.terms.items())

    def final(self, level: str) -> float:
        """Its size at the end, had all started alike."""
        means = self.means
        sizes = np.exp(self._levelled(self.end, means)) if means.sizes is None else means.sizes
        return float(sizes[means.levels.index(level)])

    def effects(self, reference: str, target: float | None) -> pd.DataFrame:
        rows = {}
        for level in (level for level in self.means.levels if level != reference):
            gap, se = self.means.gap(reference, level)
            with np.errstate(over="ignore"):
                percents = 100 * np.expm1(gap + self.critical * se * np.array([-1, 1]))
            rows[level] = [
                100 * math.expm1(gap),
                *percents,
                *self._sooner(reference, level, target),
            ]
        columns = ["percent", "lower", "upper", "target", "sooner"]
        return pd.DataFrame(rows.values(), list(rows), columns)

    def _sooner(self, reference: str, level: str, target: float | None) -> tuple[float, float]:
        times = self.design.outcomes.times
        base = self.ponds.of(reference, self.ponds.sizes).mean(axis=0)
        other = base * np.exp([0, *(means.gap(reference, level)[0] for means in self._over_time)])
        reached = min(base[-1], other[-1])
        gained = reached - base[0]
        step = 10.0 ** math.floor(math.log10(gained / 5)) if gained > 0 else 1.0
        target = target or step * math.floor(reached / step)
        if not base[0] < target <= reached:
            return target, math.nan
        first, second = (np.interp(target, np.maximum.accumulate(y), times) for y in (base, other))
        return target, float(first - second)

    def detectable(self, reference: str) -> float:
        means = self.means
        se = np.median(
            [means.gap(reference, level)[1] for level in means.levels if level != reference]
        )
        return 100 * math.expm1(min(nctdtrinc(means.df, 0.2, self.critical) * se, 50))

    @cached_property
    def _over_time(self) -> list[Means]:
        return [self.means_of(logs) for logs in self.design.outcomes.logs.T[1:]]

    def course(self, first: str, second: str) -> pd.DataFrame:
        """The second's lead in percent. By Bonferroni's method, the band holds at all times."""
        gap, se = np.array([means.gap(first, second) for means in self._over_time]).T
        reach = stdtrit(self.means.df, 1 - 0.025 / len(gap)) * se
        percents = 100 * np.expm1(np.minimum([gap, gap - reach, gap + reach], 50))
        table = pd.DataFrame(percents.T, columns=["percent", "lower", "upper"])
        return table.set_axis(pd.Index(self.design.outcomes.times[1:], name="time"))

    def has_narrowed(self, first: str, second: str, since: int) -> bool:
        """Whether the gap at that place in the course has shrunk by the end, beyond chance."""
        logs, then = self.design.outcomes.logs, self._over_time[since].gap(first, second)[0]
        change, se = self.means_of(logs[:, -1] - logs[:, since + 1]).gap(first, second)
        return bool(-np.sign(then) * change > stdtrit(self.means.df, 1 - 0.025 / len(logs.T)) * se)

    @cached_property
    def dose(self) -> DoseResponse | None:
        if len(self.design.doses) < FEWEST_DOSES or math.isnan(self.p):
            return None
        stratum = self._stratum(self.end)
        others = stratum.matrix(stratum.beside(("f0",)))
        slopes, _, rank, _ = np.linalg.lstsq(
            np.hstack([others, stratum.columns(("f0",))]), stratum.y
        )
        adjusted = stratum.y - (others - others.mean(axis=0)) @ slopes[: others.shape[1]]
        amounts = stratum.labels["f0"].map(self.design.doses).to_numpy(np.float64)
        return dose_response(
            np.asarray(amounts), np.asarray(np.exp(adjusted)), int(rank) - len(self.design.doses)
        )

    @cached_property
    def warnings(self) -> tuple[FitWarning, ...]:
        return (*self.left_out, *self.design.limits(), *self._about_the_starts())

    def _about_the_starts(self) -> Iterator[FitWarning]:
        starts = self.design.starts
        if math.isnan(self.p):
            if self.means.df > 0 and math.isnan(self.scatter):
                message = "The replicates' final sizes are identical. Check that none was copied."
                yield FitWarning("no_replication", message, voids=("difference", "cause"))
            return
        limit = ALIKE
        if self.means.sizes is not None:
            # Published means cannot be adjusted, so even a small lead may be the whole effect.
            limit = float(np.clip(np.ptp(np.log(self.means.sizes)) / 2, 0.01, ALIKE))
        if np.ptp(starts["mean"]) <= limit:
            return
        low, high = (sized(math.exp(end), self.units) for end in starts["mean"].agg(["min", "max"]))
        said = f"The {self.design.levels} started at different sizes, {low} to {high}"
        if not self.design.is_adjusted:
            message = f"{said}, and these data cannot allow for that."
            yield FitWarning("unequal_start", message, voids=("difference",))
        elif starts["min"].max() > starts["max"].min():
            message = (
                f"{said}, with no overlap. Allowing for that extrapolates, which makes the "
                "test less sure."
            )
            yield FitWarning("unequal_start", message, voids=())
