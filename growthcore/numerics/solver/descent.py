"""Levenberg-Marquardt within bounds, for a whole batch of starts or data sets at once."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from growthcore.arrays import Floats, Ints, Mask
from growthcore.models.forms.form import Parameterisation
from growthcore.numerics.solver.sample import Sample
from growthcore.pacing import pause

_STEP = 3e-8
_BLOCK = 40_000
"""Curve values worked out in one go: few enough to stay in the processor's cache."""
# How the damping changes, by the share of its promise that a step kept.
_KEPT = np.array([0.25, 0.75, 0.97])
_EASING = np.array([2.0, 0.5, 0.1, 0.01])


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
        parts = zip(*((b.x, b.lower, b.upper) for b in batches), strict=True)
        return Batch(*(np.concatenate(part) for part in parts))


def descend(
    form: Parameterisation,
    sample: Sample,
    start: Batch,
    *,
    steps: int = 300,
    tolerance: float = 1e-13,
    damping: float = 1e-3,
) -> tuple[Batch, Floats]:
    """The nearest minimum to each start, and its sum of squares about the sample's means.

    The sample's means and weights may have a row for each start. A row stops when a step
    promises less than `tolerance` of its sum of squares.
    """
    moving = np.flatnonzero((start.lower < start.upper).any(axis=0))
    lower, upper = start.lower[:, moving], start.upper[:, moving]
    result = np.clip(start.x, start.lower, start.upper)
    rows = np.arange(len(result))
    x = result.copy()
    mean, root = np.atleast_2d(sample.mean), np.sqrt(np.atleast_2d(sample.weight))
    cost, gradient, curvature = _linearise(form, sample, mean, root, x, moving, upper)
    costs = cost.copy()
    if not moving.size:
        return Batch(result, start.lower, start.upper), costs

    rounding = 1e-11 * sample.exact / len(mean)
    lam = np.full(len(x), damping)
    failed = np.zeros(len(x), dtype=bool)
    for _ in range(steps):
        pause()
        here = x[:, moving]
        step = bounded_step(gradient, curvature, lam, lower - here, upper - here)
        promised = ((2 * gradient - (curvature @ step[..., None])[..., 0]) * step).sum(axis=1)
        enough = tolerance * cost + rounding
        # A small promise proves nothing while damping still holds the step back.
        settled = (np.abs(promised) <= enough) & (failed | (lam <= 1e-8))
        going = ~settled & (lam < 1e12) & np.isfinite(cost)
        if not going.all():
            result[rows], costs[rows] = x, cost
            if not going.any():
                break
            rows, x, cost, gradient, curvature, lam, here, step, promised, lower, upper = (
                a[going]
                for a in (
                    rows, x, cost, gradient, curvature, lam, here, step, promised, lower, upper,
                )
            )  # fmt: skip
            mean, root = (a[going] if len(a) > 1 else a for a in (mean, root))
        trial = x.copy()
        trial[:, moving] = np.where(
            step <= lower - here, lower, np.where(step >= upper - here, upper, here + step)
        )
        new_cost, new_gradient, new_curvature = _linearise(
            form, sample, mean, root, trial, moving, upper
        )
        better = new_cost < cost
        kept = (cost - new_cost) / promised
        failed = ~better
        lam = np.where(
            better,
            np.maximum(lam * _EASING[np.searchsorted(_KEPT, kept)], 1e-14),
            np.maximum(lam * 8, 1e-9),
        )
        x[better], cost[better] = trial[better], new_cost[better]
        gradient[better], curvature[better] = new_gradient[better], new_curvature[better]
    result[rows], costs[rows] = x, cost
    return Batch(result, start.lower, start.upper), costs


def _linearise(
    form: Parameterisation,
    sample: Sample,
    mean: Floats,
    root: Floats,
    x: Floats,
    moving: Ints,
    upper: Floats,
) -> tuple[Floats, Floats, Floats]:
    """The sum of squares, Jᵀr and JᵀJ at each point, by forward differences."""
    count, width = len(x), len(moving) + 1
    here = x[:, moving]
    h = _STEP * (1 + np.abs(here))
    h = np.where(here + h > upper, -h, h)
    points = x[:, None, :].repeat(width, axis=1)
    points[:, np.arange(1, width), moving] = here + h

    times = min(len(sample.time), _BLOCK // width)
    block = max(_BLOCK // (width * times), 1)
    products = np.zeros((count, width, width))
    for i in range(0, count, block):
        rows = slice(i, i + block)
        values = form.decode(points[rows])
        target, scale = (a[rows] if len(a) > 1 else a for a in (mean, root))
        for j in range(0, len(sample.time), times):
            part = slice(j, j + times)
            terms = sample.on_scale(form.size(sample.time[part], values))
            centre = terms[:, :1].copy()
            terms -= centre
            terms[:, 0] = target[:, part] - centre[:, 0]
            terms *= scale[:, None, part]
            products[rows] += terms @ terms.transpose(0, 2, 1)

    cost = products[:, 0, 0]
    gradient = products[:, 0, 1:] / h
    curvature = products[:, 1:, 1:] / (h[:, :, None] * h[:, None, :])
    if not np.isfinite(products).all():
        # An axis along which the curve stops being defined stands still for this step.
        cost = np.where(np.isfinite(cost), cost, np.inf)
        gradient[~np.isfinite(gradient)] = 0
        curvature[~np.isfinite(curvature)] = 0
    return cost, gradient, curvature


def bounded_step(
    gradient: Floats, curvature: Floats, lam: Floats, down: Floats, up: Floats
) -> Floats:
    """The damped step, between `down` and `up`, the room that each axis has left."""
    identity = _identity(gradient.shape[1])
    diagonal = curvature.diagonal(axis1=1, axis2=2)
    # The shared part keeps an axis of little effect from leaping onto a plateau.
    scale = diagonal + 1e-4 * diagonal.max(axis=1, keepdims=True) + 1e-300
    system = curvature + (lam[:, None] * scale)[:, None, :] * identity
    stuck = ((down >= 0) & (gradient <= 0)) | ((up <= 0) & (gradient >= 0))
    step = np.zeros_like(gradient)
    # An axis that would cross its bound stops there, and the others are solved again.
    for _ in range(3):
        equations = np.where(stuck[:, :, None], scale[:, :, None] * identity, system)
        wanted = np.where(stuck, step, _solve(equations, np.where(stuck, scale * step, gradient)))
        step = np.minimum(np.maximum(wanted, down), up)
        crossed = step != wanted
        if not crossed.any():
            break
        stuck |= crossed
    return step


_identity = cache(np.eye)


def _solve(matrices: Floats, vectors: Floats) -> Floats:
    try:
        solved = np.linalg.solve(matrices, vectors[..., None])
    except np.linalg.LinAlgError:
        solved = np.linalg.pinv(np.nan_to_num(matrices, posinf=0, neginf=0)) @ vectors[..., None]
    return np.asarray(solved[..., 0], dtype=float)
