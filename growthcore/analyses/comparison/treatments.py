"""Did the treatment work? The pond is the replicate, and not the fish."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.analyses.comparison.conclusion import conclude
from growthcore.analyses.comparison.design import design_of
from growthcore.analyses.comparison.dose import BASELINE
from growthcore.analyses.comparison.effects import (
    LARGEST_LOG_RATIO,
    detectable_difference,
    effects_of,
    lead_over_time,
)
from growthcore.analyses.comparison.final_sizes import AncovaResult, analyse_final_sizes
from growthcore.analyses.comparison.labels import about_blank_labels, about_dropped_rows, labels_for
from growthcore.analyses.comparison.outcomes import FIRST, NO_TRIAL, outcomes_of
from growthcore.analyses.comparison.pairs import letters, tukey
from growthcore.analyses.comparison.pond_curves import (
    PondCurves,
    fit_ponds,
    one_way_test_of_ends,
    one_way_tests,
)
from growthcore.analyses.comparison.published import stand_ins
from growthcore.analyses.comparison.sentences import (
    design_in_words,
    design_line,
    effects_in_words,
    verdict_on,
)
from growthcore.analyses.comparison.shared_start import shared_start_in
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.fitting.observations import Observations
from growthcore.records.headings import Heading, UnitKind
from growthcore.text import Text, listed, quoted, say

MOST_FACTORS = 4
"""Four factors already have eleven interactions."""


@dataclass(frozen=True, eq=False, repr=False)
class TreatmentComparison:
    """The tests of a trial. Printing it gives the verdict, the design, the effects and the tests.

    The effects and the ponds' curves take longer than the tests, and are worked out when asked for.
    """

    reference: str
    """The level that the others are measured against."""
    _ancova: AncovaResult
    _target: float | None

    def __repr__(self) -> str:
        lines = [self.verdict, design_line(self._ancova.design)]
        lines += effects_in_words(self._ancova, self.effects, self.reference)
        for table in (self.terms, self.dose):
            if table is not None:
                lines.append(table.to_string(float_format="{:.4g}".format))
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    @property
    def verdict(self) -> str:
        """Whether the treatments differ, in words."""
        return verdict_on(self._ancova, conclude(self._ancova.smallest_p, self.warnings)).text

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        """What was left out, and what the design cannot tell."""
        return self._ancova.warnings

    @property
    def design(self) -> str:
        """The factors, replicates and blocks, in words."""
        return design_in_words(self._ancova.design)

    @property
    def period(self) -> tuple[float, float]:
        """The times at which the trial starts and ends."""
        return self._ancova.design.outcomes.period

    @property
    def p(self) -> float:
        """The p-value of the first factor, on the final size. NaN with no replicate ponds."""
        return self._ancova.p

    @property
    def terms(self) -> pd.DataFrame:
        """F, df, df_error and p for each factor, and for interactions such as "Diet:Density"."""
        terms = self._ancova.terms
        return pd.DataFrame(list(terms.values()), [self._ancova.design.title(t) for t in terms])

    @property
    def dose(self) -> pd.DataFrame | None:
        """With four doses or more: each shape's requirement, from lower to upper, best first."""
        response = self._ancova.dose
        return response.table[["estimate", "lower", "upper", "aicc"]] if response else None

    @cached_property
    def effects(self) -> pd.DataFrame:
        """Each level of the first factor beside the reference, had they started alike.

        It is `percent` larger at the end, from `lower` to `upper`, and `sooner` at size `target`.
        """
        return effects_of(self._ancova, self.reference, self._target)

    @property
    def detectable(self) -> float:
        """The difference in final size, in percent, that the trial had an 80% chance to find."""
        return detectable_difference(self._ancova.means, self.reference)

    def course(self, level: str) -> pd.DataFrame:
        """A level's lead over the reference at each time, with a band that holds at all of them."""
        others = [other for other in self._ancova.means.levels if other != self.reference]
        if str(level) not in others:
            raise DataError(say("Choose {levels}.", levels=listed(map(quoted, others), "or")))
        return lead_over_time(self._ancova, self.reference, str(level))

    def pairwise(self) -> pd.DataFrame:
        """Tukey's test on the final sizes: first, second, difference, lower, upper, p_adjusted."""
        table = tukey(self._ancova.means)
        size_of_first = table["first"].map(self._ancova.adjusted_final_size)
        for column in ("difference", "lower", "upper"):
            table[column] = size_of_first * np.expm1(table[column].clip(upper=LARGEST_LOG_RATIO))
        return table

    def letters(self) -> pd.Series:
        """Treatments that share a letter are not shown to differ."""
        return letters(self._ancova.means.levels, self.pairwise())

    @property
    def model(self) -> str:
        """The curve that is fitted to each pond."""
        return self._pond_curves.model

    @property
    def ponds(self) -> pd.DataFrame:
        """Each pond's measured and fitted sizes at the start and the end, its gain and its k."""
        return self._pond_curves.table.copy()

    @property
    def table(self) -> pd.DataFrame:
        """One-way tests of the ponds' curves: gain, start, end, k and adjusted_gain."""
        outcomes = self._ancova.design.outcomes
        if not outcomes.has_start:
            return one_way_test_of_ends(outcomes)
        return one_way_tests(self._pond_curves.table)

    @cached_property
    def _pond_curves(self) -> PondCurves:
        return fit_ponds(self._ancova.design.outcomes)


def ancova_in(test: TreatmentComparison) -> AncovaResult:
    """The analysis behind a comparison, which is not part of the public API."""
    return test._ancova  # noqa: SLF001


def pond_curves_in(test: TreatmentComparison) -> PondCurves:
    """The curves of a comparison's ponds, which are not part of the public API."""
    return test._pond_curves  # noqa: SLF001


@dataclass(frozen=True, eq=False)
class TrialLabels:
    """What was given to each row of a trial's measurements."""

    factors: Mapping[str, ArrayLike]
    """By the user's headers, with the factor that is compared first."""
    heading: Heading
    """What the header of that factor says."""
    pond: ArrayLike | None
    """Each row's replicate. Published means have none, and an `sd` instead."""
    kind: UnitKind
    block: ArrayLike | None = None
    within: Sequence[str] = ()
    """The headers of the factors that vary inside each pond."""
    sd: ArrayLike | None = None


def analyse_trial(
    data: Observations,
    labels: TrialLabels,
    *,
    dose: bool | None = None,
    reference: str | None = None,
    target: float | None = None,
    adjust_start: bool = True,
) -> TreatmentComparison:
    """Test the replicates' final sizes. The last arguments are those of `compare_treatments`."""
    _check(data, labels)
    names = {f"f{position}": name for position, name in enumerate(labels.factors)}
    within = [key for key, name in names.items() if name in labels.within]
    between = [key for key in names if key not in within]
    if labels.block is not None:
        between.append("block")

    rows = _labelled_rows(data, labels, names)
    is_published = labels.sd is not None
    shared = None if is_published else shared_start_in(rows, between, within, data.units)
    left_out = about_dropped_rows(data)
    if shared:
        rows = shared.rows
        left_out.append(shared.warning)
    left_out += _about_blanks(rows, names, within)
    if is_published:
        rows, about_n = stand_ins(rows.dropna(subset=between), between)
        left_out.append(about_n)
    rows = rows.dropna(subset=[*between, "pond"])
    # A pond's name that recurs under another treatment or block is another pond.
    rows["replicate"] = rows.groupby([*between, "pond"]).ngroup()

    outcomes = outcomes_of(rows, between, within, data.units)
    if outcomes.plots[FIRST].nunique() < 2:
        raise DataError(NO_TRIAL)
    design = design_of(
        outcomes,
        names,
        within,
        heading=labels.heading,
        kind="replicate" if is_published else labels.kind,
        dose=dose,
        is_published=is_published,
        has_shared_start=shared is not None,
        adjust_start=adjust_start,
    )
    ancova = analyse_final_sizes(design, data.units, [*left_out, *outcomes.warnings])
    reference = _reference_among(ancova.means.levels, reference)
    if target is not None and not 0 < target < math.inf:
        raise DataError(say("The target size must be above 0."))
    return TreatmentComparison(reference, ancova, target)


def _check(data: Observations, labels: TrialLabels) -> None:
    if not 0 < len(labels.factors) <= MOST_FACTORS or not set(labels.within) <= set(labels.factors):
        raise DataError(
            say("Give 1 to {most} factors, and name only those in within.", most=MOST_FACTORS)
        )
    if labels.pond is None:
        is_complete = labels.sd is not None and data.weights is not None and not labels.within
    else:
        is_complete = labels.sd is None
    if not is_complete:
        raise DataError(say("Give each row's pond, or else each mean's sd and its n as weights."))


def _labelled_rows(data: Observations, labels: TrialLabels, names: dict[str, str]) -> pd.DataFrame:
    """A table of the measurements with their labels."""
    rows = pd.DataFrame({"time": data.time, "size": data.size})
    rows["n"] = 1.0 if data.weights is None else data.weights
    for key, header in names.items():
        rows[key] = labels_for(data, labels.factors[header], _factor_name(key, names))
    if labels.pond is not None:
        rows["pond"] = labels_for(data, labels.pond, "pond")
    if labels.block is not None:
        rows["block"] = labels_for(data, labels.block, "block")
    if labels.sd is not None:
        rows["sd"] = pd.to_numeric(labels_for(data, labels.sd, "SD"), errors="coerce")
    return rows


def _factor_name(key: str, names: dict[str, str]) -> Text:
    return say("treatment") if len(names) == 1 else quoted(names[key])


def _about_blanks(rows: pd.DataFrame, names: dict[str, str], within: list[str]) -> list[FitWarning]:
    """Count the rows that lack a label. One with no sex still counts for its pond."""
    needed = {key: _factor_name(key, names) for key in names if key not in within}
    needed |= {"pond": say("pond"), "block": say("block")}
    warnings = []
    for key, name in needed.items():
        if key in rows:
            warnings += about_blank_labels(rows[key], name)
    return warnings


def _reference_among(levels: list[str], chosen: str | None) -> str:
    """The chosen level, or else one that is called "control" or the like, or else the first."""
    if chosen is None:
        return next(filter(BASELINE.search, levels), levels[0])
    if str(chosen) not in levels:
        raise DataError(
            say(
                "There is no treatment {name}. Choose {levels}.",
                name=repr(chosen),
                levels=listed(map(quoted, levels), "or"),
            )
        )
    return str(chosen)
