"""The fits of one study, kept so that none is made twice."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal, TypeVar

import pandas as pd

from growthcore.errors import DataError
from growthcore.models import Curve, find_curve
from growthcore.numerics.fitting.bootstrap import FEWEST_CLUSTERS, Bootstrap
from growthcore.numerics.fitting.diagnosis import diagnose
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.least_squares import fit_curve, rank_curves
from growthcore.numerics.fitting.observations import Observations, observe
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.numerics.fitting.sketch import Sketch, sketch
from growthcore.numerics.solver.sample import Error
from growthcore.pacing import Memo
from growthcore.records.design import repeated_subjects
from growthcore.records.records import Records

Kept = TypeVar("Kept")
_FITS_KEPT = 10_000
_DETAILS_KEPT = 24
_RESULTS_KEPT = 64


@dataclass(frozen=True)
class ModelChoices:
    """What to fit."""

    models: tuple[str, ...]
    error: Error | Literal["both"] = "both"
    fixed: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The fixed parameters of each model that has any."""


class FitCache:
    """Fits a study on demand: one group, or with `group=None` all rows together."""

    def __init__(self, records: Records) -> None:
        self.records = records
        self.groups = records.groups()
        self._data: dict[str | None, Observations] = {}
        self.keep = Memo()
        """For what the packages above work out from these fits."""
        self.recent = Memo(_RESULTS_KEPT)
        """The same, for what depends on the user's choices."""
        self._fit = lru_cache(_FITS_KEPT)(_fit_with_hashable_arguments)
        self._sketch = lru_cache(_DETAILS_KEPT)(sketch)
        self.diagnosis = lru_cache(_DETAILS_KEPT)(diagnose)
        self.bootstrap = lru_cache(_DETAILS_KEPT)(self._bootstrap)

    @cached_property
    def by_pond(self) -> "FitCache":
        """The same study with each pond as a group, if it has several."""
        records, rows = self.records, self.records.measurements
        if (
            "pond" not in rows
            or rows["pond"].nunique() < 2
            or rows["pond"].equals(rows.get("group", rows["time"]))
        ):
            return self
        regrouped = rows.assign(group=rows["pond"])
        return FitCache(
            replace(records, measurements=regrouped, group_name=records.pond_name, _excluded=None)
        )

    def rows(self, group: str | None) -> pd.DataFrame:
        return self.records.measurements if group is None else self.groups[group]

    def excluded(self, group: str | None) -> pd.DataFrame:
        excluded = self.records.excluded
        return excluded if group is None else excluded[excluded["group"] == group]

    def data(self, group: str | None) -> Observations:
        if group not in self._data:
            self._data[group] = observed(self.records, self.rows(group))
        return self._data[group]

    def ranking(self, group: str | None, choices: ModelChoices) -> Ranking:
        models = {model: choices.fixed.get(model, {}) for model in choices.models}
        return rank_curves(self.data(group), models, choices.error, self._fit_once)

    def objection(self, model: str) -> str | None:
        """Why the study's times cannot support a curve."""
        try:
            return find_curve(model)(self.data(None).frame).objection()
        except DataError:
            return None

    def under_other_error(self, fit: Fit) -> Fit | None:
        other: Error = "additive" if fit.error == "multiplicative" else "multiplicative"
        try:
            return self._fit_once(internals(fit).data, find_curve(fit.model), other, fit.fixed)
        except DataError:
            return None

    def sketch(self, model: str) -> Sketch:
        return self._sketch(model, self.data(None))

    def _bootstrap(self, group: str | None, fit: Fit) -> Bootstrap:
        """Of whole ponds or animals, where enough of them were measured repeatedly."""
        rows = self.rows(group)
        if repeated_subjects(rows) >= FEWEST_CLUSTERS:
            return fit.bootstrap(cluster=rows["subject"])
        return fit.bootstrap()

    def rank_each(
        self, choices: ModelChoices
    ) -> tuple[dict[str | None, Ranking], dict[str | None, str]]:
        return self.for_each(lambda group: self.ranking(group, choices))

    def for_each(
        self, work: Callable[[str | None], Kept], progress: Callable[[int], None] | None = None
    ) -> tuple[dict[str | None, Kept], dict[str | None, str]]:
        """Each group's result, and the reason for each group that has none.

        `progress` is told how many groups are done. A study with no groups has one, None.
        """
        results: dict[str | None, Kept] = {}
        refused: dict[str | None, str] = {}
        for done, group in enumerate([*self.groups] or [None]):
            if progress:
                progress(done)
            try:
                results[group] = work(group)
            except DataError as error:
                refused[group] = str(error)
        return results, refused

    def _fit_once(
        self, data: Observations, curve: type[Curve], error: Error, fixed: Mapping[str, float]
    ) -> Fit:
        return self._fit(data, curve.id, error, tuple(sorted(fixed.items())))


def observed(records: Records, rows: pd.DataFrame) -> Observations:
    sd = rows["sd"] if records.individuals else None
    return observe(rows["time"], rows["size"], rows.get("count"), records.units, sd=sd)


def _fit_with_hashable_arguments(
    data: Observations, model: str, error: Error, fixed: tuple[tuple[str, float], ...]
) -> Fit:
    return fit_curve(data, find_curve(model), error, dict(fixed))
