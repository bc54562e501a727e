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
from growthcore.numerics.population.design import SIZE_AND_PACE, SIZE_ONLY, Design
from growthcore.numerics.population.region import Region
from growthcore.numerics.population.search import Mixed, fit_mixed, own_sizes
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.screen import bounds
from growthcore.records.phrases import sized
from growthcore.text import say

# Ponds whose logs of size lie this far from the typical curve, about 65%, are not one population.
_WIDEST_LATE_SPREAD = 0.5
# Ponds that deviate by less than 1% cannot show whether they differ in pace or in gain.
_LEAST_DEVIATION = 0.01
# In deviance. Differences in gain must lead by odds of 20 to 1 to be preferred.
_CLEAR_LEAD = 6
# AICc's correction divides by the spare samplings. Counting at least this many keeps it finite.
_FEWEST_SPARE_SAMPLINGS = 5
# A curve with no asymptote is plausible within this region, as it is for a pooled fit.
_LEVEL_FOR_LIMIT = 0.95
# Allowing for the ponds should not raise the maximum by more than this factor.
_MOST_ABOVE_POOLED = 1.5


@dataclass(frozen=True, eq=False)
class Population(Solution):
    """The solution of a mixed model, whose optimum is the typical curve.

    Its RSS and its residuals are about each pond's and each animal's own curve.
    """

    region: Region = field(kw_only=True)
    asked: Design = field(kw_only=True)
    """The design that was asked for. The one that could be fitted may be simpler."""

    @property
    def mixed(self) -> Mixed:
        """The fitted mixed model."""
        return self.region.mixed

    @cached_property
    def estimates(self) -> Estimates:
        """The typical curve's parameters, with their covariance among ponds like these."""
        local = self.local
        inside = np.isin(self.mixed.axes, local.axes)
        covariance = self.region.covariance[np.ix_(inside, inside)]
        values, vectors = np.linalg.eigh(covariance / local.variance)
        return estimate(replace(local, root=vectors * np.sqrt(values.clip(0))))

    @cached_property
    def warnings(self) -> tuple[FitWarning, ...]:
        """The warnings of any fit, and those that only a mixed model can have."""
        design = self.mixed.design
        typical = self.optimum.size(self.data.time)
        warnings = list(super().warnings)
        if not self._falls_within_ponds(typical):
            warnings = [warning for warning in warnings if warning.code != "sizes_fall"]
        if not design.has_levels_of(self.asked):
            message = say(
                "With this curve, not every kind of variation could be estimated. It allows for: "
                "{structure}.",
                structure=design.structure,
            )
            warnings.append(FitWarning("simpler_structure", message, voids=()))
        if design.by_pond and self._late_spread(typical) > _WIDEST_LATE_SPREAD:
            message = say(
                "The ponds are too unlike for one curve to be typical. Check that the time is an "
                "age, or fit them in groups."
            )
            warnings.append(FitWarning("unlike_ponds", message, voids=("curve",)))
        if not any(self.optimum.curve.asymptote in warning.parameters for warning in warnings):
            warnings += self._about_the_maximum()
        if not self.mixed.has_settled:
            message = say("The fit of this curve did not settle, so its intervals are rough.")
            warnings.append(FitWarning("not_settled", message, voids=("intervals", "ranking")))
        return tuple(warnings)

    def _about_the_maximum(self) -> Iterator[FitWarning]:
        """Warn of a maximum that no animal reached, and that only the mixed model sees."""
        name = self.optimum.curve.asymptote
        if name is None or name not in self.optimum.estimated:
            return
        maximum = float(self.optimum.parameters()[name])
        pooled = float(self.mixed.pooled.parameters()[name])
        if maximum > self.data.size.max() and maximum > _MOST_ABOVE_POOLED * pooled:
            message = say(
                "The maximum size of {maximum} is above all that were measured, and one curve "
                "through all the rows gives {pooled}. It rests on how the ponds or animals are "
                "taken to differ, so do not quote it.",
                maximum=sized(maximum, self.data.units),
                pooled=sized(pooled, self.data.units),
            )
            yield FitWarning("implausible_asymptote", message, (name,), voids=())

    def _falls_within_ponds(self, typical: Floats) -> bool:
        """Whether the sizes still fall once the differences between ponds are taken out.

        The means of all rows also fall when the largest crops are harvested, which is no fault.
        """
        on_scale = self.optimum.sample.on_scale(typical) + self.rows.residuals
        evened = np.exp(on_scale) if self.optimum.sample.logged else on_scale
        return replace(self.data, size=evened).fall_begins is not None

    @np.errstate(all="ignore")
    def _late_spread(self, typical: Floats) -> float:
        """The root mean square of ln(own curve / typical curve), over the later half of rows."""
        logs = np.log(self.fitted / typical)[self.data.time >= np.median(self.data.time)]
        return float(np.sqrt(np.mean(np.square(np.nan_to_num(logs)))))

    def profile(self, i: int, level: float = 0.95) -> tuple[float, float]:
        """The interval of the i-th parameter: its extremes over the confidence region."""
        parameters = self.optimum.curve.parameters
        if parameters[i].name in self.optimum.fixed:
            return math.nan, math.nan
        if (i, level) not in self._profiles:
            # One pass over the region gives every parameter's interval, so all are kept.
            lowest, highest = self.region.extremes(published(self.optimum), level)
            for j, parameter in enumerate(parameters):
                lower, upper = np.clip([lowest[j], highest[j]], parameter.lower, parameter.upper)
                self._profiles[j, level] = float(lower), float(upper)
        return self._profiles[i, level]

    def limits(
        self, quantity: Quantity, level: float = 0.95, these: bool = False
    ) -> tuple[Floats, Floats]:
        """The lower and upper limits of a quantity that is read off the typical curve.

        With `these`, they are for the average of these very ponds.
        """
        region = Region(self.mixed, these=True) if these else self.region
        values, reach = region.reach(quantity, level)
        return values - reach, values + reach

    def size_limits(self, t: Floats, level: float = 0.95, these: bool = False) -> Floats:
        """The lower and upper limits of the size at each time, found on the error's scale."""
        sample = self.optimum.sample
        ends = self.limits(lambda curves: sample.on_scale(curves.size(t)), level, these)
        with np.errstate(over="ignore"):
            return np.exp(ends) if sample.logged else np.array(ends)

    @property
    def fitted(self) -> Floats:
        """Each row's size on its own pond's or animal's curve."""
        return _own_fitted(self.mixed)

    @property
    def samplings(self) -> tuple[Optimum, Rows]:
        """The optimum and one mean residual for each sampling, since its rows share errors."""
        design = self.mixed.design
        rows = self.rows
        sample = self.optimum.sample
        sampling = design.sampling[design.cell]
        weights = np.ones(len(sampling)) if rows.weights is None else rows.weights
        misses = np.bincount(sampling, weights * rows.residuals) / np.bincount(sampling, weights)
        _, first_rows = np.unique(sampling, return_index=True)
        place = rows.place[first_rows]
        rss = max(float(misses @ misses), sample.exact)
        optimum = replace(self.optimum, rss=rss, sample=replace(sample, n=len(misses)))
        return optimum, Rows(place, misses, None)

    @cached_property
    def contributions(self) -> Floats:
        """Each pond's part of the deviance, without the terms that every curve shares."""
        solved = self.mixed.solved
        scatter = self.mixed.scatter
        design = self.mixed.design
        rows = np.bincount(design.pond[design.cell])
        return solved.squares / scatter + rows * math.log(scatter) + solved.log_determinants

    @cached_property
    def deviances(self) -> Floats:
        """Each pond's whole part of the deviance, which can be compared between errors too."""
        data = self.data
        design = self.mixed.design
        # Each row adds the normal's constant, and terms for its weight and for its log scale.
        rest = np.full(len(data.size), math.log(2 * math.pi))
        if data.weights is not None:
            rest -= np.log(data.weights)
        if self.optimum.sample.logged:
            rest += 2 * np.log(data.size)
        return np.asarray(self.contributions + np.bincount(design.pond[design.cell], rest))

    @property
    def deviance(self) -> float:
        """−2·log of the marginal likelihood of the sizes."""
        return float(self.deviances.sum())

    @property
    def aicc(self) -> float:
        """AIC with a correction for small samples, which counts samplings and not rows."""
        design = self.mixed.design
        parameters = len(self.mixed.axes) + 1  # The scatter is estimated too.
        # A level with n deviations has n variances, and a covariance for each pair.
        variances = sum(n * (n + 1) // 2 for n in (design.by_pond, design.by_animal))
        if design.by_sampling:
            variances += 1
        spare_samplings = max(design.samplings - parameters - 1, _FEWEST_SPARE_SAMPLINGS)
        correction = 2 * parameters * (parameters + 1) / spare_samplings
        return self.deviance + 2 * (parameters + variances) + correction


@np.errstate(all="ignore")
def _own_fitted(mixed: Mixed) -> Floats:
    """Each row's size on its pond's curve, shifted by its animal's deviations if it has any."""
    design = mixed.design
    sample = mixed.pooled.sample
    sizes = own_sizes(design, mixed.pooled, mixed.x, design.time, mixed.deviations[design.pond])
    if design.by_animal:
        effects = mixed.solved.levels["animal"].effects[design.animal]
        shift = (mixed.terms.animal_z[:, : design.by_animal] * effects).sum(axis=1)
        sizes = sizes * np.exp(shift) if sample.logged else sizes + shift
    return np.asarray(sizes[design.cell])


def _simpler_designs(design: Design) -> Iterator[Design]:
    """The design itself, and then the same with one kind of variation fewer at a time."""
    yield design
    if design.by_pond == SIZE_AND_PACE:
        design = replace(design, by_pond=SIZE_ONLY)
        yield design
    if design.by_animal == SIZE_AND_PACE:
        design = replace(design, by_animal=SIZE_ONLY)
        yield design
    if design.by_sampling and (design.by_pond or design.by_animal):
        yield replace(design, by_sampling=False)


def _fullest_converged_fit(design: Design, pooled: Optimum, pilot: Mixed | None) -> Mixed | None:
    """Fit ever simpler designs until one converges. None if none of them gives any numbers."""
    usable = None
    for simpler in _simpler_designs(design):
        with suppress(np.linalg.LinAlgError):
            mixed = fit_mixed(simpler, pooled, pilot)
            if np.isfinite(mixed.solved.information.sum() + mixed.solved.log_determinants.sum()):
                usable = mixed
        if usable and usable.has_settled:
            break
    return usable


def _misfit(mixed: Mixed) -> float:
    """The deviance, without the terms that all fits to the same rows share."""
    spread = float(mixed.solved.log_determinants.sum())
    return len(mixed.design.cell) * math.log(mixed.scatter) + spread


def _by_pace_or_gain(design: Design, pooled: Optimum, pilot: Mixed | None) -> Mixed | None:
    """Fit ponds that differ in pace, unless differences in gain fit clearly better."""
    if design.by_pond != SIZE_AND_PACE:
        return _fullest_converged_fit(design, pooled, pilot)
    gain_design = replace(design, by_gain=True)
    # A season cannot be hurried, nor a polynomial read beyond its data.
    if pooled.curve.purpose in ("seasons", "description"):
        return _fullest_converged_fit(gain_design, pooled, pilot)
    by_pace = _fullest_converged_fit(design, pooled, pilot)
    if by_pace and np.abs(by_pace.deviations).max() > _LEAST_DEVIATION:
        with suppress(np.linalg.LinAlgError):
            by_gain = fit_mixed(gain_design, pooled, pilot)
            if by_gain.has_settled and _misfit(by_gain) < _misfit(by_pace) - _CLEAR_LEAD:
                return by_gain
    return by_pace


def population_of(design: Design, pooled: Optimum, pilot: Mixed | None) -> Population | None:
    """Refit a pooled optimum as a mixed model. None where no form of that model gives numbers."""
    mixed = _by_pace_or_gain(design, pooled, pilot)
    if mixed is None:
        return None
    region = Region(mixed)
    data = design.data
    sample = pooled.sample
    misses = sample.on_scale(data.size) - sample.on_scale(_own_fitted(mixed))
    rss = float(misses @ (misses if data.weights is None else data.weights * misses))
    optimum = replace(
        pooled, x=mixed.x, rss=max(rss, sample.exact), limit=None, limit_rss=np.inf, others=None
    )
    return Population(_with_limit(optimum, region), data, region=region, asked=design)


def _with_limit(optimum: Optimum, region: Region) -> Optimum:
    """Add the curve with no asymptote, as plausible if the confidence region reaches it."""
    if not optimum.form.limit:
        return optimum
    edge = optimum.x.clip(*bounds(optimum.form, {**optimum.fixed, **optimum.form.limit}))
    gap = np.abs(edge - optimum.x)[region.mixed.axes]
    reach = np.sqrt(region.ellipsoid(_LEVEL_FOR_LIMIT).diagonal().clip(0))
    is_reached = (gap <= reach).all()
    limit_rss = optimum.rss if is_reached else np.inf
    return replace(optimum, limit=Curves(optimum.form, edge), limit_rss=limit_rss)
