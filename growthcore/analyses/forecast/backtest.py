"""Blends the methods by how they did on the past, and measures how far off that blend was.

The constants were chosen on the tuning half of the crops in benchmarks/forecast.py.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import nnls
from scipy.special import stdtrit

from growthcore.analyses.forecast.crops import Crops
from growthcore.analyses.forecast.methods import AT_ITS_OWN_PACE
from growthcore.arrays import ABOVE_ZERO, Floats, Ints, Mask

# More cases, or cases that look further ahead, would only take longer.
_MOST_CASES = 1_500
_MOST_STEPS_AHEAD = 12
# Cases start from any sampling, unless a farm has both more samplings and more crops than these.
# It is then thinned to that size, so that one crop's forecast takes no longer on a larger farm.
_MOST_SAMPLINGS = 4_000
_MOST_CROPS = 250
# With no past, errors are taken to be Student's t on 4 degrees of freedom, with this scale. Those
# default errors count as much as this many cases.
_DEFAULT_ERRORS = 0.22 * stdtrit(4, (np.arange(200) + 0.5) / 200)
_WEIGHT_OF_THE_DEFAULT = 1.7
# The parts of a forecast's uncertainty: a sample's own noise, and the methods' disagreement.
_NOISE = 0.39
_DISAGREEMENT = 1.3
# Errors are ranked apart for each of these horizons, as shares of the longest crop.
_HORIZONS = 2.0 ** np.arange(-5, 3)
# A case at exactly one of those horizons counts this many times its weight there.
_WEIGHT_AT_A_HORIZON = 3
# A miss is measured against the growth at stake, but never against less than this log change.
_LEAST_AT_STAKE = 0.12
# The miss at which a prior has its stated pull, and the cases that this usual miss counts for.
_USUAL_MISS = 0.25
_WEIGHT_OF_THE_USUAL_MISS = 0.1
# Least absolute misses are found by this many rounds of reweighted least squares, in which a
# smaller miss than the least gets no more weight.
_ROUNDS = 4
_LEAST_MISS = 0.05
# Added to a diagonal before and after it is scaled, these keep the matrix positive definite where
# two methods agree exactly.
_RIDGE = 1e-9
_RELATIVE_RIDGE = 1e-12


@dataclass(frozen=True)
class Prior:
    """The methods' shares before any evidence, and how hard the blend is pulled towards them."""

    shares: tuple[float | None, ...]
    """In the order of OWN and then BORROWED. None stands for a method that is not offered."""
    pull: float


ALONE = Prior((0.45, 0.45, 0.1, 0, None), 1.2)
ALONE_ON_DEGREE_DAYS = Prior((0, 0.2, 0.2, 0, 0.6), 1.0)
GUIDED = Prior((0, 0.2, 0, 0.2, None, 0.3, 0.3, 0, 0, None, None), 3.5)
# The shares of the usual blend and of one that leans to a crop's own pace. A trusted difference is
# taken to last, until the farm's past shows otherwise.
_LASTING = Prior((0.0, 1.0), 1.0)
# The last two methods are only for crops that differ, and would widen every other crop's range.
_USUAL_METHODS = slice(len(GUIDED.shares) - 2)
# A crop's samplings seldom prove in which way it differs. So in its range the ways AT_ITS_OWN_PACE
# each count for this much more than their shares.
_DOUBT_OF_THE_WAY = 0.07


@dataclass(frozen=True, eq=False)
class Cases:
    """Earlier samplings, each with a later one of its crop that a forecast should have hit."""

    row: Ints
    ahead: Floats
    size: Floats
    outcome: Floats
    weight: Floats
    """They add up to about the number of cases that are independent, and like the present one."""

    def where(self, is_kept: Mask) -> "Cases":
        """Only some of the cases."""
        return Cases(*(values[is_kept] for values in vars(self).values()))


class Past:
    """A farm's samplings that a later one followed, from which each forecast draws its cases."""

    def __init__(self, crops: Crops) -> None:
        self._crops = crops
        self._later = np.minimum(
            crops.lasts[crops.crop] - np.arange(len(crops.time)), _MOST_STEPS_AHEAD
        )
        stage = np.array([np.cbrt(crops.size), crops.time, np.log1p(crops.before)])
        self._stage = stage / np.maximum(stage.std(axis=1, keepdims=True), ABOVE_ZERO)
        self._thinning = max(
            min(len(crops.time) / _MOST_SAMPLINGS, len(crops.firsts) / _MOST_CROPS), 1.0
        )
        rows = _rows_sorted_by_value(crops)
        rows = rows[self._later[rows] > 0]
        self._first_samplings = self._evenly_spaced_subset(rows[crops.before[rows] == 0])
        self._other_samplings = self._evenly_spaced_subset(rows[crops.before[rows] > 0])

    def _evenly_spaced_subset(self, rows: Ints) -> Ints:
        """Rows at even steps, so that a large farm has no more than a smaller one."""
        return rows.take(np.arange(0, len(rows) - 0.5, self._thinning).astype(np.intp))

    def cases_like(self, present: int) -> Cases:
        """The cases to test on, weighted by how like the present sampling each one's start is."""
        crops = self._crops
        # A first sampling has no slope, so it is only like other first samplings.
        rows = self._other_samplings if crops.before[present] else self._first_samplings
        gaps = self._stage.take(rows, axis=1) - self._stage[:, [present]]
        likeness = self._thinning / (1 + np.square(gaps).sum(axis=0)) ** 2
        later = self._later[rows]
        if later.sum() > _MOST_CASES:
            chosen, steps_ahead, weight = _drawn_by_likeness(likeness, later)
        else:
            chosen, steps_ahead, weight = _every_case(likeness, later)
        start = rows[chosen]
        end = start + steps_ahead
        ahead = crops.time[end] - crops.time[start]
        return Cases(start, ahead, crops.size[start], crops.size[end], weight)


def _every_case(likeness: Floats, later: Ints) -> tuple[Ints, Ints, Floats]:
    """Pair each start with each of its `later` samplings: which start, steps ahead, and weight."""
    chosen = np.repeat(np.arange(len(later)), later)
    steps_ahead = 1 + np.arange(len(chosen)) - (np.cumsum(later) - later)[chosen]
    # Cases from one sampling share their luck, so together they count as one.
    return chosen, steps_ahead, (likeness / later)[chosen]


def _drawn_by_likeness(likeness: Floats, later: Ints) -> tuple[Ints, Ints, Floats]:
    """Draw cases at even steps through the total likeness: which start, steps ahead, and weight."""
    total = np.cumsum(likeness)
    weight = total[-1] / _MOST_CASES
    marks = (np.arange(_MOST_CASES) + 0.5) * weight
    chosen = np.searchsorted(total, marks)
    # Where a mark falls within its start's likeness decides which later sampling is taken.
    share_left = (total[chosen] - marks) / likeness[chosen]
    steps_ahead = np.ceil((1 - share_left) * later[chosen]).astype(int).clip(1)
    return chosen, steps_ahead, np.full(_MOST_CASES, weight)


def _rows_sorted_by_value(crops: Crops) -> Ints:
    """The rows sorted by their values, so that the order of the crops cannot change a forecast."""
    fingerprint = np.bincount(crops.crop, np.sqrt(crops.size * (1 + crops.before)))[crops.crop]
    final_size = crops.size[crops.lasts][crops.crop]
    return np.lexsort((fingerprint, final_size, crops.size, crops.time))


@dataclass(frozen=True, eq=False)
class Blend:
    """Each method's share in a forecast, and the errors that this blend made in the past."""

    shares: Floats
    errors: Floats
    """The log error of each past case, in units of its `uncertainty`."""
    ahead: Floats
    weight: Floats
    horizons: Floats
    _quantiles: dict[float, Floats] = field(default_factory=dict)
    """The error at each horizon, for each probability that was asked for."""

    def error(self, probability: float, ahead: Floats) -> Floats:
        """The error that this share of forecasts stayed below, for each time ahead."""
        if probability not in self._quantiles:
            errors, ranks = self._ranked_errors()
            # A range has two ends, and ranking takes longer than reading both.
            for end in (1 - probability, probability):
                self._quantiles[end] = np.array([np.interp(end, rank, errors) for rank in ranks])
        return np.interp(ahead, self.horizons, self._quantiles[probability])

    def _ranked_errors(self) -> tuple[Floats, Floats]:
        """The past and default errors in ascending order, and their ranks at each horizon.

        A rank is the share of smaller errors, among cases about that far ahead.
        """
        nearness = np.exp(-2 * (np.log(self.ahead) - np.log(self.horizons)[:, np.newaxis]) ** 2)
        past_weights = _WEIGHT_AT_A_HORIZON * self.weight * nearness
        default_weights = np.full(
            (len(self.horizons), len(_DEFAULT_ERRORS)),
            _WEIGHT_OF_THE_DEFAULT / len(_DEFAULT_ERRORS),
        )
        errors = np.concatenate([self.errors, _DEFAULT_ERRORS])
        order = np.argsort(errors)
        weights = np.hstack([past_weights, default_weights])[:, order]
        ranks = (np.cumsum(weights, axis=1) - weights / 2) / weights.sum(axis=1, keepdims=True)
        return errors[order], ranks

    def error_either_way(self, probability: float, ahead: Floats) -> Floats:
        """The error with both tails made alike, for ages that no crop has reached.

        The direction in which forecasts erred at earlier ages says little of those.
        """
        both_tails = np.hypot(self.error(probability, ahead), self.error(1 - probability, ahead))
        return np.asarray(np.sign(probability - 0.5) * both_tails / np.sqrt(2))


def uncertainty(size: Floats | float, gain: Floats, gains: Floats) -> Floats:
    """The scale of a forecast's log error. `gain` is the blend's, and `gains` are the methods'.

    Errors grow with what is yet to be grown, and with how far the methods part.
    """
    at_stake = _log_growth_at_stake(size, gain, gains)
    apart = np.log1p(gains[:, _USUAL_METHODS].clip(0) / np.reshape(size, (-1, 1))).std(axis=1)
    return np.asarray(np.sqrt(at_stake + _NOISE**2 + (_DISAGREEMENT * apart) ** 2))


def pace_uncertainty(
    size: float, gain: Floats, gains: Floats, shares: Floats, trust: float
) -> Floats:
    """A further log error for a crop that differs from its peers: how far its methods part.

    The backtest misses it, because few of the past crops differed as much.
    """
    weights = shares.copy()
    weights[AT_ITS_OWN_PACE] += _DOUBT_OF_THE_WAY
    apart = np.log((size + gains) / (size + gain[:, np.newaxis]))
    return np.asarray(np.sqrt(trust * (apart**2 @ weights)))


def _log_growth_at_stake(size: Floats | float, gain: Floats, gains: Floats) -> Floats:
    """The log growth ahead. It is at least half the linear baseline's, the first method."""
    return np.log1p(np.maximum(gain, gains[:, 0] / 2) / size)


def blend(cases: Cases, gains: Floats, span: float, prior: Prior) -> Blend:
    """Blend the methods. `gains` has a column for each, and `span` is that of the longest crop."""
    shares = _shares(cases, gains, prior)
    return _blend_with_errors(shares, cases, gains @ shares, gains, span)


def guided_blend(
    cases: Cases, gains: Floats, span: float, trust_then: Floats, trust_now: Floats
) -> Blend:
    """Blend all the methods, and lean to a crop's own pace as far as it is trusted to differ.

    Most crops grow like their peers, so the usual shares say little of one that does not. How much
    of its difference will last is learned apart, from the past crops that differed. `trust_then`
    has each case's row of `Methods.trust`, and `trust_now` is that of the crop to be forecast.
    """
    usual = _shares(cases, gains, GUIDED)
    usual_gain = gains @ usual
    lean = (trust_then * (gains[:, AT_ITS_OWN_PACE] - usual_gain[:, np.newaxis])).sum(axis=1)
    lasting = _shares(cases, np.column_stack([usual_gain, usual_gain + lean]), _LASTING)[1]
    shares = usual * (1 - lasting * trust_now.sum())
    shares[AT_ITS_OWN_PACE] += lasting * trust_now
    return _blend_with_errors(shares, cases, usual_gain + lasting * lean, gains, span)


def _blend_with_errors(
    shares: Floats, cases: Cases, gain: Floats, gains: Floats, span: float
) -> Blend:
    """The blend with its past errors. `gain` is what it forecast in each case."""
    errors = np.log(cases.outcome / (cases.size + gain)) / uncertainty(cases.size, gain, gains)
    return Blend(shares, errors, cases.ahead, cases.weight, span * _HORIZONS)


def _shares(cases: Cases, gains: Floats, prior: Prior) -> Floats:
    """The shares with the least absolute relative error, drawn towards the prior's."""
    prior_shares = np.array(prior.shares, dtype=float)
    is_offered = np.isfinite(prior_shares)
    shares = np.where(is_offered, prior_shares, 0.0)
    if not len(cases.weight):
        return shares
    gains = gains[:, is_offered]
    scale = np.hypot(_log_growth_at_stake(cases.size, gains.mean(axis=1), gains), _LEAST_AT_STAKE)
    forecasts = cases.size[:, np.newaxis] + gains
    misses = (forecasts / cases.outcome[:, np.newaxis] - 1) / scale[:, np.newaxis]

    # Where one method hardly ever misses, few cases are needed to trust it.
    least_total_miss = (cases.weight @ np.abs(misses)).min()
    noise = (least_total_miss / _USUAL_MISS + _WEIGHT_OF_THE_USUAL_MISS) / (
        cases.weight.sum() + _WEIGHT_OF_THE_USUAL_MISS
    )
    pull = prior.pull * noise * (np.eye(is_offered.sum()) - shares[is_offered, np.newaxis])
    miss = np.abs(misses).mean(axis=1)
    for _round in range(_ROUNDS):
        weighted = misses.T * (cases.weight / np.maximum(miss, _LEAST_MISS))
        shares[is_offered] = _least_squares_shares(weighted @ misses + pull.T @ pull)
        miss = np.abs(misses @ shares[is_offered])
    return shares


def _least_squares_shares(gram: Floats) -> Floats:
    """The shares w, at least 0 and adding up to 1, with the least w·gram·w."""
    identity = np.eye(len(gram))
    gram = gram + _RIDGE * identity
    factor = np.linalg.cholesky(gram / np.trace(gram) + _RELATIVE_RIDGE * identity)
    # One more equation asks for a sum of 1, and makes this a non-negative least squares.
    equations = np.vstack([factor.T, np.ones(len(gram))])
    shares, _misfit = nnls(equations, np.append(np.zeros(len(gram)), 1.0))
    return np.asarray(shares / shares.sum())
