"""What the user chose on the Fit and Diagnostics pages. Projects store these fields by name."""

from dataclasses import dataclass, field
from typing import Literal

from growthcore.analyses.fit_cache import FitCache, ModelChoices, usual_models
from growthcore.numerics.solver.sample import Error
from growthcore.records.records import Records


@dataclass(frozen=True)
class FitChoices:
    """Which curves to fit, and which of the results to show."""

    models: tuple[str, ...] | None = None
    """None stands for the usual curves for this kind of size."""
    error: Error | Literal["both"] = "both"
    fixed: dict[str, dict[str, float]] = field(default_factory=dict)
    focus: str | None = None
    """The model that is shown in detail, if not the best."""
    separately: bool = False
    """Whether each group is fitted apart."""
    group: str | None = None
    """The group that is shown in detail."""
    target: float | None = None
    """A size, for the time at which the curve reaches it."""
    equations: tuple[str, ...] = ()
    """The ids of the equations that the user typed. Those that are fitted are also in `models`."""

    def to_fit(self, records: Records) -> ModelChoices:
        """Those of the choices that change the fits."""
        models = usual_models(records).models if self.models is None else self.models
        return ModelChoices(tuple(models), self.error, self.fixed)

    def in_view(self, fits: FitCache) -> str | None:
        """The group to show in detail, or None where all the rows are fitted together."""
        if not self.separately or len(fits.groups) < 2:
            return None
        if self.group in fits.groups:
            return self.group
        return next(iter(fits.groups))
