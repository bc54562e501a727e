"""Blending the methods by how they did on the past, and how far off that blend was."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls
from scipy.special import stdtrit

from growthcore.analyses.forecast.crops import Crops
from growthcore.arrays import Floats, Ints

_MOST_CASES = 1_500
_MOST_STEPS_AHEAD = 12
# These were chosen on the tuning half of the crops in benchmarks/forecast.py.
_PRIOR_CASES = 1.7
_PRIOR_ERRORS = 0.22 * stdtrit(4, (np.arange(200) + 0.5) / 200)
"""A default range, which counts as that many cases."""
_NOISE, _DISAGREEMENT = 0.39, 1.3


@dataclass(frozen=True)
class Prior:
    """The shares before any evidence, and how hard they pull where the methods miss as usual."""

    shares: tuple[float | None, ...]
    """None for a method that is not offered."""
    pull: float


ALONE = Prior((0.45, 0.45, 0.1, 0, None), 1.2)
ALONE_ON_DEGREE_DAYS = Prior((0, 0.2, 0.2, 0, 0.6), 1.0)
GUIDED = Prior((0, 0.2, 0, 0.2, None, 0.3, 0.3, 0, 0), 3.5)


@dataclass(frozen=True, eq=False)
class Cases:
    """Earlier samplings, each with a later one of its crop that a forecast should have hit."""

    row: Ints
    ahead: Floats
    size: Floats
    outcome: Floats
    weight: Floats
    """They add up to about the number of cases that are independent, and like the present one."""

    def where(self, kept: np.ndarray) -> "Cases":
        return Cases(*(values[kept] for values in vars(self).values()))


def cases_like(crops: Crops, present: int) -> Cases:
    later = np.minimum(crops.lasts[crops.crop] - np.arange(len(crops.time)), _MOST_STEPS_AHEAD)
    later *= (crops.before > 0) == (crops.before[present] > 0)
    # In an order of their own, so that the order of the history cannot matter.
    whole = np.bincount(crops.crop, np.sqrt(crops.size * (1 + crops.before)))[crops.crop]
    rows = np.lexsort((whole, crops.size[crops.lasts][crops.crop], crops.size, crops.time))
    start = np.repeat(rows, later[rows])
    end = (
        start
        + 1
        + np.arange(len(start))
        - np.repeat(np.cumsum(later[rows]) - later[rows], later[rows])
    )
    stage = np.array([np.cbrt(crops.size), crops.time, np.log1p(crops.before)])
    gaps = (stage - stage[:, [present]]) / np.maximum(stage.std(axis=1, keepdims=True), 1e-300)
    # Cases from one sampling share their luck, so together they count as one.
    weight = 1 / (1 + np.square(gaps).sum(axis=0))[start] ** 2 / later[start]
    if len(start) > _MOST_CASES:
        total = np.cumsum(weight)
        drawn = np.searchsorted(total, (np.arange(_MOST_CASES) + 0.5) / _MOST_CASES * total[-1])
        start, end, weight = start[drawn], end[drawn], np.full(_MOST_CASES, total[-1] / _MOST_CASES)
    return Cases(
        start, crops.time[end] - crops.time[start], crops.size[start], crops.size[end], weight
    )


@dataclass(frozen=True, eq=False)
class Blend:
    shares: Floats
    errors: Floats
    """The log errors of the past, each in units of its `uncertainty`, in ascending order."""
    horizons: Floats
    ranks: Floats
    """(horizons, errors): the share of smaller errors, among cases about that far ahead."""

    def error(self, probability: float, ahead: Floats) -> Floats:
        quantiles = [np.interp(probability, ranks, self.errors) for ranks in self.ranks]
        return np.interp(ahead, self.horizons, quantiles)

    def error_either_way(self, probability: float, ahead: Floats) -> Floats:
        """The way in which forecasts erred at earlier ages says little of ages not yet seen."""
        one, other = (np.abs(self.error(p, ahead)) for p in (probability, 1 - probability))
        return np.asarray(np.sign(probability - 0.5) * np.hypot(one, other) / np.sqrt(2))


def uncertainty(size: Floats | float, gain: Floats, gains: Floats) -> Floats:
    """Errors grow with what is yet to be grown, and with how far the methods' `gains` part."""
    at_stake = np.log1p(np.maximum(gain, gains[:, 0] / 2) / size)
    apart = np.log1p(gains.clip(0) / np.reshape(size, (-1, 1))).std(axis=1)
    return np.asarray(np.sqrt(at_stake + _NOISE**2 + (_DISAGREEMENT * apart) ** 2))


def _shares(cases: Cases, gains: Floats, prior: Prior) -> Floats:
    """Those with the least absolute relative error, drawn towards the prior's."""
    everything = np.array(prior.shares, dtype=float)
    is_offered = np.isfinite(everything)
    shares, gains, weight = everything[is_offered], gains[:, is_offered], cases.weight
    each = np.eye(len(shares))
    at_stake = np.maximum(gains.mean(axis=1), gains[:, 0] / 2)
    scale = np.hypot(np.log1p(at_stake / cases.size), 0.12)
    misses = ((cases.size[:, None] + gains) / cases.outcome[:, None] - 1) / scale[:, None]
    # Where one method hardly ever misses, few cases are needed to trust it.
    noise = ((weight @ np.abs(misses)).min() / 0.25 + 0.1) / (weight.sum() + 0.1)
    pull = prior.pull * noise * (each - shares[:, None])
    for step in range(4 if len(weight) else 0):
        miss = np.abs(misses @ shares) if step else np.abs(misses).mean(axis=1)
        gram = (misses.T * (weight / np.maximum(miss, 0.05))) @ misses + pull.T @ pull + 1e-9 * each
        # Minimising w·gram·w over shares that add up to 1 is a non-negative least squares.
        factor = np.linalg.cholesky(gram / np.trace(gram) + 1e-12 * each)
        shares = nnls(np.vstack([factor.T, np.ones(len(each))]), np.eye(len(each) + 1)[-1])[0]
        shares /= shares.sum()
    everything[is_offered] = shares
    return np.where(is_offered, everything, 0.0)


def blend(cases: Cases, gains: Floats, span: float, prior: Prior) -> Blend:
    """`gains` has a column for each method, the ruler first."""
    shares, weight = _shares(cases, gains, prior), cases.weight
    gain = gains @ shares
    errors = np.log(cases.outcome / (cases.size + gain)) / uncertainty(cases.size, gain, gains)
    horizons = span * 2.0 ** np.arange(-5, 3)
    near = 3 * weight * np.exp(-2 * np.log(cases.ahead / horizons[:, None]) ** 2)
    default = np.full((len(horizons), len(_PRIOR_ERRORS)), _PRIOR_CASES / len(_PRIOR_ERRORS))
    errors = np.concatenate([errors, _PRIOR_ERRORS])
    order = np.argsort(errors)
    weights = np.hstack([near, default])[:, order]
    ranks = (np.cumsum(weights, axis=1) - weights / 2) / weights.sum(axis=1, keepdims=True)
    return Blend(shares, errors[order], horizons, ranks)
