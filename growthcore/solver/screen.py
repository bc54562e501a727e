"""Finds starting points: a grid over the nonlinear axes, with the linear ones solved exactly."""

import numpy as np

from growthcore.arrays import Floats, Ints, exp
from growthcore.models.form import Form, Held
from growthcore.solver.descent import Batch
from growthcore.solver.sample import Sample


def bounds(form: Form, pins: Held) -> tuple[Floats, Floats]:
    """The lower and upper coordinates of each axis."""
    ends = np.array(
        [a.encode([pins[a.name]] * 2 if a.name in pins else [a.lower, a.upper]) for a in form.axes]
    )
    return ends[:, 0], ends[:, 1]


def screen(form: Form, sample: Sample, pins: Held, keep: int) -> Batch:
    """The `keep` most promising points, from different valleys where there are several."""
    lower, upper = bounds(form, pins)
    linear = [i for i, a in enumerate(form.axes) if a.grid is None and a.name not in pins]
    grids = [
        np.clip(axis.encode([0.0] if axis.grid is None else axis.grid), low, high)
        if low < high
        else np.array([low])
        for axis, low, high in zip(form.axes, lower, upper, strict=True)
    ]
    shape = tuple(len(grid) for grid in grids)
    # Each axis has a dimension of its own, so a term is worked out only for the axes that it uses.
    mesh = [grid[..., None] for grid in np.ix_(*grids)]
    coordinates = list(mesh)
    for place, i in enumerate(linear):
        # Along a leading dimension: all linear axes at 0, then each in turn at 1.
        coordinates[i] = np.eye(len(linear) + 1)[place + 1].reshape(-1, *[1] * mesh[i].ndim)
    values = {a.name: a.decode(x) for a, x in zip(form.axes, coordinates, strict=True)}
    times = len(sample.time)
    parts = np.broadcast_to(form.linear_part(sample.time, values), (len(linear) + 1, *shape, times))
    parts = parts.reshape(len(linear) + 1, -1, times)

    offset, basis = parts[0], (parts[1:] - parts[0]).transpose(1, 0, 2)
    size = np.exp(sample.mean) if sample.logged else sample.mean
    level = np.full(times, np.average(np.abs(size), weights=sample.weight))
    # Where the regression dips below 0, its logarithm fails; a high, level line is a safe start.
    for target in (size, level, 10 * level, 1000 * level):
        solved = _regress(form, sample, target, offset, basis)
        solved = np.clip(solved, lower[linear], upper[linear])
        fitted = _from_linear(offset + (solved[:, None, :] @ basis)[:, 0], form.power)
        cost = np.square(sample.on_scale(fitted) - sample.mean) @ sample.weight
        cost[~np.isfinite(cost)] = np.inf
        if np.isfinite(cost).any():
            break

    chosen = _valleys(cost.reshape(shape), keep)
    places = np.unravel_index(chosen, shape)
    x = np.column_stack([grid[place] for grid, place in zip(grids, places, strict=True)])
    x[:, linear] = solved[chosen]
    return Batch(x, np.tile(lower, (len(x), 1)), np.tile(upper, (len(x), 1)))


def _from_linear(z: Floats, power: float) -> Floats:
    if power == 1:
        return z
    return z ** round(1 / power) if power else np.exp(z)


def _regress(form: Form, sample: Sample, size: Floats, offset: Floats, basis: Floats) -> Floats:
    """The linear axes at each grid point: exact where possible, else to first order."""
    weight, power = sample.weight, form.power
    if basis.shape[1] == 0:
        return np.empty((len(basis), 0))
    if sample.logged and power == 1 and basis.shape[1] == 1 and not (np.abs(offset) > 0).any():
        return exp(np.log(size / basis) @ weight / weight.sum())

    magnitude = np.maximum(np.abs(size), 1e-6 * np.abs(size).max())
    target = np.sign(size) * np.abs(size) ** power if power else np.log(magnitude)
    sensitivity = magnitude ** ((0 if sample.logged else 1) - power)
    weighted = basis * (weight * (sensitivity / sensitivity.max()) ** 2)
    normal = weighted @ basis.transpose(0, 2, 1)
    right = weighted @ (target - offset)[..., None]
    if basis.shape[1] == 1:
        return np.asarray(right / normal)[..., 0]
    normal = np.nan_to_num(normal, posinf=0, neginf=0)
    ridge = 1e-13 * np.trace(normal, axis1=1, axis2=2)[:, None, None] + 1e-300
    return np.linalg.solve(normal + ridge * np.eye(basis.shape[1]), right)[..., 0].astype(float)


def _valleys(cost: Floats, keep: int) -> Ints:
    """The lowest local minima of the grid, then its lowest other points."""
    lowest = np.ones(cost.shape, dtype=bool)
    for dimension in np.flatnonzero(np.array(cost.shape) > 1):
        along, flags = cost.swapaxes(0, dimension), lowest.swapaxes(0, dimension)
        flags[1:] &= along[1:] <= along[:-1]
        flags[:-1] &= along[:-1] <= along[1:]
    # A plateau counts once.
    distinct, order = np.unique(cost.ravel(), return_index=True)
    order = order[np.isfinite(distinct) & (np.diff(distinct, prepend=-1.0) > 1e-9 * distinct)]
    return order[np.argsort(~lowest.ravel()[order], kind="stable")][:keep]
