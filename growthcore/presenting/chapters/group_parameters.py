"""The table of one curve's parameters in every group, as a paper prints it."""

import math
from collections.abc import Iterator, Mapping

from growthcore.analyses.growth.group_estimates import MOST_WITH_INTERVALS, GroupEstimates
from growthcore.analyses.growth.groups import GroupsResult
from growthcore.models import find_curve
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.fitting.fit import internals
from growthcore.numerics.fitting.summary import INTERVAL, NOT_ESTIMABLE, estimates, limits
from growthcore.numerics.solver.sample import error_name
from growthcore.presenting.blocks import UNSUPPORTED, Block, Column, Table, Words
from growthcore.presenting.chapters.fit_method import WIDENED, formula_of
from growthcore.presenting.chapters.parameters import estimable, with_mark_if_void
from growthcore.presenting.chapters.ranking import flags
from growthcore.records.phrases import interval, when
from growthcore.records.units import Units
from growthcore.text import Text, decimals, listed, number, paragraph, say, some, verbatim

_MOST_GROUPS_NAMED = 3
_DASH = verbatim("–")


def blocks(result: GroupsResult, rows: Mapping[str, GroupEstimates]) -> Iterator[Block]:
    """The table for pasting, its notes, and the same estimates as numbers."""
    yield _for_a_paper(result, rows)
    if _have_other_reference_times(rows):
        unlike = say(
            "The groups were sampled at different times, so these parameters mean something else "
            "in each. To compare them, use the Compare page."
        )
        yield Words(unlike, "caution", "other_reference_times")
    yield Words(paragraph(*_small_print(result, rows)), "aside", "table_notes")
    yield _as_numbers(rows)


def _first(rows: Mapping[str, GroupEstimates]) -> GroupEstimates:
    return next(iter(rows.values()))


def _units(rows: Mapping[str, GroupEstimates]) -> Units:
    return internals(_first(rows).fit).data.units


def _index_symbol(units: Units) -> Text:
    return verbatim("φ′" if units.kind == "length" else "φ")


def _for_a_paper(result: GroupsResult, rows: Mapping[str, GroupEstimates]) -> Table:
    """A row for each group. A column that would say the same in every row is left to the notes."""
    units = _units(rows)
    fits = [row.fit for row in rows.values()]
    written = [_written_parameters(row) for row in rows.values()]
    # A typed equation may have a parameter that is called n too.
    count = say("Measurements") if "n" in fits[0].params else verbatim("n")
    columns = [
        Column("group", verbatim(result.records.group_name or ""), list(rows)),
        Column("n", count, [say("{n}", n=fit.n) for fit in fits]),
    ]
    for position, parameter in enumerate(find_curve(fits[0].model).parameters):
        cells = [row[position] for row in written]
        columns.append(Column(f"parameter_{parameter.name}", parameter.title(units), cells))
    if _have_other_reference_times(rows):
        scales = [internals(fit).data.scale for fit in fits]
        periods = [
            say("{period}, at {n} times", period=interval(scale.t1, scale.t2, 6), n=scale.n)
            for scale in scales
        ]
        columns.append(Column("period", say("t₁ to t₂"), periods))
    columns.append(Column("aicc", verbatim("AICc"), [decimals(fit.aicc, 1) for fit in fits]))
    if any(row.index for row in rows.values()):
        columns.append(Column("index", _index_symbol(units), [*map(_written_index, rows.values())]))
    if len({fit.error for fit in fits}) > 1:
        columns.append(Column("error", say("Error"), [error_name(fit.error) for fit in fits]))
    notes = [_notes(result, group, row) for group, row in rows.items()]
    if any(notes):
        columns.append(Column("notes", say("Notes"), notes))
    title = say("{model} in each group", model=fits[0].name)
    return Table("groups", title, columns, is_worded=True, is_for_pasting=True)


def _written_parameters(row: GroupEstimates) -> list[Text]:
    """Each estimate with its interval, or as much of that as the data supports."""
    solution = internals(row.fit)
    if row.intervals is None:
        return [_estimate_alone(row, name, value) for name, value in _values(row).items()]
    written = []
    # iterrows would turn each Text into a plain string, which stays English.
    for position, (name, cells) in enumerate(estimates(solution).to_dict("index").items()):
        if not cells[INTERVAL]:
            # It is fixed, not estimable, or known only as "at least" a value.
            written.append(cells["Estimate"])
        elif row.can_quote(str(name)):
            ends = interval(*limits(solution, position, *row.intervals.iloc[position]))
            written.append(say("{value} ({range})", value=cells["Estimate"], range=ends))
        else:
            written.append(with_mark_if_void(cells["Estimate"], is_void=True))
    return written


def _values(row: GroupEstimates) -> dict[str, float]:
    return {str(name): float(value) for name, value in estimable(row.fit).items()}


def _estimate_alone(row: GroupEstimates, name: str, value: float) -> Text:
    if math.isnan(value):
        return NOT_ESTIMABLE
    digits = limits(internals(row.fit), list(row.fit.params.index).index(name), value, value).digits
    if name in row.fit.fixed:
        return say("{value} (fixed)", value=number(value, digits))
    return with_mark_if_void(number(value, digits), not row.can_quote(name))


def _written_index(row: GroupEstimates) -> Text:
    if row.index is None:
        return _DASH
    value, lower, upper = row.index.value, row.index.lower, row.index.upper
    if not (math.isfinite(lower) and math.isfinite(upper)):
        return decimals(value, 2)
    ends = say("{lower} to {upper}", lower=decimals(lower, 2), upper=decimals(upper, 2))
    return say("{value} ({range})", value=decimals(value, 2), range=ends)


def _notes(result: GroupsResult, group: str, row: GroupEstimates) -> Text:
    notes = flags(row.fit)
    if "curve" in row.void:
        notes.insert(0, say("does not follow the sizes"))
    elif "intervals" in row.void:
        notes.insert(0, say("intervals would not hold"))
    best = result.selections[group].best
    if best.model != row.fit.model:
        notes.append(say("{model} ranks first", model=best.name))
    return listed(notes, ",")


def _have_other_reference_times(rows: Mapping[str, GroupEstimates]) -> bool:
    """Whether the curve's parameters refer to times that are not the same in every group."""
    curve = find_curve(_first(rows).fit.model)
    scales = [internals(row.fit).data.scale for row in rows.values()]
    # Only the Ratkowsky curves, whose curvature is k, count sampling steps.
    counts_steps = any(parameter.name == "k" for parameter in curve.parameters)
    constants = {(scale.t1, scale.t2, counts_steps and scale.n) for scale in scales}
    return curve.uses_reference_times and len(constants) > 1


def _small_print(result: GroupsResult, rows: Mapping[str, GroupEstimates]) -> Iterator[Text | None]:
    fit = _first(rows).fit
    units = _units(rows)
    if len({row.fit.error for row in rows.values()}) == 1:
        error = error_name(fit.error)
        yield say("The {model} curve, with {error} error.", model=fit.name, error=error)
    else:
        yield say("The {model} curve.", model=fit.name)
    yield formula_of(fit.model)
    if find_curve(fit.model).uses_reference_times and not _have_other_reference_times(rows):
        scale = internals(fit).data.scale
        t1, t2 = when(scale.t1, units), when(scale.t2, units)
        yield say("Here t₁ is {t1}, t₂ is {t2}.", t1=t1, t2=t2)
    if len(rows) > MOST_WITH_INTERVALS:
        yield say(
            "Intervals are given for up to {n} groups. For them, filter the groups or look at one "
            "in detail.",
            n=MOST_WITH_INTERVALS,
        )
    elif any(row.intervals is not None for row in rows.values()):
        yield say("The 95% intervals are in brackets.")
    if any(row.is_widened for row in rows.values()):
        yield WIDENED
    yield say("AICc compares curves within one group, and not one group with another.")
    yield from _about_the_index(rows, units)
    if missing := [group for group in result.selections if group not in rows]:
        groups = some(missing, _MOST_GROUPS_NAMED)
        yield say("This curve could not be fitted to {groups}.", groups=groups)


def _about_the_index(rows: Mapping[str, GroupEstimates], units: Units) -> Iterator[Text]:
    symbol = _index_symbol(units)
    curve = next((row.index_fit.name for row in rows.values() if row.index_fit), None)
    if curve is None:
        yield say(
            "There is no growth index. It needs von Bertalanffy's curve among the models, the unit "
            "of the sizes, and times in days, weeks, months or years."
        )
    elif not any(row.index for row in rows.values()):
        yield say(
            "The {model} curve gives no growth index {symbol} that can be used.",
            model=curve,
            symbol=symbol,
        )
    else:
        yield say(
            "{symbol} is from the {model} curve, with K per year and sizes in {unit}.",
            symbol=symbol,
            model=curve,
            unit="cm" if units.kind == "length" else "g",
        )
        if not all(row.index for row in rows.values()):
            yield say("A dash means that the group gives none that can be used.")


def _as_numbers(rows: Mapping[str, GroupEstimates]) -> Table:
    """A row for each parameter of each group, to sort on the page and to use in a spreadsheet."""
    units = _units(rows)
    parameters = find_curve(_first(rows).fit.model).parameters
    cells = [(group, row, parameter) for group, row in rows.items() for parameter in parameters]
    values = [value for row in rows.values() for value in _values(row).values()]
    ends = [_ends(row, parameter) for _, row, parameter in cells]
    marks = ["" if row.can_quote(parameter.name) else "×" for _, row, parameter in cells]
    columns = [
        Column("group", say("Group"), [group for group, _, _ in cells]),
        Column("parameter", say("Parameter"), [p.title(units) for _, _, p in cells]),
        Column("estimate", say("Estimate"), values, "own_digits"),
        Column("lower", say("Lower"), [lower for lower, _ in ends], "own_digits"),
        Column("upper", say("Upper"), [upper for _, upper in ends], "own_digits"),
        Column("unsupported", UNSUPPORTED, marks),
    ]
    return Table("group_numbers", say("The estimates as numbers"), columns, is_long=True)


def _ends(row: GroupEstimates, parameter: Parameter) -> tuple[float, float]:
    if row.intervals is None or not row.can_quote(parameter.name):
        return math.nan, math.nan
    return row.intervals["lower"][parameter.name], row.intervals["upper"][parameter.name]
