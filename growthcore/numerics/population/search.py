"""Lindstrom and Bates's iteration: linearise around each pond's own curve, solve, and move."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from growthcore.arrays import ABOVE_ZERO, Floats, Ints
from growthcore.numerics.population.design import Design
from growthcore.numerics.population.mixed import Solved, Terms, improve_variances, solve
from growthcore.numerics.solver.descent import bounded_step
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.pacing import pause

# Most fits settle in about ten steps. One that needs more than this is not going to.
_MOST_STEPS = 60
# The SD of the ponds' logs of size or of pace. Beyond it, they only make up for a wrong curve.
_WIDEST = 1.5
# The variances start wide on purpose, so they are not held to that limit for the first steps.
_STEPS_OF_GRACE = 3
# The relative step of a finite difference.
_STEP = 1e-7
# The longest move of one pond in one step, in the logs of size and of pace.
_LONGEST_MOVE = np.array([1.0, 0.5])
# In log-likelihood still to be gained: where the search stops, and where it is near enough.
_CONVERGED = 1e-3
_SETTLED = 0.1
# A move is halved at most this often, until the curve moves about as the linear model promised.
_MOST_HALVINGS = 12
# How far from the promise it may end, in squares: as a share of the move, or of the scatter.
_MOST_SURPRISE = 0.3
_NEGLIGIBLE_SURPRISE = 1e-3
# The damping of the step along the axes: while all goes well, and at least after a halving.
_LEAST_DAMPING = 1e-9
_DAMPING_AFTER_HALVING = 1e-5
# The ponds' average may lie this share from the typical curve, however alike they are.
_LARGEST_DRIFT = 0.1
# A first variance is this many times that of the error with which one row measures its deviation.
# No deviation counts as having less than this share of the information on size.
_GENEROSITY = 10
_LEAST_INFORMATION_SHARE = 1e-4
# A sum of squares is kept this many times above rounding, so that exact data still has a scatter.
_CLEAR_OF_ROUNDING = 1e8


def own_sizes(design: Design, pooled: Optimum, x: Floats, t: Floats, deviations: Floats) -> Floats:
    """The sizes of ponds that deviate from the typical curve, whose coordinates are `x`.

    The last axis of `deviations` holds (size, pace). A pond is e^size times as large, and from
    the usual first time on it is e^pace times as quick.
    """
    curves = Curves(pooled.form, x)
    usual_start, _ = design.usual_period
    since = np.minimum(t, usual_start)
    size = np.exp(deviations[..., 0])
    pace = np.exp(deviations[..., 1])
    if design.by_gain:
        start = curves.size(since)
        return np.asarray(size * (start + pace * (curves.size(t) - start)))
    return np.asarray(size * curves.size(since + pace * (t - since)))


@dataclass(frozen=True, eq=False)
class Mixed:
    """A fitted mixed model: where the iteration ended. Variances are relative to `scatter`."""

    design: Design
    pooled: Optimum
    x: Floats
    """The coordinates of the typical curve."""
    axes: Ints
    """The places of the coordinates that were free to move."""
    variances: dict[str, Floats]
    terms: Terms
    solved: Solved
    deviations: Floats
    """A row for each pond, with its deviations in size and in pace."""
    scatter: float
    """The variance of one measurement."""
    has_settled: bool


class Slopes(NamedTuple):
    """Sizes on the error's scale, and their slopes. Each has a row for each time."""

    fitted: Floats
    along_deviations: Floats
    along_axes: Floats


@np.errstate(all="ignore")
def slopes(
    design: Design, pooled: Optimum, x: Floats, axes: Ints, t: Floats, deviations: Floats
) -> Slopes:
    """Linearise the sizes of deviating ponds, by forward differences taken in one batch."""
    h = _STEP * (1 + np.abs(x[axes]))
    h = np.where(x[axes] + h > pooled.upper[axes], -h, h)
    # The batch holds the curve itself, then one with its pace nudged, then one for each axis.
    points = np.tile(x, (len(axes) + 2, 1))
    points[np.arange(2, len(points)), axes] += h
    nudged = np.tile(deviations, (len(points), 1, 1))
    nudged[1, :, 1] += _STEP
    values = pooled.sample.on_scale(own_sizes(design, pooled, points, t, nudged))
    fitted = values[0]
    differences = np.nan_to_num((values[1:] - fitted).T / [_STEP, *h], posinf=0, neginf=0)
    along_size = np.ones(len(fitted)) if pooled.sample.logged else fitted
    along_pace = differences[:, 0]
    along_axes = differences[:, 1:]
    return Slopes(fitted, np.column_stack([along_size, along_pace]), along_axes)


class _Point(NamedTuple):
    """A typical curve and the ponds' deviations, with the model linearised around them."""

    x: Floats
    deviations: Floats
    fitted: Floats
    terms: Terms


class _Move(NamedTuple):
    """The move that the linearised model proposes."""

    along_axes: Floats
    of_ponds: Floats
    change: Floats
    """What it should add to each cell's fitted size."""
    distance: float
    """The weighted sum of the squares of those changes."""


class _Search:
    """What stays the same through the iteration, and the parts of one step."""

    def __init__(self, design: Design, pooled: Optimum, guide: Optimum) -> None:
        """`guide` is the curve along which animals deviate."""
        self.design = design
        self.pooled = pooled
        self.axes = np.flatnonzero(pooled.lower < pooled.upper)
        data = design.data
        weights = np.ones(len(data.size)) if data.weights is None else data.weights
        y = pooled.sample.on_scale(data.size)
        self.cell_means = np.bincount(design.cell, weights * y) / design.weight
        gaps = y - self.cell_means[design.cell]
        self.within = np.bincount(design.cell, weights * gaps**2).astype(float)
        # The curves are worked out once for each sampling, and not for each tagged animal.
        _, first_cells = np.unique(design.sampling, return_index=True)
        self.times = design.time[first_cells]
        self.ponds = design.pond[first_cells]
        no_axes = self.axes[:0]
        no_deviation = np.zeros((1, 2))
        of_guide = slopes(design, guide, guide.x, no_axes, self.times, no_deviation)
        self.animal_z = of_guide.along_deviations[design.sampling]

    def linearise_at(self, x: Floats, deviations: Floats) -> _Point:
        """Linearise the model around each pond's own curve."""
        design = self.design
        local = slopes(design, self.pooled, x, self.axes, self.times, deviations[self.ponds])
        fitted = local.fitted[design.sampling]
        z = local.along_deviations[design.sampling]
        y = self.cell_means - fitted + (z * deviations[design.pond]).sum(axis=1)
        terms = Terms(z, self.animal_z, local.along_axes[design.sampling], y, self.within)
        return _Point(x, deviations, fitted, terms)

    def first_variances(self) -> dict[str, Floats]:
        """Generous variances to start from, so that the first steps follow growth within ponds."""
        design = self.design
        information = design.weight @ self.animal_z**2 / len(self.animal_z)
        generous = _GENEROSITY / information.clip(_LEAST_INFORMATION_SHARE * information[0])
        counts = {"pond": design.by_pond, "animal": design.by_animal}
        variances = {level: np.diag(generous[:count]) for level, count in counts.items() if count}
        if design.by_sampling:
            variances["sampling"] = np.array([[design.samplings / design.weight.sum()]])
        return variances

    def stepper(self, x: Floats, damping: float, gradient: Floats, information: Floats) -> Floats:
        """The damped step along the axes, which stays within their bounds."""
        down = (self.pooled.lower - x)[None, self.axes]
        up = (self.pooled.upper - x)[None, self.axes]
        step = bounded_step(gradient[None], information[None], np.array([damping]), down, up)
        return np.ravel(step)

    def proposed_move(self, point: _Point, solved: Solved) -> _Move:
        """The move from a point to the solution of its linear model, cut short for wild ponds."""
        design = self.design
        terms = point.terms
        of_ponds = -point.deviations
        if design.by_pond:
            of_ponds[:, : design.by_pond] += solved.levels["pond"].effects
        of_ponds /= np.abs(of_ponds / _LONGEST_MOVE).max(axis=1, keepdims=True).clip(1)
        change = terms.x @ solved.step + (terms.z * of_ponds[design.pond]).sum(axis=1)
        return _Move(solved.step, of_ponds, change, float(solved.weight @ change**2))

    def advance(
        self, point: _Point, move: _Move, stride: float, weight: Floats, scatter: float
    ) -> tuple[_Point | None, float]:
        """Make `stride` of the move, or as much less as it takes for the linear model to hold.

        Return the new point, or None if it never holds, and the share that was tried last.
        """
        for share in stride * 0.5 ** np.arange(_MOST_HALVINGS):
            x = point.x.copy()
            x[self.axes] += share * move.along_axes
            x = x.clip(self.pooled.lower, self.pooled.upper)
            moved = self.linearise_at(x, point.deviations + share * move.of_ponds)
            surprise = weight @ (moved.fitted - point.fitted - share * move.change) ** 2
            allowed = max(_MOST_SURPRISE * share**2 * move.distance, _NEGLIGIBLE_SURPRISE * scatter)
            if surprise <= allowed:
                return moved, share
        return None, share

    def is_among_ponds(self, point: _Point) -> bool:
        """Whether the typical curve runs among the ponds' own curves.

        An outlier can pull it away, while every pond deviates to make up for that.
        """
        typical = self.linearise_at(point.x, 0 * point.deviations).fitted
        unit = 1 if self.pooled.sample.logged else np.abs(point.fitted).mean()
        gaps = (point.fitted - typical) / unit
        leads = np.bincount(self.design.pond, gaps) / np.bincount(self.design.pond)
        return bool(abs(leads.mean()) <= max(_LARGEST_DRIFT, leads.std()))


@np.errstate(all="ignore")
def fit_mixed(design: Design, pooled: Optimum, pilot: Mixed | None) -> Mixed:
    """Fit the mixed model, starting from the pooled optimum. At worst it ends unsettled.

    Animals deviate along the `pilot` curve, which is the same for all. Along each curve's own, the
    many animals would choose the shape that suits their differences, against the samplings' means.
    """
    search = _Search(design, pooled, pilot.pooled if pilot else pooled)
    rows = len(design.cell)
    floor = _CLEAR_OF_ROUNDING * pooled.sample.exact
    point = search.linearise_at(pooled.x, np.zeros((len(design.names), 2)))
    if pilot and _has_same_variances(pilot.design, design):
        variances = pilot.variances
    else:
        variances = search.first_variances()
    damping = _LEAST_DAMPING
    stride = 1.0
    last_change = np.zeros(len(point.fitted))
    for step in range(_MOST_STEPS + 1):
        pause()
        solved = solve(design, point.terms, variances, partial(search.stepper, point.x, damping))
        scatter = max(float(solved.squares.sum()), floor) / rows
        better, gain_in_variances = improve_variances(solved, variances, rows, floor)
        move = search.proposed_move(point, solved)

        gain_in_curve = float(solved.step @ solved.information @ solved.step) / scatter
        gain_in_ponds = move.distance / scatter / max(len(point.fitted) / 10, 1)
        remaining = max(gain_in_curve, gain_in_variances, gain_in_ponds)
        is_too_wide = design.by_pond > 0 and variances["pond"].max() * scatter > _WIDEST**2
        has_run_off = is_too_wide and step > _STEPS_OF_GRACE
        has_failed = has_run_off or not np.isfinite(remaining + scatter)
        if remaining < _CONVERGED or step == _MOST_STEPS or has_failed:
            break

        stride = _next_stride(stride, move.change, last_change, solved.weight)
        moved, share = search.advance(point, move, stride, solved.weight, scatter)
        if moved is not None:
            point = moved
            last_change = move.change
        if share == stride:
            damping = max(damping / 10, _LEAST_DAMPING)
        else:
            damping = min(max(damping * 30, _DAMPING_AFTER_HALVING), 1)
        variances = {name: old + stride * (better[name] - old) for name, old in variances.items()}

    has_settled = bool(remaining < _SETTLED and not has_run_off)
    if design.by_pond and not search.is_among_ponds(point):
        has_settled = False
    return Mixed(
        design,
        pooled,
        point.x,
        search.axes,
        variances,
        point.terms,
        solved,
        point.deviations,
        scatter,
        has_settled,
    )


def _has_same_variances(one: Design, other: Design) -> bool:
    """Whether the variances of one design mean the same in the other."""
    return one.has_levels_of(other) and one.ponds_differ_in_gain == other.ponds_differ_in_gain


def _next_stride(stride: float, change: Floats, last_change: Floats, weight: Floats) -> float:
    """The share of each move to make. A move that turns back shows how far the last overshot."""
    turn = float(weight @ (change * last_change)) / max(float(weight @ last_change**2), ABOVE_ZERO)
    return float(np.clip(stride / (1 - min(turn, 0.5)), 0.1, 1))
