"""Levenberg-Marquardt within bounds, for a whole batch of starts or data sets at once.

Each step takes the curve as linear in its coordinates, and moves to the best fit of that linear
model. Damping shortens the step. It is raised when a step fails, and eased when a step lowers the
sum of squares as promised. The cost of a point is its sum of squares about the sample's means.

A point is one set of a curve's parameters, on the solver's scale. An axis is one such parameter.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from growthcore.arrays import ABOVE_ZERO, Floats, Ints, Mask
from growthcore.models.forms.form import Parameterisation
from growthcore.numerics.solver.sample import Sample
from growthcore.pacing import pause

# The relative step of a finite difference: about the root of a float's precision, which errs least.
_DIFFERENCE_STEP = 3e-8
# Curve values worked out in one go: few enough to stay in the processor's cache.
_VALUES_AT_ONCE = 40_000
# A gain below this share of an exact fit's RSS is rounding, so that exact fits stop too.
_ROUNDING_SHARE = 1e-11

LIGHT_DAMPING = 1e-8
"""Damping that hardly shortens a step. It suits a start that is already near its minimum."""
# A step that succeeds gains some share of what it promised. These limits sort the shares into poor,
# fair, good and nearly exact, and the damping is multiplied by the factor for that class.
_GAIN_SHARE_LIMITS = np.array([0.25, 0.75, 0.97])
_DAMPING_FACTORS = np.array([2.0, 0.5, 0.1, 0.01])
# Less damping than this would be lost in rounding.
_LEAST_DAMPING = 1e-14
# After a step that fails, the damping rises by this factor, and at least to where it is felt.
_DAMPING_FACTOR_AFTER_FAILURE = 8
_LEAST_DAMPING_AFTER_FAILURE = 1e-9
# With this much damping the steps have no length left, so the descent gives up.
_MOST_DAMPING = 1e12
# Each axis is also damped by this share of the largest curvature. That keeps an axis of little
# effect from leaping onto a plateau.
_SHARED_DAMPING = 1e-4
# A step is solved at most this often as axes meet their bounds. The next step mends what is left.
_MOST_SOLVES = 3
# By default a descent ends when a step would gain under this share of the cost: near rounding.
_TOLERANCE = 1e-13
# The usual first damping of Levenberg-Marquardt, for a start that may be far from the minimum.
_FIRST_DAMPING = 1e-3


@dataclass(frozen=True)
class Batch:
    """Points (rows, axes), each with its own bounds. An axis is pinned where they are equal."""

    x: Floats
    lower: Floats
    upper: Floats

    def __getitem__(self, rows: Ints | Mask | list[int]) -> "Batch":
        return Batch(self.x[rows], self.lower[rows], self.upper[rows])

    @staticmethod
    def within(x: Floats, lower: Floats, upper: Floats) -> "Batch":
        """Points that all have the same bounds."""
        return Batch(x, lower[None].repeat(len(x), axis=0), upper[None].repeat(len(x), axis=0))

    @staticmethod
    def join(batches: list["Batch"]) -> "Batch":
        """The points of several batches, one after another."""
        return Batch(
            np.concatenate([batch.x for batch in batches]),
            np.concatenate([batch.lower for batch in batches]),
            np.concatenate([batch.upper for batch in batches]),
        )


class _Targets(NamedTuple):
    """What the curves are fitted to. Each has a row for each point, or one row for all of them."""

    mean: Floats
    root_weight: Floats

    def of(self, rows: Mask | slice) -> "_Targets":
        """The targets of some of the points."""
        mean = self.mean[rows] if len(self.mean) > 1 else self.mean
        root_weight = self.root_weight[rows] if len(self.root_weight) > 1 else self.root_weight
        return _Targets(mean, root_weight)


class _LinearModel(NamedTuple):
    """The fit around each point, where J holds the curve's slopes and r the residuals."""

    cost: Floats
    gradient: Floats
    """Jᵀr, which points downhill."""
    curvature: Floats
    """JᵀJ."""

    def promised_gain(self, step: Floats) -> Floats:
        """How far each step would lower the cost, if the curve were really linear."""
        bend = (self.curvature @ step[..., None])[..., 0]
        gain: Floats = ((2 * self.gradient - bend) * step).sum(axis=1)
        return gain


@dataclass(slots=True)
class _Descents:
    """The descents that are still under way, with a row for each. They are updated in place."""

    rows: Ints
    """Their places in the batch of starts."""
    x: Floats
    lower: Floats
    upper: Floats
    """The bounds, of only those axes that move."""
    targets: _Targets
    model: _LinearModel
    damping: Floats
    last_step_failed: Mask

    def only(self, rows: Mask) -> "_Descents":
        """Some of the descents, without the others."""
        model = self.model
        return _Descents(
            self.rows[rows],
            self.x[rows],
            self.lower[rows],
            self.upper[rows],
            self.targets.of(rows),
            _LinearModel(model.cost[rows], model.gradient[rows], model.curvature[rows]),
            self.damping[rows],
            self.last_step_failed[rows],
        )

    def are_unfinished(self, promised: Floats, negligible: Floats) -> Mask:
        """Which descents have more to gain, and can still move."""
        # A small promise proves nothing while damping still holds the step back.
        is_proof = self.last_step_failed | (self.damping <= LIGHT_DAMPING)
        has_settled = (np.abs(promised) <= negligible) & is_proof
        return ~has_settled & (self.damping < _MOST_DAMPING) & np.isfinite(self.model.cost)

    def move_if_better(self, trial: Floats, at_trial: _LinearModel, promised: Floats) -> None:
        """Move to each trial point that fits better, and set the damping for the next step."""
        model = self.model
        is_better = at_trial.cost < model.cost
        gain_share = (model.cost - at_trial.cost) / promised
        factor = _DAMPING_FACTORS[np.searchsorted(_GAIN_SHARE_LIMITS, gain_share)]
        self.damping = np.where(
            is_better,
            np.maximum(self.damping * factor, _LEAST_DAMPING),
            np.maximum(self.damping * _DAMPING_FACTOR_AFTER_FAILURE, _LEAST_DAMPING_AFTER_FAILURE),
        )
        self.last_step_failed = ~is_better
        np.copyto(self.x, trial, where=is_better[:, None])
        np.copyto(model.cost, at_trial.cost, where=is_better)
        np.copyto(model.gradient, at_trial.gradient, where=is_better[:, None])
        np.copyto(model.curvature, at_trial.curvature, where=is_better[:, None, None])


def descend(
    form: Parameterisation,
    sample: Sample,
    start: Batch,
    *,
    steps: int = 300,
    tolerance: float = _TOLERANCE,
    damping: float = _FIRST_DAMPING,
) -> tuple[Batch, Floats]:
    """The nearest minimum to each start, and its sum of squares about the sample's means.

    The sample's means and weights may have a row for each start. A row stops when a step
    promises less than `tolerance` of its sum of squares.
    """
    moving = np.flatnonzero((start.lower < start.upper).any(axis=0))
    lower, upper = start.lower[:, moving], start.upper[:, moving]
    ends = np.clip(start.x, start.lower, start.upper)
    targets = _Targets(np.atleast_2d(sample.mean), np.sqrt(np.atleast_2d(sample.weight)))
    model = _linearise(form, sample, targets, ends, moving, upper)
    costs = model.cost.copy()
    if not moving.size:
        return Batch(ends, start.lower, start.upper), costs

    rounding = _ROUNDING_SHARE * sample.exact / len(targets.mean)
    active = _Descents(
        rows=np.arange(len(ends)),
        x=ends.copy(),
        lower=lower,
        upper=upper,
        targets=targets,
        model=model,
        damping=np.full(len(ends), damping),
        last_step_failed=np.zeros(len(ends), dtype=bool),
    )
    for _ in range(steps):
        pause()
        model = active.model
        here = active.x[:, moving]
        down, up = active.lower - here, active.upper - here
        step = bounded_step(model.gradient, model.curvature, active.damping, down, up)
        # A step that reaches a bound must end exactly on it, which here + step may not.
        destination = np.where(step >= up, active.upper, here + step)
        destination = np.where(step <= down, active.lower, destination)
        promised = model.promised_gain(step)
        unfinished = active.are_unfinished(promised, tolerance * model.cost + rounding)
        if not unfinished.all():
            if not unfinished.any():
                break
            # Finished rows are set aside, so that later steps spend no time on them.
            ends[active.rows] = active.x
            costs[active.rows] = model.cost
            active = active.only(unfinished)
            destination = destination[unfinished]
            promised = promised[unfinished]
        trial = active.x.copy()
        trial[:, moving] = destination
        at_trial = _linearise(form, sample, active.targets, trial, moving, active.upper)
        active.move_if_better(trial, at_trial, promised)
    ends[active.rows] = active.x
    costs[active.rows] = active.model.cost
    return Batch(ends, start.lower, start.upper), costs


def _linearise(
    form: Parameterisation,
    sample: Sample,
    targets: _Targets,
    x: Floats,
    moving: Ints,
    upper: Floats,
) -> _LinearModel:
    """The linear model around each point, by forward differences along the moving axes."""
    here = x[:, moving]
    nudge = _DIFFERENCE_STEP * (1 + np.abs(here))
    nudge = np.where(here + nudge > upper, -nudge, nudge)
    # Each point is followed by a copy for each moving axis, nudged along that axis.
    copies = len(moving) + 1
    points = x[:, None, :].repeat(copies, axis=1)
    points[:, np.arange(1, copies), moving] = here + nudge

    products = _cross_products(form, sample, targets, points)
    # Term 0 is the residual, so [0, 0] is the sum of squares. Over the nudges, the rest of row 0 is
    # Jᵀr, and the remaining block is JᵀJ.
    cost = products[:, 0, 0]
    gradient = products[:, 0, 1:] / nudge
    curvature = products[:, 1:, 1:] / (nudge[:, :, None] * nudge[:, None, :])
    if not np.isfinite(products).all():
        # An axis along which the curve stops being defined stands still for this step.
        cost = np.where(np.isfinite(cost), cost, np.inf)
        gradient[~np.isfinite(gradient)] = 0
        curvature[~np.isfinite(curvature)] = 0
    return _LinearModel(cost, gradient, curvature)


def _cross_products(
    form: Parameterisation, sample: Sample, targets: _Targets, points: Floats
) -> Floats:
    """For each point, the weighted sums over time of the products of each pair of its terms.

    Term 0 is the residual. Each later term is the change in the curve that one nudge makes.
    """
    count, copies, _ = points.shape
    times_at_once = min(len(sample.time), _VALUES_AT_ONCE // copies)
    rows_at_once = max(_VALUES_AT_ONCE // (copies * times_at_once), 1)
    products = np.zeros((count, copies, copies))
    for first_row in range(0, count, rows_at_once):
        rows = slice(first_row, first_row + rows_at_once)
        values = form.decode(points[rows])
        mean, root_weight = targets.of(rows)
        for first_time in range(0, len(sample.time), times_at_once):
            times = slice(first_time, first_time + times_at_once)
            # By point, copy and time. Copy 0 is the curve itself, and the others are nudged.
            terms = sample.on_scale(form.size(sample.time[times], values))
            fitted = terms[:, :1].copy()
            # The nudged curves become changes, and the residuals take the place of copy 0.
            terms -= fitted
            terms[:, 0] = mean[:, times] - fitted[:, 0]
            terms *= root_weight[:, None, times]
            products[rows] += terms @ terms.transpose(0, 2, 1)
    return products


def bounded_step(
    gradient: Floats, curvature: Floats, damping: Floats, down: Floats, up: Floats
) -> Floats:
    """Solve (JᵀJ + damping·scale)·step = Jᵀr for each point, with down ≤ step ≤ up.

    `down` is 0 or less and `up` is 0 or more. They are the steps that would land on the bounds.
    """
    identity = _identity(gradient.shape[1])
    diagonal = curvature.diagonal(axis1=1, axis2=2)
    scale = diagonal + _SHARED_DAMPING * diagonal.max(axis=1, keepdims=True) + ABOVE_ZERO
    damped = curvature + (damping[:, None] * scale)[:, None, :] * identity
    # An axis is stuck if it is at a bound, and downhill lies beyond that bound.
    stuck = ((down >= 0) & (gradient <= 0)) | ((up <= 0) & (gradient >= 0))
    step = np.zeros_like(gradient)
    # An axis that would cross its bound stops there, and the others are solved again.
    for _ in range(_MOST_SOLVES):
        # The equation of a stuck axis only says that its step stays as it is.
        equations = np.where(stuck[:, :, None], scale[:, :, None] * identity, damped)
        right_sides = np.where(stuck, scale * step, gradient)
        wanted = np.where(stuck, step, _solve(equations, right_sides))
        step = np.minimum(np.maximum(wanted, down), up)
        crossed = step != wanted
        if not crossed.any():
            break
        stuck |= crossed
    return step


# Every step needs an identity matrix, so each size is made only once.
_identity = cache(np.eye)


def _solve(matrices: Floats, vectors: Floats) -> Floats:
    """Solve each system of equations; by least squares, if any of them is singular."""
    try:
        solved = np.linalg.solve(matrices, vectors[..., None])
    except np.linalg.LinAlgError:
        solved = np.linalg.pinv(np.nan_to_num(matrices, posinf=0, neginf=0)) @ vectors[..., None]
    return np.asarray(solved[..., 0], dtype=float)
