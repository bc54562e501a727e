"""Which parameters the data can estimate, and their covariance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from growthcore.arrays import Floats, Mask
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.inference.linearisation import Linearisation, published
from growthcore.numerics.solver.optimum import Curves, Optimum


@dataclass(frozen=True, eq=False)
class Estimates:
    """In the order of the curve's parameters."""

    values: Floats
    """NaN where not estimable."""
    covariance: Floats
    """NaN where a parameter is fixed, not estimable, or tied to a bound."""
    bounded: Mask
    """Tied to a bound other than the limit with no asymptote."""
    arbitrary: Mask
    """Free to change without changing the fit."""

    @property
    def se(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


@np.errstate(all="ignore")
def estimate(local: Linearisation) -> Estimates:
    optimum = local.optimum
    parameters = optimum.curve.parameters
    values = published(optimum)(optimum)
    fixed = np.array([p.name in optimum.fixed for p in parameters])
    values[fixed] = [optimum.fixed[p.name] for p in parameters if p.name in optimum.fixed]
    ran_off = runs_off(optimum, parameters) & ~fixed

    gradient = local.gradient(published(optimum))
    arbitrary = local.arbitrary(gradient) & ~fixed & ~ran_off
    bounded = _tied_to_bounds(optimum, values) & ~fixed
    covariance = local.covariance(gradient)
    silent = fixed | ran_off | arbitrary | bounded | ~np.isfinite(np.diag(covariance))
    covariance[silent, :] = covariance[:, silent] = np.nan
    return Estimates(np.where(ran_off | arbitrary, np.nan, values), covariance, bounded, arbitrary)


def _tied_to_bounds(optimum: Optimum, values: Floats) -> Mask:
    """The parameters that would move if an axis left its bound."""
    tied = np.zeros(len(values), dtype=bool)
    for i, axis in enumerate(optimum.form.axes):
        at_lower = optimum.x[i] <= optimum.lower[i] + 1e-9
        is_limit = at_lower and axis.name in (optimum.form.limit or {}) and endless(optimum)
        if axis.name in optimum.at_bound and not is_limit:
            x = optimum.x.copy()
            x[i] += 1e-3 if at_lower else -1e-3
            moved = published(optimum)(Curves(optimum.form, x))
            tied |= ~np.isclose(moved, values, rtol=1e-9, atol=0, equal_nan=True)
    return tied


def runs_off(curve: Curves, parameters: tuple[Parameter, ...]) -> Mask:
    """The parameters that left their domain, and the rates that went to 0 as Linf went to ∞."""
    values, limiting = curve.parameters(), endless(curve)
    return np.array(
        [
            not p.allows(float(values[p.name]))
            or (limiting and p.role == "rate" and values[p.name] == 0)
            for p in parameters
        ]
    )


def endless(curve: Curves) -> bool:
    """Whether this is a limiting curve, whose asymptote is infinite."""
    return bool(np.isinf(curve.parameters().get("Linf", 0.0)))


def student(optimum: Optimum, level: float) -> float:
    """The two-sided quantile of Student's t."""
    return float(stdtrit(optimum.df, (1 + level) / 2))


def allowance(optimum: Optimum, level: float) -> float:
    """How far the RSS may rise inside a profile interval."""
    return max(optimum.rss, optimum.sample.exact) * student(optimum, level) ** 2 / optimum.df


def limit_is_plausible(optimum: Optimum, level: float = 0.95) -> bool:
    """Whether the data cannot rule out that growth never levels off."""
    if optimum.limit is None or optimum.limit_rss > optimum.rss + allowance(optimum, level):
        return False
    return not np.isnan(optimum.parameters().get("Linf", np.nan))
