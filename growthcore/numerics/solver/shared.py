"""Fitting one curve to several groups at once, with some parameters the same in all."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from growthcore.arrays import Floats, Mask
from growthcore.models.forms.form import Parameterisation
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.numerics.solver.sample import Sample
from growthcore.numerics.solver.search import search

_MOST_GROUPS_SEARCHED = 12


@np.errstate(all="ignore")
def shared_rss(pooled: Optimum, separate: Sequence[Optimum], names: Sequence[str]) -> float:
    """The least RSS with these parameters shared. All the optima must have one frame."""
    curve, samples = pooled.curve, [optimum.sample for optimum in separate]
    best = pooled.rss
    for held in _starting_values(pooled, separate, names):
        form = curve.form(held)
        shared = np.array([axis.name in held for axis in form.axes])
        starts = [
            np.array([_coordinates(form, {**each.parameters(), **held}) for each in optima])
            for optima in (separate, [pooled] * len(separate))
        ]
        if len(separate) <= _MOST_GROUPS_SEARCHED:
            found = [search(curve, sample, held) for sample in samples]
            starts += [np.array([each.x for each in found if each])] * all(found)
        groups = _Groups(form, samples)
        costs = np.array([np.square(groups.residuals(x)).sum(axis=1) for x in starts])
        # With the shared values alike in all, each group may take its own best start.
        choice = np.where(np.isfinite(costs), costs, np.inf).argmin(axis=0)
        x = np.array(starts)[choice, np.arange(len(samples))]
        cost = _descend(groups, x, shared) + sum(sample.within for sample in samples)
        best = min(best, cost) if np.isfinite(cost) else best
    return max(best, sum(optimum.rss for optimum in separate))


def _starting_values(
    pooled: Optimum, separate: Sequence[Optimum], names: Sequence[str]
) -> list[dict[str, float]]:
    """The pooled fit's values, and those of the lowest, the middle and the highest group."""
    ordered = sorted(separate, key=lambda optimum: float(optimum.parameters()[names[0]]))
    frame, found = pooled.curve.frame, []
    for optimum in (pooled, ordered[0], ordered[len(ordered) // 2], ordered[-1]):
        # A value that ran off starts both far out and within reach.
        for far in (1e6, 5.0):
            held = {}
            for p in (p for p in pooled.curve.parameters if p.name in names):
                value, usual = float(optimum.parameters()[p.name]), p.typical(frame)
                if not p.allows(value):
                    value = (
                        usual / far if value == 0 else np.nan_to_num(np.sign(value)) * usual * far
                    )
                held[p.name] = value if p.allows(value) else usual
            found += [held] * (held not in found)
    return found


def _coordinates(form: Parameterisation, values: dict[str, Floats | float]) -> Floats:
    x = np.array([axis.encode(values.get(axis.name, np.nan)) for axis in form.axes])
    return np.asarray(np.clip(x, *form.bounds))


class _Groups:
    """The samples side by side, the shorter ones padded with rows of no weight."""

    def __init__(self, form: Parameterisation, samples: Sequence[Sample]) -> None:
        self.form, self.on_scale = form, samples[0].on_scale
        pads = [(0, max(len(s.time) for s in samples) - len(sample.time)) for sample in samples]
        pairs = list(zip(samples, pads, strict=True))
        self.time = np.array([np.pad(sample.time, pad, "edge") for sample, pad in pairs])
        self.mean = np.array([np.pad(sample.mean, pad, "edge") for sample, pad in pairs])
        self.root = np.sqrt([np.pad(sample.weight, pad) for sample, pad in pairs])

    def residuals(self, x: Floats) -> Floats:
        return np.asarray(
            (self.mean - self.on_scale(Curves(self.form, x).size(self.time))) * self.root
        )


def _descend(groups: _Groups, x: Floats, shared: Mask) -> float:
    """Levenberg-Marquardt on coordinates (groups, axes)."""
    lower, upper = groups.form.bounds
    residuals, damping = groups.residuals(x), 1e-4
    cost = float(np.square(residuals).sum())
    for _ in range(150 if np.isfinite(cost) else 0):
        steps = np.where(x + 1e-6 > upper, -1e-7, 1e-7) * np.maximum(np.abs(x), 1)
        moved = (groups.residuals(x + steps * unit) for unit in np.eye(x.shape[1]))
        J = np.stack([residuals - each for each in moved], axis=-1) / steps[:, None, :]
        J[~np.isfinite(J)] = 0
        pull = np.einsum("gta,gt->ga", J, residuals)
        pull[:, shared] = pull[:, shared].sum(axis=0)
        J *= ~(((x <= lower) & (pull < 0)) | ((x >= upper) & (pull > 0)))[:, None, :]
        before = cost
        while damping < 1e10 and cost == before:
            with suppress(np.linalg.LinAlgError):
                trial = np.clip(x + _step(J, residuals, shared, damping), lower, upper)
                misses = groups.residuals(trial)
                if (new := float(np.square(misses).sum())) < cost:
                    x, residuals, cost = trial, misses, new
            damping = damping * 10 if cost == before else max(damping / 10, 1e-12)
        if before - cost <= 1e-11 * cost:
            break
    return cost


def _step(J: Floats, residuals: Floats, shared: Mask, damping: float) -> Floats:
    """Each group's own coordinates are eliminated first, so the cost is linear in the groups."""
    H, g = np.einsum("gta,gtb->gab", J, J), np.einsum("gta,gt->ga", J, residuals)
    diagonal = np.einsum("gaa->ga", H)
    diagonal += damping * (diagonal + 1e-9 * diagonal.max()) + 1e-300
    across = H[:, ~shared][:, :, shared]
    solved = np.linalg.solve(H[:, ~shared][:, :, ~shared], np.dstack([across, g[:, ~shared]]))
    reduced = np.dstack([H[:, shared][:, :, shared], g[:, shared]]) - across.mT @ solved
    common = np.linalg.solve(reduced.sum(axis=0)[:, :-1], reduced.sum(axis=0)[:, -1])
    step: Floats = np.empty_like(g)
    step[:, shared], step[:, ~shared] = common, solved[..., -1] - solved[..., :-1] @ common
    return step
