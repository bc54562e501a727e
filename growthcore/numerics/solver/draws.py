"""The search of a curve of which nothing is known: draw many starts, and race the best of them."""

import numpy as np

from growthcore.arrays import Floats, Ints, Mask
from growthcore.models.forms.form import DrawnForm, Held
from growthcore.numerics.solver.descent import LIGHT_DAMPING, Batch, descend
from growthcore.numerics.solver.sample import Sample
from growthcore.numerics.solver.screen import bounds, distinct_lowest, solve_linear

# Each round of the race: how many points run for each free parameter, and for how many steps.
_ROUNDS = ((10, 10), (3, 20))
# Starts that were drawn blindly fit poorly, and show their worth only after a few steps.
_ROUNDS_IF_BLIND = ((150, 6), (40, 10), (10, 20), (3, 30))
_RACE_TOLERANCE = 1e-7
_FINALISTS = 3
_STEPS_OF_A_STAGE = 12
_MOST_STAGES = 30
# A stage that gains less than this share of the cost has gained only rounding.
_NO_GAIN = 1e-11
# Points whose costs differ by less than this share are in one valley, and count once.
_SAME_VALLEY = 1e-6
# A curve with unusual signs must fit better by this share, or it is only a mirror image.
_LEAD_OF_UNUSUAL_SIGNS = 1e-7


def best_of_draws(
    form: DrawnForm, sample: Sample, fixed: Held, start: Batch | None
) -> tuple[Batch, Floats, Floats]:
    """The best point that is found, its cost, and where the race's other runners ended.

    The batch is empty if no start gives a curve.
    """
    coarse = sample.pooled(form.resolution)
    batch, cost = _screened(form, coarse, fixed)
    free = max(len(form.axes) - len(fixed), 1)
    for points, steps in _ROUNDS_IF_BLIND if form.draws_blindly else _ROUNDS:
        batch = batch[_leaders(form, batch, cost, points * free)]
        if not len(batch.x):
            break
        batch, cost = descend(form, coarse, batch, steps=steps, tolerance=_RACE_TOLERANCE)
    others = batch.x
    if len(batch.x):
        batch = batch[_leaders(form, batch, cost, _FINALISTS)]
    if start is not None:
        batch = Batch.join([batch, start])
    if not len(batch.x):
        return batch, np.array([np.inf]), others
    batch, cost = _to_the_end(form, sample, batch)
    handicap = _LEAD_OF_UNUSUAL_SIGNS * cost + sample.exact
    winner = [int(np.where(_has_usual_signs(form, batch), cost, cost + handicap).argmin())]
    return batch[winner], cost[winner], others


def _to_the_end(form: DrawnForm, sample: Sample, batch: Batch) -> tuple[Batch, Floats]:
    """Take the finalists down in stages, and drop any that creeps too slowly ever to win."""
    batch, cost = descend(form, sample, batch, steps=_STEPS_OF_A_STAGE, damping=LIGHT_DAMPING)
    for stages_left in range(_MOST_STAGES, 0, -1):
        before = cost
        batch, cost = descend(form, sample, batch, steps=_STEPS_OF_A_STAGE, damping=LIGHT_DAMPING)
        gain = np.nan_to_num(before - cost)
        can_win = cost - stages_left * gain <= cost.min() * (1 + _SAME_VALLEY) + sample.exact
        batch, cost = batch[can_win], cost[can_win]
        if (gain[can_win] <= _NO_GAIN * cost).all():
            break
    return batch, cost


def _screened(form: DrawnForm, sample: Sample, fixed: Held) -> tuple[Batch, Floats]:
    """The drawn points, each with its linear parameters solved, and their costs."""
    lower, upper = bounds(form, fixed)
    x = form.draws().clip(lower, upper)
    x = np.vstack([x, form.aimed(x, sample.time, sample.sizes).clip(lower, upper)])
    linear = [
        (i, axis)
        for i, axis in enumerate(form.axes)
        if axis.name in form.linear and axis.name not in fixed
    ]
    usual = np.array([form.linear[axis.name] for _, axis in linear])
    # In case 0 all the linear parameters are 0. In each later case, one has its usual size.
    cases = np.vstack([0 * usual, np.diag(usual)])
    values = form.decode(x)
    values |= {axis.name: cases[:, k, None, None] for k, (_, axis) in enumerate(linear)}
    curves = np.broadcast_to(form.size(sample.time, values), (len(cases), len(x), len(sample.time)))
    offset = curves[0]
    basis = (curves[1:] - offset).transpose(1, 0, 2)
    least = np.array([axis.lower for _, axis in linear]) / usual
    most = np.array([axis.upper for _, axis in linear]) / usual
    solved, cost = solve_linear(form, sample, offset, basis, least, most)
    for k, (i, axis) in enumerate(linear):
        x[:, i] = axis.encode(solved[:, k] * usual[k])
    return Batch.within(x, lower, upper), cost


def _leaders(form: DrawnForm, batch: Batch, cost: Floats, keep: int) -> Ints:
    """The places of the best points: `keep` with the usual signs, and a third as many without."""
    is_usual = _has_usual_signs(form, batch)
    usual = distinct_lowest(np.where(is_usual, cost, np.inf), _SAME_VALLEY)[:keep]
    room = max(keep // 3, 1) + keep - len(usual)
    unusual = distinct_lowest(np.where(is_usual, np.inf, cost), _SAME_VALLEY)[:room]
    return np.concatenate([usual, unusual])


def _has_usual_signs(form: DrawnForm, batch: Batch) -> Mask:
    values = form.decode(batch.x)
    is_usual = np.ones(len(batch.x), dtype=bool)
    for name in form.usually_positive:
        is_usual &= values[name][:, 0] >= 0
    return is_usual
