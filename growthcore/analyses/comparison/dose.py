"""Whether treatments are doses, and the dose that is enough."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Literal, get_args

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from growthcore.arrays import ABOVE_ZERO, Floats
from growthcore.records.headings import Heading

Shape = Literal["broken line", "quadratic plateau", "quadratic"]
"""How the final size may depend on the dose."""

BASELINE = re.compile(r"^c$|control|ctrl|kontrol|standard|reference|testigo|t[eé]moin", re.I)
"""The names of a treatment that the others are measured against."""
FEWEST_DOSES = 4
"""Each shape has three parameters, so it would pass through any three doses."""

_AMOUNT = re.compile(r"(?P<before>\D*?)(?P<number>\d+(?:[.,]\d+)?)(?P<after>\D*)")
_UNIT_OF_A_DOSE = re.compile(r"%|/|dos[ei]|level|inclusion|ppm")
# Two levels differ or do not, and show no response to an amount.
_FEWEST_AMOUNTS = 3
# Planned doses of whole numbers go up in multiples of this.
_ROUND_STEP = 5
# Numbers from here on are years.
_FIRST_YEAR = 1900
# The breakpoint is tried at this many doses, which finds it to a 2,000th of their range.
_GRID_POINTS = 2001
# The level, the slope and the breakpoint.
_PARAMETERS = 3
# A shape whose AICc is within this of the best fits as well.
_AS_GOOD = 2
# A two-sided 95% interval leaves 2.5% in each tail.
_QUANTILE = 0.975
# The RSS counts as at least this share of the sizes' squares, so that an exact fit's log is finite.
_ROUNDING = 1e-20


class Requirement(StrEnum):
    """Whether the doses give a requirement, and if not, why."""

    FOUND = auto()
    NO_RESPONSE = auto()
    DEPENDS_ON_ANOTHER_FACTOR = auto()
    NO_PEAK = auto()
    BEYOND_THE_DOSES = auto()


def amounts_in(levels: list[str]) -> dict[str, float]:
    """The number in each level's name, or 0 for a control. Empty unless each has its own."""
    amounts = {}
    for level in levels:
        if match := _AMOUNT.fullmatch(level):
            amounts[level] = float(match["number"].replace(",", "."))
        elif BASELINE.search(level):
            amounts[level] = 0.0
    distinct = len(set(amounts.values()))
    if distinct < len(levels) or distinct < _FEWEST_AMOUNTS:
        return {}
    return amounts


def look_like_doses(amounts: dict[str, float], heading: Heading) -> bool:
    """Whether numbered levels are amounts. Diets 1, 2 and 3, or tanks 5, 16 and 17, are not."""
    matches = [match for level in amounts if (match := _AMOUNT.fullmatch(level))]
    if heading.names_amounts or _UNIT_OF_A_DOSE.search(max(match["after"] for match in matches)):
        return True
    if heading.names_places:
        return False
    values = sorted(amounts.values())
    steps = np.diff(values)
    if values[0] == 0 and len(matches) == len(amounts) and (steps != 1).any():
        return True  # Such as D0, D2 and D8.
    are_bare_numbers = not any(match["before"] for match in matches)
    has_fractions = any(value % 1 != 0 for value in values)
    has_round_steps = all(steps % _ROUND_STEP == 0)
    return are_bare_numbers and (has_fractions or has_round_steps) and values[-1] < _FIRST_YEAR


@dataclass(frozen=True, eq=False)
class DoseResponse:
    """The three shapes, fitted to the ponds' final sizes."""

    dose: Floats
    size: Floats
    """Each pond's final size, with its start, its block and the other factors allowed for."""
    sign: int
    """It is −1 where growth falls with the dose. The breakpoint is then the most that is safe."""
    table: pd.DataFrame
    """For each shape, best first: estimate, lower, upper, aicc, level and slope.

    An end of an interval that lies beyond the doses is infinite.
    """
    requirement: Requirement
    """What the best shape shows."""
    supported: list[Shape]
    """The shapes whose breakpoint can be quoted."""

    @property
    def shapes(self) -> list[Shape]:
        """The shapes, best first."""
        return list(self.table.index)

    @property
    def rivals(self) -> list[Shape]:
        """The other supported shapes that fit as well as the best."""
        aicc = self.table["aicc"]
        close = [shape for shape in self.shapes[1:] if aicc[shape] < aicc.iloc[0] + _AS_GOOD]
        return [shape for shape in close if shape in self.supported]

    @property
    def dissenter(self) -> Shape | None:
        """The rival whose dose lies furthest outside the best shape's interval, if any does."""
        best = self.table.iloc[0]
        doses = self.table["estimate"]
        outside = [s for s in self.rivals if not best["lower"] <= doses[s] <= best["upper"]]
        return max(outside, key=lambda shape: abs(doses[shape] - best["estimate"]), default=None)

    def predict(self, shape: Shape, dose: Floats) -> Floats:
        """The final size at these doses, by one shape."""
        fitted = self.table.loc[shape]
        excess = self.sign * (dose - fitted["estimate"])
        return np.asarray(fitted["level"] + fitted["slope"] * _response(shape, excess))


def dose_response(
    dose: Floats, size: Floats, df_spent: int, *, responds: bool, depends_on_another: bool
) -> DoseResponse:
    """Fit each shape. `df_spent` degrees of freedom went on adjusting the sizes."""
    sign = 1 if np.cov(dose, size)[0, 1] >= 0 else -1
    shapes: tuple[Shape, ...] = get_args(Shape)
    fits = [_fit_shape(shape, dose, size, sign, df_spent) for shape in shapes]
    table = pd.DataFrame(fits, list(shapes)).sort_values("aicc", kind="stable")

    def requirement_by(shape: Shape) -> Requirement:
        """Whether this shape gives a requirement, or the first reason why it does not."""
        if not responds:
            return Requirement.NO_RESPONSE
        if depends_on_another:
            return Requirement.DEPENDS_ON_ANOTHER_FACTOR
        if shape == "quadratic" and table["slope"][shape] > 0:
            return Requirement.NO_PEAK
        if math.isinf(table["lower"][shape]) or math.isinf(table["upper"][shape]):
            return Requirement.BEYOND_THE_DOSES
        return Requirement.FOUND

    supported = [shape for shape in shapes if requirement_by(shape) is Requirement.FOUND]
    return DoseResponse(dose, size, sign, table, requirement_by(table.index[0]), supported)


def _response(shape: Shape, excess: Floats) -> Floats:
    """A shape's value, where `excess` is how far the dose lies on the good side of the break."""
    if shape == "broken line":
        return np.minimum(excess, 0)
    if shape == "quadratic plateau":
        return np.minimum(excess, 0) ** 2
    return np.square(excess)


def _fit_shape(
    shape: Shape, dose: Floats, size: Floats, sign: int, df_spent: int
) -> dict[str, float]:
    """Try every breakpoint on a grid. At each, the level and the slope are a linear regression."""
    n = len(dose)
    breakpoints = np.linspace(dose.min(), dose.max(), _GRID_POINTS)
    x = _response(shape, sign * (dose - breakpoints[:, None]))
    x_centred, y_centred = x - x.mean(axis=1, keepdims=True), size - size.mean()
    slopes = x_centred @ y_centred / np.square(x_centred).sum(axis=1).clip(ABOVE_ZERO)
    rss = (y_centred @ y_centred - slopes * (x_centred @ y_centred)).clip(_ROUNDING * size @ size)
    best = int(rss.argmin())

    # The profile interval holds every breakpoint that an F test does not reject.
    df = max(n - _PARAMETERS - df_spent, 1)
    inside = np.flatnonzero(rss <= rss[best] * (1 + stdtrit(df, _QUANTILE) ** 2 / df))
    # An interval that comes within one grid point of the lowest or highest dose is open there.
    is_closed_below, is_closed_above = inside[0] > 1, inside[-1] < _GRID_POINTS - 2
    k = _PARAMETERS + 1  # The scatter is estimated too.
    return {
        "estimate": breakpoints[best],
        "lower": breakpoints[inside[0]] if is_closed_below else -math.inf,
        "upper": breakpoints[inside[-1]] if is_closed_above else math.inf,
        "aicc": n * math.log(rss[best] / n) + 2 * k + 2 * k * (k + 1) / max(n - k - 1, 1),
        "level": size.mean() - slopes[best] * x[best].mean(),
        "slope": slopes[best],
    }
