"""Lindstrom and Bates's iteration: linearise around each pond's own curve, solve, and move."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from growthcore.arrays import Floats, Ints
from growthcore.numerics.population.design import Design
from growthcore.numerics.population.mixed import Solved, Terms, rescored, solve
from growthcore.numerics.solver.descent import bounded_step
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.pacing import pause

_MOST_STEPS = 60
_WIDEST = 1.5
"""The SD of the ponds' logs of size or of pace. Beyond it, they only make up for a wrong curve."""
_STEP = 1e-7
_LONGEST_MOVE = np.array([1.0, 0.5])
"""Of one pond in one step, in the logs of size and of pace."""


def own_sizes(design: Design, pooled: Optimum, x: Floats, t: Floats, own: Floats) -> Floats:
    """A pond is e^size times as large, and from the usual first time on e^pace times as quick."""
    curves, since = Curves(pooled.form, x), np.minimum(t, design.usual_period[0])
    size, pace = np.exp(own[..., 0]), np.exp(own[..., 1])
    if design.by_gain:
        start = curves.size(since)
        return np.asarray(size * (start + pace * (curves.size(t) - start)))
    return np.asarray(size * curves.size(since + pace * (t - since)))


@dataclass(frozen=True, eq=False)
class Mixed:
    """Where the iteration ended. Variances are relative to `scatter`."""

    design: Design
    pooled: Optimum
    x: Floats
    axes: Ints
    variances: dict[str, Floats]
    terms: Terms
    solved: Solved
    deviations: Floats
    """(ponds, 2): in size and in pace."""
    scatter: float
    has_settled: bool


@np.errstate(all="ignore")
def slopes(
    design: Design, pooled: Optimum, x: Floats, axes: Ints, t: Floats, own: Floats
) -> tuple[Floats, ...]:
    """On the error's scale: the sizes, and their slopes along the deviations and along `axes`."""
    h = _STEP * (1 + np.abs(x[axes]))
    h = np.where(x[axes] + h > pooled.upper[axes], -h, h)
    points = np.tile(x, (len(axes) + 2, 1))
    points[np.arange(2, len(points)), axes] += h
    each = np.tile(own, (len(points), 1, 1))
    each[1, :, 1] += _STEP
    values = pooled.sample.on_scale(own_sizes(design, pooled, points, t, each))
    fitted = values[0]
    found = np.nan_to_num((values[1:] - fitted).T / [_STEP, *h], posinf=0, neginf=0)
    larger = np.ones(len(fitted)) if pooled.sample.logged else fitted
    return fitted, np.column_stack([larger, found[:, 0]]), found[:, 1:]


class _Search:
    def __init__(self, design: Design, pooled: Optimum, guide: Optimum) -> None:
        self.design, self.pooled, data = design, pooled, design.data
        self.axes = np.flatnonzero(pooled.lower < pooled.upper)
        weights = np.ones(len(data.size)) if data.weights is None else data.weights
        y = pooled.sample.on_scale(data.size)
        self.y = np.bincount(design.cell, weights * y) / design.weight
        gaps = y - self.y[design.cell]
        self.within = np.bincount(design.cell, weights * gaps**2).astype(float)
        firsts = np.unique(design.sampling, return_index=True)[1]
        self.times, self.ponds = design.time[firsts], design.pond[firsts]
        plain = slopes(design, guide, guide.x, self.axes[:0], self.times, np.zeros((1, 2)))[1]
        self.plain = plain[design.sampling]

    def linearised(self, x: Floats, deviations: Floats) -> tuple[Floats, Terms]:
        found = slopes(self.design, self.pooled, x, self.axes, self.times, deviations[self.ponds])
        fitted, z, along = (each[self.design.sampling] for each in found)
        y = self.y - fitted + (z * deviations[self.design.pond]).sum(axis=1)
        return fitted, Terms(z, self.plain, along, y, self.within)

    def start(self) -> dict[str, Floats]:
        """Generous, so that the first steps follow growth within ponds."""
        design, sizes = self.design, self.design.weight @ self.plain**2 / len(self.plain)
        counts = {"pond": design.by_pond, "animal": design.by_animal}
        found = {
            name: np.diag(10 / sizes.clip(1e-4 * sizes[0])[:n]) for name, n in counts.items() if n
        }
        if design.by_sampling:
            found["sampling"] = np.array([[design.samplings / design.weight.sum()]])
        return found

    def stepper(self, x: Floats, damping: float, gradient: Floats, information: Floats) -> Floats:
        down, up = ((end - x)[None, self.axes] for end in (self.pooled.lower, self.pooled.upper))
        return np.ravel(
            bounded_step(gradient[None], information[None], np.array([damping]), down, up)
        )


@np.errstate(all="ignore")
def fit_mixed(design: Design, pooled: Optimum, pilot: Mixed | None) -> Mixed:
    """From the pooled optimum. It returns at worst the last point that it reached.

    Animals deviate along the `pilot` curve, which is the same for all. Along each curve's own, the
    many animals would choose the shape that suits their differences, against the samplings' means.
    """
    search, rows = _Search(design, pooled, pilot.pooled if pilot else pooled), len(design.cell)
    x, axes, floor = pooled.x, search.axes, 1e8 * pooled.sample.exact
    deviations, q = np.zeros((len(design.names), 2)), design.by_pond
    fitted, terms = search.linearised(x, deviations)
    variances, damping, pace, last = search.start(), 1e-9, 1.0, np.zeros(len(fitted))
    variances = (
        pilot.variances if pilot and pilot.design.structure == design.structure else variances
    )
    for left in range(_MOST_STEPS, -1, -1):
        pause()
        solved = solve(design, terms, variances, partial(search.stepper, x, damping))
        scatter = max(float(solved.squares.sum()), floor) / rows
        better, gain = rescored(solved, variances, rows, floor)
        moves = -deviations
        moves[:, :q] += solved.levels["pond"].effects if q else 0
        moves /= np.abs(moves / _LONGEST_MOVE).max(axis=1, keepdims=True).clip(1)
        change = terms.x @ solved.step + (terms.z * moves[design.pond]).sum(axis=1)
        distance = float(solved.weight @ change**2)
        ahead = float(solved.step @ solved.information @ solved.step) / scatter
        remaining = max(ahead, gain, distance / scatter / max(len(fitted) / 10, 1))
        has_run_off = (
            q > 0 and variances["pond"].max() * scatter > _WIDEST**2 and left < _MOST_STEPS - 3
        )
        if remaining < 1e-3 or not left or has_run_off or not np.isfinite(remaining + scatter):
            break
        # Steps that turn back on the last overshoot, and by as much as they turn back.
        turn = solved.weight @ (change * last) / max(solved.weight @ last**2, 1e-300)
        pace = float(np.clip(pace / (1 - min(turn, 0.5)), 0.1, 1))
        for share in pace * 0.5 ** np.arange(12):
            trial, moved = x.copy(), deviations + share * moves
            trial[axes] += share * solved.step
            trial = trial.clip(pooled.lower, pooled.upper)
            new_fitted, new_terms = search.linearised(trial, moved)
            surprise = solved.weight @ (new_fitted - fitted - share * change) ** 2
            if surprise <= max(0.3 * share**2 * distance, 1e-3 * scatter):
                x, deviations, fitted, terms, last = trial, moved, new_fitted, new_terms, change
                break
        damping = max(damping / 10, 1e-9) if share == pace else min(max(damping * 30, 1e-5), 1)
        variances = {name: now + pace * (better[name] - now) for name, now in variances.items()}
    has_settled = bool(remaining < 0.1 and not has_run_off)
    if q:
        # An outlier can pull the typical curve away, while every pond deviates to make up for it.
        typical = search.linearised(x, 0 * deviations)[0]
        gaps = (fitted - typical) / (1 if pooled.sample.logged else np.abs(fitted).mean())
        leads = np.bincount(design.pond, gaps) / np.bincount(design.pond)
        has_settled &= bool(abs(leads.mean()) <= max(0.1, leads.std()))
    return Mixed(
        design, pooled, x, axes, variances, terms, solved, deviations, scatter, has_settled
    )
