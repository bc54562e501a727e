"""The global search: screen a grid, polish the best few, and settle ties with the limit."""

from collections.abc import Mapping

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.form import Held, Parameterisation
from growthcore.numerics.solver.descent import Batch, descend
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.sample import Sample
from growthcore.numerics.solver.screen import Screen, bounds, distinct_lowest

_HEAT = 25
"""Steps that every start gets, before only the leaders go on."""
_SEARCH_TIMES = 512

Start = Mapping[str, Floats]


@np.errstate(all="ignore")
def search(curve: Curve, sample: Sample, fixed: Held, start: Start | None = None) -> Optimum | None:
    """The global optimum, or None where no allowed curve is defined at every time.

    `start`, the parameters of a similar curve, joins the points from the grid.
    """
    form = curve.form(fixed)
    # A held value can bend the valleys away from the grid.
    tries = form.tries * (3 if fixed else 1)
    screen, few = Screen(form, sample.pooled(form.resolution), fixed), max(form.tries // 3, 1)
    faces = [*form.nested, *([form.limit] if form.limit else [])]
    starts = [screen.best(tries, {}), *(screen.best(few, face) for face in faces)]
    if form.scouts and start is None:
        starts.append(_scouted(screen, form.scouts, tries))
    batch = Batch.join([*starts, *_placed(form, fixed, start)])
    if not len(batch.x):
        return None
    rough = sample.pooled(max(_SEARCH_TIMES, form.resolution))
    batch, cost = descend(form, rough, batch, steps=_HEAT, tolerance=1e-7)
    if not np.isfinite(cost.min()):
        return None

    # The leaders go on with their faces released, beside the best attempts at the limit.
    lower, upper = bounds(form, fixed)
    leaders = batch[distinct_lowest(cost, 1e-6)[:few]]
    finalists = [Batch.within(leaders.x, lower, upper)]
    if any(axis.cells for axis in form.axes):
        # A minimum on the kink between two cells is found only from within one.
        finalists.append(leaders)
    free = len(leaders.x) * len(finalists)
    if form.limit:
        low, high = bounds(form, {**fixed, **form.limit})
        on_limit = np.where(((batch.x >= low) & (batch.x <= high)).all(axis=1), cost, np.inf)
        # A form with few tries is simple enough for the limit's own start to be the best one.
        attempts = [int(on_limit.argmin()), *([int(cost.argmin())] if few > 1 else [])]
        finalists.append(Batch.within(batch.x[attempts], low, high))
    batch, cost = descend(form, rough, Batch.join(finalists), damping=1e-8)
    winners = [
        int(cost[:free].argmin()),
        *([free + int(cost[free:].argmin())] if form.limit else []),
    ]
    batch, cost = batch[winners], cost[winners]
    if rough is not sample:
        batch, cost = descend(form, sample, batch, tolerance=1e-12, damping=1e-8)
    if not np.isfinite(cost.min()):
        return None

    x, rss = _within_one_period(form, batch.x, fixed), cost + sample.within
    if not form.limit:
        return Optimum(form, x[0], curve, sample, fixed, float(rss[0]), lower, upper)
    # On a tie the limit wins: an asymptote that rounding alone put there means nothing.
    best = int(cost[1] <= cost[0] * (1 + 1e-9) + sample.exact)
    limit = Curves(form, x[1])
    return Optimum(
        form, x[best], curve, sample, fixed, float(rss[best]), lower, upper, limit, rss[1]
    )


@np.errstate(all="ignore")
def follow(curve: Curve, sample: Sample, fixed: Held, start: Start) -> Optimum | None:
    """The optimum nearest to `start`, the parameters of a similar curve."""
    form = curve.form(fixed)
    for placed in _placed(form, fixed, start):
        batch, cost = descend(form, sample, placed, steps=60, tolerance=1e-10, damping=1e-6)
        if np.isfinite(cost[0]):
            rss = float(cost[0] + sample.within)
            lower, upper = batch.lower[0], batch.upper[0]
            return Optimum(form, batch.x[0], curve, sample, fixed, rss, lower, upper)
    return search(curve, sample, fixed, start)


def _scouted(screen: Screen, scouts: int, keep: int) -> Batch:
    """Many starts race. Then the winners race their neighbours, between the grid's points."""
    winners = _raced(screen, screen.best(scouts, {}), keep)
    near = winners[np.arange(scouts // 4 if len(winners.x) else 0) % max(len(winners.x), 1)]
    x = near.x + np.random.default_rng(0).normal(0, 0.5, near.x.shape)
    return _raced(screen, Batch.join([winners, Batch(x, near.lower, near.upper)]), keep)


def _raced(screen: Screen, batch: Batch, keep: int) -> Batch:
    """The slower two thirds drop out after each few steps."""
    while len(batch.x) > keep:
        batch, cost = descend(screen.form, screen.sample, batch, steps=12, tolerance=1e-5)
        batch = batch[distinct_lowest(cost, 1e-4)[: max(len(cost) // 3, keep)]]
    return batch


def _placed(form: Parameterisation, fixed: Held, start: Start | None) -> list[Batch]:
    """`start` in the form's coordinates, if it can be put there."""
    if start is None:
        return []
    lower, upper = bounds(form, fixed)
    x = np.array([axis.encode(start.get(axis.name, np.nan)) for axis in form.axes])
    x = np.where(lower < upper, np.clip(x, lower, upper), lower)
    return [Batch.within(x[None], lower, upper)] if np.isfinite(x).all() else []


def _within_one_period(form: Parameterisation, x: Floats, fixed: Held) -> Floats:
    x = x.copy()
    for i, axis in enumerate(form.axes):
        if axis.period and axis.name not in fixed:
            x[:, i] %= axis.encode(axis.period)
    return x
