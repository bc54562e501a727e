"""The fits of one set of records, kept so that none is made twice."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal, TypeVar

import pandas as pd

from growthcore.errors import DataError, message_of
from growthcore.models import Curve, default_models, find_curve
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.least_squares import fit_curve, rank_curves
from growthcore.numerics.fitting.observations import Observations, observe
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.numerics.fitting.sketch import Sketch, sketch
from growthcore.numerics.solver.sample import Error
from growthcore.pacing import Memo
from growthcore.records.records import Records
from growthcore.text import Text

Result = TypeVar("Result")

# Enough for the default curves, under both errors, in several hundred groups.
_FITS_KEPT = 10_000
# Enough for a user to go back and forth between pages and choices.
_RESULTS_KEPT = 64


@dataclass(frozen=True)
class ModelChoices:
    """Which curves to fit, and under which error."""

    models: tuple[str, ...]
    error: Error | Literal["both"] = "both"
    fixed: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The fixed parameters of each model that has any."""


def usual_models(records: Records) -> ModelChoices:
    """The curves that are fitted when the user has chosen none."""
    return ModelChoices(tuple(default_models(records.units.kind)))


class FitCache:
    """Fits curves on demand: to one group, or with `group=None` to all the rows together.

    The analyses keep their own results here too, so that one object holds all that was worked out
    from the records. No result refers back to it.
    """

    def __init__(self, records: Records) -> None:
        self.records = records
        self.groups = records.groups()
        self.keep = Memo()
        """For results that depend on the records alone."""
        self.recent = Memo(_RESULTS_KEPT)
        """For results that also depend on the user's choices. Only the latest are kept."""
        self._data: dict[str | None, Observations] = {}
        self._cached_fit = lru_cache(_FITS_KEPT)(_fit_with_hashable_arguments)

    @cached_property
    def by_pond(self) -> "FitCache":
        """The cache for the same records with each pond as a group, if there are several."""
        rows = self.records.measurements
        if "pond" not in rows or rows["pond"].nunique() < 2:
            return self
        if "group" in rows and rows["pond"].equals(rows["group"]):
            return self
        regrouped = self.records.with_measurements(rows.assign(group=rows["pond"]))
        return FitCache(replace(regrouped, group_name=self.records.pond_name))

    def rows(self, group: str | None) -> pd.DataFrame:
        """The measurements of a group."""
        return self.records.measurements if group is None else self.groups[group]

    def data(self, group: str | None) -> Observations:
        """The measurements of a group, as the checked arrays that curves are fitted to."""
        if group not in self._data:
            rows = self.rows(group)
            sd = rows["sd"] if self.records.individuals else None
            self._data[group] = observe(
                rows["time"], rows["size"], rows.get("count"), self.records.units, sd=sd
            )
        return self._data[group]

    def ranking(self, group: str | None, choices: ModelChoices) -> Ranking:
        """The chosen curves, fitted by least squares as if every row were independent."""
        fixed_by_model = {model: choices.fixed.get(model, {}) for model in choices.models}
        return rank_curves(self.data(group), fixed_by_model, choices.error, self._fit)

    def rank_each(
        self, choices: ModelChoices
    ) -> tuple[dict[str | None, Ranking], dict[str | None, Text]]:
        """Each group's ranking, and the reason for each group that has none."""
        return self.for_each(lambda group: self.ranking(group, choices))

    def for_each(
        self,
        work: Callable[[str | None], Result],
        progress: Callable[[int], None] | None = None,
        groups: Sequence[str] = (),
    ) -> tuple[dict[str | None, Result], dict[str | None, Text]]:
        """Each group's result, and the reason for each group that has none.

        `progress` is told how many groups are done. Records with no groups have one, None.
        If `groups` names any, only those are done.
        """
        results: dict[str | None, Result] = {}
        refusals: dict[str | None, Text] = {}
        for done, group in enumerate([*(groups or self.groups)] or [None]):
            if progress:
                progress(done)
            try:
                results[group] = work(group)
            except DataError as error:
                refusals[group] = message_of(error)
        return results, refusals

    def under_other_error(self, fit: Fit) -> Fit | None:
        """The same curve fitted by least squares under the other error, if the sizes allow it."""
        other: Error = "additive" if fit.error == "multiplicative" else "multiplicative"
        try:
            return self._fit(internals(fit).data, find_curve(fit.model), other, fit.fixed)
        except DataError:
            return None

    def objection(self, model: str) -> Text | None:
        """Why the records' times cannot support a curve, or None if they can."""
        try:
            return find_curve(model)(self.data(None).scale).objection()
        except DataError:
            return None  # No curve can be fitted at all, and fitting one says why.

    def sketch(self, model: str) -> Sketch:
        """A curve with sliders that start at its fit to all the rows."""
        return self.keep(("sketch", model), lambda: sketch(model, self.data(None)))

    def _fit(
        self, data: Observations, curve: type[Curve], error: Error, fixed: Mapping[str, float]
    ) -> Fit:
        return self._cached_fit(data, curve.id, error, tuple(sorted(fixed.items())))


def _fit_with_hashable_arguments(
    data: Observations, model: str, error: Error, fixed: tuple[tuple[str, float], ...]
) -> Fit:
    return fit_curve(data, find_curve(model), error, dict(fixed))
