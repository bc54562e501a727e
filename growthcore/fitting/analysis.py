"""The fits of one study, kept so that none is made twice."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import pandas as pd

from growthcore.errors import DataError
from growthcore.fitting.api import fit_curve, rank_curves
from growthcore.fitting.fit import Fit
from growthcore.fitting.observations import Observations, observe
from growthcore.fitting.ranking import Ranking
from growthcore.models import Curve, find_curve
from growthcore.solver.sample import Error
from growthcore.study.study import Study

_FITS_KEPT = 10_000


@dataclass(frozen=True)
class Choices:
    """What to fit."""

    models: tuple[str, ...]
    error: Error | Literal["both"] = "both"
    fixed: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The fixed parameters of each model that has any."""


class Analysis:
    """Fits a study on demand: one group, or with `group=None` all rows together."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.groups = study.groups()
        self._data: dict[str | None, Observations] = {}
        self._fit = lru_cache(_FITS_KEPT)(_fit_with_hashable_arguments)

    def rows(self, group: str | None) -> pd.DataFrame:
        return self.study.measurements if group is None else self.groups[group]

    def ranking(self, group: str | None, choices: Choices) -> Ranking:
        if group not in self._data:
            rows = self.rows(group)
            self._data[group] = observe(rows["time"], rows["size"], units=self.study.units)
        models = {model: choices.fixed.get(model, {}) for model in choices.models}
        return rank_curves(self._data[group], models, choices.error, self._fit_once)

    def rank_each(
        self, choices: Choices, progress: Callable[[int], None] | None = None
    ) -> tuple[dict[str | None, Ranking], dict[str | None, str]]:
        """Each group's ranking, and the reason for each group that has none.

        `progress` is told how many groups are done. A study with no groups has one, None.
        """
        rankings: dict[str | None, Ranking] = {}
        refused: dict[str | None, str] = {}
        for done, group in enumerate([*self.groups] or [None]):
            if progress:
                progress(done)
            try:
                rankings[group] = self.ranking(group, choices)
            except DataError as error:
                refused[group] = str(error)
        return rankings, refused

    def _fit_once(
        self, data: Observations, curve: type[Curve], error: Error, fixed: Mapping[str, float]
    ) -> Fit:
        return self._fit(data, curve.id, error, tuple(sorted(fixed.items())))


def _fit_with_hashable_arguments(
    data: Observations, model: str, error: Error, fixed: tuple[tuple[str, float], ...]
) -> Fit:
    return fit_curve(data, find_curve(model), error, dict(fixed))
