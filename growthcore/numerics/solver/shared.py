"""Fitting one curve to several groups at once, with some parameters the same in all."""

from collections.abc import Sequence

import numpy as np

from growthcore.arrays import ABOVE_ZERO, Floats, Mask
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import Held, Parameterisation
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.sample import Sample
from growthcore.numerics.solver.search import search

# With more groups than this, a whole search of each for its start would take too long.
_MOST_GROUPS_SEARCHED = 12
# A value that ran off starts both far out and within reach: by these factors from a typical value.
_FACTORS_FROM_TYPICAL = (1e6, 5.0)

# The descent stops when a step gains less than this share of the cost, or else after these steps.
_TOLERANCE = 1e-11
_MOST_STEPS = 150
# The relative step of a finite difference. This near to an upper bound, it is taken downwards.
_DIFFERENCE_STEP = 1e-7
_NEAR_BOUND = 1e-6
# The damping starts light. It falls by the factor after a step that gains, and else rises by it.
_FIRST_DAMPING = 1e-4
_DAMPING_FACTOR = 10
# Less damping would change nothing, and more would leave the steps no length.
_LEAST_DAMPING = 1e-12
_MOST_DAMPING = 1e10
# Each axis is also damped by this share of the largest curvature, in case it has none of its own.
_SHARED_DAMPING = 1e-9


@np.errstate(all="ignore")
def shared_rss(pooled: Optimum, separate: Sequence[Optimum], names: Sequence[str]) -> float:
    """The least RSS with these parameters shared. All the optima must have one DataScale."""
    samples = [optimum.sample for optimum in separate]
    within = sum(sample.within for sample in samples)
    # Sharing some parameters fits no worse than sharing all, and no better than sharing none.
    best = pooled.rss
    for held in _starting_values(pooled, separate, names):
        groups = _Groups(pooled.curve.form(held), samples)
        shared = np.array([axis.name in held for axis in groups.form.axes])
        rss = _descend(groups, _best_starts(groups, pooled, separate, held), shared) + within
        if np.isfinite(rss):
            best = min(best, rss)
    return max(best, sum(optimum.rss for optimum in separate))


def _starting_values(
    pooled: Optimum, separate: Sequence[Optimum], names: Sequence[str]
) -> list[Held]:
    """The pooled fit's values, and those of the lowest, the middle and the highest group."""
    ordered = sorted(separate, key=lambda optimum: float(optimum.parameters()[names[0]]))
    parameters = [parameter for parameter in pooled.curve.parameters if parameter.name in names]
    starts: list[Held] = []
    for optimum in (pooled, ordered[0], ordered[len(ordered) // 2], ordered[-1]):
        values = optimum.parameters()
        for factor in _FACTORS_FROM_TYPICAL:
            held = {
                p.name: _allowed_value(p, float(values[p.name]), pooled.curve.scale, factor)
                for p in parameters
            }
            if held not in starts:
                starts.append(held)
    return starts


def _allowed_value(parameter: Parameter, value: float, scale: DataScale, factor: float) -> float:
    """The value itself; or, if it ran off to 0 or to infinity, a typical one moved that way."""
    if parameter.allows(value):
        return value
    typical = parameter.typical(scale)
    direction = np.nan_to_num(np.sign(value))
    moved = typical / factor if value == 0 else direction * typical * factor
    return moved if parameter.allows(moved) else typical


class _Groups:
    """The samples side by side, the shorter ones padded with rows of no weight."""

    def __init__(self, form: Parameterisation, samples: Sequence[Sample]) -> None:
        self.form = form
        self.on_scale = samples[0].on_scale
        longest = max(len(sample.time) for sample in samples)
        times = []
        means = []
        weights = []
        for sample in samples:
            padding = (0, longest - len(sample.time))
            times.append(np.pad(sample.time, padding, "edge"))
            means.append(np.pad(sample.mean, padding, "edge"))
            weights.append(np.pad(sample.weight, padding))
        self.time = np.array(times)
        self.mean = np.array(means)
        self.root_weight = np.sqrt(weights)

    def residuals(self, x: Floats) -> Floats:
        """The weighted residuals (groups, times) of the curves at coordinates (groups, axes)."""
        fitted = self.on_scale(Curves(self.form, x).size(self.time))
        return np.asarray((self.mean - fitted) * self.root_weight)


def _best_starts(
    groups: _Groups, pooled: Optimum, separate: Sequence[Optimum], held: Held
) -> Floats:
    """Each group's start, with the shared values at `held`.

    It is the best of the group's own curve, the pooled curve, and a new search of the group.
    """
    form = groups.form
    candidates = [
        np.array([_coordinates(form, optimum, held) for optimum in separate]),
        np.tile(_coordinates(form, pooled, held), (len(separate), 1)),
    ]
    if len(separate) <= _MOST_GROUPS_SEARCHED:
        searches = [search(pooled.curve, optimum.sample, held) for optimum in separate]
        searched = [optimum.x for optimum in searches if optimum is not None]
        if len(searched) == len(separate):
            candidates.append(np.array(searched))
    costs = np.array([np.square(groups.residuals(x)).sum(axis=1) for x in candidates])
    # With the shared values alike in all, each group may take its own best start.
    choice = np.where(np.isfinite(costs), costs, np.inf).argmin(axis=0)
    starts: Floats = np.array(candidates)[choice, np.arange(len(separate))]
    return starts


def _coordinates(form: Parameterisation, optimum: Optimum, held: Held) -> Floats:
    """An optimum's curve in this form's coordinates, with the held values in place of its own."""
    values: dict[str, Floats | float] = {**optimum.parameters(), **held}
    x = np.array([axis.encode(values.get(axis.name, np.nan)) for axis in form.axes])
    return np.asarray(np.clip(x, *form.bounds))


def _descend(groups: _Groups, x: Floats, shared: Mask) -> float:
    """The cost at the minimum nearest to coordinates (groups, axes), by Levenberg-Marquardt."""
    lower, upper = groups.form.bounds
    residuals = groups.residuals(x)
    damping = _FIRST_DAMPING
    cost = float(np.square(residuals).sum())
    if not np.isfinite(cost):
        return cost
    for _ in range(_MOST_STEPS):
        jacobian = _jacobian(groups, x, residuals, shared)
        cost_before = cost
        # The damping rises until a step lowers the cost.
        while damping < _MOST_DAMPING:
            try:
                trial = np.clip(x + _step(jacobian, residuals, shared, damping), lower, upper)
            except np.linalg.LinAlgError:
                damping *= _DAMPING_FACTOR
                continue
            trial_residuals = groups.residuals(trial)
            trial_cost = float(np.square(trial_residuals).sum())
            if trial_cost < cost:
                x = trial
                residuals = trial_residuals
                cost = trial_cost
                damping = max(damping / _DAMPING_FACTOR, _LEAST_DAMPING)
                break
            damping *= _DAMPING_FACTOR
        if cost_before - cost <= _TOLERANCE * cost:
            break
    return cost


def _jacobian(groups: _Groups, x: Floats, residuals: Floats, shared: Mask) -> Floats:
    """The curves' slopes (groups, times, axes). They are 0 along an axis that a bound holds."""
    lower, upper = groups.form.bounds
    nudge = np.where(x + _NEAR_BOUND > upper, -_DIFFERENCE_STEP, _DIFFERENCE_STEP)
    nudge = nudge * np.maximum(np.abs(x), 1)
    changes = [residuals - groups.residuals(x + nudge * axis) for axis in np.eye(x.shape[1])]
    jacobian: Floats = np.stack(changes, axis=-1) / nudge[:, None, :]
    jacobian[~np.isfinite(jacobian)] = 0
    # The letters stand for group, time and axis.
    downhill = np.einsum("gta,gt->ga", jacobian, residuals)
    downhill[:, shared] = downhill[:, shared].sum(axis=0)
    stuck = ((x <= lower) & (downhill < 0)) | ((x >= upper) & (downhill > 0))
    jacobian *= ~stuck[:, None, :]
    return jacobian


def _step(jacobian: Floats, residuals: Floats, shared: Mask, damping: float) -> Floats:
    """The damped step (groups, axes), which is the same for all groups along the shared axes.

    The unshared axes are eliminated group by group, so the work grows only in step with the groups.
    """
    curvature = np.einsum("gta,gtb->gab", jacobian, jacobian)
    gradient = np.einsum("gta,gt->ga", jacobian, residuals)
    diagonal = np.einsum("gaa->ga", curvature)  # A view, so the next line damps the curvature.
    diagonal += damping * (diagonal + _SHARED_DAMPING * diagonal.max()) + ABOVE_ZERO

    # In these systems, the last column is the right-hand side.
    unshared = ~shared
    coupling = curvature[:, unshared][:, :, shared]
    eliminated = np.linalg.solve(
        curvature[:, unshared][:, :, unshared], np.dstack([coupling, gradient[:, unshared]])
    )
    by_group = np.dstack([curvature[:, shared][:, :, shared], gradient[:, shared]])
    shared_system = (by_group - coupling.mT @ eliminated).sum(axis=0)
    shared_step = np.linalg.solve(shared_system[:, :-1], shared_system[:, -1])

    step_alone = eliminated[..., -1]
    response_to_shared = eliminated[..., :-1]
    step: Floats = np.empty_like(gradient)
    step[:, shared] = shared_step
    step[:, unshared] = step_alone - response_to_shared @ shared_step
    return step
