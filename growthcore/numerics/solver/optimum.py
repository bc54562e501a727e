"""Where a search ended: one curve, or a batch of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthcore.arrays import Floats, Mask
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.form import Held, Parameterisation
from growthcore.numerics.solver.sample import Sample

AT_BOUND = 1e-9
"""A coordinate this near to a bound is on it: coordinates are of order 1, so the gap is noise."""


@dataclass(frozen=True, eq=False)
class Curves:
    """A form at coordinates (..., axes). Results have the same leading shape."""

    form: Parameterisation
    x: Floats

    @np.errstate(all="ignore")
    def size(self, t: Floats) -> Floats:
        """The size at each time; NaN where a curve is not defined."""
        return self.form.size(t, self.form.decode(self.x))

    @np.errstate(all="ignore")
    def rate(self, t: Floats) -> Floats:
        """The growth rate, dy/dt, at each time."""
        return self.form.rate(t, self.form.decode(self.x))

    def parameters(self) -> Mapping[str, Floats]:
        """By name, with infinities and zeros where they have run off."""
        return self._parameters

    @cached_property
    def _parameters(self) -> dict[str, Floats]:
        with np.errstate(all="ignore"):
            values = self.form.parameters(self.form.decode(self.x))
        # Adding zeros gives a value to each curve, also of a parameter that is the same in all.
        zeros = np.zeros((*self.x.shape[:-1], 1))
        return {name: (value + zeros)[..., 0] for name, value in values.items()}


@dataclass(frozen=True, eq=False)
class Optimum(Curves):
    """The best curve for one sample."""

    curve: Curve
    sample: Sample
    fixed: Held
    rss: float
    lower: Floats
    upper: Floats
    limit: Curves | None = None
    """The best curve with no asymptote, if the form has such curves."""
    limit_rss: float = np.inf
    others: Curves | None = None
    """Where the search's other starts ended, for a curve whose valleys are not known."""

    @property
    def estimated(self) -> list[str]:
        """The names of the parameters that were not fixed."""
        return [p.name for p in self.curve.parameters if p.name not in self.fixed]

    @property
    def df(self) -> int:
        """The residual degrees of freedom."""
        return self.sample.n - len(self.estimated)

    @cached_property
    def interior(self) -> Mask:
        """The axes that are neither pinned nor at a bound."""
        return (self.x > self.lower + AT_BOUND) & (self.x < self.upper - AT_BOUND)

    @cached_property
    def at_bound(self) -> list[str]:
        """The names of the axes that ran into a bound."""
        ran_into_bound = ~self.interior & (self.lower < self.upper)
        return [self.form.axes[i].name for i in np.flatnonzero(ran_into_bound)]
