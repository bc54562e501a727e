"""Which model wins across many data sets? Chen's ranks, with Friedman's test."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, ndtr

from growthcore.analyses.comparison.choices import Criterion
from growthcore.analyses.comparison.conclusion import SIGNIFICANT
from growthcore.analyses.comparison.labels import about_blank_labels, about_dropped_rows, labels_for
from growthcore.analyses.comparison.pairs import adjusted_p_values, letters
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.claims import FitWarning
from growthcore.errors import DataError, message_of
from growthcore.models import find_curve, place_of
from growthcore.numerics.fitting.least_squares import fit_all
from growthcore.numerics.fitting.observations import observe
from growthcore.numerics.fitting.ranking import Ranking, order_of
from growthcore.numerics.solver.sample import Error
from growthcore.records.labels import BLANK_GROUP, in_order
from growthcore.text import Text, decimals, listed, paragraph, probability, say

# Each pond takes a fit of every curve under both errors, and more ponds hardly change the ranks.
_MOST_PONDS_RANKED = 100
# Scores this close are those of one curve under two names, and tie whatever the rounding.
_SAME_SCORE = {"aicc": 1e-4, "r2": 1e-9}
# A fit with no AICc is scored above any AICc, on a scale that keeps its variance from tying.
_ABOVE_ANY_AICC = 1e9
_POINTS_FOR_A_LOG_OF_VARIANCE = 1e3


class Friedman(NamedTuple):
    """Friedman's χ², and Kendall's W."""

    chi2: float
    W: float


def friedman(rank_sums: ArrayLike, sets: int, ties: float = 0.0) -> Friedman:
    """Test whether data sets rank the models alike. `ties` is Σ(t³ − t) over runs of t ties."""
    sums = np.asarray(rank_sums, dtype=float)
    k = len(sums)
    share_untied = 1 - ties / (sets * (k**3 - k))
    spread = 12 * float(np.square(sums - sets * (k + 1) / 2).sum()) / (sets * k * (k + 1))
    chi2 = spread / share_untied if share_untied > 0 else 0.0
    return Friedman(chi2, chi2 / (sets * (k - 1)))


@dataclass(frozen=True, eq=False, repr=False)
class ModelComparison:
    """The models' ranks in many groups. Printing it gives the verdict and the table."""

    ranks: pd.DataFrame
    """A row for each group and a column for each model. The best has rank 1."""
    skipped: Mapping[str, Text]
    """Why each other group was left out."""
    warnings: tuple[FitWarning, ...] = ()

    def __repr__(self) -> str:
        lines = [self.verdict, self.table.to_string(float_format="{:.4g}".format)]
        lines += [f"Left out {group}: {why}" for group, why in self.skipped.items()]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    @property
    def chi2(self) -> float:
        """Friedman's statistic."""
        return self._friedman().chi2

    @property
    def W(self) -> float:
        """Kendall's W: 0 where the groups' rankings are unrelated, 1 where they are the same."""
        return self._friedman().W

    @property
    def p(self) -> float:
        """The p-value of Friedman's test."""
        return float(chdtrc(len(self.ranks.columns) - 1, self.chi2))

    @property
    def table(self) -> pd.DataFrame:
        """The models, best first: rank_sum, mean_rank, wins and letters."""
        ranks = self.ranks[self.ranks.sum().sort_values(kind="stable").index]
        wins = ranks.eq(ranks.min(axis="columns"), axis="index").sum()
        table = pd.DataFrame({"rank_sum": ranks.sum(), "mean_rank": ranks.mean(), "wins": wins})
        return table.assign(letters=letters(list(ranks.columns), self.pairwise()))

    def pairwise(self) -> pd.DataFrame:
        """The differences of the rank sums, with Bonferroni's adjustment."""
        sets, k = self.ranks.shape
        sums = self.ranks.sum()
        pairs = [(a, b, sums[b] - sums[a]) for a, b in combinations(self.ranks.columns, 2)]
        table = pd.DataFrame(pairs, columns=["first", "second", "difference"])
        p = 2 * ndtr(-table["difference"].abs().to_numpy() / np.sqrt(sets * k * (k + 1) / 6))
        return table.assign(p_adjusted=adjusted_p_values(p, "bonferroni"))

    @property
    def verdict(self) -> Text:
        """Which curve ranks best, if any does, in words."""
        sets = len(self.ranks)
        test = say(
            "Friedman's χ² = {chi2}, {p}; Kendall's W = {W}.",
            chi2=decimals(self.chi2, 1),
            p=probability(self.p),
            W=decimals(self.W, 2),
        )
        if self.p >= SIGNIFICANT:
            none = say("No curve ranks consistently above the others in {n} data sets.", n=sets)
            return paragraph(none, test)
        table = self.table
        leaders = table.index[table["letters"].str.contains("a")]
        best, *rivals = (find_curve(model).name for model in leaders)
        return paragraph(
            say("The {curve} curve ranks best over {n} data sets.", curve=best, n=sets),
            say("It is not clearly above {curves}.", curves=listed(rivals)) if rivals else None,
            test,
        )

    def _friedman(self) -> Friedman:
        runs = self.ranks.stack().groupby(level=0).value_counts().to_numpy()
        return friedman(self.ranks.sum(), len(self.ranks), float((runs**3 - runs).sum()))


def rank_models_by_pond(fits: FitCache, models: ModelChoices, by: Criterion) -> ModelComparison:
    """Rank the curves in each pond, or in each group where there are no ponds."""
    ponds = fits.by_pond
    rankings, refusals = ponds.for_each(
        lambda pond: ponds.ranking(pond, models), groups=ponds_to_rank(fits)
    )
    return _rank_models(
        {str(pond): ranking for pond, ranking in rankings.items()},
        {str(pond): why for pond, why in refusals.items()},
        by,
    )


def ponds_to_rank(fits: FitCache) -> list[str]:
    """The ponds in which the curves are ranked: all, or a random draw of very many."""
    ponds = named_ponds(fits)
    if len(ponds) <= _MOST_PONDS_RANKED:
        return ponds
    # A seeded draw, since every n-th pond could always fall on the same treatment.
    drawn = np.random.default_rng(0).choice(len(ponds), _MOST_PONDS_RANKED, replace=False)
    return [ponds[place] for place in np.sort(drawn)]


def named_ponds(fits: FitCache) -> list[str]:
    """The ponds, or else the groups. Rows that have no pond do not make one."""
    return [pond for pond in fits.by_pond.groups if pond != BLANK_GROUP]


def _rank_models(
    rankings: Mapping[str, Ranking], refusals: Mapping[str, Text], by: Criterion
) -> ModelComparison:
    if by not in ("aicc", "r2"):
        raise DataError(say("by cannot be {value}. Use 'aicc' or 'r2'.", value=repr(by)))
    by_group = {group: _scores(ranking, by) for group, ranking in rankings.items()}
    scores = pd.DataFrame.from_dict(by_group, "index")
    scores = scores[sorted(scores.columns, key=place_of)]
    # Friedman's test needs every model in every data set.
    complete = scores.dropna()
    if len(complete) < 2 or len(complete.columns) < 2:
        raise DataError(
            say(
                "Ranking needs two curves, and two groups large enough for all of the curves. "
                "Choose simpler curves."
            )
        )
    too_small = dict.fromkeys(
        scores.index.difference(complete.index), say("Too few measurements to fit every curve.")
    )
    ranks = complete.apply(_tied_ranks, axis="columns", tolerance=_SAME_SCORE[by])
    return ModelComparison(ranks, {**refusals, **too_small})


def _scores(ranking: Ranking, by: Criterion) -> dict[str, float]:
    """Score each model under the error of the group's best fit. Lower is better."""
    scores = {}
    for fit in ranking.fits:
        if fit.error != ranking.best.error:
            continue
        has_no_aicc, aicc_or_variance = order_of(fit)
        if by == "r2":
            scores[fit.model] = -fit.r2
        elif has_no_aicc:
            points = _POINTS_FOR_A_LOG_OF_VARIANCE * np.log(aicc_or_variance)
            scores[fit.model] = _ABOVE_ANY_AICC + points
        else:
            scores[fit.model] = aicc_or_variance
    return scores


def _tied_ranks(scores: pd.Series, tolerance: float) -> pd.Series:
    """Rank scores from the lowest. Those within `tolerance` of the one before share a rank."""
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
    labels = labels_for(data, group, "group")
    about_blanks = about_blank_labels(labels, say("group"))
    positions = labels.groupby(labels).indices
    rankings = {}
    refusals = {BLANK_GROUP: about_blanks[0].message} if about_blanks else {}
    for name in in_order(positions):
        part = data.part(np.asarray(positions[name]))
        arguments = part.time, part.size, chosen, error, part.weights
        try:
            rankings[name] = fit_all(*arguments, time_unit=time_unit, size_unit=size_unit)
        except DataError as refusal:
            refusals[name] = message_of(refusal)
    if not rankings:
        raise DataError(next(iter(refusals.values())))
    warnings = (*about_dropped_rows(data), *about_blanks)
    return replace(_rank_models(rankings, refusals, by), warnings=warnings)
