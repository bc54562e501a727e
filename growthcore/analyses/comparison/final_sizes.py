"""The tests of a trial, which are made on the log of each plot's measured size at the end."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.conclusion import SIGNIFICANT
from growthcore.analyses.comparison.design import Design
from growthcore.analyses.comparison.dose import FEWEST_DOSES, DoseResponse, dose_response
from growthcore.analyses.comparison.limits import (
    about_absurd_effects,
    about_identical_ends,
    about_the_design,
    about_the_starts,
)
from growthcore.analyses.comparison.outcomes import FIRST
from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.numerics.ancova import FTest, Means, Stratum, Term
from growthcore.records.units import Units
from growthcore.text import probability, quoted, say


@dataclass(frozen=True, eq=False)
class AncovaResult:
    """What the analysis of covariance of the final sizes shows."""

    design: Design
    units: Units
    terms: dict[Term, FTest]
    """The test of each factor and interaction. The first factor's comes first."""
    means: Means
    """The effects of the first factor's levels."""
    scatter: float
    """The SD of the log of the final size, between replicates."""
    dose: DoseResponse | None
    """The response, where there are enough doses in replicate tanks."""
    warnings: tuple[FitWarning, ...]

    @property
    def p(self) -> float:
        """The p-value of the first factor."""
        return self.terms[(FIRST,)].p

    @property
    def depends_on_another_factor(self) -> bool:
        """Whether the first factor is shown to interact with another."""
        return _has_interaction(self.terms)

    @property
    def has_absurd_effects(self) -> bool:
        """Whether the effects are beyond belief, so that only the measured sizes may be given."""
        return any(warning.code == "implausible_effect" for warning in self.warnings)

    @property
    def p_of_each_term(self) -> dict[Term, float]:
        """The p-values that the verdict rests on. Combinations give way to their own factors."""
        p_values = {term: test.p for term, test in self.terms.items() if not math.isnan(test.p)}
        if self.design.is_composite and len(p_values) > 1:
            p_values.pop((FIRST,), None)
        return p_values

    @property
    def smallest_p(self) -> float:
        """The smallest of those p-values, or NaN if nothing can be tested."""
        return min(self.p_of_each_term.values(), default=math.nan)

    def adjusted_final_size(self, level: str) -> float:
        """A level's size at the end, had all started alike."""
        sizes = self.means.sizes
        if sizes is None:
            sizes = np.exp(_level_means(self.design, self.design.outcomes.log_end, self.means))
        return float(sizes[self.means.levels.index(level)])


def analyse_final_sizes(design: Design, units: Units, left_out: list[FitWarning]) -> AncovaResult:
    """Test every term of a design. `left_out` are the warnings about rows that were not used."""
    log_end = design.outcomes.log_end
    # Published SDs are of the sizes themselves, so those are tested, and not their logs.
    terms = f_tests(design, np.exp(log_end) if design.is_published else log_end)
    relative = np.exp(log_end) / np.exp(log_end).mean() if design.is_published else log_end
    variance, _ = _model_of_first_factor(design, relative).error()
    scatter = math.sqrt(variance)
    means = means_of(design, log_end)

    is_tested = not math.isnan(terms[(FIRST,)].p)
    warnings = [*left_out, *about_the_design(design)]
    if is_tested:
        warnings += about_the_starts(design, means, units)
        warnings += _about_the_adjustment(design, terms)
    else:
        warnings += about_identical_ends(means, scatter)
    warnings += about_absurd_effects(means)
    has_enough_doses = design.has_doses and len(design.amounts) >= FEWEST_DOSES
    dose = _dose_response(design, terms) if is_tested and has_enough_doses else None
    return AncovaResult(design, units, terms, means, scatter, dose, tuple(warnings))


def _about_the_adjustment(design: Design, terms: dict[Term, FTest]) -> Iterator[FitWarning]:
    """Warn if adjusting for the start, or not adjusting, would give another conclusion."""
    if not design.calls_for_adjustment:
        return
    log_end = design.outcomes.log_end
    other = replace(design, is_adjusted=not design.is_adjusted)
    other_terms = f_tests(other, log_end)
    adjusted, plain = (terms, other_terms) if design.is_adjusted else (other_terms, terms)
    for term in terms:
        if (adjusted[term].p < SIGNIFICANT) != (plain[term].p < SIGNIFICANT):
            message = say(
                "The conclusion on {factor} depends on the sizes at the start. The test gives "
                "{adjusted} when it is adjusted for them, and {plain} when it is not.",
                factor=quoted(design.title(term)),
                adjusted=probability(adjusted[term].p),
                plain=probability(plain[term].p),
            )
            yield FitWarning("depends_on_adjustment", message, voids=())
            return
    if terms[(FIRST,)].p < SIGNIFICANT:
        means, other_means = means_of(design, log_end), means_of(other, log_end)
        leader = int(means.effects.argmax())
        if other_means.effects.argmin() == leader:
            message = say(
                "The conclusion depends on the sizes at the start. Whether {level} comes first or "
                "last depends on adjusting for them.",
                level=quoted(means.levels[leader]),
            )
            yield FitWarning("depends_on_adjustment", message, voids=())


def f_tests(design: Design, y: Floats, adjust: bool = True) -> dict[Term, FTest]:
    """Test a value of each plot for every term: main effects first, and then interactions."""
    tests: dict[Term, FTest] = {}
    if design.is_composite:
        tests[(FIRST,)] = design.between_cells(y, adjust).test(("cell",))
    models = [design.between_ponds(y, adjust)]
    if design.within:
        models.append(design.within_ponds(y, adjust))
    for model in models:
        tests |= {term: model.test(term) for term in model.terms}
    order = sorted(tests, key=lambda term: (len(term), term != (FIRST,)))
    return {term: tests[term] for term in order}


def means_of(design: Design, logs: Floats) -> Means:
    """The effects of the first factor's levels on the log sizes of the plots at one time."""
    factor = "cell" if design.is_composite else FIRST
    if not design.is_published:
        return _model_of_first_factor(design, logs).means(factor)
    sizes = np.exp(logs)
    means = _model_of_first_factor(design, sizes).means(factor)
    return replace(means, sizes=_level_means(design, sizes, means))


def _model_of_first_factor(design: Design, y: Floats) -> Stratum:
    if design.is_composite:
        return design.between_cells(y)
    return design.within_ponds(y) if FIRST in design.within else design.between_ponds(y)


def _level_means(design: Design, y: Floats, means: Means) -> Floats:
    """Turn the levels' effects into their means, by adding what all plots have in common."""
    effect_on_plot = design.outcomes.plots[FIRST].map(pd.Series(means.effects, means.levels))
    return np.asarray((y - effect_on_plot).mean() + means.effects)


def _has_interaction(terms: dict[Term, FTest]) -> bool:
    interactions = [test for term, test in terms.items() if len(term) > 1 and FIRST in term]
    return any(test.p < SIGNIFICANT for test in interactions)


def _dose_response(design: Design, terms: dict[Term, FTest]) -> DoseResponse:
    """Take all but the dose's effect out of the final sizes, and fit the response to the rest."""
    model = _model_of_first_factor(design, design.outcomes.log_end)
    others = model.matrix(model.beside((FIRST,)))
    slopes, _, rank, _ = np.linalg.lstsq(np.hstack([others, model.columns((FIRST,))]), model.y)
    adjusted = model.y - (others - others.mean(axis=0)) @ slopes[: others.shape[1]]
    return dose_response(
        np.asarray(model.labels[FIRST].map(design.amounts), dtype=float),
        np.asarray(np.exp(adjusted)),
        df_spent=int(rank) - len(design.amounts),
        responds=terms[(FIRST,)].p < SIGNIFICANT,
        depends_on_another=_has_interaction(terms),
    )
