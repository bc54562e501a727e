"""Which parameters the data can estimate, and their covariance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from growthcore.arrays import Floats, Mask
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.inference.linearisation import Linearisation, published
from growthcore.numerics.solver.optimum import AT_BOUND, Curves, Optimum
from growthcore.numerics.solver.sample import MOST_DISTINCT_TIMES

# An axis is moved this far off its bound, to see which parameters follow: well above rounding.
_STEP_OFF_BOUND = 1e-3
# A parameter that then changes by less than this share has not moved.
_UNMOVED = 1e-9
# Two curves are one if they differ by less than this share of what an interval allows.
_SAME_CURVE = 0.01


@dataclass(frozen=True, eq=False)
class Estimates:
    """The estimates of a curve's parameters, in their order, and how far each can be trusted."""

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
        """The standard errors."""
        return np.sqrt(np.diag(self.covariance))


@np.errstate(all="ignore")
def estimate(local: Linearisation) -> Estimates:
    """The parameters at an optimum, with NaN for whatever the data cannot tell."""
    optimum = local.optimum
    parameters = optimum.curve.parameters
    values = published(optimum)(optimum)
    fixed = np.array([p.name in optimum.fixed for p in parameters])
    values[fixed] = [optimum.fixed[p.name] for p in parameters if p.name in optimum.fixed]
    ran_off = runs_off(optimum, parameters) & ~fixed

    gradient = local.gradient(published(optimum))
    arbitrary = local.arbitrary(gradient) & ~fixed & ~ran_off
    # A size that is cut off at 0, as Schnute's y1 can be, is at a bound though no axis is.
    cut_off = (values == 0) & ~gradient.any(axis=1) & ~ran_off
    bounded = (_tied_to_bounds(optimum, values) | cut_off) & ~fixed
    covariance = local.covariance(gradient)
    has_no_se = fixed | ran_off | arbitrary | bounded | ~np.isfinite(np.diag(covariance))
    covariance[has_no_se, :] = np.nan
    covariance[:, has_no_se] = np.nan
    return Estimates(np.where(ran_off | arbitrary, np.nan, values), covariance, bounded, arbitrary)


def _tied_to_bounds(optimum: Optimum, values: Floats) -> Mask:
    """The parameters that would move if an axis left its bound."""
    tied = np.zeros(len(values), dtype=bool)
    for i, axis in enumerate(optimum.form.axes):
        if axis.name not in optimum.at_bound:
            continue
        at_lower = optimum.x[i] <= optimum.lower[i] + AT_BOUND
        # The limit is a curve in its own right, whose other parameters have errors as usual.
        if at_lower and axis.name in (optimum.form.limit or {}) and has_infinite_asymptote(optimum):
            continue
        x = optimum.x.copy()
        x[i] += _STEP_OFF_BOUND if at_lower else -_STEP_OFF_BOUND
        moved = published(optimum)(Curves(optimum.form, x))
        tied |= ~np.isclose(moved, values, rtol=_UNMOVED, atol=0, equal_nan=True)
    return tied


def runs_off(curve: Curves, parameters: tuple[Parameter, ...]) -> Mask:
    """The parameters that left their domain, and the rates that went to 0 as Linf went to ∞."""
    values = curve.parameters()
    is_limit = has_infinite_asymptote(curve)
    ran_off = []
    for parameter in parameters:
        value = float(values[parameter.name])
        is_vanished_rate = is_limit and parameter.role == "rate" and value == 0
        ran_off.append(is_vanished_rate or not parameter.allows(value))
    return np.array(ran_off)


def has_infinite_asymptote(curve: Curves) -> bool:
    """Whether this is a limiting curve, whose asymptote is infinite."""
    return bool(np.isinf(curve.parameters().get("Linf", 0.0)))


def t_quantile(optimum: Optimum, level: float) -> float:
    """The two-sided quantile of Student's t."""
    return float(stdtrit(optimum.df, (1 + level) / 2))


def allowance(optimum: Optimum, level: float) -> float:
    """How far the RSS may rise inside a profile interval."""
    return max(optimum.rss, optimum.sample.exact) * t_quantile(optimum, level) ** 2 / optimum.df


def limit_is_plausible(optimum: Optimum, level: float = 0.95) -> bool:
    """Whether the data cannot rule out that growth never levels off."""
    if optimum.limit is None or optimum.limit_rss > optimum.rss + allowance(optimum, level):
        return False
    return not np.isnan(optimum.parameters().get("Linf", np.nan))


@np.errstate(all="ignore")
def close_rivals(optimum: Optimum, level: float = 0.95) -> Curves | None:
    """The search's other curves that an F test does not reject. They may lie in other valleys."""
    if optimum.others is None:
        return None
    sample = optimum.sample.pooled(MOST_DISTINCT_TIMES)
    best, others = (sample.on_scale(each.size(sample.time)) for each in (optimum, optimum.others))
    rise = (np.square(others - sample.mean) - np.square(best - sample.mean)) @ sample.weight
    allowed = allowance(optimum, level)
    # A mirror image has other values, but is the best curve itself.
    is_another_curve = np.square(others - best) @ sample.weight > _SAME_CURVE * allowed
    rivals = optimum.others.x[(rise < allowed) & is_another_curve]
    return Curves(optimum.form, rivals) if len(rivals) else None
