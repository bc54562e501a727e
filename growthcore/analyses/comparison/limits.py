"""Warnings about what a trial's design cannot tell."""

import math
from collections.abc import Iterator

import numpy as np

from growthcore.analyses.comparison.design import ALIKE, Design
from growthcore.analyses.comparison.outcomes import FIRST
from growthcore.claims import FitWarning
from growthcore.numerics.ancova import Means, critical, crossings
from growthcore.records.phrases import sized
from growthcore.records.units import Units
from growthcore.text import listed, paragraph, quoted, say

# Published means are rounded, so starts within 1% cannot be told apart.
_ROUNDING_OF_PUBLISHED_MEANS = 0.01
# Animals of one age hardly differ by this factor, unless their sizes are in different units.
_ABSURD_RATIO = 20
# An effect that could be this many times as large, or as small, tells nothing.
_ABSURD_DOUBT = 5


def about_the_design(design: Design) -> Iterator[FitWarning]:
    """Warn of factors that go together, of empty combinations, and of missing replicates."""
    yield from _about_confounded_factors(design)
    if design.factors:
        yield from _empty_cells(design)
        yield from _about_missing_replicates(design)


def _about_confounded_factors(design: Design) -> Iterator[FitWarning]:
    plots = design.outcomes.plots
    names = design.names
    for key in design.between[1:]:
        if key not in design.factors and plots[key].nunique() > 1:
            message = say(
                "{factor} goes with {others}, so their effects cannot be told apart.",
                factor=quoted(names[key]),
                others=listed(quoted(names[other]) for other in design.factors),
            )
            yield FitWarning("confounded", message, voids=("cause",))
    has_several_blocks = "block" in plots and plots["block"].nunique() > 1
    if has_several_blocks and design.factors and not design.blocks:
        message = say(
            "Each block has one level of {factor}, so their effects cannot be told apart.",
            factor=quoted(names[FIRST]),
        )
        yield FitWarning("confounded", message, voids=("cause",))


def _empty_cells(design: Design) -> Iterator[FitWarning]:
    plots = design.outcomes.plots
    possible = math.prod(plots[key].nunique() for key in design.factors)
    empty = possible - plots.groupby(design.factors).ngroups
    if empty:
        message = say(
            "Of the {possible} combinations, {empty} had no replicate at the end. Each factor is "
            "compared where the others overlap, and interactions only in part.",
            possible=possible,
            empty=empty,
        )
        yield FitWarning("empty_cells", message, voids=())


def _about_missing_replicates(design: Design) -> Iterator[FitWarning]:
    model = design.between_ponds(design.outcomes.log_end)
    if model.residual(model.terms).df < 1:
        message = say(
            "Each treatment has only one replicate. A difference may come from the replicates "
            "themselves, so the treatment cannot be shown to be why."
        )
        yield FitWarning("no_replication", message, voids=("difference", "cause"))
    elif len(model.terms) < len(crossings(design.factors)):
        message = say(
            "Each combination has only one replicate, so the highest interaction cannot be "
            "tested. It is taken to be absent, and serves as the error."
        )
        yield FitWarning("no_replication", message, voids=())


def about_identical_ends(means: Means, scatter: float) -> Iterator[FitWarning]:
    """Warn if there are replicates, but they do not vary at all."""
    if means.df > 0 and math.isnan(scatter):
        message = say("The replicates' final sizes are identical. Check that none was copied.")
        yield FitWarning("no_replication", message, voids=("difference", "cause"))


def about_the_starts(design: Design, means: Means, units: Units) -> Iterator[FitWarning]:
    """Warn if the treatments started at different sizes, and that cannot be well allowed for."""
    if not design.outcomes.has_start:
        message = say(
            "There are no sizes from the start. The test takes it that all treatments started "
            "alike."
        )
        yield FitWarning("no_start", message, voids=())
        return
    starts = design.log_starts()
    largest_harmless_gap = ALIKE
    if means.sizes is not None:
        # Published means cannot be adjusted, so even a small lead may be the whole effect.
        half_the_effect = np.ptp(np.log(means.sizes)) / 2
        largest_harmless_gap = float(np.clip(half_the_effect, _ROUNDING_OF_PUBLISHED_MEANS, ALIKE))
    if np.ptp(starts["mean"]) <= largest_harmless_gap:
        return
    unequal = say(
        "The sizes at the start differed, from {smallest} to {largest}.",
        smallest=sized(math.exp(starts["mean"].min()), units),
        largest=sized(math.exp(starts["mean"].max()), units),
    )
    if design.has_shared_start:
        doubt = say("One sample for each treatment cannot allow for that.")
        yield FitWarning("unequal_start", paragraph(unequal, doubt), voids=("cause",))
    elif design.calls_for_adjustment and not design.is_adjusted:
        doubt = say("The adjustment for that is turned off, so it may be why the ends differ.")
        yield FitWarning("unequal_start", paragraph(unequal, doubt), voids=("cause",))
    elif not design.is_adjusted:
        message = paragraph(unequal, say("These data cannot allow for that."))
        yield FitWarning("unequal_start", message, voids=("difference",))
    elif starts["min"].max() > starts["max"].min():
        doubt = say("They do not overlap, so allowing for them makes the test less sure.")
        yield FitWarning("unequal_start", paragraph(unequal, doubt), voids=())


def about_absurd_effects(means: Means) -> Iterator[FitWarning]:
    """Warn if an effect, or the end of its interval, is too large to be announced."""
    first, *others = means.levels
    gaps = [means.gap(first, level) for level in others]
    largest_gap = np.ptp([0, *(gap.size for gap in gaps)])
    reach = critical(len(means.levels), means.df) * max(gap.se for gap in gaps)
    if reach > math.log(_ABSURD_DOUBT):
        message = say(
            "The replicates are too few or too unlike to tell the size of any effect. Check the "
            "columns of ponds and treatments."
        )
    elif largest_gap > math.log(_ABSURD_RATIO):
        message = say(
            "The treatments seem to differ more than {times}-fold, which is hard to believe. Check "
            "that their sizes have one unit, and that their animals are of one age.",
            times=_ABSURD_RATIO,
        )
    else:
        return
    yield FitWarning("implausible_effect", message, voids=("difference", "cause"))
