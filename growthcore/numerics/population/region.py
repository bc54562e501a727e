"""How sure the typical curve is: an ellipsoid in the search's coordinates, with Student's t."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from growthcore.arrays import Floats
from growthcore.numerics.inference.linearisation import Quantity
from growthcore.numerics.population.design import Design
from growthcore.numerics.population.mixed import solve
from growthcore.numerics.population.search import Mixed
from growthcore.numerics.solver.optimum import Curves

_FEWEST_FOR_A_SANDWICH = 8
_DIRECTIONS = 2_000


def root_of(information: Floats) -> Floats:
    """Its square is the inverse, over the directions that change the curve."""
    scale = np.sqrt(information.diagonal()).clip(1e-150)
    values, vectors = np.linalg.eigh(information / np.outer(scale, scale))
    seen = values > 1e-12
    return np.asarray(vectors[:, seen] / np.sqrt(values[seen]) / scale[:, None])


@dataclass(frozen=True, eq=False)
class Region:
    """For ponds like these or, with `these`, for the average of these very ponds."""

    mixed: Mixed
    these: bool = False

    def _covariance(self, design: Design | None = None, **scaled: float) -> Floats:
        """Were some of the variances scaled, or the design another."""
        mixed, information = self.mixed, self.mixed.solved.information
        if scaled or design:
            variances = {name: v * scaled.get(name, 1) for name, v in mixed.variances.items()}
            solved = solve(design or mixed.design, mixed.terms, variances, lambda g, _: 0 * g)
            information = solved.information
        root = root_of(information)
        return mixed.scatter * root @ root.T

    @cached_property
    def parts(self) -> list[tuple[Floats, int]]:
        """Covariances that add up, each with its degrees of freedom.

        Maximum likelihood makes a variance too small by df/units, which is put back.
        """
        mixed, design = self.mixed, self.mixed.design
        ponds = len(design.names)
        if design.by_pond and not self.these:
            root = root_of(mixed.solved.information)
            if ponds >= _FEWEST_FOR_A_SANDWICH:
                # Ponds may differ in more than size and pace, and their scores then scatter more.
                scores = mixed.solved.scores @ root
                values, vectors = np.linalg.eigh(scores.T @ scores / mixed.scatter)
                root = root @ vectors * np.sqrt((values - np.sqrt(2 / ponds)).clip(1))
            return [(mixed.scatter * root @ root.T * ponds / (ponds - 1), ponds - 1)]
        df = max(design.samplings - len(mixed.axes) - design.by_pond * (ponds - 1), 1)
        whole = self._covariance(pond=0)
        if not design.by_animal:
            return [(whole * design.samplings / df, df)]
        own, animals = self._covariance(pond=0, sampling=0), len(design.animal_starts)
        return [
            (own * animals / (animals - 1), animals - 1),
            ((whole - own) * design.samplings / df, df),
        ]

    @property
    def covariance(self) -> Floats:
        return np.asarray(np.sum([part for part, _ in self.parts], axis=0))

    def ellipsoid(self, level: float) -> Floats:
        parts = [part * stdtrit(df, (1 + level) / 2) ** 2 for part, df in self.parts]
        return np.asarray(np.sum(parts, axis=0))

    def _moved(self, shifts: Floats) -> Curves:
        mixed = self.mixed
        x = np.tile(mixed.x, (len(shifts), 1))
        x[:, mixed.axes] += shifts
        return Curves(mixed.pooled.form, x.clip(mixed.pooled.lower, mixed.pooled.upper))

    @np.errstate(all="ignore")
    def slopes(self, quantity: Quantity) -> tuple[Floats, Floats]:
        """Its values (k), and their slopes (k, axes)."""
        x, upper = (each[self.mixed.axes] for each in (self.mixed.x, self.mixed.pooled.upper))
        h = 1e-5 * (1 + np.abs(x))
        h = np.where(x + h > upper, -h, h)
        values = quantity(self._moved(np.vstack([0 * h, np.diag(h)])))
        return values[0], (values[1:] - values[0]).T / h

    @np.errstate(all="ignore")
    def reach(self, quantity: Quantity, level: float) -> tuple[Floats, Floats]:
        """Values and half-widths, for what is read off the curve within the data."""
        values, slopes = self.slopes(quantity)
        return values, np.sqrt(((slopes @ self.ellipsoid(level)) * slopes).sum(axis=1).clip(0))

    @np.errstate(all="ignore")
    def extremes(self, quantity: Quantity, level: float) -> tuple[Floats, Floats]:
        """Over the ellipsoid, for parameters, which may run to infinity at a bound."""
        values, vectors = np.linalg.eigh(self.ellipsoid(level))
        root = vectors * np.sqrt(values.clip(0))
        aimed = np.vstack(
            [np.nan_to_num(self.slopes(quantity)[1], posinf=0, neginf=0) @ root, root]
        )
        ways = np.vstack([aimed, np.random.default_rng(0).normal(size=(_DIRECTIONS, len(root)))])
        ways = np.nan_to_num(ways / np.linalg.norm(ways, axis=1, keepdims=True)) @ root.T
        found = quantity(self._moved(np.vstack([0 * ways[:1], ways, -ways])))
        return np.fmin.reduce(found), np.fmax.reduce(found)

    @property
    def with_twice_the_ponds(self) -> float:
        """How wide an interval would be, as a share of what it is."""
        n = len(self.mixed.design.names)
        return float(stdtrit(2 * n - 1, 0.975) / stdtrit(n - 1, 0.975) / np.sqrt(2))

    def with_twice_the_animals(self, quantity: Quantity) -> float:
        """The same, for the first of the quantity's values."""
        design, slope = self.mixed.design, self.slopes(quantity)[1][0]
        denser = self._covariance(replace(design, weight=2 * design.weight), animal=0.5)
        return float(np.sqrt(slope @ denser @ slope / (slope @ self._covariance() @ slope)))
