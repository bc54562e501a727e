"""The chapter that shows every group's curve at once."""

from collections.abc import Mapping
from functools import partial

from growthcore.analyses.growth.groups import GroupsResult
from growthcore.claims import voided
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.solver.sample import error_name
from growthcore.presenting.blocks import UNSUPPORTED, Block, Chapter, Column, Table, Words, plot
from growthcore.presenting.chapters.parameters import estimable
from growthcore.presenting.chapters.ranking import flags
from growthcore.presenting.plots.curves import group_curves
from growthcore.text import Text, listed, quoted, say, say_plural

_MOST_OTHERS_NAMED = 3


def chapter(result: GroupsResult, model: str | None, in_view: str | None) -> Chapter:
    """Show one model in every group: the one named, or else the commonest winner."""
    records = result.records
    fits = result.fits_of(model)
    name = next(iter(fits.values())).name
    draw = partial(group_curves, records, fits, in_view, result.clock_choice.degree_days)
    lead: list[Block] = [
        Words(groups_verdict(result), "verdict"),
        plot(say("One curve for each group"), draw),
        _table(result, fits),
        Words(say("The {model} curve. A dash is not estimable.", model=name), "aside"),
    ]
    if result.refusals:
        columns = [
            Column("group", say("Group"), list(result.refusals)),
            Column("reason", say("Reason"), list(result.refusals.values())),
        ]
        lead.append(Table("not_fitted", say("Not fitted"), columns))
    method = say("Each {column} was fitted separately.", column=quoted(records.group_name or ""))
    return Chapter("groups", say("Fit"), lead, method=method)


def groups_verdict(result: GroupsResult) -> Text:
    """Which curve ranks first in how many of the groups."""
    (winner, wins), *others = result.wins
    model = CURVES[winner].name
    total = len(result.selections)
    fitted = {
        fit.model for selection in result.selections.values() for fit in selection.ranking.fits
    }
    if len(fitted) == 1:
        return say_plural(
            "The {model} curve was fitted to {n} group.",
            "The {model} curve was fitted to {n} groups.",
            total,
            model=model,
        )
    if not others:
        return say(
            "The {model} curve ranks first in every group ({n} of {n}).", model=model, n=total
        )
    rest = listed(
        say("{model} in {n}", model=CURVES[other].name, n=n)
        for other, n in others[:_MOST_OTHERS_NAMED]
    )
    if wins > total / 2:
        return say(
            "The {model} curve ranks first in {wins} of {total} groups; {others}.",
            model=model,
            wins=wins,
            total=total,
            others=rest,
        )
    return say(
        "No one curve suits most of the {total} groups: {model} ranks first in {wins}, {others}.",
        model=model,
        wins=wins,
        total=total,
        others=rest,
    )


def _table(result: GroupsResult, fits: Mapping[str, Fit]) -> Table:
    """One model's estimates, with a row for each group."""
    any_fit = next(iter(fits.values()))
    parameters = CURVES[any_fit.model].parameters
    units = internals(any_fit).data.units
    values = [estimable(fit) for fit in fits.values()]
    unsupported = []
    for fit, estimates in zip(fits.values(), values, strict=True):
        void = voided(fit.warnings).intersection(estimates.dropna().index)
        unsupported.append(listed((p.label(units) for p in parameters if p.name in void), ","))
    columns = [
        Column("group", say("Group"), list(fits)),
        Column("rows", say("Rows"), [fit.n for fit in fits.values()]),
        *(Column(p.name, p.title(units), [row[p.name] for row in values]) for p in parameters),
        Column("unsupported", UNSUPPORTED, unsupported),
        Column("error", say("Error"), [error_name(fit.error) for fit in fits.values()]),
        Column("best", say("Best curve"), [result.selections[group].best.name for group in fits]),
        Column("notes", say("Notes"), [listed(flags(fit), ",") for fit in fits.values()]),
    ]
    return Table("groups", say("{model} in each group", model=any_fit.name), columns)
