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
from growthcore.text import Text, listed, paragraph, percent, say, say_plural

# With fewer measurements, AICc's correction for small samples outweighs the fit itself.
FEWEST_FOR_AICC = 6
# Two curves are compared at this many times, which is more than any curve has bends.
TIMES_TO_COMPARE = 23
# A curve with 1/e of the leader's weight is 2 behind in AICc, the usual limit of a close rival.
_RIVAL_ODDS = math.e
# A sentence can name this many rivals and still be read.
_MOST_RIVALS = 3
# With this share of the Akaike weight, the leader is clearly the best.
_CLEAR_WEIGHT = 0.9
# Above this, a weight would be rounded to 100%, which no evidence gives.
_HIGHEST_WEIGHT_SHOWN = 0.99
# A curve that explains less of the variance than this describes scatter, not growth.
_LEAST_R2 = 0.1
# A smaller weight cannot move the averaged curve.
_NEGLIGIBLE_WEIGHT = 1e-9
# Fits that agree this closely, in RSS and as a share of the sizes, are one curve.
_SAME_RSS = 1e-7
_SAME_SIZE = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """Fits of several curves to the same data. Printing it gives the verdict and the table."""

    fits: tuple[Fit, ...]
    """Best first."""
    skipped: Mapping[str, Text] = field(default_factory=dict)
    """Why a model, or multiplicative error, was left out."""

    @property
    def best(self) -> Fit:
        """The fit that ranks first."""
        return self.fits[0]

    @cached_property
    def _twins(self) -> list[Fit | None]:
        """For each fit, a higher one that is the same curve in other parameters, or else None."""
        return [_first_twin(fit, self.fits[:place]) for place, fit in enumerate(self.fits)]

    @property
    def weights(self) -> pd.Series:
        """Akaike weights, in the order of `fits`. A curve that appears twice is counted once."""
        delta = self._delta.where(np.array([twin is None for twin in self._twins]))
        odds = (-delta / 2).map(math.exp)
        return odds / float(odds.sum())

    def predict(self, t: ArrayLike) -> Any:
        """The curves averaged by their Akaike weights; the best curve, where there are none."""
        return sum(weight * fit.predict(t) for fit, weight in self._fits_with_weights)

    def rate(self, t: ArrayLike) -> Any:
        """dy/dt of the averaged curve."""
        return sum(weight * fit.rate(t) for fit, weight in self._fits_with_weights)

    @property
    def _fits_with_weights(self) -> list[tuple[Fit, float]]:
        """The fits that make up the averaged curve, each with its weight."""
        # A curve of no weight is left out, in case it is undefined where the others are not.
        pairs = [
            (fit, weight)
            for fit, weight in zip(self.fits, self.weights, strict=True)
            if weight > _NEGLIGIBLE_WEIGHT
        ]
        return pairs or [(self.best, 1.0)]

    @property
    def _delta(self) -> pd.Series:
        """How far each fit's AICc is above the lowest. NaN with too few measurements."""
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
        after_aicc = list(table.columns).index("aicc") + 1
        table.insert(after_aicc, "delta_aicc", self._delta)
        table.insert(after_aicc + 1, "weight", self.weights)
        return table

    @property
    def verdict(self) -> Text:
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
        left_out = [say("Left out: {reason}", reason=reason) for reason in self.skipped.values()]
        return "\n".join([self.verdict, table, *left_out])


def rivals(ranking: Ranking) -> list[Fit]:
    """Up to three other curves, which fit about as well as the best."""
    weights = ranking.weights.fillna(0)
    close = {
        fit.model: fit
        for fit, weight in zip(ranking.fits, weights, strict=True)
        if weight > weights[0] / _RIVAL_ODDS and fit.model != ranking.best.model
    }
    return list(close.values())[:_MOST_RIVALS]


def is_clear(ranking: Ranking) -> bool:
    """Whether the best curve, under either error, has nearly all the weight and shows growth."""
    is_leader = [fit.model == ranking.best.model for fit in ranking.fits]
    return bool(ranking.weights[is_leader].sum() >= _CLEAR_WEIGHT and ranking.best.r2 >= _LEAST_R2)


def verdict_on(ranking: Ranking, warnings: Sequence[FitWarning]) -> Statement:
    """Say which curve is best and how sure that is, claiming nothing that a warning voids."""
    best = ranking.best
    if len({fit.model for fit in ranking.fits}) == 1:
        return Statement(
            say(
                "The {model} curve is the only one fitted, so there is no other to compare it "
                "with.",
                model=best.name,
            )
        )
    if best.n < FEWEST_FOR_AICC or math.isnan(best.aicc):
        return Statement(
            say(
                "The {model} curve has the smallest residual variance, but {n} measurements are "
                "too few to tell curves apart, so there are no weights.",
                model=best.name,
                n=best.n,
            )
        )
    if math.isnan(best.r2) or best.r2 < _LEAST_R2:
        return Statement(say("No curve describes these data well: size barely rises with time."))
    unsure = say("The {model} curve ranks first, but others cannot be ruled out.", model=best.name)
    poor = say("The {model} curve ranks first, but says little about growth here.", model=best.name)
    return first_supported(
        warnings,
        Statement(_verdict_by_weights(ranking), "curve", "ranking"),
        Statement(unsure, "curve"),
        Statement(poor),
    )


def _verdict_by_weights(ranking: Ranking) -> Text:
    """Name the best curve, its share of the Akaike weight, and any curve that comes near it."""
    model = ranking.best.name
    names = {fit.model: fit.name for fit in ranking.fits}
    shares = ranking.weights.groupby([fit.model for fit in ranking.fits], sort=False).sum()
    share = shares.iloc[0]
    others = shares.iloc[1:].sort_values(ascending=False)
    if share > _HIGHEST_WEIGHT_SHOWN:
        evidence = say("It has over 99% of the weight of evidence.")
    else:
        evidence = say("It has {share} of the weight of evidence.", share=percent(share))

    if is_clear(ranking):
        clear = say("The {model} curve fits clearly better than the others.", model=model)
        return paragraph(clear, evidence)
    close = [names[other] for other in others.index[others > share / _RIVAL_ODDS][:_MOST_RIVALS]]
    if close:
        lead = say_plural(
            "The {model} curve fits best, but {rivals} fits about as well.",
            "The {model} curve fits best, but {rivals} fit about as well.",
            len(close),
            model=model,
            rivals=listed(close),
        )
    else:
        lead = say(
            "The {model} curve probably fits best, though {rival} cannot be ruled out.",
            model=model,
            rival=names[others.index[0]],
        )
    return paragraph(lead, evidence)


def order_of(fit: Fit) -> tuple[bool, float]:
    """A key that sorts fits by AICc. Those with none come last, by residual variance."""
    if fit.n >= FEWEST_FOR_AICC and not math.isnan(fit.aicc):
        return False, fit.aicc
    return True, _size_variance(fit)


def rank(fits: Sequence[Fit], skipped: Mapping[str, Text]) -> Ranking:
    """Put fits in order, best first. Ties keep the order that they were given in."""
    ordered = sorted(fits, key=order_of)
    # Rounding must not decide which of two names for one curve comes first.
    keys = {fit: order_of(_first_twin(fit, ordered) or fit) for fit in fits}
    return Ranking(tuple(sorted(fits, key=lambda fit: keys[fit])), skipped)


def _size_variance(fit: Fit) -> float:
    """The residual variance on the scale of the sizes, whichever error was fitted."""
    sample = internals(fit).data.additive
    return max(fit.rmse**2 * float(sample.weight.sum()), sample.exact) / fit.df


def _first_twin(fit: Fit, candidates: Sequence[Fit]) -> Fit | None:
    """The first of the candidates that is the same curve as this fit."""
    for candidate in candidates:
        if _same_curve(fit, candidate):
            return candidate
    return None


def _same_curve(one: Fit, other: Fit) -> bool:
    """Whether two fits are one curve, perhaps written in different parameters."""
    if one is other:
        return True
    if (one.error, one.df) != (other.error, other.df):
        return False
    if not math.isclose(
        one.rss, other.rss, rel_tol=_SAME_RSS, abs_tol=internals(one).optimum.sample.exact
    ):
        return False
    scale = internals(one).data.scale
    times = np.linspace(scale.first, scale.last, TIMES_TO_COMPARE)
    gap = np.abs(internals(one).optimum.size(times) - internals(other).optimum.size(times))
    return bool(gap.max() < _SAME_SIZE * scale.largest_size)
