"""Whether growth within crops follows the degree-days or the days, whatever the curve's shape.

Each crop is given a straight line of its own, and all crops share a gentle bend. That is fitted
once against the days and once against the degree-days, and the two misfits are compared.
"""

import math
from dataclasses import dataclass

import numpy as np

from growthcore.arrays import ABOVE_ZERO, Floats, Ints
from growthcore.numerics.inference.leads import luck_in_lead
from growthcore.records.water import WaterTemperature

CLEAR_LEAD = 10.0
"""In AIC. Degree-days must lead by this much, so that a temperature of no effect is seldom used."""
COST_OF_A_BASE = 2.0
"""In AIC. A base other than 0 °C is one more parameter."""
# In deviance. A base other than 0 °C must lead by this, since the best of many is taken.
_BASE_LEAD = 6.0
# With fewer crops, the scatter of their parts in a lead is too poorly known to judge it by.
_FEWEST_CROPS_TO_JUDGE_LUCK = 8
# In deviance, for each term of the shared bend: twice AIC's cost, so that it hides no season.
_COST_OF_A_BEND = 4.0
_MOST_BENDS = 2
# The lines are tried in the cube root of the size, which suits weights, and in the size itself.
_POWERS = (1 / 3, 1.0)
# The shares of a sampling's miss that are tried as still being there at the next sampling.
_CARRIED_OVER = (0.0, 0.6, 0.95)
# With fewer degrees of freedom left over, a misfit tells nothing.
_FEWEST_SPARE = 3
# Keeps the logarithm of a perfect fit's variance finite.
_LEAST_VARIANCE = 1e-8


@dataclass(frozen=True)
class Response:
    """How growth within crops responds to the temperature."""

    base: float
    """The °C at which growth stops. If it is not 0, it was estimated."""
    lead: float
    """By how much degree-days beat days, in AIC."""
    is_clear: bool


def is_clear_lead(lead: float, parts: Floats) -> bool:
    """Whether a lead is large, and also stands out from the scatter of the crops' parts in it."""
    return bool(lead > max(CLEAR_LEAD, _luck(parts)))


def _luck(parts: Floats) -> float:
    return luck_in_lead(parts) if len(parts) >= _FEWEST_CROPS_TO_JUDGE_LUCK else 0.0


def response_to(water: WaterTemperature, crop: Ints, time: Floats, size: Floats) -> Response:
    """Test the degree-days on the samplings' mean sizes, which are by crop and then by time."""
    bases = water.candidate_bases
    deviances = np.array([_deviances(crop, water.degree_days(crop, time, b), size) for b in bases])
    best = int(deviances.sum(axis=1).argmin())
    # The first candidate is 0 °C, which stays unless another clearly beats it.
    gains_over_zero = deviances[0] - deviances[best]
    if not is_clear_lead(gains_over_zero.sum() + CLEAR_LEAD - _BASE_LEAD, gains_over_zero):
        best = 0

    gains_over_days = _deviances(crop, time, size) - deviances[best]
    lead = float(gains_over_days.sum())
    if best != 0:
        lead -= COST_OF_A_BASE
    return Response(float(bases[best]), lead, is_clear_lead(lead, gains_over_days))


def _deviances(crop: Ints, clock: Floats, size: Floats) -> Floats:
    """Each crop's misfit on this clock, under the power, carry-over and bend that suit it best."""
    samplings = np.bincount(crop)
    # A crop's own line uses up two of its samplings.
    freedom = (samplings - 2).clip(0)
    spare = freedom.sum() - _MOST_BENDS
    if spare < _FEWEST_SPARE or not np.ptp(clock):
        return np.zeros(len(freedom))

    x = (clock - clock.mean()) / clock.std()
    candidates = []
    for power in _POWERS:
        for carried in _CARRIED_OVER:
            bend_terms, y = _beyond_each_crops_line(crop, x, size**power, power, carried)
            first_weight = math.sqrt(1 - carried**2)
            for bends in range(_MOST_BENDS + 1):
                terms = bend_terms[:bends]
                misses = y - np.linalg.lstsq(terms.T, y)[0] @ terms
                variance = misses @ misses / freedom.sum() + _LEAST_VARIANCE
                deviance = np.bincount(crop, misses**2) / variance + freedom * math.log(variance)
                # The likelihood's term for having weighted each crop's first sampling.
                deviance -= 2 * freedom / samplings.clip(1) * math.log(first_weight)
                penalty = _COST_OF_A_BEND * bends * freedom
                candidates.append((deviance * spare + penalty) / freedom.sum())
    return np.asarray(min(candidates, key=np.sum))


def _beyond_each_crops_line(
    crop: Ints, x: Floats, y: Floats, power: float, carried: float
) -> tuple[Floats, Floats]:
    """What is left of the bend's terms (x² and x³) and of y once each crop has its own line.

    The share `carried` of each sampling is first taken from the next (the Prais-Winsten
    transform), so that the misses that remain are independent.
    """
    # Divided by its own size, each miss is a relative one under either power.
    columns = np.stack([np.ones(len(x)), x, x**2, x**3, y]) / (power * y)
    is_first = np.diff(crop, prepend=-1) != 0
    previous = np.roll(columns, 1, axis=1)
    columns = np.where(is_first, math.sqrt(1 - carried**2) * columns, columns - carried * previous)
    # Within each crop, take the constant and then x out of all the columns.
    for line_term in range(2):
        products = np.array([np.bincount(crop, columns[line_term] * column) for column in columns])
        coefficients = products / products[line_term].clip(ABOVE_ZERO)
        columns = columns - columns[line_term] * coefficients[:, crop]
    _constant, _x, square, cube, y_left = columns
    return np.stack([square, cube]), y_left
