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
from growthcore.records.design import has_several_crops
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


def _counted(n: int, are_crops: bool) -> Text:
    if are_crops:
        return say_plural("{n} crop", "{n} crops", n)
    return say_plural("{n} pond", "{n} ponds", n)


def _ranked(result: ManyPondsResult) -> list[Block]:
    ponds = standings(result.population)
    ahead = int((ponds["lower"] > 0).sum())
    behind = int((ponds["upper"] < 0).sum())
    are_crops = has_several_crops(result.records)
    blanks = {"n": len(ponds), "ahead": ahead, "behind": behind}
    if are_crops:
        counts = say(
            "Of {n} crops, {ahead} are clearly ahead of the typical crop, and {behind} behind.",
            **blanks,
        )
    else:
        counts = say(
            "Of {n} ponds, {ahead} are clearly ahead of the typical pond, and {behind} behind.",
            **blanks,
        )
    tile = partial(Tile, claims=frozenset({"curve"}))
    clearly = say("by more than luck")
    rest = len(ponds) - ahead - behind
    tiles = [
        tile("ahead", say("Ahead"), _counted(ahead, are_crops), clearly),
        tile("typical", say("About typical"), _counted(rest, are_crops), say("not clearly apart")),
        tile("behind", say("Behind"), _counted(behind, are_crops), clearly),
    ]
    return [*headline(Statement(counts, "curve")), Tiles(tiles)]


def _not_ranked(result: ManyPondsResult) -> list[Block]:
    rows = result.records.measurements
    means = rows.groupby(["pond", "time"], observed=True)["size"].mean()
    last = means.groupby("pond", observed=True).last()
    are_crops = has_several_crops(result.records)
    if are_crops:
        unsure = say("No one curve suits these {n} crops well enough to rank them.", n=len(last))
    else:
        unsure = say("No one curve suits these {n} ponds well enough to rank them.", n=len(last))
    size = sized(last.median(), result.records.units)
    tiles = [
        Tile("groups", say("Compared"), _counted(len(last), are_crops), say("in all")),
        Tile("size", say("Median last size"), size, interval(last.min(), last.max())),
        Tile(
            "ranking", say("Ranking"), say("Cannot tell"), say("see the caution below"), "caution"
        ),
    ]
    return [*headline(Statement(unsure)), Tiles(tiles)]
