"""What speaks against a line that was fitted to increments."""

from collections.abc import Iterator

import numpy as np
from scipy.special import fdtrc

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.increments.result import IncrementFit, line_of
from growthcore.numerics.increments.rows import Increments, about_own_mean, numbered_from_zero
from growthcore.numerics.increments.terms import Term, inflation
from growthcore.text import listed, number, paragraph, say, say_plural

FEWEST_CLUSTERS = 8
"""With fewer, cluster-robust errors are themselves too noisy to use."""

# The usual rule of thumb for a variance inflation factor that is too high.
_INFLATED = 10
# A maximum this many times the largest length rests on carrying the line on.
_FAR_BEYOND = 1.5
# Beyond this K·dt, the mean length stands poorly for the interval, and K is 2% too small or more.
_LONG_INTERVAL = 0.5
# A bend counts if it explains this share of what the line leaves, at this p, on this many df.
_SHARE_OF_A_BEND = 0.1
_P_OF_A_BEND = 0.001
_FEWEST_DF_FOR_A_BEND = 5
# Residual squares below this share of the rates' own are rounding error.
_EXACT_FIT = 1e-20


def about_collinearity(
    rows: Increments, terms: tuple[Term, ...], x: Floats, with_length: bool
) -> list[FitWarning]:
    """Warn of terms that move together, and refuse any that follows from the others."""
    names = [say("“{words}”", words=term.label) for term in terms]
    if with_length:
        names.insert(0, say("the mean length"))
        x = np.column_stack([rows.mean_length, x])
    if len(names) < 2:
        return []
    factors = inflation(x)
    tied = [name for name, factor in zip(names, factors, strict=True) if factor > _INFLATED]
    if np.isinf(factors).any():
        raise DataError(
            say(
                "One of {terms} follows exactly from the others. Leave one out.", terms=listed(tied)
            )
        )
    if not tied:
        return []
    message = say(
        "Some terms move so closely with the others that their separate effects are uncertain: "
        "{terms} (variance inflation up to {factor}). Consider leaving one out.",
        terms=listed(tied),
        factor=number(factors.max(), 2),
    )
    return [FitWarning("collinear", message, voids=())]


def about_the_line(fit: IncrementFit) -> Iterator[FitWarning]:
    """Warn of whatever keeps K, the maximum or their intervals from being quoted."""
    if not line_of(fit).linf:
        yield from _about_a_free_maximum(fit)
    elif not fit.K > 0:
        message = say("The animals did not grow, so there is no K.")
        yield FitWarning("no_growth", message, ("K",), voids=("index",))
    if not line_of(fit).suits_any_interval:
        yield from _about_long_intervals(fit)
    if fit.method != "repeated":
        yield from _about_few_clusters(fit)


def _about_a_free_maximum(fit: IncrementFit) -> Iterator[FitWarning]:
    if not fit.confint()["lower"]["K"] > 0:
        if fit.K > 0:
            cause = say("Growth does not clearly slow as the animals get larger.")
        else:
            cause = say("Growth does not slow as the animals get larger.")
        cure = say(
            "So these increments cannot give their maximum size. Assume one, and the forced "
            "method gives K."
        )
        yield FitWarning("no_asymptote", paragraph(cause, cure), ("Linf", "K"), voids=("index",))
    elif fit.Linf > _FAR_BEYOND * line_of(fit).rows.l2.max():
        message = say(
            "The maximum lies far beyond the largest animals measured. It rests on carrying the "
            "line on, so do not quote it as the size that they reach."
        )
        yield FitWarning("implausible_asymptote", message, ("Linf",), voids=())
    if _bends(fit):
        message = say(
            "The growth rate does not follow a straight line against length, as these methods "
            "assume. K and the maximum depend on which sizes were sampled."
        )
        yield FitWarning("curved", message, voids=("K", "Linf", "index"))


def _bends(fit: IncrementFit) -> bool:
    """Whether the square of the length explains much of what the line leaves, beyond chance."""
    line = line_of(fit)
    rows = line.rows
    lengths = (rows.mean_length - rows.mean_length.mean()) / rows.mean_length.std()
    columns = [lengths, *line.x.T, lengths**2, rows.rate]
    df = fit.n - len(columns)
    if fit.method == "repeated":
        series = numbered_from_zero(rows.series)
        columns = [about_own_mean(column, series) for column in columns]
        df -= int(series.max())
    if df < _FEWEST_DF_FOR_A_BEND:
        return False
    # The last column of R splits the rates by the columns. It ends with the part that the square
    # explains, and the part that nothing does.
    explained, left = np.linalg.qr(np.column_stack([np.ones(fit.n), *columns])).R[-2:, -1] ** 2
    if left < _EXACT_FIT * float(rows.rate @ rows.rate):
        return False
    is_large = explained > _SHARE_OF_A_BEND * (explained + left)
    return bool(is_large and fdtrc(1, df, df * explained / left) < _P_OF_A_BEND)


def _about_long_intervals(fit: IncrementFit) -> Iterator[FitWarning]:
    if long := int((fit.K * line_of(fit).rows.dt > _LONG_INTERVAL).sum()):
        message = say_plural(
            "K·dt is over 0.5 in {n} increment of {total}. Such long intervals make K too small; "
            "Fabens's method has no such bias.",
            "K·dt is over 0.5 in {n} increments of {total}. Such long intervals make K too small; "
            "Fabens's method has no such bias.",
            long,
            total=fit.n,
        )
        yield FitWarning("long_intervals", message, voids=("K", "index"))


def _about_few_clusters(fit: IncrementFit) -> Iterator[FitWarning]:
    clusters = line_of(fit).rows.clusters
    if 0 < clusters < min(FEWEST_CLUSTERS, fit.n):
        message = say_plural(
            "With {n} pond, there are too few for cluster-robust errors. The errors take every "
            "increment as independent, and may be too small.",
            "With {n} ponds, there are too few for cluster-robust errors. The errors take every "
            "increment as independent, and may be too small.",
            clusters,
        )
        yield FitWarning("few_clusters", message, voids=("intervals",))
