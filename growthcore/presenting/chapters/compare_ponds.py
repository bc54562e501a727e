"""The Compare chapter for ponds that are too many to have a curve each."""

from functools import partial

from growthcore.analyses.comparison.result import ManyPondsResult
from growthcore.claims import Statement, voided
from growthcore.numerics.population.ponds import standings
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Tab,
    Tile,
    Tiles,
    Words,
    cautions,
    headline,
    plot,
)
from growthcore.presenting.chapters import population
from growthcore.presenting.chapters.fit_method import cited_curve, formula_of
from growthcore.presenting.plots.population import deviations
from growthcore.records.phrases import interval, sized
from growthcore.text import Text, paragraph, say, say_plural


def chapter(result: ManyPondsResult, models: Tab) -> Chapter:
    """Tell how many ponds are ahead of the typical one, and how many behind."""
    method = paragraph(
        say(
            "The ponds were set against one curve: {curve}.",
            curve=cited_curve(result.growth.fit.model, result.records.units),
        ),
        formula_of(result.growth.fit.model),
        population.method(result.population),
    )
    caption = say("Each dot is one pond. The further from zero, the less typical it is.")
    lead: list[Block] = [
        *(_not_ranked(result) if "curve" in voided(result.warnings) else _ranked(result)),
        plot(say("The ponds' own deviations"), partial(deviations, result.population), caption),
        *cautions(result.warnings),
    ]
    details = [Words(population.how_they_vary(result.population)), Words(method, "aside")]
    tabs = [
        Tab("ponds", say("Each pond"), partial(population.about_the_ponds, result.population)),
        Tab("details", say("Details"), lambda: details),
        models,
    ]
    return Chapter("compare", say("Compare"), lead, tabs, method)


def _ponds(n: int) -> Text:
    return say_plural("{n} pond", "{n} ponds", n)


def _ranked(result: ManyPondsResult) -> list[Block]:
    ponds = standings(result.population)
    ahead = int((ponds["lower"] > 0).sum())
    behind = int((ponds["upper"] < 0).sum())
    counts = say(
        "Of {ponds} ponds, {ahead} are clearly ahead of the typical pond, and {behind} behind.",
        ponds=len(ponds),
        ahead=ahead,
        behind=behind,
    )
    tile = partial(Tile, claims=frozenset({"curve"}))
    clearly = say("by more than luck")
    rest = len(ponds) - ahead - behind
    tiles = [
        tile("ahead", say("Ahead"), _ponds(ahead), clearly),
        tile("typical", say("About typical"), _ponds(rest), say("not clearly apart")),
        tile("behind", say("Behind"), _ponds(behind), clearly),
    ]
    return [*headline(Statement(counts, "curve")), Tiles(tiles)]


def _not_ranked(result: ManyPondsResult) -> list[Block]:
    rows = result.records.measurements
    means = rows.groupby(["pond", "time"], observed=True)["size"].mean()
    last = means.groupby("pond", observed=True).last()
    unsure = say(
        "No one curve suits these {ponds} ponds well enough to rank them.", ponds=len(last)
    )
    size = sized(last.median(), result.records.units)
    tiles = [
        Tile("groups", say("Compared"), _ponds(len(last)), say("in all")),
        Tile("size", say("Median last size"), size, interval(last.min(), last.max())),
        Tile(
            "ranking", say("Ranking"), say("Cannot tell"), say("see the caution below"), "caution"
        ),
    ]
    return [*headline(Statement(unsure)), Tiles(tiles)]
