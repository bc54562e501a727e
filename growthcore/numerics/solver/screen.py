"""Finds starting points: a grid over the nonlinear axes, with the linear ones solved exactly."""

import numpy as np

from growthcore.arrays import Floats, Ints, exp
from growthcore.models.forms.form import Held, Parameterisation
from growthcore.numerics.solver.descent import Batch
from growthcore.numerics.solver.sample import Sample


def bounds(form: Parameterisation, pins: Held) -> tuple[Floats, Floats]:
    """The lower and upper coordinates of each axis."""
    lower, upper = form.bounds.copy()
    for i, axis in enumerate(form.axes):
        if axis.name in pins:
            lower[i] = upper[i] = axis.encode(pins[axis.name])
    return lower, upper


class Screen:
    """The RSS over a form's whole grid, with some axes pinned."""

    def __init__(self, form: Parameterisation, sample: Sample, pins: Held) -> None:
        self.form, self.sample, self.pins = form, sample, pins
        lower, upper = bounds(form, pins)
        self.linear = [i for i, a in enumerate(form.axes) if a.grid is None and a.name not in pins]
        self.grids = [
            axis.encode([0.0] if axis.grid is None else axis.grid).clip(low, high)
            if low < high
            else np.array([low])
            for axis, low, high in zip(form.axes, lower, upper, strict=True)
        ]
        self.shape = tuple(len(grid) for grid in self.grids)
        offset, basis = self._linear_terms()
        # Where the regression dips below 0, its logarithm fails; a high, level line is then safe.
        size = np.exp(sample.mean) if sample.logged else sample.mean
        for height in (None, 1, 10, 1000):
            target = size if height is None else np.full(len(size), height * np.abs(size).mean())
            solved = _regress(form, sample, target, offset, basis)
            self.solved = solved.clip(lower[self.linear], upper[self.linear])
            fitted = _from_linear(offset + np.einsum("gl,glt->gt", self.solved, basis), form.power)
            self.cost = np.square(sample.on_scale(fitted) - sample.mean) @ sample.weight
            if np.isfinite(self.cost).any():
                break
        self.cost[np.isnan(self.cost)] = np.inf

    def _linear_terms(self) -> tuple[Floats, Floats]:
        """At each grid point, the curve with its linear axes at 0, and what each adds per unit."""
        count, times = len(self.linear) + 1, self.sample.time
        # Each axis has its own dimension, so a term is worked out only for the axes that it uses.
        coordinates = [grid[..., None] for grid in np.ix_(*self.grids)]
        for i, column in zip(self.linear, np.eye(count)[1:], strict=True):
            coordinates[i] = column.reshape(-1, *[1] * coordinates[i].ndim)
        values = {a.name: a.decode(x) for a, x in zip(self.form.axes, coordinates, strict=True)}
        parts = np.broadcast_to(
            self.form.linear_part(times, values), (count, *self.shape, len(times))
        )
        parts = parts.reshape(count, -1, len(times))
        return parts[0], (parts[1:] - parts[0]).transpose(1, 0, 2)

    def best(self, keep: int, face: Held) -> Batch:
        """The most promising points with `face` pinned too, from different valleys if it can."""
        axes, pins = self.form.axes, {**self.pins, **face}
        lower, upper = bounds(self.form, pins)
        points = np.arange(len(self.cost)).reshape(self.shape)
        for i in (i for i, axis in enumerate(axes) if axis.name in face):
            on_face = np.flatnonzero(self.grids[i] == lower[i])[:1]
            if i in self.linear or not on_face.size:
                return Screen(self.form, self.sample, pins).best(keep, {})
            points = points.take(on_face, axis=i)

        split = next((i for i, axis in enumerate(axes) if axis.cells and lower[i] < upper[i]), None)
        cost = self.cost[points]
        chosen = points.ravel()[
            _valleys(cost, keep) if split is None else _best_of_each(cost, split)
        ]
        places = np.unravel_index(chosen, self.shape)
        x = np.array([grid[place] for grid, place in zip(self.grids, places, strict=True)]).T
        x[:, self.linear] = self.solved[chosen]
        batch = Batch.within(x, lower, upper)
        if split is not None:
            edges, cell = axes[split].encode(axes[split].cells), places[split]
            batch.lower[:, split], batch.upper[:, split] = edges[cell], edges[cell + 1]
        return batch


def _from_linear(z: Floats, power: float) -> Floats:
    if power == 1:
        return z
    return z ** round(1 / power) if power else np.exp(z)


def _regress(
    form: Parameterisation, sample: Sample, size: Floats, offset: Floats, basis: Floats
) -> Floats:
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


def _best_of_each(cost: Floats, dimension: int) -> Ints:
    """The lowest point at each grid value of one axis."""
    places: Ints = np.moveaxis(np.arange(cost.size).reshape(cost.shape), dimension, 0)
    places = places.reshape(len(places), -1)
    best: Ints = places[np.arange(len(places)), cost.ravel()[places].argmin(axis=1)]
    return best[np.isfinite(cost.ravel()[best])]


def _valleys(cost: Floats, keep: int) -> Ints:
    """The lowest local minima of the grid, then its lowest other points."""
    lowest = np.ones(cost.shape, dtype=bool)
    for dimension in (d for d, length in enumerate(cost.shape) if length > 1):
        along, flags = cost.swapaxes(0, dimension), lowest.swapaxes(0, dimension)
        flags[1:] &= along[1:] <= along[:-1]
        flags[:-1] &= along[:-1] <= along[1:]
    order = distinct_lowest(cost.ravel(), 1e-9)
    return order[(~lowest.ravel()[order]).argsort(kind="stable")][:keep]


def distinct_lowest(cost: Floats, tolerance: float) -> Ints:
    """The places of the finite costs, lowest first. Costs that tie count once."""
    order = cost.argsort(kind="stable")
    ascending = cost[order]
    apart = np.isfinite(ascending)
    apart[1:] &= ascending[1:] - ascending[:-1] > tolerance * ascending[1:]
    return order[apart]
