"""The Compare chapter: its answer, and the tabs that its test allows."""

from collections.abc import Iterator
from functools import partial

from growthcore.analyses.comparison.groups import GroupComparison, verdict_on_groups
from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.comparison.profiles import Profiles, profiles_of
from growthcore.analyses.comparison.result import AnyComparison, ComparisonResult, ManyPondsResult
from growthcore.analyses.comparison.sentences import count_in_words
from growthcore.analyses.comparison.treatments import TreatmentComparison
from growthcore.analyses.fit_cache import FitCache
from growthcore.claims import Statement, first_supported
from growthcore.numerics.population.ponds import standings
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Source,
    Tab,
    Words,
    cautions,
    headline,
    plot,
)
from growthcore.presenting.chapters import (
    compare_increments,
    compare_tabs,
    next_trial,
    population,
    trials,
)
from growthcore.presenting.plots import comparison as plots
from growthcore.presenting.plots.population import deviations
from growthcore.records.phrases import sized, when
from growthcore.text import Text, paragraph, quoted, say

TITLE = say("Compare")
# These warnings only tell what was left out or assumed, so they are small print.
_ASIDES = ("rows_dropped", "blank_group", "small_group", "shared_start", "no_start")


def chapter(result: AnyComparison, fits: FitCache) -> Chapter:
    """Tell whether the levels differ. `fits` serves the tab that ranks curves in every pond."""
    if isinstance(result, IncrementComparison):
        return compare_increments.chapter(result)
    models = Tab("models", say("Models"), partial(compare_tabs.models, result, fits))
    if isinstance(result, ManyPondsResult):
        return _many_ponds(result, models)
    test = result.test
    profiles = profiles_of(result.test)
    growth = plot(say("The growth of each"), partial(plots.by_level, result, profiles))
    if isinstance(test, TreatmentComparison):
        method = trials.method(test)
        lead = trials.lead(result, test, growth)
        curves = partial(compare_tabs.pond_curves, result, test, profiles)
        tabs = [*trials.tabs(result, test), Tab("curves", say("Curves"), curves)]
    else:
        kind = result.replication.kind if result.replication.levels_are_ponds else None
        verdict = verdict_on_groups(test, result.conclusion, kind)
        method = _method_for_groups(result, test)
        lead = [*headline(verdict), *_range_of_ponds(result), growth]
        tabs = _tabs_for_groups(result, test, profiles)

    if len(result.levels) > 2:
        tabs.append(Tab("pairs", say("Pairs"), partial(compare_tabs.pairs, result)))
    if len(fits.by_pond.groups) > 2 and result.records.measurements["time"].nunique() > 2:
        tabs.append(models)
    if isinstance(test, TreatmentComparison):
        plan = partial(next_trial.blocks, result.choices, result)
        tabs.append(Tab("next_trial", next_trial.TITLE, plan))
    lead += [*cautions(result.warnings, _ASIDES), *_why_days(result), Words(method, "aside")]
    sources: tuple[Source, ...] = ("chen",) if isinstance(test, GroupComparison) else ()
    return Chapter("compare", TITLE, lead, tabs, method, sources)


def _why_days(result: ComparisonResult) -> Iterator[Block]:
    if result.fit_counts_degree_days:
        text = say(
            "Fit counts degree-days, but this comparison counts days: a treatment may act by "
            "changing the temperature, and degree-days would hide that."
        )
        yield Words(text, "aside", code="clock")


def _method_for_groups(result: ComparisonResult, test: GroupComparison) -> Text:
    blanks = {"factor": quoted(result.replication.name), "curve": test.pooled.name}
    if test.pooled.error == "additive":
        fitted = say(
            "Each level of {factor} was fitted with the {curve} curve and additive error.", **blanks
        )
    else:
        fitted = say(
            "Each level of {factor} was fitted with the {curve} curve and multiplicative error.",
            **blanks,
        )
    return paragraph(
        fitted,
        say(
            "They were compared by the analysis of the residual sum of squares (Chen, Jackson & "
            "Harvey 1992). Every row counts as independent."
        ),
    )


def _tabs_for_groups(
    result: ComparisonResult, test: GroupComparison, profiles: Profiles
) -> list[Tab]:
    tabs = [
        Tab("rates", say("Rate and difference"), partial(compare_tabs.rates, result, profiles)),
        Tab("tests", say("Tests"), partial(compare_tabs.group_tests, result, test, profiles)),
    ]
    if result.replication.may_be_published_means:
        tabs.append(trials.paper_tab(result))
    return tabs


def _range_of_ponds(result: ComparisonResult) -> Iterator[Block]:
    """Where each level is one pond, name the smallest and the largest at their last common time."""
    rows = result.records.measurements
    units = result.records.units
    replication = result.replication
    if not replication.one_pond_each:
        return
    means = rows.groupby([replication.by, "time"], observed=True)["size"].mean().unstack(0)
    shared = means.interpolate("index", limit_area="inside").dropna()
    if shared.empty:
        return
    last = shared.iloc[-1]
    text = say(
        "At {time}, the means of {ponds} ran from {least} in {smallest} to {most} in {largest}.",
        time=when(shared.index[-1], units),
        ponds=count_in_words(len(last), replication.kind),
        least=sized(last.min(), units),
        smallest=quoted(str(last.idxmin())),
        most=sized(last.max(), units),
        largest=quoted(str(last.idxmax())),
    )
    yield Words(text, code="range")


def _many_ponds(result: ManyPondsResult, models: Tab) -> Chapter:
    ponds = standings(result.population)
    counts = say(
        "Of {ponds} ponds, {ahead} are ahead of the typical curve and {behind} behind, once luck "
        "is allowed for.",
        ponds=len(ponds),
        ahead=int((ponds["lower"] > 0).sum()),
        behind=int((ponds["upper"] < 0).sum()),
    )
    unsure = say(
        "No one curve suits these {ponds} ponds well enough to rank them.", ponds=len(ponds)
    )
    method = paragraph(
        say("The ponds were set against the {curve} curve.", curve=result.growth.fit.name),
        population.method(result.population),
    )
    lead: list[Block] = [
        *headline(first_supported(result.warnings, Statement(counts, "curve"), Statement(unsure))),
        Words(population.how_they_vary(result.population)),
        plot(say("The ponds' own deviations"), partial(deviations, result.population)),
        *cautions(result.warnings),
        Words(method, "aside"),
    ]
    ponds_tab = Tab(
        "ponds", say("Each pond"), partial(population.about_the_ponds, result.population)
    )
    return Chapter("compare", TITLE, lead, [ponds_tab, models], method, ("lindstrom",))
