"""What people are told about a comparison."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.comparison.design import noun_for
from growthcore.analyses.comparison.groups import MOST_PAIRED, GroupComparison, arss, verdict_on
from growthcore.analyses.comparison.models import rank_models
from growthcore.analyses.comparison.profiles import GroupProfiles, Profiles, pond_titles, profiles
from growthcore.analyses.comparison.treatments import TreatmentComparison, tested_by
from growthcore.analyses.comparison.trial import Trial
from growthcore.analyses.growth.result import GrowthResult, analyse_growth
from growthcore.claims import FitWarning, Statement, first_supported
from growthcore.errors import DataError
from growthcore.models import CURVES
from growthcore.numerics.population.fitter import population_in
from growthcore.numerics.population.ponds import standings
from growthcore.numerics.population.solution import Population
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Parts,
    Plots,
    Sheet,
    Words,
    cautions,
    headline,
    old_chapter,
    plot,
)
from growthcore.presenting.chapters import next_trial, trials
from growthcore.presenting.chapters.population import about_the_ponds, how_they_vary
from growthcore.presenting.chapters.population import method as how_fitted
from growthcore.presenting.plots import comparison as plots
from growthcore.presenting.plots.population import deviations
from growthcore.records.phrases import sized, when
from growthcore.text import capital, listed, probability, some

_LEFT_OUT = ("rows_dropped", "blank_group", "small_group")
_SHARING = "Those that share a letter are not shown to differ."
MODELS = "Models"
RATES = "Rate and difference"


def crowd_in(trial: Trial) -> GrowthResult | None:
    """The population curve of very many ponds, which stands in for a test between them."""
    if not trial.is_crowd:
        return None
    view = analyse_growth(trial.analysis, trial.fitting, None)
    population = population_in(view.fit)
    return view if population and population.mixed.design.by_pond else None


def _crowd(trial: Trial, view: GrowthResult, population: Population) -> Chapter:
    table = standings(population)
    ahead, behind = (table["lower"] > 0).sum(), (table["upper"] < 0).sum()
    said = Statement(
        f"Of {len(table):,} ponds, {ahead:,} are ahead of the typical curve and {behind:,} behind, "
        "once luck is allowed for.",
        "curve",
    )
    unsure = Statement(f"No one curve suits these {len(table):,} ponds well enough to rank them.")
    method = (
        f"The ponds were set against the {view.fit.name} curve, fitted {how_fitted(population)}"
    )
    lead: list[Block] = [
        *headline(first_supported(view.warnings, said, unsure)),
        Words(how_they_vary(population)),
        plot("The ponds' own deviations", partial(deviations, population)),
        *cautions(w for w in view.warnings if "curve" in w.voids),
        Words(method, "aside"),
    ]
    parts: Parts = {
        "Each pond": partial(about_the_ponds, population),
        MODELS: partial(_models, trial),
    }
    return old_chapter("Compare", lead, parts, method)


def chapter(trial: Trial) -> Chapter:
    if (view := crowd_in(trial)) and (population := population_in(view.fit)):
        return _crowd(trial, view, population)
    test, shapes = trial.test, profiles(trial.test)
    warnings = [*_about_design(trial), *test.warnings]
    picture = plot("The growth of each", partial(plots.by_level, trial, shapes))
    if isinstance(test, TreatmentComparison):
        method, lead = trials.method(test), trials.lead(test, warnings, picture)
        parts = trials.parts(trial, test, warnings)
        parts["Curves"] = partial(_curves, trial, test, shapes)
    else:
        method = (
            f"Each “{trial.name}” was fitted with the {test.pooled.name} curve and "
            f"{test.pooled.error} error, and compared by the analysis of the residual sum of "
            "squares (Chen, Jackson & Harvey 1992). Every row counts as independent."
        )
        noun = noun_for(trial.name) if trial.name == trial.records.pond_name else "group"
        lead = [*headline(verdict_on(test, warnings, noun)), *_how_ponds_differ(trial), picture]
        parts = {RATES: partial(_rates, trial, shapes)}
        parts["Tests"] = partial(_group_tests, trial, test, shapes)
        if trial.has_spreads:
            parts[trials.PAPER] = partial(trials.paper, trial)
    if len(trial.levels) > 2:
        parts["Pairs"] = partial(_pairs, trial)
    if len(trial.analysis.by_pond.groups) > 2 and trial.rows["time"].nunique() > 2:
        parts[MODELS] = partial(_models, trial)
    if isinstance(test, TreatmentComparison):
        parts[next_trial.TITLE] = partial(next_trial.blocks, trial.choices, trial)
    lead += [*cautions(warnings, _LEFT_OUT), Words(method, "aside")]
    return old_chapter("Compare", lead, parts, method)


def _how_ponds_differ(trial: Trial) -> Iterator[Block]:
    """As measured, at the last time that all of them reached."""
    rows, units = trial.rows, trial.records.units
    if not trial.is_confounded:
        return
    means = rows.groupby([trial.by, "time"], observed=True)["size"].mean().unstack(0)
    shared = means.interpolate("index", limit_area="inside").dropna()
    if len(shared):
        last, noun = shared.iloc[-1], noun_for(trial.records.pond_name or "")
        low, high = (
            f"{sized(last[str(at)], units)} in “{at}”" for at in (last.idxmin(), last.idxmax())
        )
        yield Words(
            f"At {when(shared.index[-1], units)}, the mean {units.noun}s of the {len(last)} "
            f"{noun}s ran from {low} to {high}."
        )


def _about_design(trial: Trial) -> Iterator[FitWarning]:
    pond, p = trial.records.pond_name, trial.test.p
    if trial.is_confounded and trial.name != pond:
        message = (
            f"There is one “{pond}” for each “{trial.name}”. So this compares those ponds, and "
            f"“{trial.name}” cannot be shown to be the reason for any difference."
        )
        yield FitWarning("confounded", message, voids=("cause",))
    if trial.is_confounded and isinstance(trial.test, GroupComparison) and p < 0.05:
        message = "Repeated samples of one pond are not independent, so the test overstates "
        message += f"the evidence ({probability(p)})."
        yield FitWarning("dependent_rows", message, voids=("difference",))
    if isinstance(trial.test, GroupComparison) and len(trial.levels) <= MOST_PAIRED:
        differing = [test for test in trial.under_each_model if (test.p < 0.05) != (p < 0.05)]
        # A curve that fits far worse has no say.
        if others := [
            f"{t.pooled.name} with {t.pooled.error} error ({probability(t.p)})"
            for t in differing
            if not t.pooled.aicc > trial.groups_under(*trial.curve).pooled.aicc + 10
        ]:
            message = f"The test gives {probability(p)}, but the opposite for {listed(others)}."
            yield FitWarning("depends_on_model", message, voids=("difference",))


def _rates(trial: Trial, shapes: Profiles) -> Iterator[Block]:
    figures = {"The growth rate of each": partial(plots.by_level, trial, shapes, True)}
    if isinstance(shapes, GroupProfiles):
        figures["The difference over time"] = partial(plots.difference, trial, shapes)
    yield Plots(figures, caption="The bands are 95% intervals at each time, and not a test.")


def _forest(trial: Trial, shapes: Profiles) -> Iterator[Block]:
    if len(trial.levels) <= MOST_PAIRED:
        table = shapes.parameters(trial.records.units)
        each = [(str(name), rows) for name, rows in table.groupby("parameter", sort=False)]
        for at in range(0, len(each), 4):
            yield Plots(
                {name: partial(plots.forest, trial, name, rows) for name, rows in each[at : at + 4]}
            )
        yield Sheet("Parameters of each", table.rename(columns=str.capitalize), is_long=True)


def _curves(trial: Trial, test: TreatmentComparison, shapes: Profiles) -> Iterator[Block]:
    if tested_by(test).design.is_published:
        raise DataError("Published means do not tell how each replicate grew.")
    yield from _rates(trial, shapes)
    names = {
        "gain": "Gain",
        "start": "Size at the start",
        "end": "Size at the end",
        "k": "Curvature",
        "adjusted_gain": "Gain, adjusted for the start",
    }
    table = test.table.rename(index=names, columns={"df_error": "df of error"})
    yield Sheet("Tests of the curves", table.reset_index(names="Tested"))
    yield Words(
        f"One-way tests on each replicate's own {CURVES[test.model].name} curve. They were not "
        "chosen in advance and ignore the rest of the design: read them as description.",
        "aside",
    )
    yield from _forest(trial, shapes)
    titles = {"treatment": "Level", "pond": "Replicate", **pond_titles(trial.records.units)}
    yield Sheet(
        "Replicates", test.ponds.dropna(axis="columns").rename(columns=titles), is_long=True
    )


def _group_tests(trial: Trial, test: GroupComparison, shapes: Profiles) -> Iterator[Block]:
    labels = {p.name: p.label(trial.records.units) for p in CURVES[test.pooled.model].parameters}
    headers = {"rss": "RSS", "chi2": "χ²", "p_chi2": "p of χ²", "p_F": "p of F"}
    table = test.table.rename(index={**labels, "all": "All (ARSS)"}, columns=headers)
    yield Sheet("Group tests", table.reset_index(names="Shared"))
    yield Words(
        "A small p says that the parameter differs. With few rows, trust that of F.", "aside"
    )
    yield from _forest(trial, shapes)
    patterns = test.patterns.set_axis(
        ["Shared", "Parameters", "RSS", "AICc", "ΔAICc", "Akaike weight"], axis="columns"
    )
    patterns["Shared"] = [
        ", ".join(labels.get(n, "nothing") for n in s.split(", ")) for s in patterns["Shared"]
    ]
    yield Sheet("Sets of shared parameters", patterns)
    if len(trial.levels) <= MOST_PAIRED:
        rows = [
            (t.pooled.name, t.pooled.error, t.pooled.aicc, arss(t.fits, t.pooled)["F"], t.p)
            for t in trial.under_each_model
        ]
        yield Sheet(
            "ARSS by curve", pd.DataFrame(rows, columns=["Model", "Error", "AICc", "F", "p"])
        )


def _titled(column: str) -> str:
    return "Adjusted p" if column == "p_adjusted" else column if column == "p" else capital(column)


def _pairs(trial: Trial) -> Iterator[Block]:
    test, adjust = trial.test, trial.choices.adjust
    if isinstance(test, GroupComparison):
        pairs, marks = test.pairwise(adjust), test.letters(adjust)
        how = f"ARSS, adjusted by {adjust.title()}'s method"
    else:
        pairs, marks, how = test.pairwise(), test.letters(), "Tukey's test on the final sizes"
    yield Sheet("Letters", pd.DataFrame({"Level": marks.index, "Letters": marks.to_numpy()}))
    yield Words(f"{how}. {_SHARING}", "aside")
    yield Sheet("Pairs", pairs.rename(columns=_titled), is_long=len(trial.levels) > MOST_PAIRED)


def _models(trial: Trial) -> Iterator[Block]:
    rankings, refused = trial.analysis.by_pond.rank_each(trial.fitting)
    result = rank_models(
        {str(group): ranking for group, ranking in rankings.items()},
        {str(group): why for group, why in refused.items()},
        trial.choices.rank_by,
    )
    names = {model: curve.name for model, curve in CURVES.items()}
    yield Words(result.verdict)
    table = result.table.rename(index=names).reset_index()
    yield Sheet(
        "Model ranks",
        table.set_axis(["Model", "Rank sum", "Mean rank", "Wins", "Letters"], axis="columns"),
    )
    left_out = f" Left out as too small: {some([*result.skipped], 4)}." if result.skipped else ""
    yield Words(f"Pairs are adjusted by Bonferroni's method. {_SHARING}{left_out}", "aside")
    pairs = result.pairwise().replace(names).rename(columns=_titled)
    yield Sheet("Pairs of models", pairs, is_long=True)
    ranks = result.ranks.rename(columns=names).reset_index(names="Data set")
    yield Sheet("Ranks in each", ranks, is_long=True)
