"""Several fits to the same data, best first."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.claims import FitWarning, Statement, first_supported
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.text import listed

FEWEST_FOR_AICC = 6


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """Printing it gives the verdict and the table."""

    fits: tuple[Fit, ...]
    """Best first."""
    skipped: Mapping[str, str] = field(default_factory=dict)
    """Why a model, or multiplicative error, was left out."""

    @property
    def best(self) -> Fit:
        return self.fits[0]

    @cached_property
    def _twins(self) -> list[Fit | None]:
        """For each fit, a higher one that is the same curve in other parameters."""
        return [
            next((other for other in self.fits[:i] if _same_curve(fit, other)), None)
            for i, fit in enumerate(self.fits)
        ]

    @property
    def weights(self) -> pd.Series:
        """Akaike weights, in the order of `fits`. A curve that appears twice is counted once."""
        delta = self._delta.where(np.array([twin is None for twin in self._twins]))
        odds = (-delta / 2).map(math.exp)
        return odds / float(odds.sum())

    def predict(self, t: ArrayLike) -> Any:
        """The curves averaged by their Akaike weights; the best curve, where there are none."""
        return sum(weight * fit.predict(t) for fit, weight in self._weighted)

    def rate(self, t: ArrayLike) -> Any:
        """dy/dt of the averaged curve."""
        return sum(weight * fit.rate(t) for fit, weight in self._weighted)

    @property
    def _weighted(self) -> list[tuple[Fit, float]]:
        # A curve of no weight is left out, lest it be undefined where the others are not.
        pairs = [pair for pair in zip(self.fits, self.weights, strict=True) if pair[1] > 1e-9]
        return pairs or [(self.best, 1.0)]

    @property
    def _delta(self) -> pd.Series:
        aicc = pd.Series([fit.aicc if fit.n >= FEWEST_FOR_AICC else math.nan for fit in self.fits])
        return aicc - aicc.min()

    @property
    def table(self) -> pd.DataFrame:
        """A row for each of `fits`."""
        statistics = ("aicc", "aic", "bic", "rss", "r2", "rmse", "mae")
        table = pd.DataFrame(
            {
                "model": fit.model,
                "error": fit.error,
                "parameters": fit.n - fit.df,
                **{name: getattr(fit, name) for name in statistics},
                "residual_variance": _size_variance(fit),
                "same_as": twin.model if twin else "",
                "warnings": ", ".join(dict.fromkeys(w.code for w in fit.warnings)),
            }
            for fit, twin in zip(self.fits, self._twins, strict=True)
        )
        table.insert(4, "delta_aicc", self._delta)
        table.insert(5, "weight", self.weights)
        return table

    @property
    def verdict(self) -> str:
        """Which curve describes the data best, and how sure that is."""
        return verdict_on(self, self.best.warnings).text

    def __repr__(self) -> str:
        columns = ["model", "error", "aicc", "delta_aicc", "weight", "r2", "rmse", "warnings"]
        formats = {"aicc": "{:.1f}", "delta_aicc": "{:.1f}", "weight": "{:.3f}", "r2": "{:.4f}"}
        table = self.table[columns].to_string(
            index=False,
            na_rep="–",
            float_format="{:.4g}".format,
            formatters={name: pattern.format for name, pattern in formats.items()},
        )
        return "\n".join([self.verdict, table, *(f"Left out: {s}" for s in self.skipped.values())])


def rivals(ranking: Ranking) -> list[Fit]:
    """Up to three other curves, which fit about as well as the best."""
    weights = ranking.weights.fillna(0)
    close = (f for f, w in zip(ranking.fits, weights, strict=True) if w > weights[0] / math.e)
    return list({fit.model: fit for fit in close if fit.model != ranking.best.model}.values())[:3]


def is_clear(ranking: Ranking) -> bool:
    own = [fit.model == ranking.best.model for fit in ranking.fits]
    return bool(ranking.weights[own].sum() >= 0.9 and ranking.best.r2 >= 0.1)


def verdict_on(ranking: Ranking, warnings: Sequence[FitWarning]) -> Statement:
    best, curve = ranking.best, f"The {ranking.best.name} curve"
    if len({fit.model for fit in ranking.fits}) == 1:
        return Statement(
            f"{curve} is the only one fitted, so there is no other to compare it with."
        )
    if best.n < FEWEST_FOR_AICC or math.isnan(best.aicc):
        return Statement(
            f"{curve} has the smallest residual variance, but {best.n} measurements are too few "
            "to tell curves apart, so there are no weights."
        )
    if not best.r2 >= 0.1:
        noun = internals(best).data.units.noun
        return Statement(f"No curve describes these data well: {noun} barely rises with time.")
    shares = ranking.weights.groupby([fit.name for fit in ranking.fits], sort=False).sum()
    share, others = shares.iloc[0], shares.iloc[1:].sort_values(ascending=False)
    evidence = f"({'over 99%' if share > 0.99 else f'{share:.0%}'} of the weight of evidence)"
    found = f"{curve} probably describes these data best {evidence}, though {others.index[0]} "
    found += "cannot be ruled out."
    if is_clear(ranking):
        found = f"{curve} describes these data best, and clearly so {evidence}."
    elif close := [str(name) for name in others.index[others > share / math.e][:3]]:
        found = f"{curve} describes these data best {evidence}, but {listed(close)} "
        found += f"fit{'s' * (len(close) == 1)} about as well."
    return first_supported(
        warnings,
        Statement(found, "curve", "ranking"),
        Statement(f"{curve} ranks first, but others cannot be ruled out.", "curve"),
        Statement(f"{curve} ranks first, but says little about growth here."),
    )


def order_of(fit: Fit) -> tuple[bool, float]:
    """By AICc, and after those by residual variance where there is none."""
    if fit.n >= FEWEST_FOR_AICC and not math.isnan(fit.aicc):
        return False, fit.aicc
    return True, _size_variance(fit)


def rank(fits: Sequence[Fit], skipped: Mapping[str, str]) -> Ranking:
    """Ties keep their order."""
    ordered = sorted(fits, key=order_of)
    # Rounding must not decide which of two names for one curve comes first.
    leaders = {id(fit): next(f for f in ordered if _same_curve(fit, f)) for fit in fits}
    return Ranking(tuple(sorted(fits, key=lambda fit: order_of(leaders[id(fit)]))), skipped)


def _size_variance(fit: Fit) -> float:
    sample = internals(fit).data.additive
    return max(fit.rmse**2 * float(sample.weight.sum()), sample.exact) / fit.df


def _same_curve(one: Fit, other: Fit) -> bool:
    if one is other:
        return True
    if (one.error, one.df) != (other.error, other.df):
        return False
    if not math.isclose(
        one.rss, other.rss, rel_tol=1e-7, abs_tol=internals(one).optimum.sample.exact
    ):
        return False
    frame = internals(one).data.frame
    times = np.linspace(frame.first, frame.last, 23)
    gap = np.abs(internals(one).optimum.size(times) - internals(other).optimum.size(times))
    return bool(gap.max() < 1e-4 * frame.scale)
