"""Finds starting points: a grid over the nonlinear axes, with the linear ones solved exactly."""

import numpy as np

from growthcore.arrays import ABOVE_ZERO, Floats, Ints, exp
from growthcore.models.forms.form import Axis, Held, Parameterisation
from growthcore.numerics.solver.descent import Batch
from growthcore.numerics.solver.sample import Sample

# Where the regression dips below 0, its logarithm fails. A level line is then safe if it is high
# enough, so lines at these multiples of the mean size are tried in turn.
_LEVEL_LINE_HEIGHTS = (1, 10, 1000)
# A size counts as at least this share of the largest, so that its log and its weight are finite.
_SMALLEST_SIZE_SHARE = 1e-6
# This share of the trace is added to the diagonal, so that terms that coincide can be solved for.
_RIDGE = 1e-13
# Grid points whose costs differ by less than this share are the same curve, and count once.
_SAME_COST = 1e-9


def bounds(form: Parameterisation, pins: Held) -> tuple[Floats, Floats]:
    """The lower and upper coordinates of each axis."""
    lower, upper = form.bounds.copy()
    for i, axis in enumerate(form.axes):
        if axis.name in pins:
            pinned_at = axis.encode(pins[axis.name])
            lower[i] = pinned_at
            upper[i] = pinned_at
    return lower, upper


class Screen:
    """The RSS over a form's whole grid, with some axes pinned."""

    def __init__(self, form: Parameterisation, sample: Sample, pins: Held) -> None:
        self.form = form
        self.sample = sample
        self.pins = pins
        self.lower, self.upper = bounds(form, pins)
        # The places of the axes that are solved by regression.
        self.linear = [
            i for i, axis in enumerate(form.axes) if axis.grid is None and axis.name not in pins
        ]
        self.grids = [
            _grid_of(axis, lower, upper)
            for axis, lower, upper in zip(form.axes, self.lower, self.upper, strict=True)
        ]
        self.shape = tuple(len(grid) for grid in self.grids)
        offset, basis = self._linear_terms()
        least, most = self.lower[self.linear], self.upper[self.linear]
        self.solved, self.cost = solve_linear(form, sample, offset, basis, least, most)

    def _linear_terms(self) -> tuple[Floats, Floats]:
        """At each grid point, the curve with its linear axes at 0, and what each adds per unit."""
        cases = len(self.linear) + 1
        times = self.sample.time
        # Each axis has its own dimension, so a term is worked out only for the axes that it uses.
        coordinates = [grid[..., None] for grid in np.ix_(*self.grids)]
        # In case 0 all linear axes are 0. In each later case, one of them is 1.
        for i, value_by_case in zip(self.linear, np.eye(cases)[1:], strict=True):
            grid_dimensions = (1,) * coordinates[i].ndim
            coordinates[i] = value_by_case.reshape(cases, *grid_dimensions)
        axes = self.form.axes
        values = {axis.name: axis.decode(x) for axis, x in zip(axes, coordinates, strict=True)}
        curves = self.form.linear_part(times, values)
        curves = np.broadcast_to(curves, (cases, *self.shape, len(times)))
        curves = curves.reshape(cases, -1, len(times))
        offset = curves[0]
        return offset, (curves[1:] - offset).transpose(1, 0, 2)

    def best(self, keep: int, face: Held) -> Batch:
        """The most promising points, from different valleys if it can.

        `face` pins more axes, at the values that give a simpler curve or one with no asymptote.
        """
        pins = {**self.pins, **face}
        lower, upper = bounds(self.form, pins)
        points = self._points_on(face, lower)
        if points is None:
            return Screen(self.form, self.sample, pins).best(keep, {})
        for i, axis in enumerate(self.form.axes):
            if axis.cells and lower[i] < upper[i]:
                return self._best_in_each_cell(points, i, lower, upper)
        chosen = points.ravel()[_valleys(self.cost[points], keep)]
        return Batch.within(self._coordinates(chosen), lower, upper)

    def _points_on(self, face: Held, pinned_at: Floats) -> Ints | None:
        """The numbers of the grid points that lie on a face. None if the grid misses the face."""
        points = np.arange(len(self.cost)).reshape(self.shape)
        for i, axis in enumerate(self.form.axes):
            if axis.name in face:
                on_face = np.flatnonzero(self.grids[i] == pinned_at[i])[:1]
                if i in self.linear or not on_face.size:
                    return None
                points = points.take(on_face, axis=i)
        return points

    def _best_in_each_cell(self, points: Ints, i: int, lower: Floats, upper: Floats) -> Batch:
        """The best of the points in each cell of the i-th axis, each bounded by its own cell."""
        chosen = points.ravel()[_best_of_each(self.cost[points], i)]
        batch = Batch.within(self._coordinates(chosen), lower, upper)
        axis = self.form.axes[i]
        edges = axis.encode(axis.cells)
        cell = np.unravel_index(chosen, self.shape)[i]
        batch.lower[:, i], batch.upper[:, i] = edges[cell], edges[cell + 1]
        return batch

    def _coordinates(self, points: Ints) -> Floats:
        """A row of coordinates for each of these grid points, with its linear axes solved."""
        places = np.unravel_index(points, self.shape)
        x = np.array([grid[place] for grid, place in zip(self.grids, places, strict=True)]).T
        x[:, self.linear] = self.solved[points]
        return x


def solve_linear(
    form: Parameterisation,
    sample: Sample,
    offset: Floats,
    basis: Floats,
    least: Floats,
    most: Floats,
) -> tuple[Floats, Floats]:
    """At each point, the linear axes within their bounds, and the cost: infinite for no curve.

    `offset` is the curve with its linear axes at 0, and `basis` is what each adds per unit.
    """

    def aim_at(size: Floats) -> tuple[Floats, Floats]:
        solved = _regress(form, sample, size, offset, basis).clip(least, most)
        # The letters stand for point, linear axis and time.
        fitted = _to_size(offset + np.einsum("gl,glt->gt", solved, basis), form.power)
        return solved, np.square(sample.on_scale(fitted) - sample.mean) @ sample.weight

    size = sample.sizes
    solved, cost = aim_at(size)
    for height in _LEVEL_LINE_HEIGHTS:
        if np.isfinite(cost).any():
            break
        solved, cost = aim_at(np.full(len(size), height * np.abs(size).mean()))
    cost[np.isnan(cost)] = np.inf
    return solved, cost


def _grid_of(axis: Axis, lower: float, upper: float) -> Floats:
    """The coordinates to screen along one axis. A linear or a pinned axis has only one."""
    if lower < upper:
        return axis.encode([0.0] if axis.grid is None else axis.grid).clip(lower, upper)
    return np.array([lower])


def _to_size(linear_part: Floats, power: float) -> Floats:
    """Undo the power that made the curve linear. A power of 0 stands for the logarithm."""
    if power == 1:
        return linear_part
    if power == 0:
        return np.exp(linear_part)
    return linear_part ** round(1 / power)


def _regress(
    form: Parameterisation, sample: Sample, size: Floats, offset: Floats, basis: Floats
) -> Floats:
    """The linear axes at each grid point: exact where possible, else to first order."""
    weight = sample.weight
    power = form.power
    grid_points, linear_axes, _ = basis.shape
    if linear_axes == 0:
        return np.empty((grid_points, 0))
    if sample.logged and power == 1 and linear_axes == 1 and not (np.abs(offset) > 0).any():
        # The curve is proportional to its one linear axis, which is then a geometric mean.
        return exp(np.log(size / basis) @ weight / weight.sum())

    magnitude = np.maximum(np.abs(size), _SMALLEST_SIZE_SHARE * np.abs(size).max())
    target = np.sign(size) * np.abs(size) ** power if power else np.log(magnitude)
    # The regression is on size**power. These weights make its misses count as on the error's scale.
    power_of_error = 0 if sample.logged else 1
    sensitivity = magnitude ** (power_of_error - power)
    weighted = basis * (weight * (sensitivity / sensitivity.max()) ** 2)
    matrices = weighted @ basis.transpose(0, 2, 1)
    right_sides = weighted @ (target - offset)[..., None]
    if linear_axes == 1:
        return np.asarray(right_sides / matrices)[..., 0]
    matrices = np.nan_to_num(matrices, posinf=0, neginf=0)
    ridge = _RIDGE * np.trace(matrices, axis1=1, axis2=2)[:, None, None] + ABOVE_ZERO
    solved = np.linalg.solve(matrices + ridge * np.eye(linear_axes), right_sides)
    return solved[..., 0].astype(float)


def _best_of_each(cost: Floats, dimension: int) -> Ints:
    """The lowest point at each grid value of one axis."""
    places: Ints = np.moveaxis(np.arange(cost.size).reshape(cost.shape), dimension, 0)
    places = places.reshape(len(places), -1)
    best: Ints = places[np.arange(len(places)), cost.ravel()[places].argmin(axis=1)]
    return best[np.isfinite(cost.ravel()[best])]


def _valleys(cost: Floats, keep: int) -> Ints:
    """The lowest local minima of the grid, then its lowest other points."""
    is_minimum = np.ones(cost.shape, dtype=bool)
    for dimension, length in enumerate(cost.shape):
        if length > 1:
            # These are views, so writing to the second changes `is_minimum`.
            along = cost.swapaxes(0, dimension)
            is_minimum_along = is_minimum.swapaxes(0, dimension)
            is_minimum_along[1:] &= along[1:] <= along[:-1]
            is_minimum_along[:-1] &= along[:-1] <= along[1:]
    lowest_first = distinct_lowest(cost.ravel(), _SAME_COST)
    is_on_slope = ~is_minimum.ravel()[lowest_first]
    minima_first = lowest_first[is_on_slope.argsort(kind="stable")]
    return minima_first[:keep]


def distinct_lowest(cost: Floats, tolerance: float) -> Ints:
    """The places of the finite costs, lowest first. Costs that tie count once."""
    order = cost.argsort(kind="stable")
    ascending = cost[order]
    is_distinct = np.isfinite(ascending)
    is_distinct[1:] &= ascending[1:] - ascending[:-1] > tolerance * ascending[1:]
    return order[is_distinct]
