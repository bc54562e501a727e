"""The linear mixed model around the ponds' and the animals' own curves.

Effects are absorbed level by level, for all animals and then all ponds at once. Variances are
relative to that of one measurement, and each takes a scoring step towards its maximum likelihood.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from growthcore.arrays import ABOVE_ZERO, Floats, Ints
from growthcore.numerics.population.design import Design

# The largest ratio of a variance to that of the scatter, which is 0 in data with no noise.
_LARGEST_RATIO = 1e9
# With runs of rows longer than this, a matrix product for each beats summing outer products.
_LONG_RUN = 40
# The scatter's variance may change by this factor at most in one step.
_LARGEST_CHANGE = 10
# Keeps the scatter finite where the effects use up every degree of freedom.
_LEAST_DF = 1e-3
# An eigenvalue below this share of the largest is only rounding.
_LEAST_EIGENVALUE_SHARE = 1e-12
# A floor like ABOVE_ZERO, for a divisor that must still be above 0 when it is squared.
ROOT_ABOVE_ZERO = 1e-150


@dataclass(frozen=True, eq=False)
class Terms:
    """The linearised model. Each array has a row for each cell."""

    z: Floats
    """The slopes of the size along a pond's deviations."""
    animal_z: Floats
    """The slopes of the size along an animal's deviations."""
    x: Floats
    """The slopes of the size along the curve's axes."""
    y: Floats
    """What the effects and the step along the axes are to explain."""
    within: Floats
    """The sum of squares about the cell's mean."""


@dataclass(frozen=True, eq=False)
class Level:
    """What the data says of the effects of one level: the ponds, the animals or the samplings.

    Each array has a row for each unit of that level.
    """

    effects: Floats
    pull: Floats
    """How hard the residuals pull on each effect: ZᵀV⁻¹r."""
    precision: Floats
    """How much the data tells of each effect: ZᵀV⁻¹Z."""
    crowding: float = 1.0
    """How many times the information exceeds that of the units taken one by one."""


@dataclass(frozen=True, eq=False)
class Solved:
    """The solution of the linearised model, at given variances."""

    step: Floats
    """The move along the curve's axes."""
    information: Floats
    """The information on those axes, with all the effects absorbed."""
    scores: Floats
    """How hard each pond pulls on each axis, in an array of shape (ponds, axes)."""
    squares: Floats
    """Each pond's weighted sum of squares."""
    log_determinants: Floats
    """The log of the determinant of each pond's covariance."""
    weight: Floats
    """The weight of each cell."""
    levels: dict[str, Level]
    effect_covariance: Floats
    """The covariance of each pond's effects given the data, of shape (ponds, effects, effects)."""


@dataclass(frozen=True, eq=False)
class _AbsorbedAnimals:
    """What is kept of the animals after their effects are absorbed, to recover those effects."""

    inner: Floats
    """Each animal's ZᵀZ."""
    outer: Floats
    """Each animal's Zᵀ times the columns of the ponds' model."""
    covariance: Floats
    """The covariance of each animal's effects, given its own rows."""
    taken: Floats
    """The part of each of those columns that the animal's effects take up."""
    pond: Ints
    log_determinants: Floats


def solve(
    design: Design,
    terms: Terms,
    variances: dict[str, Floats],
    stepper: Callable[[Floats, Floats], Floats],
) -> Solved:
    """Solve the linearised model for the effects, and for a step along the curve's axes.

    `stepper` turns the gradient and the information into that step. The columns of the model are
    a pond's q deviations, its samplings' errors (k effects so far), the axes, and last y.
    """
    q = design.by_pond
    starts = design.pond_starts
    k = q + design.indicators.shape[1]
    shared = float(variances["sampling"][0, 0]) if design.by_sampling else 0.0
    # Without tags a cell is a whole sampling, and its shared error only lowers its weight.
    weight = design.weight if design.by_animal else 1 / (1 / design.weight + shared)
    root = np.sqrt(weight)[:, None]
    columns = root * np.column_stack([terms.z[:, :q], design.indicators, terms.x, terms.y])
    gram = _grams(columns, columns, starts)
    log_determinants = np.add.reduceat(np.log(design.weight / weight), starts)

    animals = None
    if design.by_animal:
        animal_z = root * terms.animal_z[:, : design.by_animal]
        animals = _absorb_animals(design, animal_z, columns, variances["animal"])
        first_animals = np.flatnonzero(np.diff(animals.pond, prepend=-1))
        flat = (-1, gram.shape[1])
        first_rows = design.by_animal * first_animals
        gram -= _grams(animals.outer.reshape(flat), animals.taken.reshape(flat), first_rows)
        log_determinants += np.add.reduceat(animals.log_determinants, first_animals)

    # Absorb each pond's effects. What is left concerns the axes alone.
    prior = shared * np.eye(k)
    prior[:q, :q] = variances.get("pond", 0)
    covariance, pond_log_determinants = _given_data(gram[:, :k, :k], prior)
    absorbed = covariance @ gram[:, :k]
    left = gram - gram[:, :, :k] @ absorbed
    total = left[:, k:, k:].sum(axis=0)
    gradient = total[:-1, -1]
    information = total[:-1, :-1]
    step = stepper(gradient, information)

    # Times the last columns, this gives the residuals after the step.
    to_residuals = np.append(-step, 1.0)
    effects = absorbed[..., k:] @ to_residuals
    pulls = left[..., k:] @ to_residuals
    levels = {}
    if q:
        levels["pond"] = Level(effects[:, :q], pulls[:, :q], left[:, :q, :q])
    if animals is not None:
        levels["animal"] = _animal_level(animals, effects, covariance, to_residuals)
        if design.by_sampling:
            levels["sampling"] = _tagged_sampling_level(
                effects[:, q:k], pulls[:, q:k], left[:, q:k, q:k]
            )
    elif design.by_sampling:
        z = terms.z[:, :q]
        residuals = terms.y - terms.x @ step - (z * effects[design.pond]).sum(axis=1)
        explained = np.einsum("ri,rij,rj->r", z, covariance[design.pond], z)
        levels["sampling"] = _untagged_sampling_level(residuals, explained, weight, shared)
    return Solved(
        step,
        information,
        scores=pulls[:, k:-1],
        squares=pulls[:, k:] @ to_residuals + np.add.reduceat(terms.within, starts),
        log_determinants=log_determinants + pond_log_determinants,
        weight=weight,
        levels=levels,
        effect_covariance=covariance,
    )


def _absorb_animals(design: Design, z: Floats, columns: Floats, prior: Floats) -> _AbsorbedAnimals:
    """Work out how much of each column every animal's own effects take up."""
    cross = _grams(z, np.hstack([z, columns]), design.animal_starts)
    inner, outer = cross[..., : design.by_animal], cross[..., design.by_animal :]
    covariance, log_determinants = _given_data(inner, prior)
    pond = design.pond[design.animal_starts]
    return _AbsorbedAnimals(inner, outer, covariance, covariance @ outer, pond, log_determinants)


def _animal_level(
    animals: _AbsorbedAnimals, pond_effects: Floats, pond_covariance: Floats, to_residuals: Floats
) -> Level:
    """Recover the animals' effects, now that their ponds' effects and the step are known."""
    ponds, k = pond_effects.shape
    by_pond = np.hstack([-pond_effects, np.tile(to_residuals, (ponds, 1))])
    by_animal = by_pond[animals.pond, :, None]
    net = animals.outer - animals.inner @ animals.taken
    precision = animals.inner - animals.inner @ animals.covariance @ animals.inner
    precision -= net[..., :k] @ pond_covariance[animals.pond] @ net[..., :k].transpose(0, 2, 1)
    return Level((animals.taken @ by_animal)[..., 0], (net @ by_animal)[..., 0], precision)


def _tagged_sampling_level(effects: Floats, pulls: Floats, precision: Floats) -> Level:
    """Regroup the samplings' errors, which come pond by pond, into one unit for each sampling."""
    alone = precision.diagonal(axis1=1, axis2=2).reshape(-1, 1, 1)
    crowding = np.square(precision).sum() / np.square(alone).sum()
    return Level(effects.reshape(-1, 1), pulls.reshape(-1, 1), alone, crowding)


def _untagged_sampling_level(
    residuals: Floats, explained: Floats, weight: Floats, variance: float
) -> Level:
    """The samplings' errors, where each is one cell. `explained` is its pond's fit's variance."""
    pull = (weight * residuals)[:, None]
    alone = weight - weight**2 * explained
    crowding = float(alone @ weight / (alone @ alone))
    return Level(variance * pull, pull, alone[:, None, None], crowding)


def _grams(left: Floats, right: Floats, starts: Ints) -> Floats:
    """Work out leftᵀ·right over each run of rows. `starts` gives the first row of each run."""
    if len(left) < _LONG_RUN * len(starts):
        return np.add.reduceat(left[:, :, None] * right[:, None, :], starts)
    ends = [*starts[1:], len(left)]
    return np.array([left[a:b].T @ right[a:b] for a, b in zip(starts, ends, strict=True)])


def _given_data(gram: Floats, prior: Floats) -> tuple[Floats, Floats]:
    """The covariance of each unit's effects given its data, and the log of its determinant.

    These are (prior⁻¹ + gram)⁻¹ and ln|I + gram·prior|, and hold also for a singular prior.
    """
    if len(prior) == 2:
        # Written out, since LAPACK takes longer over each of many small matrices.
        prior_determinant = max(prior[0, 0] * prior[1, 1] - prior[0, 1] ** 2, 0)
        a = gram[:, 0, 0]
        b = gram[:, 0, 1]
        d = gram[:, 1, 1]
        trace = (gram * prior).sum(axis=(1, 2))
        determinant = 1 + trace + prior_determinant * (a * d - b * b).clip(0)
        adjugate = np.stack([d, -b, -b, a], axis=1).reshape(-1, 2, 2)
        covariance = (prior + prior_determinant * adjugate) / determinant[:, None, None]
        return covariance, np.log(determinant)
    values, vectors = np.linalg.eigh(prior)
    root = vectors * np.sqrt(values.clip(0))
    system = np.eye(len(prior)) + root.T @ gram @ root
    return root @ np.linalg.inv(system) @ root.T, np.linalg.slogdet(system).logabsdet


def improve_variances(
    solved: Solved, variances: dict[str, Floats], rows: int, floor: float
) -> tuple[dict[str, Floats], float]:
    """Take a scoring step in every variance. Return them, and about the log-likelihood gained.

    `floor` is the least sum of squares that is not rounding.
    """
    squares = max(float(solved.squares.sum()), floor)
    better = {}
    gain = 0.0
    squares_of_effects = 0.0
    df_of_effects = 0.0
    for name, level in solved.levels.items():
        mean_precision = level.precision.mean(axis=0)
        better[name], level_gain = _scoring_step(
            level, mean_precision, variances[name], rows / squares
        )
        gain += level_gain
        squares_of_effects += float((level.pull * level.effects).sum())
        df_of_effects += len(level.pull) * float((mean_precision * variances[name]).sum())
    # The variances are relative to the scatter, so they all move when it does.
    scatter = max(squares - squares_of_effects, floor) / max(rows - df_of_effects, _LEAST_DF)
    change = float(np.clip(squares / rows / scatter, 1 / _LARGEST_CHANGE, _LARGEST_CHANGE))
    gain += (rows - df_of_effects) * (df_of_effects / rows) * (change - 1) ** 2 / 4
    for name, variance in better.items():
        largest_change = _LARGEST_RATIO / max(np.abs(variance).max(), ABOVE_ZERO)
        better[name] = variance * min(change, largest_change)
    return better, gain


def _scoring_step(
    level: Level, mean_precision: Floats, variance: Floats, inverse_scatter: float
) -> tuple[Floats, float]:
    """A better covariance for one level's effects, and about the log-likelihood that it gains."""
    values, vectors = np.linalg.eigh(mean_precision)
    # In these coordinates the information is round, so clipping finds the nearest covariance.
    scales = np.sqrt(values.clip(max(_LEAST_EIGENVALUE_SHARE * values[-1], ROOT_ABOVE_ZERO)))
    to_round = vectors * scales
    back = vectors / scales
    score = level.pull.T @ level.pull * inverse_scatter - len(level.pull) * mean_precision
    score = back.T @ score @ back
    current = to_round.T @ variance @ to_round
    along_score = level.precision @ (back @ score @ back.T)
    curvature = level.crowding * float((along_score * along_score.transpose(0, 2, 1)).sum())
    length = float(np.square(score).sum()) / max(curvature, ABOVE_ZERO)
    values, vectors = np.linalg.eigh(current + length * score)
    new = (vectors * values.clip(0)) @ vectors.T
    return back @ new @ back.T, float((score * (new - current)).sum()) / 4
