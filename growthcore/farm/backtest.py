"""Blending the methods by how they did on the past, and how far off that blend was."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls
from scipy.special import stdtrit

from growthcore.arrays import Floats, Ints
from growthcore.farm.crops import Crops

_MOST_CASES = 1_500
_MOST_STEPS_AHEAD = 12
_PRIOR_CASES = 2.0
"""The ruler, and a wide range, count as this many cases before any evidence."""
_PRIOR_ERRORS = 0.45 * stdtrit(4, (np.arange(200) + 0.5) / 200)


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


def uncertainty(size: Floats | float, gain: Floats, usual_gain: Floats) -> Floats:
    """Errors grow with the share of the forecast that is yet to be grown, from sampling noise."""
    at_stake = np.maximum(gain, usual_gain / 2)
    return np.asarray(np.hypot(np.log1p(at_stake / size), 0.12))


def blend(cases: Cases, gains: Floats, span: float) -> Blend:
    """The shares with the least absolute relative error. The first method is the ruler."""
    ruler = np.eye(gains.shape[1])[0]
    scale = uncertainty(cases.size, gains.mean(axis=1), gains[:, 0])
    misses = ((cases.size[:, None] + gains) / cases.outcome[:, None] - 1) / scale[:, None]
    shares, weight = ruler, cases.weight
    for step in range(5 if len(weight) else 0):
        miss = np.abs(misses @ shares) if step else np.abs(misses).mean(axis=1)
        reweighted = weight / np.maximum(miss, 0.05)
        pull = _PRIOR_CASES * 0.3 * (np.eye(len(ruler)) - ruler[:, None])
        gram = (misses.T * reweighted) @ misses + pull.T @ pull + 1e-9 * np.eye(len(ruler))
        # Minimising w·gram·w over shares that add up to 1 is a non-negative least squares.
        factor = np.linalg.cholesky(gram / np.trace(gram) + 1e-12 * np.eye(len(ruler)))
        shares = nnls(np.vstack([factor.T, np.ones(len(ruler))]), np.eye(len(ruler) + 1)[-1])[0]
        shares /= shares.sum()
    gain = gains @ shares
    errors = np.log(cases.outcome / (cases.size + gain)) / uncertainty(
        cases.size, gain, gains[:, 0]
    )
    horizons = span * 2.0 ** np.arange(-5, 3)
    near = 3 * weight * np.exp(-2 * np.log(cases.ahead / horizons[:, None]) ** 2)
    prior = np.full((len(horizons), len(_PRIOR_ERRORS)), _PRIOR_CASES / len(_PRIOR_ERRORS))
    errors = np.concatenate([errors, _PRIOR_ERRORS])
    order = np.argsort(errors)
    weights = np.hstack([near, prior])[:, order]
    ranks = (np.cumsum(weights, axis=1) - weights / 2) / weights.sum(axis=1, keepdims=True)
    return Blend(shares, errors[order], horizons, ranks)
