"""Hougaard's skewness of each estimate.

The triple sum of the published formula contracts to second derivatives along one direction for
each parameter. They are taken in search coordinates, where differences keep their digits, and a
last term carries the result to the published parameter.
"""

import numpy as np

from growthcore.arrays import Floats
from growthcore.numerics.inference.linearisation import (
    Linearisation,
    Quantity,
    published,
    weighted_sizes,
)
from growthcore.numerics.solver.optimum import Curves


@np.errstate(all="ignore")
def skewness(local: Linearisation) -> Floats:
    """In the order of the curve's parameters."""
    optimum = local.optimum
    if not len(local.axes):
        return np.full(len(optimum.curve.parameters), np.nan)
    gradient = local.gradient(published(optimum))
    spread = gradient @ local.root
    # Row i is the way in which the coordinates move per standard error of parameter i.
    directions = (spread / np.linalg.norm(spread, axis=1, keepdims=True)) @ local.root.T
    steps = np.minimum(5 * local.steps, local.room / 2)
    curve = _bend(local, weighted_sizes(optimum), directions, steps)
    own = np.diagonal(_bend(local, published(optimum), directions, 3 * local.fine_steps))
    pull = ((directions @ local.jacobian.T) * curve).sum(axis=1)
    result: Floats = 3 * np.sqrt(local.variance) * (own / np.linalg.norm(spread, axis=1) - pull)
    return result


def _bend(local: Linearisation, quantity: Quantity, directions: Floats, steps: Floats) -> Floats:
    """(directions, k): the second derivative of a quantity along each direction."""
    optimum = local.optimum
    length = 1 / np.abs(directions / steps).max(axis=1, keepdims=True)
    shifts = np.zeros((len(directions), len(optimum.x)))
    shifts[:, local.axes] = directions * length
    ahead, behind = quantity(Curves(optimum.form, optimum.x + np.stack([shifts, -shifts])))
    bend: Floats = (ahead - 2 * quantity(optimum) + behind) / length**2
    return bend


def skewness_class(h: float) -> str:
    """Hernandez-Llamas & Ratkowsky's classes; empty where there is no value."""
    if np.isnan(h):
        return ""
    return "negligible" if abs(h) <= 0.1 else "moderate" if abs(h) <= 0.15 else "severe"
