"""Whether increments in weight rule out growth with no maximum.

The cube roots of a steady gain in weight seem to slow, and a line through them reaches zero at a
weight that means nothing. So the line is set against a rival, in which the rate is a power of the
length. That holds steady, exponential and ever slower gains in weight, and never levels off.
"""

import math
from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats, Ints
from growthcore.claims import FitWarning, asymptote_in_doubt
from growthcore.numerics.increments.result import IncrementFit, line_of
from growthcore.numerics.increments.rows import numbered_from_zero
from growthcore.text import paragraph, say

# With L as the cube root, a power of 1 is exponential growth and −2 is a steady gain. At −4 the
# daily gain already falls as fast as the weight to the power of 2/3.
_POWERS = np.linspace(-4, 1, 51)
# The line must lead the rival by this much in twice the log of the likelihood: chi-squared at 95%.
_CLEAR_LEAD = 3.84
# As a share of the longest. A length of 0 has no negative power.
_SHORTEST_LENGTH = 1e-3


def judged_as_weights(fit: IncrementFit) -> IncrementFit:
    """The fit to lengths that stand for weights, with its maximum voided unless it must exist."""
    line = line_of(fit)
    if line.linf or asymptote_in_doubt(fit.warnings) or _beats_every_power(fit):
        return fit
    message = paragraph(
        say("The weights fit growth that never levels off about as well, or better."),
        say(
            "So these increments cannot give their maximum size. Assume one, and the forced "
            "method gives K."
        ),
    )
    warning = FitWarning("no_asymptote", message, ("Linf", "K"), voids=("index",))
    others = tuple(other for other in fit.warnings if other.code != "implausible_asymptote")
    return replace(fit, warnings=(warning, *others), _line=replace(line, may_have_no_maximum=True))


def _beats_every_power(fit: IncrementFit) -> bool:
    line = line_of(fit)
    rows = line.rows
    n = len(rows.dt)
    lengths = (rows.mean_length / rows.mean_length.max()).clip(_SHORTEST_LENGTH)
    has_own_levels = fit.method == "repeated"
    series = numbered_from_zero(rows.series) if has_own_levels else np.zeros(n, dtype=np.intp)

    rss_of_line = _rss(rows.rate, np.ones(n), np.column_stack([lengths, line.x]), series)
    rss_of_rival = min(
        _rss(rows.rate, lengths**power, line.x * lengths[:, np.newaxis] ** power, series)
        for power in _POWERS
    )
    df = max(n - int(series.max()) - len(line.coefficients), 1)
    return rss_of_rival > rss_of_line * math.exp(_CLEAR_LEAD / df)


def _rss(rates: Floats, shape: Floats, shared: Floats, series: Ints) -> float:
    """What is left of the rates by a multiple of `shape` for each series, and by shared columns."""
    squares = np.bincount(series, shape**2)

    def without_the_shape(values: Floats) -> Floats:
        return np.asarray(values - shape * (np.bincount(series, shape * values) / squares)[series])

    left = without_the_shape(rates)
    if shared.shape[1]:
        design = np.column_stack([without_the_shape(column) for column in shared.T])
        left = left - design @ np.linalg.lstsq(design, left)[0]
    return float(left @ left)
