"""How sure the typical curve is: an ellipsoid in the search's coordinates, with Student's t."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from growthcore.arrays import Floats
from growthcore.numerics.inference.linearisation import Quantity
from growthcore.numerics.population.design import Design
from growthcore.numerics.population.mixed import ROOT_ABOVE_ZERO, solve
from growthcore.numerics.population.search import Mixed
from growthcore.numerics.solver.optimum import Curves

# With fewer ponds, the scatter of their scores is too noisy to widen the intervals by.
_FEWEST_FOR_A_SANDWICH = 8
# Random directions in which the ellipsoid's surface is tried, for the extremes of a quantity.
_DIRECTIONS = 2_000
# A direction with less scaled information than this does not change the curve.
_LEAST_INFORMATION = 1e-12
# The relative step of a finite difference.
_STEP = 1e-5


class CovariancePart(NamedTuple):
    """One source of doubt about the typical curve, with its own degrees of freedom."""

    covariance: Floats
    df: int


def root_of(information: Floats) -> Floats:
    """A matrix R for which R·Rᵀ inverts the information, where it changes the curve."""
    scale = np.sqrt(information.diagonal()).clip(ROOT_ABOVE_ZERO)
    values, vectors = np.linalg.eigh(information / np.outer(scale, scale))
    seen = values > _LEAST_INFORMATION
    return np.asarray(vectors[:, seen] / np.sqrt(values[seen]) / scale[:, None])


def _no_step(gradient: Floats, information: Floats) -> Floats:
    """A stepper that stays where it is, for when only the information is wanted."""
    return 0 * gradient


@dataclass(frozen=True, eq=False)
class Region:
    """The confidence region of the typical curve among ponds like these.

    With `these`, it is that of the average of these very ponds, which is known more closely.
    """

    mixed: Mixed
    these: bool = False

    def _covariance(self, design: Design | None = None, **scaled: float) -> Floats:
        """The covariance of the axes, if the named variances were scaled or the design another."""
        mixed = self.mixed
        information = self.mixed.solved.information
        if scaled or design:
            variances = {
                name: variance * scaled.get(name, 1) for name, variance in mixed.variances.items()
            }
            solved = solve(design or mixed.design, mixed.terms, variances, _no_step)
            information = solved.information
        root = root_of(information)
        return mixed.scatter * root @ root.T

    @cached_property
    def parts(self) -> list[CovariancePart]:
        """The covariances that add up to that of the axes.

        Maximum likelihood makes a variance too small by df/units, which is put back.
        """
        mixed = self.mixed
        design = self.mixed.design
        if design.by_pond and not self.these:
            return [self._between_ponds()]
        ponds = len(design.names)
        df = max(design.samplings - len(mixed.axes) - design.by_pond * (ponds - 1), 1)
        within_ponds = self._covariance(pond=0)
        if not design.by_animal:
            return [CovariancePart(within_ponds * design.samplings / df, df)]
        of_animals = self._covariance(pond=0, sampling=0)
        animals = len(design.animal_starts)
        return [
            CovariancePart(of_animals * animals / (animals - 1), animals - 1),
            CovariancePart((within_ponds - of_animals) * design.samplings / df, df),
        ]

    def _between_ponds(self) -> CovariancePart:
        """The whole covariance, where the ponds are the replicates."""
        mixed = self.mixed
        ponds = len(self.mixed.design.names)
        root = root_of(mixed.solved.information)
        if ponds >= _FEWEST_FOR_A_SANDWICH:
            # Ponds may differ in more than size and pace, and their scores then scatter more.
            scores = mixed.solved.scores @ root
            values, vectors = np.linalg.eigh(scores.T @ scores / mixed.scatter)
            root = root @ vectors * np.sqrt((values - np.sqrt(2 / ponds)).clip(1))
        return CovariancePart(mixed.scatter * root @ root.T * ponds / (ponds - 1), ponds - 1)

    @property
    def covariance(self) -> Floats:
        """The covariance of the typical curve's axes."""
        return np.asarray(np.sum([part.covariance for part in self.parts], axis=0))

    def ellipsoid(self, level: float) -> Floats:
        """The matrix of the region at this level: each part, widened by its own Student's t."""
        parts = [part.covariance * stdtrit(part.df, (1 + level) / 2) ** 2 for part in self.parts]
        return np.asarray(np.sum(parts, axis=0))

    def _shifted_curves(self, shifts: Floats) -> Curves:
        """The typical curve moved by each row of shifts along the axes, within its bounds."""
        mixed = self.mixed
        x = np.tile(mixed.x, (len(shifts), 1))
        x[:, mixed.axes] += shifts
        return Curves(mixed.pooled.form, x.clip(mixed.pooled.lower, mixed.pooled.upper))

    @np.errstate(all="ignore")
    def slopes(self, quantity: Quantity) -> tuple[Floats, Floats]:
        """A quantity's k values on the typical curve, and their slopes, of shape (k, axes)."""
        x = self.mixed.x[self.mixed.axes]
        upper = self.mixed.pooled.upper[self.mixed.axes]
        h = _STEP * (1 + np.abs(x))
        h = np.where(x + h > upper, -h, h)
        values = quantity(self._shifted_curves(np.vstack([0 * h, np.diag(h)])))
        return values[0], (values[1:] - values[0]).T / h

    @np.errstate(all="ignore")
    def reach(self, quantity: Quantity, level: float) -> tuple[Floats, Floats]:
        """A quantity's values and the half-widths of their intervals, by the delta method.

        That suits what is read off the curve within the data.
        """
        values, slopes = self.slopes(quantity)
        return values, np.sqrt(((slopes @ self.ellipsoid(level)) * slopes).sum(axis=1).clip(0))

    @np.errstate(all="ignore")
    def extremes(self, quantity: Quantity, level: float) -> tuple[Floats, Floats]:
        """A quantity's lowest and highest values over the ellipsoid.

        That suits parameters, which may run to infinity at a bound.
        """
        values, vectors = np.linalg.eigh(self.ellipsoid(level))
        root = vectors * np.sqrt(values.clip(0))
        _, slopes = self.slopes(quantity)
        steepest = np.nan_to_num(slopes, posinf=0, neginf=0) @ root
        at_random = np.random.default_rng(0).normal(size=(_DIRECTIONS, len(root)))
        directions = np.vstack([steepest, root, at_random])
        lengths = np.linalg.norm(directions, axis=1, keepdims=True)
        shifts = np.nan_to_num(directions / lengths) @ root.T
        no_shift = 0 * shifts[:1]
        reached = quantity(self._shifted_curves(np.vstack([no_shift, shifts, -shifts])))
        return np.fmin.reduce(reached), np.fmax.reduce(reached)

    @property
    def width_ratio_with_twice_the_ponds(self) -> float:
        """How wide an interval would be with twice the ponds, as a share of what it is."""
        n = len(self.mixed.design.names)
        return float(stdtrit(2 * n - 1, 0.975) / stdtrit(n - 1, 0.975) / np.sqrt(2))

    def width_ratio_with_twice_the_animals(self, quantity: Quantity) -> float:
        """How wide the interval of a quantity's first value would be, as a share of what it is."""
        design = self.mixed.design
        _, slopes = self.slopes(quantity)
        slope = slopes[0]
        denser = self._covariance(replace(design, weight=2 * design.weight), animal=0.5)
        return float(np.sqrt(slope @ denser @ slope / (slope @ self._covariance() @ slope)))
