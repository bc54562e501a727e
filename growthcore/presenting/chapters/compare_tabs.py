"""The tabs of the Compare chapter that are about curves, parameters and pairs."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.comparison.effects import NO_EFFECT_TO_TELL
from growthcore.analyses.comparison.groups import MOST_PAIRED, GroupComparison, arss
from growthcore.analyses.comparison.models import named_ponds, ponds_to_rank, rank_models_by_pond
from growthcore.analyses.comparison.pairs import letters
from growthcore.analyses.comparison.profiles import GroupProfiles, Profiles
from growthcore.analyses.comparison.result import ComparisonResult, ManyPondsResult
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.analyses.fit_cache import FitCache
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.presenting.blocks import Block, Column, ColumnStyle, Plots, Table, Words
from growthcore.presenting.plots import comparison as plots
from growthcore.records.rates import Rates
from growthcore.records.units import Units
from growthcore.text import Text, listed, paragraph, say, some, titled

# More plots than this in a row are too narrow to read.
_PLOTS_IN_A_ROW = 4
_ABOUT_LETTERS = say("Those that share a letter are not shown to differ.")

# The label and the style of each column that the public tables of comparisons have.
_COLUMNS: dict[str, tuple[Text, ColumnStyle]] = {
    "first": (say("First"), "plain"),
    "second": (say("Second"), "plain"),
    "level": (say("Level"), "plain"),
    "estimate": (say("Estimate"), "plain"),
    "difference": (say("Difference"), "plain"),
    "lower": (say("Lower"), "plain"),
    "upper": (say("Upper"), "plain"),
    "F": (say("F"), "plain"),
    "df": (say("df"), "plain"),
    "df_error": (say("df of error"), "plain"),
    "p": (say("p"), "probability"),
    "p_adjusted": (say("Adjusted p"), "probability"),
    "rss": (say("RSS"), "plain"),
    "chi2": (say("χ²"), "plain"),
    "p_chi2": (say("p of χ²"), "probability"),
    "p_F": (say("p of F"), "probability"),
    "parameters": (say("Parameters"), "plain"),
    "aicc": (say("AICc"), "one_decimal"),
    "delta_aicc": (say("ΔAICc"), "one_decimal"),
    "weight": (say("Akaike weight"), "share"),
    "rank_sum": (say("Rank sum"), "plain"),
    "mean_rank": (say("Mean rank"), "plain"),
    "wins": (say("Wins"), "plain"),
    "letters": (say("Letters"), "plain"),
}


def labelled_columns(table: pd.DataFrame) -> list[Column]:
    """The columns of a comparison's table, each with its label and its style."""
    columns = []
    for name, values in table.items():
        label, style = _COLUMNS[str(name)]
        columns.append(Column(str(name), label, values, style))
    return columns


def growth_rates(result: ComparisonResult, profiles: Profiles, rates: Rates) -> Iterator[Block]:
    """Each level's growth rate, and for groups the difference between two of them."""
    figures = {
        say("The growth rate of each group"): partial(plots.by_level, result, profiles, rates)
    }
    if isinstance(profiles, GroupProfiles):
        figures[say("The difference over time")] = partial(plots.difference, result, profiles)
    yield Plots(figures, caption=say("The bands are 95% intervals at each time, and not a test."))


def pond_curves(
    result: ComparisonResult, test: TreatmentComparison, profiles: Profiles, rates: Rates
) -> Iterator[Block]:
    """The curves of a trial's replicates, and tests of their figures."""
    if ancova_in(test).design.is_published:
        raise DataError(say("Published means do not tell how each replicate grew."))
    yield from growth_rates(result, profiles, rates)
    names = {
        "gain": say("Gain"),
        "start": say("Size at the start"),
        "end": say("Size at the end"),
        "k": say("Curvature"),
        "adjusted_gain": say("Gain, adjusted for the start"),
    }
    tests = test.table
    tested = Column("tested", say("Tested"), [names[name] for name in tests.index])
    yield Table("curve_tests", say("Tests of the curves"), [tested, *labelled_columns(tests)])
    caveat = say(
        "One-way tests on each replicate's own {curve} curve. They were not chosen in advance "
        "and ignore the rest of the design: read them as description.",
        curve=find_curve(test.model).name,
    )
    yield Words(caveat, "aside")
    titles = _titles_of_pond_figures(result.records.units)
    yield from _parameters(result, profiles, titles)
    ponds = test.ponds.dropna(axis="columns")
    columns = [Column(str(name), titles[str(name)], values) for name, values in ponds.items()]
    yield Table("replicates", say("Replicates"), columns, is_long=True)


def _titles_of_pond_figures(units: Units) -> dict[str, Text]:
    return {
        "treatment": say("Level"),
        "pond": say("Replicate"),
        "gain": titled(say("Fitted gain"), units.size),
        "stocked": titled(say("Measured start"), units.size),
        "final": titled(say("Measured end"), units.size),
        "start": titled(say("Fitted start"), units.size),
        "end": titled(say("Fitted end"), units.size),
        "k": say("Curvature k"),
    }


def _parameters(
    result: ComparisonResult, profiles: Profiles, titles: dict[str, Text]
) -> Iterator[Block]:
    """A plot of each parameter in every level, and their table, if the levels are few enough."""
    if len(result.levels) > MOST_PAIRED:
        return
    table = pd.DataFrame(profiles.estimates())
    figures = [
        (titles[str(name)], partial(plots.forest, result, titles[str(name)], rows))
        for name, rows in table.groupby("parameter", sort=False)
    ]
    for first in range(0, len(figures), _PLOTS_IN_A_ROW):
        yield Plots(dict(figures[first : first + _PLOTS_IN_A_ROW]))
    parameter = Column("parameter", say("Parameter"), [titles[name] for name in table["parameter"]])
    columns = [parameter, *labelled_columns(table.drop(columns="parameter"))]
    yield Table("level_parameters", say("Parameters of each"), columns, is_long=True)


def group_tests(
    result: ComparisonResult, test: GroupComparison, profiles: Profiles
) -> Iterator[Block]:
    """Which parameters differ between groups, and whether other curves agree."""
    units = result.records.units
    parameters = find_curve(test.pooled.model).parameters
    labels = {parameter.name: parameter.label(units) for parameter in parameters}
    shared = [*(labels[name] for name in test.table.index[:-1]), say("All (ARSS)")]
    columns = [Column("shared", say("Shared"), shared), *labelled_columns(test.table)]
    yield Table("group_tests", say("Group tests"), columns)
    yield Words(
        say("A small p says that the parameter differs. With few rows, trust that of F."), "aside"
    )
    yield from _parameters(result, profiles, {p.name: p.title(units) for p in parameters})

    sets = [
        listed((labels[name] for name in names.split(", ")), ",") if names else say("nothing")
        for names in test.patterns["shared"]
    ]
    columns = [
        Column("shared", say("Shared"), sets),
        *labelled_columns(test.patterns.drop(columns="shared")),
    ]
    yield Table("shared_parameters", say("Sets of shared parameters"), columns)
    if len(result.levels) <= MOST_PAIRED:
        yield _arss_by_curve(result.under_each_curve)


def _arss_by_curve(tests: tuple[GroupComparison, ...]) -> Table:
    errors = {"additive": say("additive"), "multiplicative": say("multiplicative")}
    numbers = pd.DataFrame({"aicc": t.pooled.aicc, "F": arss(t).F, "p": t.p} for t in tests)
    columns = [
        Column("model", say("Model"), [test.pooled.name for test in tests]),
        Column("error", say("Error"), [errors[test.pooled.error] for test in tests]),
        *labelled_columns(numbers),
    ]
    return Table("arss_by_curve", say("ARSS by curve"), columns)


def pairs(result: ComparisonResult) -> Iterator[Block]:
    """The test of each pair of levels, and the letters that sum them up."""
    test = result.test
    adjust = result.choices.adjust
    if isinstance(test, TreatmentComparison):
        if ancova_in(test).has_absurd_effects:
            raise DataError(NO_EFFECT_TO_TELL)
        table = test.pairwise()
        how = say("Tukey's test on the final sizes.")
    elif adjust == "holm":
        table = test.pairwise(adjust)
        how = say("ARSS, adjusted by Holm's method.")
    else:
        table = test.pairwise(adjust)
        how = say("ARSS, adjusted by Bonferroni's method.")
    marks = letters(result.levels, table).rename_axis("level").reset_index()
    yield Table("letters", say("Letters"), labelled_columns(marks))
    yield Words(paragraph(how, _ABOUT_LETTERS), "aside")
    yield Table(
        "pairs", say("Pairs"), labelled_columns(table), is_long=len(result.levels) > MOST_PAIRED
    )


def models(result: ComparisonResult | ManyPondsResult, fits: FitCache) -> Iterator[Block]:
    """Which curve ranks best over all the ponds."""
    comparison = rank_models_by_pond(fits, result.models, result.choices.rank_by)

    def names(id: str, label: Text, models: pd.Series | pd.Index) -> Column:
        return Column(id, label, [find_curve(model).name for model in models])

    yield Words(comparison.verdict)
    table = comparison.table
    columns = [names("model", say("Model"), table.index), *labelled_columns(table)]
    yield Table("model_ranks", say("Model ranks"), columns)
    notes = [say("Pairs are adjusted by Bonferroni's method."), _ABOUT_LETTERS]
    ranked, ponds = len(ponds_to_rank(fits)), len(named_ponds(fits))
    if ranked < ponds:
        notes.append(
            say(
                "To save time, {ranked} of the {ponds} were drawn at random.",
                ranked=ranked,
                ponds=ponds,
            )
        )
    if comparison.skipped:
        notes.append(say("Left out as too small: {names}.", names=some([*comparison.skipped], 4)))
    yield Words(paragraph(*notes), "aside")

    table = comparison.pairwise()
    columns = [
        names("first", say("First"), table["first"]),
        names("second", say("Second"), table["second"]),
        *labelled_columns(table[["difference", "p_adjusted"]]),
    ]
    yield Table("model_pairs", say("Pairs of models"), columns, is_long=True)
    ranks = comparison.ranks
    columns = [Column("data_set", say("Data set"), ranks.index)]
    columns += [Column(model, find_curve(model).name, ranks[model]) for model in ranks.columns]
    yield Table("ranks_in_each", say("Ranks in each"), columns, is_long=True)
