"""The curve's slopes around an optimum, from which standard errors follow.

They are taken in search coordinates, which are well conditioned, and carried to the published
parameters by the chain rule. The result is s²·(JᵀWJ)⁻¹ in those parameters.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from growthcore.arrays import Floats, Ints, Mask
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.sample import MOST_DISTINCT_TIMES

Quantity = Callable[[Curves], Floats]
"""Gives values (..., k) of curves (...)."""

# A first, tiny step shows how strongly the curve responds to each axis.
_PROBE_STEP = 1e-7
# The real step moves the curve by about this share: far above rounding, yet still nearly linear.
_CURVE_CHANGE = 1e-4
# A quantity that is infinite at a bound is nearly linear over this share of the way there.
_SHARE_OF_ROOM = 1e-3
# A direction that moves the curve by less than this share of its size moves it only by rounding.
_LEAST_EFFECT = 1e-8
# A quantity is arbitrary if more than this share of its gradient lies along such directions.
_MOST_BLIND_SHARE = 1e-3


@dataclass(frozen=True, eq=False)
class Linearisation:
    """Slopes along the axes that are free to move either way."""

    optimum: Optimum
    axes: Ints
    steps: Floats
    """Short enough that the curve moves by about one part in 10,000."""
    room: Floats
    """The distance to the nearer bound."""
    jacobian: Floats
    """(times, axes), scaled by the root of the weights."""
    root: Floats
    """(axes, directions): root·rootᵀ is (JᵀWJ)⁻¹ over the directions that change the curve."""
    blind: Floats
    """(axes, directions) along which the curve does not change at any observed time."""

    @property
    def variance(self) -> float:
        """s², the residual variance."""
        return self.optimum.rss / self.optimum.df

    @property
    def fine_steps(self) -> Floats:
        """Shorter steps, for quantities that, like Linf, run to infinity at a bound."""
        return np.minimum(self.steps, _SHARE_OF_ROOM * self.room)

    def gradient(self, quantity: Quantity) -> Floats:
        """The slopes (k, axes) of a quantity's k values."""
        return _slopes(self.optimum, quantity, self.axes, self.fine_steps)

    @np.errstate(all="ignore")
    def covariance(self, gradient: Floats) -> Floats:
        """The covariance of the quantities that have this gradient, by the delta method."""
        spread = gradient @ self.root
        return self.variance * (spread @ spread.T)

    @np.errstate(all="ignore")
    def arbitrary(self, gradient: Floats) -> Mask:
        """The quantities that can change while the curve stays the same at every observed time."""
        drift = np.linalg.norm(gradient @ self.blind, axis=1)
        return np.asarray(drift > _MOST_BLIND_SHARE * np.linalg.norm(gradient, axis=1))


def weighted_sizes(optimum: Optimum) -> Quantity:
    """The curve at the observed times, on the error's scale, times the root of the weights."""
    sample = optimum.sample.pooled(MOST_DISTINCT_TIMES)
    return lambda curves: sample.on_scale(curves.size(sample.time)) * np.sqrt(sample.weight)


def published(optimum: Optimum) -> Quantity:
    """The curve's parameters, in order."""

    def quantity(curves: Curves) -> Floats:
        values = curves.parameters()
        return np.stack([values[p.name] for p in optimum.curve.parameters], axis=-1)

    return quantity


@np.errstate(all="ignore")
def linearise(optimum: Optimum) -> Linearisation:
    """Take the curve's slopes at an optimum, and find the directions that the data cannot see."""
    sample = optimum.sample.pooled(MOST_DISTINCT_TIMES)
    axes = np.flatnonzero(optimum.interior)
    x = optimum.x[axes]
    room = np.minimum(x - optimum.lower[axes], optimum.upper[axes] - x)
    sizes = weighted_sizes(optimum)

    probe = _slopes(optimum, sizes, axes, np.minimum(_PROBE_STEP, room / 2))
    probe[~np.isfinite(probe)] = 0
    unit = 1.0 if sample.logged else optimum.curve.scale.largest_size
    sensitivity = np.abs(probe / np.sqrt(sample.weight)[:, None]).max(axis=0) / unit
    steps = np.minimum(_CURVE_CHANGE / np.maximum(sensitivity, 1.0), room / 2)
    jacobian = _slopes(optimum, sizes, axes, steps)
    # Where the real step leaves the curve undefined, the probe's slope has to do.
    jacobian = np.where(np.isfinite(jacobian), jacobian, probe)

    _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
    seen = strengths > _LEAST_EFFECT * unit * np.sqrt(sample.weight.sum())
    root = directions[seen].T / strengths[seen]
    return Linearisation(optimum, axes, steps, room, jacobian, root, directions[~seen].T)


@np.errstate(all="ignore")
def _slopes(optimum: Optimum, quantity: Quantity, axes: Ints, steps: Floats) -> Floats:
    """The slopes (k, axes) of a quantity, by central differences."""
    shifts = np.eye(len(optimum.x))[axes] * steps[:, None]
    ahead, behind = quantity(Curves(optimum.form, optimum.x + np.stack([shifts, -shifts])))
    slopes: Floats = (ahead - behind).T / (2 * steps)
    return slopes
