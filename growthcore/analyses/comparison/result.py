"""The answer to "do they differ?", which the page, JSON, report and script all read."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from growthcore.analyses.clock.choice import choose_clock
from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.conclusion import SIGNIFICANT, Conclusion, conclude
from growthcore.analyses.comparison.groups import MOST_PAIRED, GroupComparison, compare_groups
from growthcore.analyses.comparison.increments import IncrementComparison, compare_increments
from growthcore.analyses.comparison.treatments import (
    MOST_FACTORS,
    TreatmentComparison,
    TrialLabels,
    analyse_trial,
    ancova_in,
)
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.growth.result import GrowthResult, analyse_growth
from growthcore.claims import FitWarning, asymptote_in_doubt
from growthcore.errors import DataError
from growthcore.numerics.fitting.least_squares import ERRORS
from growthcore.numerics.fitting.observations import observe
from growthcore.numerics.population.fitter import population_in
from growthcore.numerics.population.solution import Population
from growthcore.numerics.solver.sample import Error
from growthcore.records.design import (
    Replication,
    heading_for,
    ponds_are_hauls,
    replicates_of,
    replication_of,
)
from growthcore.records.recaptures import is_a_tag_study
from growthcore.records.records import Records
from growthcore.text import listed, probability, quoted, say

# With more ponds than this, their spread is of interest, and not a curve for each.
_MOST_PONDS_ONE_BY_ONE = 60
# Fewer times than this show no bend, so a straight line is fitted.
_FEWEST_TIMES_FOR_A_BEND = 3
# A curve whose AICc is higher by more than this fits too badly to have a say.
_FAR_WORSE = 10


@dataclass(frozen=True, eq=False)
class ComparisonResult:
    """The result of the test that suits the design, with its conclusion."""

    records: Records
    choices: CompareChoices
    models: ModelChoices
    """The curves that are chosen on the Fit page."""
    replication: Replication
    test: TreatmentComparison | GroupComparison
    """A test of replicates where there are any, and else a test of the groups' curves."""
    under_each_curve: tuple[GroupComparison, ...]
    """The test of groups, repeated with other curves and errors. The first is `test`."""
    levels: tuple[str, ...]
    reference: str
    against: str
    """The level whose difference from the reference is drawn."""
    warnings: tuple[FitWarning, ...]
    """All that speaks against the test: the design's warnings, and then its own."""
    conclusion: Conclusion
    fit_counts_degree_days: bool
    """Whether Fit has left the calendar, on which a comparison always stays."""


@dataclass(frozen=True, eq=False)
class ManyPondsResult:
    """The population curve of very many ponds, which stands in for a test between them."""

    records: Records
    choices: CompareChoices
    models: ModelChoices
    replication: Replication
    growth: GrowthResult
    population: Population
    warnings: tuple[FitWarning, ...]
    """What speaks against the curve that the ponds are set against."""


AnyComparison = ComparisonResult | ManyPondsResult | IncrementComparison


def analyse_comparison(
    fits: FitCache, choices: CompareChoices, models: ModelChoices
) -> AnyComparison:
    """Compare the treatments, groups or ponds, in the way that suits how they are replicated."""
    records = fits.records
    replication = replication_of(records, choices.by)
    if is_a_tag_study(records.measurements):
        return compare_increments(records, replication, choices)
    if are_many_ponds(records, replication):
        growth = analyse_growth(fits, models, None)
        population = population_in(growth.fit)
        if population and population.mixed.design.by_pond:
            warnings = tuple(warning for warning in growth.warnings if "curve" in warning.voids)
            return ManyPondsResult(
                records, choices, models, replication, growth, population, warnings
            )
    return compare_levels(fits, replication, choices, models)


def are_many_ponds(records: Records, replication: Replication) -> bool:
    """Whether the levels are single ponds, and too many to have a curve each."""
    if replication.replicate or not (replication.levels_are_ponds and replication.one_pond_each):
        return False
    return records.measurements["pond"].nunique() > _MOST_PONDS_ONE_BY_ONE


def compare_levels(
    fits: FitCache, replication: Replication, choices: CompareChoices, models: ModelChoices
) -> ComparisonResult:
    """Test whether the levels of a factor differ, however many there are."""
    records = fits.records
    test: TreatmentComparison | GroupComparison
    if trial := _trial_if_replicated(records, replication, choices):
        test = trial
        under_each_curve = []
        levels = ancova_in(trial).means.levels
        p = ancova_in(trial).smallest_p
        reference = trial.reference
        largest_effect_first = (
            trial.effects["percent"].abs().sort_values(ascending=False, kind="stable")
        )
        others = list(largest_effect_first.index)
    else:
        under_each_curve = _compare_under_each_curve(fits, replication, choices, models)
        test = under_each_curve[0]
        levels = list(test.fits)
        p = test.p
        reference = next((level for level in levels if level == choices.reference), levels[0])
        others = [level for level in levels if level != reference]
    warnings = (
        *_about_single_ponds(records, replication, test),
        *_about_hauls(records, replication, p),
        *_about_other_curves(under_each_curve),
        *test.warnings,
    )
    return ComparisonResult(
        records=records,
        choices=choices,
        models=models,
        replication=replication,
        test=test,
        under_each_curve=tuple(under_each_curve),
        levels=tuple(levels),
        reference=reference,
        against=next((level for level in others if level == choices.against), others[0]),
        warnings=warnings,
        conclusion=conclude(p, warnings),
        fit_counts_degree_days=choose_clock(fits, models).degree_days is not None,
    )


def _trial_if_replicated(
    records: Records, replication: Replication, choices: CompareChoices
) -> TreatmentComparison | None:
    """The test of replicates, or of published means that have only a start and an end."""
    if replication.replicate:
        return compare_replicates(records, replication, choices)
    if replication.may_be_published_means and records.measurements["time"].nunique() == 2:
        with suppress(DataError):
            return compare_replicates(records, replication, choices)
    return None


def further_factors_tested(replication: Replication, choices: CompareChoices) -> list[str]:
    """The headers of the factors that are tested beside the first. By default, all that can be."""
    possible = replication.further_factors
    chosen = possible if choices.others is None else choices.others
    return [header for header in possible if header in chosen][: MOST_FACTORS - 1]


def compare_replicates(
    records: Records, replication: Replication, choices: CompareChoices
) -> TreatmentComparison:
    """Test the final sizes of the replicates, or of stand-ins for published means."""
    rows = records.measurements
    replicate = replication.replicate
    if not (replicate or replication.may_be_published_means):
        raise DataError(say("This needs replicate ponds, or means with their SD and n."))
    factors = {replication.name: rows[replication.by]}
    for header in further_factors_tested(replication, choices):
        factors[header] = records.factors[header].reindex(rows.index)
    labels = TrialLabels(
        factors=factors,
        heading=heading_for(records, replication.name),
        pond=replicates_of(records, replication),
        kind=replication.kind,
        block=rows["block"] if replication.has_blocks else None,
        within=[header for header in factors if header in replication.within],
        sd=None if replicate else rows["sd"],
    )
    data = observe(rows["time"], rows["size"], rows.get("count"), records.units, needs_growth=False)
    test = analyse_trial(
        data, labels, dose=choices.dose, target=choices.target, adjust_start=choices.adjust_start
    )
    # A saved reference that the records have lost is passed over.
    if choices.reference is not None and choices.reference in ancova_in(test).means.levels:
        return replace(test, reference=choices.reference)
    return test


def _compare_under_each_curve(
    fits: FitCache, replication: Replication, choices: CompareChoices, models: ModelChoices
) -> list[GroupComparison]:
    """Test the groups with the chosen curve, and then, if they are few, with the other curves."""
    rows = fits.records.measurements
    units = fits.records.units

    def compare(model: str, error: Error) -> GroupComparison:
        columns = rows["time"], rows["size"], rows[replication.by]
        return compare_groups(
            *columns, model, error, rows.get("count"), time_unit=units.time, size_unit=units.size
        )

    candidates = (choices.model,) if choices.model else _suitable_curves(fits, replication, models)
    # The curve is chosen on all rows together, so that the choice cannot favour a difference.
    best = fits.ranking(None, ModelChoices(candidates, models.error)).best
    tests = [compare(best.model, best.error)]
    if len(tests[0].fits) > MOST_PAIRED:
        return tests
    alternatives = [(model, best.error) for model in models.models if model != best.model]
    if models.error == "both":
        alternatives += [(best.model, error) for error in ERRORS if error != best.error]
    for model, error in alternatives:
        with suppress(DataError):
            tests.append(compare(model, error))
    return tests


def _suitable_curves(
    fits: FitCache, replication: Replication, models: ModelChoices
) -> tuple[str, ...]:
    """Von Bertalanffy's curve for wild fish that level off, and else curves with no maximum."""
    rows = fits.records.measurements
    units = fits.records.units
    usual_times = rows.groupby(replication.by, observed=True)["time"].nunique().median()
    if usual_times < _FEWEST_TIMES_FOR_A_BEND:
        return ("linear",)
    if units.time in (None, "year") and ("pond" not in rows or ponds_are_hauls(fits.records)):
        classic = "von_bertalanffy_weight" if units.kind == "weight" else "von_bertalanffy"
        fit = fits.ranking(None, ModelChoices((classic,), models.error)).best
        if not asymptote_in_doubt(fit.warnings):
            return (classic,)
    return ("hernandez_ratkowsky", "ratkowsky")


def _about_single_ponds(
    records: Records, replication: Replication, test: TreatmentComparison | GroupComparison
) -> Iterator[FitWarning]:
    """Warn of what follows where each level is only one pond."""
    if not replication.one_pond_each:
        return
    if not replication.levels_are_ponds:
        message = say(
            "Each level of {factor} has one value of {pond}. So this compares those ponds, and "
            "{factor} cannot be shown to be the reason for any difference.",
            factor=quoted(replication.name),
            pond=quoted(records.pond_name or ""),
        )
        yield FitWarning("confounded", message, voids=("cause",))
    if isinstance(test, GroupComparison) and test.p < SIGNIFICANT:
        message = say(
            "Repeated samples of one pond are not independent, so the test overstates the "
            "evidence ({p}).",
            p=probability(test.p),
        )
        yield FitWarning("dependent_rows", message, voids=("difference",))


def _about_hauls(records: Records, replication: Replication, p: float) -> Iterator[FitWarning]:
    """Warn that fish of one haul count as independent. That matters if no haul has two levels."""
    if replication.one_pond_each or not ponds_are_hauls(records):
        return
    levels_in_haul = records.measurements.groupby("pond", observed=True)[replication.by].nunique()
    message = say(
        "Each value of {column} looks like one catch of fish of several ages. Fish that were "
        "caught together are alike, so the test may overstate the evidence.",
        column=quoted(records.pond_name or ""),
    )
    could_be_the_hauls = levels_in_haul.max() == 1 and p < SIGNIFICANT
    yield FitWarning("hauls", message, voids=("difference",) if could_be_the_hauls else ())


def _about_other_curves(under_each_curve: list[GroupComparison]) -> Iterator[FitWarning]:
    """Warn if a curve that fits about as well gives the opposite answer."""
    if not under_each_curve:
        return
    chosen, *others = under_each_curve
    opposites = []
    for other in others:
        disagrees = (other.p < SIGNIFICANT) != (chosen.p < SIGNIFICANT)
        fits_far_worse = other.pooled.aicc > chosen.pooled.aicc + _FAR_WORSE
        if disagrees and not fits_far_worse:
            curve = other.pooled.name
            p = probability(other.p)
            if other.pooled.error == "additive":
                opposites.append(say("{curve} with additive error ({p})", curve=curve, p=p))
            else:
                opposites.append(say("{curve} with multiplicative error ({p})", curve=curve, p=p))
    if opposites:
        message = say(
            "The test gives {p}, but the opposite for {curves}.",
            p=probability(chosen.p),
            curves=listed(opposites),
        )
        yield FitWarning("depends_on_model", message, voids=("difference",))
