"""The curve's slopes around an optimum, from which standard errors follow.

They are taken in search coordinates, which are well conditioned, and carried to the published
parameters by the chain rule. The result is s²·(JᵀWJ)⁻¹ in those parameters.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from growthcore.arrays import Floats, Ints, Mask
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.sample import FINE

Quantity = Callable[[Curves], Floats]
"""Gives values (..., k) of curves (...)."""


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
        """s²."""
        return self.optimum.rss / self.optimum.df

    @property
    def fine_steps(self) -> Floats:
        """For quantities that, like Linf, run to infinity at a bound."""
        return np.minimum(self.steps, 1e-3 * self.room)

    def gradient(self, quantity: Quantity) -> Floats:
        """(k, axes)."""
        return _slopes(self.optimum, quantity, self.axes, self.fine_steps)

    @np.errstate(all="ignore")
    def covariance(self, gradient: Floats) -> Floats:
        spread = gradient @ self.root
        return self.variance * (spread @ spread.T)

    @np.errstate(all="ignore")
    def arbitrary(self, gradient: Floats) -> Mask:
        """The quantities that can change while the curve stays the same at every observed time."""
        drift = np.linalg.norm(gradient @ self.blind, axis=1)
        return np.asarray(drift > 1e-3 * np.linalg.norm(gradient, axis=1))


def weighted_sizes(optimum: Optimum) -> Quantity:
    """The curve at the observed times, on the error's scale, times the root of the weights."""
    sample = optimum.sample.pooled(FINE)
    return lambda curves: sample.on_scale(curves.size(sample.time)) * np.sqrt(sample.weight)


def published(optimum: Optimum) -> Quantity:
    """The curve's parameters, in order."""

    def quantity(curves: Curves) -> Floats:
        values = curves.parameters()
        return np.stack([values[p.name] for p in optimum.curve.parameters], axis=-1)

    return quantity


@np.errstate(all="ignore")
def linearise(optimum: Optimum) -> Linearisation:
    sample = optimum.sample.pooled(FINE)
    axes = np.flatnonzero(optimum.interior)
    x = optimum.x[axes]
    room = np.minimum(x - optimum.lower[axes], optimum.upper[axes] - x)
    sizes = weighted_sizes(optimum)

    probe = _slopes(optimum, sizes, axes, np.minimum(1e-7, room / 2))
    probe[~np.isfinite(probe)] = 0
    unit = 1.0 if sample.logged else optimum.curve.frame.scale
    sensitivity = np.abs(probe / np.sqrt(sample.weight)[:, None]).max(axis=0) / unit
    steps = np.minimum(1e-4 / np.maximum(sensitivity, 1.0), room / 2)
    jacobian = _slopes(optimum, sizes, axes, steps)
    jacobian = np.where(np.isfinite(jacobian), jacobian, probe)

    _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
    seen = strengths > 1e-8 * unit * np.sqrt(sample.weight.sum())
    root = directions[seen].T / strengths[seen]
    return Linearisation(optimum, axes, steps, room, jacobian, root, directions[~seen].T)


@np.errstate(all="ignore")
def _slopes(optimum: Optimum, quantity: Quantity, axes: Ints, steps: Floats) -> Floats:
    shifts = np.eye(len(optimum.x))[axes] * steps[:, None]
    ahead, behind = quantity(Curves(optimum.form, optimum.x + np.stack([shifts, -shifts])))
    slopes: Floats = (ahead - behind).T / (2 * steps)
    return slopes
