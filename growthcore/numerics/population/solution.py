"""A mixed model's typical curve, in the form in which the package handles any fit."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.numerics.fitting.solution import Solution
from growthcore.numerics.inference.estimates import Estimates, estimate
from growthcore.numerics.inference.linearisation import Quantity, published
from growthcore.numerics.inference.resampling import Rows
from growthcore.numerics.population.design import Design
from growthcore.numerics.population.region import Region
from growthcore.numerics.population.search import Mixed, fit_mixed, own_sizes
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.screen import bounds


@dataclass(frozen=True, eq=False)
class Population(Solution):
    """Its optimum's RSS, and its residuals, are about each pond's and each animal's own curve."""

    region: Region = field(kw_only=True)
    asked: Design = field(kw_only=True)
    """The design may be a simpler one."""

    @property
    def mixed(self) -> Mixed:
        return self.region.mixed

    @cached_property
    def estimates(self) -> Estimates:
        local = self.local
        inside = np.isin(self.mixed.axes, local.axes)
        covariance = self.region.covariance[np.ix_(inside, inside)]
        values, vectors = np.linalg.eigh(covariance / local.variance)
        return estimate(replace(local, root=vectors * np.sqrt(values.clip(0))))

    @cached_property
    def warnings(self) -> tuple[FitWarning, ...]:
        # The means of all rows also fall when the largest crops are harvested.
        typical = self.optimum.size(self.data.time)
        on_scale = self.optimum.sample.on_scale(typical) + self.rows.residuals
        evened = np.exp(on_scale) if self.optimum.sample.logged else on_scale
        falls = replace(self.data, size=evened).fall_begins is not None
        found = [w for w in super().warnings if falls or w.code != "sizes_fall"]
        if replace(self.mixed.design, by_gain=False).structure != self.asked.structure:
            message = (
                "With this curve, not every kind of variation could be estimated. It allows for "
                f"{self.mixed.design.structure}."
            )
            found.append(FitWarning("simpler_structure", message, voids=()))
        design, fitted = self.mixed.design, self.fitted
        with np.errstate(all="ignore"):
            logs = np.log(fitted / typical)[self.data.time >= np.median(self.data.time)]
        if design.by_pond and np.sqrt(np.mean(np.square(np.nan_to_num(logs)))) > 0.5:
            message = (
                "The ponds are too unlike for one curve to be typical. Check that the time is an "
                "age, or fit them in groups."
            )
            found.append(FitWarning("unlike_ponds", message, voids=("curve",)))
        if not self.mixed.has_settled:
            message = "The fit of this curve did not settle, so its intervals are rough."
            found.append(FitWarning("not_settled", message, voids=("intervals", "ranking")))
        return tuple(found)

    def profile(self, i: int, level: float = 0.95) -> tuple[float, float]:
        parameter = self.optimum.curve.parameters[i]
        if parameter.name in self.optimum.fixed:
            return math.nan, math.nan
        if (i, level) not in self._profiles:
            ends = zip(*self.region.extremes(published(self.optimum), level), strict=True)
            for at, (each, pair) in enumerate(
                zip(self.optimum.curve.parameters, ends, strict=True)
            ):
                lower, upper = np.clip(pair, each.lower, each.upper)
                self._profiles[at, level] = float(lower), float(upper)
        return self._profiles[i, level]

    def limits(
        self, quantity: Quantity, level: float = 0.95, these: bool = False
    ) -> tuple[Floats, Floats]:
        region = Region(self.mixed, these=True) if these else self.region
        values, reach = region.reach(quantity, level)
        return values - reach, values + reach

    def size_limits(self, t: Floats, level: float = 0.95, these: bool = False) -> Floats:
        sample = self.optimum.sample
        ends = self.limits(lambda curves: sample.on_scale(curves.size(t)), level, these)
        with np.errstate(over="ignore"):
            return np.exp(ends) if sample.logged else np.array(ends)

    @property
    def fitted(self) -> Floats:
        return _own_fitted(self.mixed)

    @property
    def samplings(self) -> tuple[Optimum, Rows]:
        design, rows, sample = self.mixed.design, self.rows, self.optimum.sample
        sampling = design.sampling[design.cell]
        weights = np.ones(len(sampling)) if rows.weights is None else rows.weights
        misses = np.bincount(sampling, weights * rows.residuals) / np.bincount(sampling, weights)
        place = rows.place[np.unique(sampling, return_index=True)[1]]
        rss = max(float(misses @ misses), sample.exact)
        optimum = replace(self.optimum, rss=rss, sample=replace(sample, n=len(misses)))
        return optimum, Rows(place, misses, None)

    @cached_property
    def contributions(self) -> Floats:
        """Each pond's part of the deviance, but for what is the same under every curve."""
        solved, scatter, design = self.mixed.solved, self.mixed.scatter, self.mixed.design
        rows = np.bincount(design.pond[design.cell])
        return solved.squares / scatter + rows * math.log(scatter) + solved.log_determinants

    @cached_property
    def deviances(self) -> Floats:
        """Those parts with the rest, so that they compare between errors too."""
        data, design = self.data, self.mixed.design
        rest = np.full(len(data.size), math.log(2 * math.pi))
        rest -= 0.0 if data.weights is None else np.log(data.weights)
        rest += 2 * np.log(data.size) if self.optimum.sample.logged else 0.0
        return np.asarray(self.contributions + np.bincount(design.pond[design.cell], rest))

    @property
    def deviance(self) -> float:
        return float(self.deviances.sum())

    @property
    def aicc(self) -> float:
        """The correction for small samples counts samplings, and is capped where they are few."""
        design, q = self.mixed.design, len(self.mixed.axes) + 1
        variances = sum(n * (n + 1) // 2 for n in (design.by_pond, design.by_animal))
        correction = 2 * q * (q + 1) / max(design.samplings - q - 1, 5)
        return self.deviance + 2 * (q + variances + design.by_sampling) + correction


@np.errstate(all="ignore")
def _own_fitted(mixed: Mixed) -> Floats:
    design, sample = mixed.design, mixed.pooled.sample
    sizes = own_sizes(design, mixed.pooled, mixed.x, design.time, mixed.deviations[design.pond])
    if n := design.by_animal:
        effects = mixed.solved.levels["animal"].effects[design.animal]
        shift = (mixed.terms.plain[:, :n] * effects).sum(axis=1)
        sizes = sizes * np.exp(shift) if sample.logged else sizes + shift
    return np.asarray(sizes[design.cell])


def _simpler(design: Design) -> Iterator[Design]:
    yield design
    while design.by_pond > 1 or design.by_animal > 1:
        level = "by_pond" if design.by_pond > 1 else "by_animal"
        yield (design := replace(design, **{level: 1}))  # type: ignore[arg-type]
    if design.by_sampling and (design.by_pond or design.by_animal):
        yield replace(design, by_sampling=False)


def _settled(design: Design, pooled: Optimum, pilot: Mixed | None) -> Mixed | None:
    """With the fullest structure that settles. None if no structure gives any numbers."""
    found = None
    for each in _simpler(design):
        with suppress(np.linalg.LinAlgError):
            mixed = fit_mixed(each, pooled, pilot)
            if np.isfinite(mixed.solved.information.sum() + mixed.solved.log_determinants.sum()):
                found = mixed
        if found and found.has_settled:
            break
    return found


def population_of(design: Design, pooled: Optimum, pilot: Mixed | None) -> Population | None:
    """Ponds differ in pace, unless differences in gain fit clearly better."""

    def misfit(mixed: Mixed) -> float:
        spread = float(mixed.solved.log_determinants.sum())
        return len(design.cell) * math.log(mixed.scatter) + spread

    # A season cannot be hurried, nor a polynomial read beyond its data.
    keeps_time = pooled.curve.purpose in ("seasons", "description") and design.by_pond > 1
    by_gain = replace(design, by_gain=True)
    found = _settled(by_gain if keeps_time else design, pooled, pilot)
    is_varied = found and design.by_pond > 1 and np.abs(found.deviations).max() > 0.01
    if found and is_varied and not keeps_time:
        with suppress(np.linalg.LinAlgError):
            other = fit_mixed(by_gain, pooled, pilot)
            found = other if other.has_settled and misfit(other) < misfit(found) - 6 else found
    if found is None:
        return None
    region, data, sample = Region(found), design.data, pooled.sample
    misses = sample.on_scale(data.size) - sample.on_scale(_own_fitted(found))
    rss = float(misses @ (misses if data.weights is None else data.weights * misses))
    optimum = replace(pooled, x=found.x, rss=max(rss, sample.exact), limit=None, limit_rss=np.inf)
    return Population(_with_limit(optimum, region), data, region=region, asked=design)


def _with_limit(optimum: Optimum, region: Region) -> Optimum:
    """That growth never levels off is plausible where the region reaches that edge."""
    if not optimum.form.limit:
        return optimum
    edge = optimum.x.clip(*bounds(optimum.form, {**optimum.fixed, **optimum.form.limit}))
    gap = np.abs(edge - optimum.x)[region.mixed.axes]
    is_reached = (gap <= np.sqrt(region.ellipsoid(0.95).diagonal().clip(0))).all()
    limit_rss = optimum.rss if is_reached else np.inf
    return replace(optimum, limit=Curves(optimum.form, edge), limit_rss=limit_rss)
