"""Which model wins across many data sets? Chen's ranks, with Friedman's test."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, ndtr

from growthcore.analyses.comparison.labels import adjusted, dropped, in_order, labels_for, letters
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.models import CURVES, find_curve
from growthcore.numerics.fitting.least_squares import fit_all
from growthcore.numerics.fitting.observations import observe
from growthcore.numerics.fitting.ranking import Ranking, order_of
from growthcore.numerics.solver.sample import Error
from growthcore.records.labels import BLANK_GROUP
from growthcore.text import count, listed, probability

Criterion = Literal["aicc", "r2"]


def friedman(rank_sums: ArrayLike, sets: int, ties: float = 0.0) -> tuple[float, float]:
    """χ² and Kendall's W. `ties` is Σ(t³ − t) over every run of t tied ranks."""
    sums = np.asarray(rank_sums, dtype=float)
    k = len(sums)
    untied = 1 - ties / (sets * (k**3 - k))
    spread = 12 * float(np.square(sums - sets * (k + 1) / 2).sum()) / (sets * k * (k + 1))
    chi2 = spread / untied if untied > 0 else 0.0
    return chi2, chi2 / (sets * (k - 1))


@dataclass(frozen=True, eq=False, repr=False)
class ModelComparison:
    ranks: pd.DataFrame
    """A row for each group and a column for each model. The best has rank 1."""
    skipped: Mapping[str, str]
    """Why each other group was left out."""
    warnings: tuple[FitWarning, ...] = ()

    def __repr__(self) -> str:
        lines = [self.verdict, self.table.to_string(float_format="{:.4g}".format)]
        lines += [f"Left out {group}: {why}" for group, why in self.skipped.items()]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    @property
    def chi2(self) -> float:
        return self._friedman[0]

    @property
    def W(self) -> float:
        """From 0, where the groups' rankings are unrelated, to 1, where they are all the same."""
        return self._friedman[1]

    @property
    def p(self) -> float:
        return float(chdtrc(self.ranks.shape[1] - 1, self.chi2))

    @property
    def table(self) -> pd.DataFrame:
        """The models, best first: rank_sum, mean_rank, wins and letters."""
        ranks = self.ranks[self.ranks.sum().sort_values(kind="stable").index]
        wins = ranks.eq(ranks.min(axis="columns"), axis="index").sum()
        table = pd.DataFrame({"rank_sum": ranks.sum(), "mean_rank": ranks.mean(), "wins": wins})
        return table.assign(letters=letters(list(ranks.columns), self.pairwise()))

    def pairwise(self) -> pd.DataFrame:
        """The differences of the rank sums, with Bonferroni's adjustment."""
        (sets, k), sums = self.ranks.shape, self.ranks.sum()
        pairs = [(a, b, sums[b] - sums[a]) for a, b in combinations(self.ranks.columns, 2)]
        table = pd.DataFrame(pairs, columns=["first", "second", "difference"])
        p = 2 * ndtr(-table["difference"].abs().to_numpy() / np.sqrt(sets * k * (k + 1) / 6))
        return table.assign(p_adjusted=adjusted(p, "bonferroni"))

    @property
    def verdict(self) -> str:
        table = self.table
        basis = (
            f"Friedman's χ² = {self.chi2:.1f}, {probability(self.p)}; Kendall's W = {self.W:.2f}"
        )
        groups = count(len(self.ranks), "data set")
        if self.p >= 0.05:
            return f"No curve ranks consistently above the others in these {groups} ({basis})."
        best, *rivals = (CURVES[m].name for m in table.index[table["letters"].str.contains("a")])
        company = f", though not clearly above {listed(rivals)}" if rivals else ""
        return f"The {best} curve ranks best over {groups}{company} ({basis})."

    @property
    def _friedman(self) -> tuple[float, float]:
        runs = self.ranks.stack().groupby(level=0).value_counts().to_numpy()
        return friedman(self.ranks.sum(), len(self.ranks), float((runs**3 - runs).sum()))


def rank_models(
    rankings: Mapping[str, Ranking], refused: Mapping[str, str], by: Criterion
) -> ModelComparison:
    """Each group's models are ranked under the error of its best fit."""
    if by not in ("aicc", "r2"):
        raise DataError(f"by cannot be {by!r}. Use 'aicc' or 'r2'.")
    scores = pd.DataFrame.from_dict({g: _scores(r, by) for g, r in rankings.items()}, "index")
    scores = scores[[model for model in CURVES if model in scores]]
    # Friedman's test needs every model in every data set.
    whole = scores.dropna()
    if len(whole) < 2 or whole.shape[1] < 2:
        raise DataError(
            "Ranking needs two curves, and two groups large enough for all of the curves. Choose "
            "simpler curves."
        )
    partial = dict.fromkeys(
        scores.index.difference(whole.index), "Too few measurements to fit every curve."
    )
    # One curve under two names ties, whatever the rounding.
    ranks = whole.apply(_tied_ranks, axis="columns", tolerance=1e-4 if by == "aicc" else 1e-9)
    return ModelComparison(ranks, {**refused, **partial})


def _scores(ranking: Ranking, by: Criterion) -> dict[str, float]:
    """Lower is better. Where there is no AICc, the order is that of the ranking itself."""
    fits = [fit for fit in ranking.fits if fit.error == ranking.best.error]
    if by == "r2":
        return {fit.model: -fit.r2 for fit in fits}
    keys = {fit.model: order_of(fit) for fit in fits}
    return {m: 1e9 + 1e3 * np.log(value) if last else value for m, (last, value) in keys.items()}


def _tied_ranks(scores: pd.Series, tolerance: float) -> pd.Series:
    steps = (scores.sort_values().diff() > tolerance).cumsum()
    return steps.rank().reindex(scores.index)


def compare_models(
    time: ArrayLike,
    size: ArrayLike,
    group: ArrayLike,
    models: Iterable[str] | None = None,
    error: Error | Literal["both"] = "both",
    weights: ArrayLike | None = None,
    *,
    by: Criterion = "aicc",
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> ModelComparison:
    """Rank the models in each group, and test whether the groups agree. See also `fit_all`."""
    chosen = None if models is None else [find_curve(model).id for model in models]
    data = observe(time, size, weights)
    labels, blank = labels_for(data, group, "group")
    places = labels.groupby(labels).indices
    rankings, refused = {}, {BLANK_GROUP: blank[0].message} if blank else {}
    for name in in_order(places):
        part = data.part(np.asarray(places[name]))
        try:
            given = part.time, part.size, chosen, error, part.weights
            rankings[name] = fit_all(*given, time_unit=time_unit, size_unit=size_unit)
        except DataError as refusal:
            refused[name] = str(refusal)
    if not rankings:
        raise DataError(next(iter(refused.values())))
    return replace(rank_models(rankings, refused, by), warnings=(*dropped(data), *blank))
