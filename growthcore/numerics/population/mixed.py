"""The linear mixed model around the ponds' and the animals' own curves.

Effects are absorbed level by level, for all animals and then all ponds at once. Variances are
relative to that of one measurement, and each takes a scoring step towards its maximum likelihood.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from growthcore.arrays import Floats, Ints
from growthcore.numerics.population.design import Design

_LARGEST_RATIO = 1e9
"""Of a variance to that of the scatter, which is 0 in data with no noise."""


@dataclass(frozen=True, eq=False)
class Terms:
    """For each cell: the slopes along the deviations and the axes, and what is to explain."""

    z: Floats
    plain: Floats
    """The same as `z`, for the animals."""
    x: Floats
    y: Floats
    within: Floats
    """The sum of squares about the cell's mean."""


@dataclass(frozen=True, eq=False)
class Level:
    """What the data says of the effects of one level. Arrays begin with its units."""

    effects: Floats
    pull: Floats
    """ZᵀV⁻¹r."""
    precision: Floats
    """ZᵀV⁻¹Z."""
    crowding: float = 1.0
    """How many times the information exceeds that of the units taken one by one."""


@dataclass(frozen=True, eq=False)
class Solved:
    step: Floats
    """Along the curve's axes."""
    information: Floats
    scores: Floats
    """(ponds, axes)."""
    squares: Floats
    """Each pond's weighted sum of squares, as `log_determinants` are its own."""
    log_determinants: Floats
    weight: Floats
    levels: dict[str, Level]
    unknown: Floats
    """(ponds, effects, effects): the covariance of each pond's effects, given the data."""


def solve(
    design: Design,
    terms: Terms,
    variances: dict[str, Floats],
    stepper: Callable[[Floats, Floats], Floats],
) -> Solved:
    """`stepper` turns the gradient and the information into a step along the axes."""
    q, k, starts = design.by_pond, design.by_pond + design.indicators.shape[1], design.pond_starts
    shared = float(variances["sampling"][0, 0]) if design.by_sampling else 0.0
    weight = design.weight if design.by_animal else 1 / (1 / design.weight + shared)
    root = np.sqrt(weight)[:, None]
    columns = root * np.column_stack([terms.z[:, :q], design.indicators, terms.x, terms.y])
    gram = _grams(columns, columns, starts)
    logs = np.add.reduceat(np.log(design.weight / weight), starts)
    if design.by_animal:
        own, n = root * terms.plain[:, : design.by_animal], design.by_animal
        cross = _grams(own, np.hstack([own, columns]), design.animal_starts)
        inner, outer = cross[..., :n], cross[..., n:]
        covariance, own_logs = _given_data(inner, variances["animal"])
        taken, pond_of = covariance @ outer, design.pond[design.animal_starts]
        firsts = np.flatnonzero(np.diff(pond_of, prepend=-1))
        flat = (-1, gram.shape[1])
        gram -= _grams(outer.reshape(flat), taken.reshape(flat), n * firsts)
        logs += np.add.reduceat(own_logs, firsts)

    prior = shared * np.eye(k)
    prior[:q, :q] = variances.get("pond", 0)
    unknown, pond_logs = _given_data(gram[:, :k, :k], prior)
    absorbed = unknown @ gram[:, :k]
    left = gram - gram[:, :, :k] @ absorbed
    total = left[:, k:, k:].sum(axis=0)
    step = stepper(total[:-1, -1], total[:-1, :-1])
    fixed = np.append(-step, 1.0)
    effects, pulls = absorbed[..., k:] @ fixed, left[..., k:] @ fixed

    levels = {"pond": Level(effects[:, :q], pulls[:, :q], left[:, :q, :q])} if q else {}
    if design.by_animal:
        whole = np.hstack([-effects, np.tile(fixed, (len(starts), 1))])[pond_of, :, None]
        net = outer - inner @ taken
        precision = inner - inner @ covariance @ inner
        precision -= net[..., :k] @ unknown[pond_of] @ net[..., :k].transpose(0, 2, 1)
        levels["animal"] = Level((taken @ whole)[..., 0], (net @ whole)[..., 0], precision)
        if design.by_sampling:
            block = left[:, q:k, q:k]
            alone = block.diagonal(axis1=1, axis2=2).reshape(-1, 1, 1)
            sampled = (each[:, q:k].reshape(-1, 1) for each in (effects, pulls))
            crowding = np.square(block).sum() / np.square(alone).sum()
            levels["sampling"] = Level(next(sampled), next(sampled), alone, crowding)
    elif design.by_sampling:
        z = terms.z[:, :q]
        pull = weight * (terms.y - terms.x @ step - (z * effects[design.pond]).sum(axis=1))
        alone = weight - weight**2 * np.einsum("ri,rij,rj->r", z, unknown[design.pond], z)
        crowding = alone @ weight / (alone @ alone)
        pull = pull[:, None]
        levels["sampling"] = Level(shared * pull, pull, alone[:, None, None], crowding)
    squares = pulls[:, k:] @ fixed + np.add.reduceat(terms.within, starts)
    information, scores = total[:-1, :-1], pulls[:, k:-1]
    return Solved(step, information, scores, squares, logs + pond_logs, weight, levels, unknown)


def _grams(left: Floats, right: Floats, starts: Ints) -> Floats:
    """leftᵀ·right over each run of rows."""
    if len(left) < 40 * len(starts):
        return np.add.reduceat(left[:, :, None] * right[:, None, :], starts)
    ends = [*starts[1:], len(left)]
    return np.array([left[a:b].T @ right[a:b] for a, b in zip(starts, ends, strict=True)])


def _given_data(gram: Floats, prior: Floats) -> tuple[Floats, Floats]:
    """(prior⁻¹ + gram)⁻¹ and ln|I + gram·prior|, also where the prior is singular."""
    if len(prior) == 2:
        # Written out, since LAPACK takes longer over each of many small matrices.
        own = prior[0, 0] * prior[1, 1] - prior[0, 1] ** 2
        a, b, d = gram[:, 0, 0], gram[:, 0, 1], gram[:, 1, 1]
        size = 1 + (gram * prior).sum(axis=(1, 2)) + max(own, 0) * (a * d - b * b).clip(0)
        adjugate = np.stack([d, -b, -b, a], axis=1).reshape(-1, 2, 2)
        return (prior + max(own, 0) * adjugate) / size[:, None, None], np.log(size)
    values, vectors = np.linalg.eigh(prior)
    root = vectors * np.sqrt(values.clip(0))
    system = np.eye(len(prior)) + root.T @ gram @ root
    return root @ np.linalg.inv(system) @ root.T, np.linalg.slogdet(system)[1]


def rescored(
    solved: Solved, variances: dict[str, Floats], rows: int, floor: float
) -> tuple[dict[str, Floats], float]:
    """Better variances, and about how much log-likelihood the step gains."""
    squares = max(float(solved.squares.sum()), floor)
    better, gain, explained, spent = {}, 0.0, 0.0, 0.0
    for name, level in solved.levels.items():
        mean = level.precision.mean(axis=0)
        values, vectors = np.linalg.eigh(mean)
        # In these coordinates the information is round, so clipping finds the nearest covariance.
        scales = np.sqrt(values.clip(max(1e-12 * values[-1], 1e-150)))
        to_round, back = vectors * scales, vectors / scales
        score = level.pull.T @ level.pull * (rows / squares) - len(level.pull) * mean
        score, now = back.T @ score @ back, to_round.T @ variances[name] @ to_round
        bent = level.precision @ (back @ score @ back.T)
        curvature = level.crowding * float((bent * bent.transpose(0, 2, 1)).sum())
        length = float(np.square(score).sum()) / max(curvature, 1e-300)
        values, vectors = np.linalg.eigh(now + length * score)
        new = (vectors * values.clip(0)) @ vectors.T
        better[name], gain = back @ new @ back.T, gain + float((score * (new - now)).sum()) / 4
        explained += float((level.pull * level.effects).sum())
        spent += len(level.pull) * float((mean * variances[name]).sum())
    scatter = max(squares - explained, floor) / max(rows - spent, 1e-3)
    change = float(np.clip(squares / rows / scatter, 0.1, 10))
    gain += (rows - spent) * (spent / rows) * (change - 1) ** 2 / 4
    for name, each in better.items():
        better[name] = each * min(change, _LARGEST_RATIO / max(np.abs(each).max(), 1e-300))
    return better, gain
