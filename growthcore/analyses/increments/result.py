"""The answer to "how does growth slow with size?", which page, JSON, report and script read."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.analyses.increments.from_records import Steps, steps_of, suggested
from growthcore.analyses.increments.scale import Scale, scale_for
from growthcore.claims import FitWarning, voided
from growthcore.errors import DataError
from growthcore.numerics.increments.fabens import fabens_fit
from growthcore.numerics.increments.line import Line
from growthcore.numerics.increments.no_maximum import judged_as_weights
from growthcore.numerics.increments.regression import regress
from growthcore.numerics.increments.repeated import repeated_fit
from growthcore.numerics.increments.result import IncrementFit, Method, line_of
from growthcore.numerics.increments.rows import Increments, checked_increments
from growthcore.numerics.increments.terms import Transform
from growthcore.numerics.increments.warnings import FEWEST_CLUSTERS
from growthcore.records.design import replicate_of_increments
from growthcore.records.labels import BLANK_GROUP
from growthcore.records.records import Records
from growthcore.records.units import PER_YEAR, Units
from growthcore.text import say

# The series' own maxima are allowed for if at least this share of increments have a neighbour.
_SHARE_REPEATED = 0.5
# The usual rule of thumb for how many rows each term of a regression needs.
_INCREMENTS_FOR_A_COVARIATE = 10
# A density with more values than this is a biomass, whose square root de Graaf & Prein use.
_MOST_STOCKING_RATES = 10
# More lines than this cannot be told apart in one plot.
_MOST_GROUPS = 8


class Slowing(StrEnum):
    """What the increments show about how growth slows with size."""

    ESTIMATED = auto()
    """K can be quoted."""
    NO_GROWTH = auto()
    SPEEDING_UP = auto()
    NOT_CLEARLY_SLOWING = auto()
    NOT_QUOTABLE = auto()
    """There is a K, but a warning voids it."""


class Reason(StrEnum):
    """Why the answer is by its method."""

    PAPERS_METHOD = auto()
    REPEATED_MEASURES = auto()
    """Most series have several increments, so each can have a maximum of its own."""
    LONG_INTERVALS = auto()
    """They bias the paper's regression."""


@dataclass(frozen=True, eq=False)
class IncrementResult:
    """Every method's fit to a farm's increments, and the one that is the answer."""

    records: Records
    choices: IncrementChoices
    """With the covariates that were used."""
    scale: Scale
    steps: Steps
    linf: float | None
    """The maximum that is assumed, as a length."""
    replicate: Literal["pond", "series"] | None
    """The column of the steps that the errors of the paper's methods are clustered by."""
    main: IncrementFit
    """The paper's regression, with the covariates and any assumed maximum."""
    answer: IncrementFit
    """The one fit of the headline, the plots and the effects of the conditions."""
    reason: Reason
    by_group: dict[str, IncrementFit]
    """The same method in each group that it can be fitted to. There may be none."""
    methods: dict[Method, IncrementFit]
    """Each of the paper's methods that the choices and the data allow."""
    slowing: Slowing
    warnings: tuple[FitWarning, ...]
    """All that speaks against the answer."""
    fit_counts_degree_days: bool
    """Whether Fit has left the calendar, on which increments always stay."""

    @property
    def line(self) -> Line:
        """The regression behind the answer."""
        return line_of(self.answer)

    @property
    def transforms(self) -> dict[str, Transform]:
        """The covariates that were used, each with its transform."""
        return self.choices.covariates or {}

    @property
    def ponds(self) -> np.ndarray:
        """The pond of each increment that the line was fitted to."""
        return np.asarray(self.steps.table["pond"].to_numpy()[self.line.rows.positions])

    @property
    def per_year(self) -> float:
        """What turns a K into one per year. It is 1 where the unit of time is not known."""
        return PER_YEAR.get(self.records.units.time or "", 1.0)

    def estimates(self, fit: IncrementFit) -> pd.DataFrame:
        """A fit's Linf, K and index in the units that are shown: estimate, lower and upper."""
        return shown_estimates(fit, self.scale)


def shown_estimates(fit: IncrementFit, scale: Scale) -> pd.DataFrame:
    """A fit's Linf, K and index, with their limits. K is per year if the unit of time is known."""
    time_unit = scale.shown_units.time
    # With L in cm or in ∛g, one formula gives both phi′ and phi.
    line = replace(line_of(fit), units=Units(time_unit, "cm"))
    table = pd.concat([line.estimates, line.confint(0.95)], axis="columns")
    if scale.index_factor is None:
        table.loc["phi_prime"] = np.nan
    else:
        table.loc["phi_prime"] += 2 * np.log10(scale.index_factor)
    table.loc["Linf"] = scale.to_shown(table.loc["Linf"])
    table.loc["K"] *= PER_YEAR.get(time_unit or "", 1.0)
    return table.rename(index={"phi_prime": "index"})


def analyse_increments(
    records: Records, choices: IncrementChoices, fit_counts_degree_days: bool = False
) -> IncrementResult:
    """Fit every method to the increments, and choose the one that answers."""
    if choices.covariates is None:
        choices = replace(choices, covariates=suggested_covariates(records, choices))
    transforms = choices.covariates or {}
    scale = scale_for(records, choices.basis, choices.a, choices.b)
    steps = steps_of(records, scale, list(transforms))
    if choices.linf is not None and not choices.linf > 0:
        raise DataError(say("The maximum size to assume must be above 0."))
    linf = scale.from_shown(choices.linf) if choices.linf else None

    def judged(fit: IncrementFit) -> IncrementFit:
        return judged_as_weights(fit) if scale.is_from_weights else fit

    main = _fit_for(Reason.PAPERS_METHOD, steps, choices, linf)
    reason, answer = _choose_the_answer(main, steps, choices, linf)
    answer = judged(answer)
    by_group = {}
    for group, its_steps in _steps_of_groups(records, steps):
        with suppress(DataError):
            by_group[group] = judged(_fit_for(reason, its_steps, choices, linf))
    methods = _papers_methods(steps, choices, linf)
    return IncrementResult(
        records=records,
        choices=choices,
        scale=scale,
        steps=steps,
        linf=linf,
        replicate=replicate_of_increments(steps.table, FEWEST_CLUSTERS),
        main=judged(main),
        answer=answer,
        reason=reason,
        by_group=by_group if len(by_group) > 1 else {},
        methods={method: judged(fit) for method, fit in methods.items()},
        slowing=_slowing_shown_by(answer),
        warnings=(*_about_single_increments(steps, answer, linf), *answer.warnings),
        fit_counts_degree_days=fit_counts_degree_days,
    )


def _choose_the_answer(
    main: IncrementFit, steps: Steps, choices: IncrementChoices, linf: float | None
) -> tuple[Reason, IncrementFit]:
    """Take the paper's regression, unless the increments call for another method and allow it."""
    reasons = []
    if steps.table["series"].duplicated(keep=False).mean() >= _SHARE_REPEATED:
        reasons.append(Reason.REPEATED_MEASURES)
    if any(warning.code == "long_intervals" for warning in main.warnings):
        reasons.append(Reason.LONG_INTERVALS)
    for reason in reasons:
        with suppress(DataError):
            return reason, _fit_for(reason, steps, choices, linf)
    return Reason.PAPERS_METHOD, main


def _fit_for(
    reason: Reason, steps: Steps, choices: IncrementChoices, linf: float | None
) -> IncrementFit:
    """Fit the method that a reason calls for, with the conditions that the steps have."""
    chosen = choices.covariates or {}
    transforms = {name: how for name, how in chosen.items() if name in steps.conditions}
    if reason is Reason.REPEATED_MEASURES:
        return repeated_fit(_increments_by_series(steps, choices), linf, transforms, Units())
    rows = increments_in(steps, choices)
    if reason is Reason.LONG_INTERVALS and not linf:
        return fabens_fit(rows, Units(), transforms)
    return regress(rows, linf, transforms, Units(), direct=reason is Reason.LONG_INTERVALS)


def _steps_of_groups(records: Records, steps: Steps) -> Iterator[tuple[str, Steps]]:
    """Each group's steps, if the groups are few, and are more than the ponds or animals."""
    is_a_series = records.group_name in (records.pond_name, records.subject_name)
    if "group" not in steps.labels or is_a_series:
        return
    groups = steps.labels["group"]
    if groups.nunique() <= _MOST_GROUPS:
        for group in groups.cat.remove_unused_categories().cat.categories.drop(
            BLANK_GROUP, errors="ignore"
        ):
            yield str(group), steps.where(groups == group)


def increments_in(steps: Steps, choices: IncrementChoices, conditions: bool = True) -> Increments:
    """The steps as the paper's regressions take them, with or without their conditions."""
    table = steps.table
    replicate = replicate_of_increments(table, FEWEST_CLUSTERS)
    return checked_increments(
        table["l1"],
        table["l2"],
        table["dt"],
        covariates=steps.conditions if conditions else None,
        cluster=table[replicate] if replicate else None,
        drop_negative=choices.drop_negative,
    )


def _increments_by_series(steps: Steps, choices: IncrementChoices) -> Increments:
    """The steps as the repeated method takes them, each with its series and its pond."""
    table = steps.table
    return checked_increments(
        table["l1"],
        table["l2"],
        table["dt"],
        covariates=steps.conditions,
        cluster=table["pond"],
        drop_negative=choices.drop_negative,
        series=table["series"],
    )


def _papers_methods(
    steps: Steps, choices: IncrementChoices, linf: float | None
) -> dict[Method, IncrementFit]:
    plain = increments_in(steps, choices, conditions=False)
    extended = increments_in(steps, choices)
    transforms = choices.covariates or {}
    attempts: list[Callable[[], IncrementFit]] = []
    for maximum in (None, linf) if linf else (None,):
        attempts.append(partial(regress, plain, maximum, {}, Units()))
        if transforms:
            attempts.append(partial(regress, extended, maximum, transforms, Units()))
    if linf:
        attempts.append(partial(regress, extended, linf, transforms, Units(), direct=True))
    attempts.append(partial(fabens_fit, plain, Units()))

    fits = {}
    for attempt in attempts:
        with suppress(DataError):
            fit = attempt()
            fits[fit.method] = fit
    return fits


def _slowing_shown_by(answer: IncrementFit) -> Slowing:
    """What a fit shows about how growth slows, judged by its warnings."""
    codes = {warning.code for warning in answer.warnings}
    if "no_growth" in codes:
        return Slowing.NO_GROWTH
    if "no_asymptote" in codes and "curved" not in codes:
        # The upper limit is NaN where the whole interval of K lies below 0.
        is_speeding_up = math.isnan(answer.confint()["upper"]["K"])
        return Slowing.SPEEDING_UP if is_speeding_up else Slowing.NOT_CLEARLY_SLOWING
    return Slowing.NOT_QUOTABLE if "K" in voided(answer.warnings) else Slowing.ESTIMATED


def _about_single_increments(
    steps: Steps, answer: IncrementFit, linf: float | None
) -> Iterator[FitWarning]:
    if answer.method != "repeated" and steps.table["series"].nunique() > 1 and not linf:
        message = say(
            "With one increment for each, differences between animals or ponds cannot be allowed "
            "for. If their maxima differ, the true K is larger than this."
        )
        yield FitWarning("one_increment_each", message, voids=())


def suggested_covariates(records: Records, choices: IncrementChoices) -> dict[str, Transform]:
    """As many of the suggested covariates as the increments can bear, taken in turn."""
    kept: dict[str, Transform] = {}
    for name in suggested(records):
        is_density = name in records.measuring("density")
        is_biomass = is_density and records.covariates[name].nunique() > _MOST_STOCKING_RATES
        tried: dict[str, Transform] = {**kept, name: "sqrt" if is_biomass else "none"}
        with suppress(DataError):
            scale = scale_for(records, choices.basis, choices.a, choices.b)
            steps = steps_of(records, scale, list(tried))
            usable = regress(increments_in(steps, choices), None, tried, Units()).n
            if usable >= max(_INCREMENTS_FOR_A_COVARIATE * len(tried), len(steps.table) / 2):
                kept = tried
    return kept
