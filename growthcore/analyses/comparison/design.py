"""The design of a trial: its factors, its blocks, and what each factor was given to."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.dose import amounts_in, look_like_doses
from growthcore.analyses.comparison.outcomes import FIRST, Outcomes
from growthcore.arrays import Floats
from growthcore.numerics.ancova import Stratum, Term, crossings
from growthcore.records.headings import Heading, UnitKind
from growthcore.records.labels import in_order

ALIKE = 0.05
"""Treatments started alike if the logs of their mean sizes are this close, which is about 5%."""

# With more degrees of freedom than this, spending one on the start costs little power.
_DF_TO_SPARE = 8
# The start is then worth it if this share of its variation lies between a treatment's ponds.
_SHARE_WITHIN_TREATMENTS = 0.2
# Starts that vary by less than these amounts, in all and as a share, differ only by rounding.
_NO_VARIATION = 1e-12
_NO_SHARE = 1e-6
_SAME_LOG = 1e-9


@dataclass(frozen=True, eq=False)
class Design:
    """What a trial can test. Factors are named by their columns in `outcomes`, such as f0."""

    outcomes: Outcomes
    names: dict[str, str]
    """The user's header for each factor."""
    heading: Heading
    """What the header of the first factor says."""
    kind: UnitKind
    """What one replicate is."""
    is_published: bool
    """Whether the replicates only stand in for a mean and an SD."""
    has_shared_start: bool
    """Whether the start is a sample that several replicates share, and not each one's own."""
    between: list[str]
    """The factors that are the same throughout a pond."""
    within: list[str]
    """The factors that vary inside a pond."""
    is_composite: bool
    """Whether the first factor only names the combinations of the others."""
    factors: list[str]
    """The factors between ponds that are tested."""
    blocks: list[Term]
    """The term for blocks, if they cross the treatments."""
    amounts: dict[str, float]
    """The amount that each level of the first factor could stand for, if all of them could."""
    has_doses: bool
    """Whether the levels are taken as those amounts."""
    calls_for_adjustment: bool
    """Whether the starts should be allowed for, unless the user says otherwise."""
    is_adjusted: bool
    """Whether the tests allow for the sizes at the start."""

    @property
    def compares_places(self) -> bool:
        """Whether tagged animals are compared between tanks or sites, and not treatments."""
        return self.kind == "animal" and self.heading.names_places

    @property
    def has_own_starts(self) -> bool:
        """Whether each replicate was measured at the start."""
        return self.outcomes.has_start and not self.has_shared_start

    @property
    def cell_keys(self) -> list[str]:
        """The factors that name a cell, which is one combination of those between ponds."""
        return [FIRST] if self.is_composite else self.factors

    def cell_names(self, table: pd.DataFrame) -> pd.Series:
        """The name of the cell of each pond or plot in a table, such as 'A × low'."""
        if not self.cell_keys:
            return pd.Series("All", table.index)
        return table[self.cell_keys].agg(" × ".join, axis="columns")

    def title(self, term: Term) -> str:
        """A term in the user's headers, such as 'Diet:Density'."""
        return ":".join(self.names[key] for key in term)

    def log_starts(self) -> pd.DataFrame:
        """The mean, min and max of the log of the size at the start, in each treatment."""
        treatments = self.outcomes.plots.groupby([*self.factors, *self.within]).ngroup()
        return pd.Series(self.outcomes.log_start).groupby(treatments).agg(["mean", "min", "max"])

    def between_ponds(self, y: Floats, adjust: bool = True) -> Stratum:
        """The model for the factors between ponds. `y` has a value for each plot."""
        ponds = self.outcomes.kept_ponds
        full = Stratum(ponds, self.of_ponds(y), None, crossings(self.factors), self.blocks)
        return replace(full, start=self._starts_of_ponds(adjust), terms=_testable_terms(full))

    def between_cells(self, y: Floats, adjust: bool = True) -> Stratum:
        """The model in which the factors between ponds are merged into one, called "cell"."""
        ponds = self.outcomes.kept_ponds
        labels = ponds.assign(cell=self.cell_names(ponds))
        start = self._starts_of_ponds(adjust)
        return Stratum(labels, self.of_ponds(y), start, [("cell",)], self.blocks)

    def within_ponds(self, y: Floats, adjust: bool = True) -> Stratum:
        """The split-plot model for the factors within ponds, and for their interactions."""
        plots = self.outcomes.plots
        start = self.outcomes.log_start
        every_term = crossings([*self.factors, *self.within])
        terms = [term for term in every_term if set(term) & set(self.within)]
        starts_vary = pd.Series(start).groupby(plots["replicate"]).agg(np.ptp).max() > _SAME_LOG
        covariate = start if adjust and self.is_adjusted and starts_vary else None
        full = Stratum(plots.astype({"replicate": str}), y, covariate, terms, [("replicate",)])
        return replace(full, terms=_testable_terms(full))

    def of_ponds(self, y: Floats) -> Floats:
        """Each pond's mean of a value over its plots, as if it had every one of them."""
        plots = self.outcomes.plots
        if self.within and plots.groupby("replicate").size().nunique() > 1:
            # A pond that lacks one sex would otherwise seem to differ by that alone.
            model = Stratum(plots.astype({"replicate": str}), y, None, [])
            within = np.hstack([model.columns((key,)) for key in self.within])
            slopes, *_ = np.linalg.lstsq(np.hstack([within, model.matrix([("replicate",)])]), y)
            y = y - (within - within.mean(axis=0)) @ slopes[: within.shape[1]]
        return np.asarray(pd.Series(y).groupby(plots["replicate"]).mean())

    def _starts_of_ponds(self, adjust: bool) -> Floats | None:
        return self.of_ponds(self.outcomes.log_start) if adjust and self.is_adjusted else None


def design_of(
    outcomes: Outcomes,
    names: dict[str, str],
    within: list[str],
    *,
    heading: Heading,
    kind: UnitKind,
    dose: bool | None,
    is_published: bool,
    has_shared_start: bool,
    adjust_start: bool,
) -> Design:
    """Work out which factors can be tested, and how. `dose` is None to judge by the labels."""
    between = [key for key in names if key not in within]
    is_composite = _is_composite(outcomes.ponds, between)
    factors = _separable(outcomes.plots, between[1:] if is_composite else between)
    levels = in_order(outcomes.plots[FIRST])
    amounts = amounts_in(levels) if FIRST in factors else {}
    if amounts and dose is None:
        dose = look_like_doses(amounts, heading)
    design = Design(
        outcomes=outcomes,
        names=names,
        heading=heading,
        kind=kind,
        is_published=is_published,
        has_shared_start=has_shared_start,
        between=between,
        within=within,
        is_composite=is_composite,
        factors=factors,
        blocks=_blocks(outcomes.plots, factors),
        amounts=amounts,
        has_doses=bool(amounts and dose),
        calls_for_adjustment=False,
        is_adjusted=False,
    )
    should_adjust = _should_adjust(design)
    return replace(
        design, calls_for_adjustment=should_adjust, is_adjusted=should_adjust and adjust_start
    )


def _is_composite(ponds: pd.DataFrame, between: list[str]) -> bool:
    """Whether each level of the first factor is one combination of two or more others."""
    others = between[1:]
    if len(others) < 2 or between[0] != FIRST:
        return False
    combinations = ponds.groupby(others).ngroups
    return combinations == ponds[FIRST].nunique() == ponds.groupby(between).ngroups


def _separable(plots: pd.DataFrame, candidates: list[str]) -> list[str]:
    """The factors that vary, and can be told from the ones before them."""
    kept: list[str] = []
    for key in candidates:
        levels = plots[key].nunique()
        combinations = plots.groupby([*kept, key]).ngroups
        is_nested = bool(kept) and combinations in (plots.groupby(kept).ngroups, levels)
        if levels > 1 and not is_nested:
            kept.append(key)
    return kept


def _blocks(plots: pd.DataFrame, factors: list[str]) -> list[Term]:
    if "block" not in plots or not factors:
        return []
    is_crossed = (plots.groupby("block")[factors[0]].nunique() > 1).any()
    return [("block",)] if is_crossed and plots["block"].nunique() > 1 else []


def _testable_terms(model: Stratum) -> list[Term]:
    """The model's terms, less the highest interactions where those must serve as the error."""
    terms = list(model.terms)
    highest = max(map(len, terms), default=1)
    while highest > 1 and model.residual(terms).df < 1:
        terms = [term for term in terms if len(term) < highest]
        highest -= 1
    return terms


def _should_adjust(design: Design) -> bool:
    """Whether to allow for the start. The design and the starts decide, and never the outcome."""
    if design.is_published:
        return False  # The starts and the ends of stand-ins are not pairs.
    if not design.has_own_starts:
        return False
    starts = design.between_ponds(design.outcomes.log_start, adjust=False)
    within_treatments = starts.residual(starts.terms)
    total = len(starts.y) * starts.y.var()
    if within_treatments.df < 2 or within_treatments.squares <= _NO_VARIATION + _NO_SHARE * total:
        return False
    if np.ptp(design.log_starts()["mean"]) > ALIKE or starts.y.std() > ALIKE:
        return True
    is_cheap = within_treatments.df > _DF_TO_SPARE
    return bool(is_cheap and within_treatments.squares > _SHARE_WITHIN_TREATMENTS * total)
