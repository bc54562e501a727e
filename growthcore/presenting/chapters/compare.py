"""The Compare chapter: its answer, and the tabs that its test allows."""

from collections.abc import Iterator
from functools import partial

from growthcore.analyses.comparison.groups import GroupComparison, verdict_on_groups
from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.comparison.profiles import GroupProfiles, Profiles, profiles_of
from growthcore.analyses.comparison.result import AnyComparison, ComparisonResult, ManyPondsResult
from growthcore.analyses.comparison.treatments import TreatmentComparison
from growthcore.analyses.fit_cache import FitCache
from growthcore.claims import voided
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Tab,
    Words,
    plot,
)
from growthcore.presenting.chapters import (
    compare_increments,
    compare_method,
    compare_ponds,
    compare_tabs,
    group_answer,
    next_trial,
    trials,
)
from growthcore.presenting.chapters.plain_cautions import in_full, plain_cautions, with_first
from growthcore.presenting.plots import comparison as plots
from growthcore.records.rates import Rates
from growthcore.text import Text, say

TITLE = say("Compare")
# These warnings only tell what was left out or assumed, so they wait in a tab.
_ASIDES = ("rows_dropped", "blank_group", "small_group", "shared_start", "no_start")


def chapter(result: AnyComparison, fits: FitCache, rates: Rates) -> Chapter:
    """Tell whether the levels differ. `fits` serves the tab that ranks curves in every pond."""
    if isinstance(result, IncrementComparison):
        return compare_increments.chapter(result, rates)
    models = Tab("models", say("Models"), partial(compare_tabs.models, result, fits))
    if isinstance(result, ManyPondsResult):
        return compare_ponds.chapter(result, models)
    test = result.test
    profiles = profiles_of(result.test)
    draw = partial(plots.by_level, result, profiles)
    if isinstance(test, TreatmentComparison):
        method = compare_method.of_a_trial(result, test)
        lead = trials.lead(result, test, plot(say("The growth of each group"), draw))
        curves = partial(compare_tabs.pond_curves, result, test, profiles, rates)
        tabs = [*trials.tabs(result, test), Tab("curves", say("Curves"), curves)]
    else:
        assert isinstance(profiles, GroupProfiles)
        method = compare_method.of_groups(result, test)
        draw = partial(draw, picked=group_answer.extremes(result))
        growth = plot(say("The growth of each group"), draw, group_answer.caption(result))
        lead = [*group_answer.answer(result, profiles), growth]
        tabs = _tabs_for_groups(result, test, profiles, rates)

    # The first tab is open from the start, so the statistics come second.
    tabs.insert(1, Tab("details", say("Details"), partial(_details, result, method)))
    if len(result.levels) > 2:
        tabs.append(Tab("pairs", say("Pairs"), partial(compare_tabs.pairs, result)))
    if len(fits.by_pond.groups) > 2 and result.records.measurements["time"].nunique() > 2:
        tabs.append(models)
    if isinstance(test, TreatmentComparison):
        plan = partial(next_trial.blocks, result.choices, result)
        tabs.append(Tab("next_trial", next_trial.TITLE, plan))
    lead += _cautions(result)
    return Chapter("compare", TITLE, lead, tabs, method)


def _cautions(result: ComparisonResult) -> list[Block]:
    """A treatment that was left out comes first, unless another caution takes the answer back."""
    blocks = plain_cautions(result.warnings, _ASIDES)
    if voided(result.warnings) & {"difference", "cause"}:
        return blocks
    return with_first("short_treatment", blocks)


def _details(result: ComparisonResult, method: Text) -> Iterator[Block]:
    """The answer with its statistics, and how it was found."""
    if isinstance(result.test, TreatmentComparison):
        yield from trials.findings(result, result.test)
    else:
        kind = result.replication.kind if result.replication.levels_are_ponds else None
        verdict = verdict_on_groups(result.test, result.conclusion, kind)
        yield Words(verdict.text, code="test", claims=frozenset(verdict.claims))
    yield from in_full(result.warnings, _ASIDES)
    yield from _why_days(result)
    yield Words(method, "aside")


def _why_days(result: ComparisonResult) -> Iterator[Block]:
    if result.fit_counts_degree_days:
        text = say(
            "Fit counts degree-days, but this comparison counts days: a treatment may act by "
            "changing the temperature, and degree-days would hide that."
        )
        yield Words(text, "aside", code="clock")


def _tabs_for_groups(
    result: ComparisonResult, test: GroupComparison, profiles: Profiles, rates: Rates
) -> list[Tab]:
    growth_rates = partial(compare_tabs.growth_rates, result, profiles, rates)
    tabs = [
        Tab("rates", say("Rate and difference"), growth_rates),
        Tab("tests", say("Tests"), partial(compare_tabs.group_tests, result, test, profiles)),
    ]
    if result.replication.may_be_published_means:
        tabs.append(trials.paper_tab(result))
    return tabs
