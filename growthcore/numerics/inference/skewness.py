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

# A second difference loses more digits than a first, so its steps are this many times longer.
_STEP_FACTOR_FOR_CURVE = 5
_STEP_FACTOR_FOR_PARAMETERS = 3
# The upper limits of Hernandez-Llamas & Ratkowsky's classes.
_NEGLIGIBLE = 0.1
_MODERATE = 0.15


@np.errstate(all="ignore")
def skewness(local: Linearisation) -> Floats:
    """The skewness of each estimate, in the order of the curve's parameters."""
    optimum = local.optimum
    if not len(local.axes):
        return np.full(len(optimum.curve.parameters), np.nan)
    gradient = local.gradient(published(optimum))
    spread = gradient @ local.root
    # Row i is the way in which the coordinates move per standard error of parameter i.
    directions = (spread / np.linalg.norm(spread, axis=1, keepdims=True)) @ local.root.T

    curve_steps = np.minimum(_STEP_FACTOR_FOR_CURVE * local.steps, local.room / 2)
    curve_bend = _bend(local, weighted_sizes(optimum), directions, curve_steps)
    from_curve = ((directions @ local.jacobian.T) * curve_bend).sum(axis=1)

    parameter_steps = _STEP_FACTOR_FOR_PARAMETERS * local.fine_steps
    # Only each parameter's bend along its own direction counts.
    parameter_bend = np.diagonal(_bend(local, published(optimum), directions, parameter_steps))
    from_parameter = parameter_bend / np.linalg.norm(spread, axis=1)
    skew: Floats = 3 * np.sqrt(local.variance) * (from_parameter - from_curve)
    return skew


def _bend(local: Linearisation, quantity: Quantity, directions: Floats, steps: Floats) -> Floats:
    """(directions, k): the second derivative of a quantity along each direction."""
    optimum = local.optimum
    # Each direction is followed until one of the axes has moved by its whole step.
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
    if abs(h) <= _NEGLIGIBLE:
        return "negligible"
    if abs(h) <= _MODERATE:
        return "moderate"
    return "severe"
