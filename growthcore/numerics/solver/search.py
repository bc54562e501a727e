"""The global search: screen a grid, polish the best few, and break ties with the limit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.form import DrawnForm, Held, Parameterisation
from growthcore.numerics.solver.descent import LIGHT_DAMPING, Batch, descend
from growthcore.numerics.solver.draws import best_of_draws
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.sample import Sample
from growthcore.numerics.solver.screen import Screen, bounds, distinct_lowest

# A held value can bend the valleys away from the grid, so this many times more points are tried.
_MORE_TRIES_IF_HELD = 3
# One start in this many goes on to the next round.
_STARTS_PER_SURVIVOR = 3
# This many times are enough to tell the valleys apart. Only the winners are fitted to all times.
_SEARCH_TIMES = 512

# Every start gets a first round, which need only be exact enough to rank them.
_FIRST_ROUND_STEPS = 25
_FIRST_ROUND_TOLERANCE = 1e-7
# Starts whose costs then differ by less than this share are in one valley, and count once.
_SAME_VALLEY = 1e-6
# The fit to all times stops a little short of the usual tolerance, since its steps are slow.
_ALL_TIMES_TOLERANCE = 1e-12
# The curve with no asymptote ties with the best if it costs at most this share more.
_TIE_WITH_LIMIT = 1e-9

# Scouts are many, so their rounds are shorter, and they are told apart more coarsely.
_SCOUT_STEPS = 12
_SCOUT_TOLERANCE = 1e-5
_SAME_VALLEY_FOR_SCOUTS = 1e-4
# The second race only looks around the winners, so it has one start for this many scouts.
_SCOUTS_PER_NEIGHBOUR = 4
# The SD of a neighbour's coordinates around its winner's, to fall between the grid's points.
_NEIGHBOUR_SD = 0.5

# A similar curve starts near the optimum, so it needs few steps and little damping.
_FOLLOW_STEPS = 60
_FOLLOW_TOLERANCE = 1e-10
_FOLLOW_DAMPING = 1e-6

Start = Mapping[str, Floats]
"""The parameters of a similar curve, by name."""


class _End(NamedTuple):
    """Where one descent ended."""

    x: Floats
    cost: float


@np.errstate(all="ignore")
def search(curve: Curve, sample: Sample, fixed: Held, start: Start | None = None) -> Optimum | None:
    """The global optimum, or None where no allowed curve is defined at every time.

    `start`, the parameters of a similar curve, joins the points from the grid.
    """
    form = curve.form(fixed)
    rough = sample.pooled(max(_SEARCH_TIMES, form.resolution))
    others = None
    if isinstance(form, DrawnForm):
        placed = None if start is None else _start_as_batch(form, fixed, start)
        winners, cost, ends = best_of_draws(form, rough, fixed, placed)
        others = Curves(form, _within_one_period(form, ends, fixed))
    else:
        winners, cost = _best_of_grid(form, sample, rough, fixed, start)
    if rough is not sample and np.isfinite(cost.min()):
        winners, cost = descend(
            form, sample, winners, tolerance=_ALL_TIMES_TOLERANCE, damping=LIGHT_DAMPING
        )
    if not np.isfinite(cost.min()):
        return None
    return replace(_best_winner(form, curve, sample, fixed, winners, cost), others=others)


def _best_of_grid(
    form: Parameterisation, sample: Sample, rough: Sample, fixed: Held, start: Start | None
) -> tuple[Batch, Floats]:
    """The winners among the grid's points, with their costs on the rough sample."""
    starts = _starts(form, sample, fixed, start)
    if not len(starts.x):
        return starts, np.array([np.inf])
    ends, cost = descend(
        form, rough, starts, steps=_FIRST_ROUND_STEPS, tolerance=_FIRST_ROUND_TOLERANCE
    )
    if not np.isfinite(cost.min()):
        return ends, cost
    return _final_round(form, rough, fixed, ends, cost)


@np.errstate(all="ignore")
def follow(curve: Curve, sample: Sample, fixed: Held, start: Start) -> Optimum | None:
    """The optimum nearest to `start`. If there is no curve there, the global optimum."""
    form = curve.form(fixed)
    placed = _start_as_batch(form, fixed, start)
    if placed is not None:
        end, cost = descend(
            form,
            sample,
            placed,
            steps=_FOLLOW_STEPS,
            tolerance=_FOLLOW_TOLERANCE,
            damping=_FOLLOW_DAMPING,
        )
        if np.isfinite(cost[0]):
            rss = float(cost[0] + sample.within)
            return Optimum(form, end.x[0], curve, sample, fixed, rss, end.lower[0], end.upper[0])
    return search(curve, sample, fixed, start)


def _leader_count(form: Parameterisation) -> int:
    """How many starts reach the final round. Each face gets as many starts of its own."""
    return max(form.tries // _STARTS_PER_SURVIVOR, 1)


def _starts(form: Parameterisation, sample: Sample, fixed: Held, start: Start | None) -> Batch:
    """The best points of the grid and of each of its faces, and then the scouts' or `start`."""
    tries = form.tries * _MORE_TRIES_IF_HELD if fixed else form.tries
    screen = Screen(form, sample.pooled(form.resolution), fixed)
    batches = [screen.best(tries, {})]
    for face in form.nested:
        batches.append(screen.best(_leader_count(form), face))
    if form.limit:
        batches.append(screen.best(_leader_count(form), form.limit))
    if start is not None:
        placed = _start_as_batch(form, fixed, start)
        if placed is not None:
            batches.append(placed)
    elif form.scouts:
        batches.append(_best_of_scouts(screen, form.scouts, tries))
    return Batch.join(batches)


def _final_round(
    form: Parameterisation, sample: Sample, fixed: Held, ends: Batch, cost: Floats
) -> tuple[Batch, Floats]:
    """Take the leaders of the first round all the way down.

    Return the best of them and then, if the form has a limit, the best curve on that limit.
    """
    leaders = ends[distinct_lowest(cost, _SAME_VALLEY)[: _leader_count(form)]]
    # A leader that started on a face, or in a cell, may now leave it.
    finalists = [Batch.within(leaders.x, *bounds(form, fixed))]
    if any(axis.cells for axis in form.axes):
        # A minimum on the kink between two cells is found only from within one.
        finalists.append(leaders)
    first_on_limit = sum(len(batch.x) for batch in finalists)
    if form.limit:
        finalists.append(_attempts_at_limit(form, {**fixed, **form.limit}, ends, cost))
    ends, cost = descend(form, sample, Batch.join(finalists), damping=LIGHT_DAMPING)
    winners = [int(cost[:first_on_limit].argmin())]
    if form.limit:
        winners.append(first_on_limit + int(cost[first_on_limit:].argmin()))
    return ends[winners], cost[winners]


def _attempts_at_limit(form: Parameterisation, pins: Held, ends: Batch, cost: Floats) -> Batch:
    """Starts for the curve with no asymptote: the best on the limit, and the best of all."""
    lower, upper = bounds(form, pins)
    is_on_limit = ((ends.x >= lower) & (ends.x <= upper)).all(axis=1)
    attempts = [int(np.where(is_on_limit, cost, np.inf).argmin())]
    # A form with few tries is simple enough for the limit's own start to be the best one.
    if _leader_count(form) > 1:
        attempts.append(int(cost.argmin()))
    return Batch.within(ends.x[attempts], lower, upper)


def _best_winner(
    form: Parameterisation, curve: Curve, sample: Sample, fixed: Held, winners: Batch, cost: Floats
) -> Optimum:
    """The winner of the final round, or the curve with no asymptote if that fits as well."""
    x = _within_one_period(form, winners.x, fixed)
    best = _End(x[0], cost[0])
    limit = None
    limit_rss = np.inf
    if form.limit:
        on_limit = _End(x[1], cost[1])
        limit = Curves(form, on_limit.x)
        limit_rss = on_limit.cost + sample.within
        # On a tie the limit wins: an asymptote that rounding alone put there means nothing.
        if on_limit.cost <= best.cost * (1 + _TIE_WITH_LIMIT) + sample.exact:
            best = on_limit
    lower, upper = bounds(form, fixed)
    rss = float(best.cost + sample.within)
    return Optimum(form, best.x, curve, sample, fixed, rss, lower, upper, limit, limit_rss)


def _best_of_scouts(screen: Screen, scouts: int, keep: int) -> Batch:
    """The best of many starts after a few steps each, and of starts near those, off the grid."""
    winners = _race_winners(screen, screen.best(scouts, {}), keep)
    if not len(winners.x):
        return winners
    # The winners take turns, so that each has about as many neighbours.
    copies = winners[np.arange(scouts // _SCOUTS_PER_NEIGHBOUR) % len(winners.x)]
    # The seed is fixed, so that the same data always gives the same fit.
    shifts = np.random.default_rng(0).normal(0, _NEIGHBOUR_SD, copies.x.shape)
    neighbours = Batch(copies.x + shifts, copies.lower, copies.upper)
    return _race_winners(screen, Batch.join([winners, neighbours]), keep)


def _race_winners(screen: Screen, batch: Batch, keep: int) -> Batch:
    """Take a few steps and drop the worse points, again and again, until `keep` are left."""
    while len(batch.x) > keep:
        batch, cost = descend(
            screen.form, screen.sample, batch, steps=_SCOUT_STEPS, tolerance=_SCOUT_TOLERANCE
        )
        survivors = max(len(cost) // _STARTS_PER_SURVIVOR, keep)
        batch = batch[distinct_lowest(cost, _SAME_VALLEY_FOR_SCOUTS)[:survivors]]
    return batch


def _start_as_batch(form: Parameterisation, fixed: Held, start: Start) -> Batch | None:
    """`start` in the form's coordinates, or None if it cannot be put there."""
    lower, upper = bounds(form, fixed)
    x = np.array([axis.encode(start.get(axis.name, np.nan)) for axis in form.axes])
    x = np.where(lower < upper, np.clip(x, lower, upper), lower)
    return Batch.within(x[None], lower, upper) if np.isfinite(x).all() else None


def _within_one_period(form: Parameterisation, x: Floats, fixed: Held) -> Floats:
    """The same curves, with each estimated time of year brought into the first year."""
    x = x.copy()
    for i, axis in enumerate(form.axes):
        if axis.period and axis.name not in fixed:
            x[:, i] %= axis.encode(axis.period)
    return x
