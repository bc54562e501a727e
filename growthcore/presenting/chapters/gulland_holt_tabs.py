"""The tabs of the Gulland-Holt chapter."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from growthcore.analyses.increments.effects import (
    Effect,
    of_each_pond,
    scenario,
    sensitivity,
    shown_effects,
    usual_growth,
)
from growthcore.analyses.increments.result import IncrementResult, shown_estimates
from growthcore.analyses.increments.scale import Scale
from growthcore.analyses.increments.validation import validate
from growthcore.claims import asymptote_in_doubt, voided
from growthcore.numerics.increments.result import IncrementFit
from growthcore.presenting.blocks import (
    UNSUPPORTED,
    Block,
    Column,
    Plots,
    Tab,
    Table,
    Words,
    cautions,
    plot,
    users_columns,
)
from growthcore.presenting.plots import increments as plots
from growthcore.presenting.plots.conditions import change_of, change_title
from growthcore.presenting.plots.increments import METHOD_NAMES
from growthcore.records.logs import yields
from growthcore.records.phrases import (
    duration,
    interval,
    sized,
    time_unit_name,
    time_unit_plural,
)
from growthcore.records.rates import Rates
from growthcore.records.tables import with_covariates
from growthcore.records.units import Units
from growthcore.text import Text, listed, number, paragraph, render, say, titled, verbatim

# A K that may be this large says that growth was over within the first interval.
_MEANINGLESS_K = 1e4
# Any two ponds lie on a line.
_FEWEST_PONDS_TO_CORRELATE = 3
_PLOTS_IN_A_ROW = 2


def symbols_for(scale: Scale) -> dict[str, Text]:
    """The symbols of Linf, K and the index, for lengths or for weights."""
    return {
        "Linf": verbatim(f"{scale.shown_units.letter}∞"),
        "K": verbatim("K"),
        "index": verbatim("φ" if scale.is_cube_root else "φ′"),
    }


def _titles(scale: Scale) -> dict[str, Text]:
    """The symbols with their units."""
    symbols = symbols_for(scale)
    units = scale.shown_units
    return symbols | {
        "Linf": titled(symbols["Linf"], units.size),
        "K": titled(symbols["K"], say("per year") if units.time else None),
    }


def tabs(result: IncrementResult, rates: Rates) -> list[Tab]:
    """The tabs that this result allows."""
    allowed = []
    if result.transforms:
        allowed.append(Tab("conditions", say("Conditions"), partial(_conditions, result, rates)))
    if result.by_group:
        groups = partial(table_of_groups, result.records.group_name or "", result.by_group)
        allowed.append(Tab("groups", say("Each group"), lambda: [groups(result.scale)]))
    assumed = say("Assumed {Linf}", Linf=symbols_for(result.scale)["Linf"])
    allowed += [
        Tab("methods", say("Methods"), partial(_methods, result, rates)),
        Tab("validation", say("Validation"), partial(_validation, result, rates)),
        Tab("assumed", assumed, partial(_assumed_maximum, result)),
    ]
    if result.transforms and (harvests := yields(result.records)):
        allowed.append(Tab("yield", say("Yield"), partial(_yield, result, *harvests)))
    return [*allowed, Tab("increments", say("Increments"), partial(_increments, result, rates))]


def _conditions(result: IncrementResult, rates: Rates) -> Iterator[Block]:
    scale = result.scale
    yield _table_of_effects(result, rates)
    caveat = say(
        "For animals of {size}, with the other conditions equal. These are associations: they do "
        "not show that changing a condition would change growth.",
        size=sized(scale.to_shown(result.line.rows.mean_length.mean()), scale.shown_units),
    )
    yield Words(caveat, "aside")
    draw = partial(plots.partial_effect, result, rates)
    figures = [
        (say("Growth against {name}", name=name), partial(draw, name)) for name in result.transforms
    ]
    for first in range(0, len(figures), _PLOTS_IN_A_ROW):
        yield Plots(dict(figures[first : first + _PLOTS_IN_A_ROW]))
    yield Table("coefficients", say("Coefficients"), _coefficients(result, result.answer, rates))
    yield _about_the_coefficients(result, rates)


def _about_the_coefficients(result: IncrementResult, rates: Rates) -> Words:
    unit = say(
        "The coefficients give {response} per {unit}.",
        response="K" if result.linf else "dL/dt",
        unit=time_unit_name(rates.period or rates.time_unit),
    )
    return Words(unit, "aside")


def _table_of_effects(result: IncrementResult, rates: Rates) -> Table:
    effects = shown_effects(result, rates)
    changes = [effect.change if effect.can_be_told else math.nan for effect in effects]
    limits = [interval(e.change - e.reach, e.change + e.reach, digits=2) for e in effects]
    columns = [
        Column("condition", say("Condition"), [change_of(effect) for effect in effects]),
        Column("finding", say("Goes with"), [_finding(effect) for effect in effects]),
        Column("change", change_title(result, rates), changes),
        Column("limits", say("95% interval"), limits),
    ]
    return Table("effects", say("Effects of the conditions"), columns, is_worded=True)


def _finding(effect: Effect) -> Text:
    if not effect.can_be_told:
        return say("cannot be told from the differences between ponds")
    if not effect.is_clear:
        return say("no clear difference")
    return say("faster growth") if effect.change > 0 else say("slower growth")


def _names_of_terms(result: IncrementResult) -> dict[str, Text]:
    """What people call each row of a table of coefficients."""
    names = {"intercept": say("Intercept"), "Lmean": say("Mean length")}
    return names | {term.name: term.label for term in result.line.terms}


def _coefficients(result: IncrementResult, fit: IncrementFit, rates: Rates) -> list[Column]:
    table = fit.coefficients
    names = _names_of_terms(result)
    columns = [
        Column("term", say("Term"), [names.get(term, term) for term in table.index]),
        Column("estimate", say("Coefficient"), table["estimate"] * rates.factor, "own_digits"),
        Column("se", say("SE"), table["se"] * rates.factor, "own_digits"),
        Column("p", say("p"), table["p"], "probability"),
        Column("beta", say("Beta"), table["beta"]),
    ]
    if "df" in table:
        columns.append(Column("df", say("df"), table["df"]))
    if "share_of_variance" in table:
        label = say("Added share of variance (%)")
        columns.append(Column("share_of_variance", label, 100 * table["share_of_variance"]))
    return columns


def _methods(result: IncrementResult, rates: Rates) -> Iterator[Block]:
    yield _table_of_methods(result)
    if any(warning.code == "long_intervals" for warning in result.main.warnings):
        yield Words(say("Samplings are far apart, which biases the paper's regressions."), "aside")
    if result.transforms and result.answer.method != result.main.method:
        title = say("Coefficients ({method})", method=METHOD_NAMES[result.main.method])
        yield Table("papers_coefficients", title, _coefficients(result, result.main, rates))
        yield _about_the_coefficients(result, rates)
    if direct := result.methods.get("direct K"):
        yield from cautions(warning for warning in direct.warnings if warning.code == "above_linf")
    if not result.linf:
        advice = say("Assume a maximum size to add the forced and the direct K methods.")
        yield Words(advice, "aside")
    description = say("The growth curve that each method implies")
    yield plot(description, partial(plots.implied_curves, result))


def _table_of_methods(result: IncrementResult) -> Table:
    fits = list(({result.answer.method: result.answer} | result.methods).values())
    # Direct K explains another quantity, so its r² is no more comparable than a forced one's.
    r2 = [math.nan if fit.method == "direct K" else fit.r2 for fit in fits]
    columns = [
        Column("method", say("Method"), [METHOD_NAMES[fit.method] for fit in fits]),
        *_columns_of_estimates(fits, result.scale),
        Column("r2", say("r²"), r2, "four_decimals"),
    ]
    return Table("methods", say("Increment methods"), _with_any_cell(columns))


def table_of_groups(header: str, fits: Mapping[str, IncrementFit], scale: Scale) -> Table:
    """Each group's maximum, K and index, with their intervals."""
    columns = [
        Column("group", verbatim(header), pd.Series(list(fits))),
        *_columns_of_estimates(list(fits.values()), scale),
    ]
    return Table("groups", say("Each group"), _with_any_cell(columns))


def _columns_of_estimates(fits: list[IncrementFit], scale: Scale) -> Iterator[Column]:
    symbols = symbols_for(scale)
    estimates = [shown_estimates(fit, scale) for fit in fits]
    yield Column("n", say("Increments"), [fit.n for fit in fits])
    for name, title in _titles(scale).items():
        values = []
        limits = []
        for fit, table in zip(fits, estimates, strict=True):
            estimate, lower, upper = (
                table[column][name] for column in ("estimate", "lower", "upper")
            )
            values.append(math.nan if asymptote_in_doubt(fit.warnings) else estimate)
            has_limits = table["upper"]["K"] < _MEANINGLESS_K
            limits.append(interval(lower, upper) if has_limits else verbatim(""))
        yield Column(name, title, values)
        yield Column(f"{name}_limits", say("{name}, 95%", name=symbols[name]), limits)
    yield Column("unsupported", UNSUPPORTED, [_void_symbols(fit, symbols) for fit in fits])


def _with_any_cell(columns: list[Column]) -> list[Column]:
    return [column for column in columns if (column.rendered().dropna() != "").any()]


def _void_symbols(fit: IncrementFit, symbols: dict[str, Text]) -> Text:
    """The estimates that are shown but void. With no maximum, none is shown at all."""
    void = set() if asymptote_in_doubt(fit.warnings) else voided(fit.warnings)
    return listed((symbol for name, symbol in symbols.items() if name in void), ",")


def _validation(result: IncrementResult, rates: Rates) -> Iterator[Block]:
    validation = validate(result)
    if result.choices.validation == "half":
        what = say("A random half of the increments was predicted from the rest.")
    else:
        what = say("Each pond was predicted from other ponds.")
    how_well = say(
        "Over {n} increments, Pearson's r = {r}, and the slope through the origin is {slope}. "
        "Perfect prediction gives 1 for both.",
        n=len(validation.observed),
        r=number(validation.r, 2),
        slope=number(validation.slope, 2),
    )
    yield Words(paragraph(what, how_well), code="validation")
    yield Plots(
        {
            say("Predicted against observed growth"): partial(
                plots.validation, result, rates, validation
            ),
            say("Residuals against predicted growth"): partial(plots.residuals, result, rates),
        }
    )


def _assumed_maximum(result: IncrementResult) -> Iterator[Block]:
    titles = _titles(result.scale)
    estimates, p_values = (table.dropna(axis="columns", how="all") for table in sensitivity(result))
    ranges = {
        name: say(
            "{name} from {first} to {last}",
            name=titles[name],
            first=number(estimates[name].iloc[0], 3),
            last=number(estimates[name].iloc[-1], 3),
        )
        for name in estimates.columns
    }
    if dependent := [name for name in ranges if name != "Linf"]:
        text = say(
            "In the forced method, a change of {maximum} changes {others}.",
            maximum=ranges["Linf"],
            others=listed(ranges[name] for name in dependent),
        )
        yield Words(text)
        yield Plots(
            {
                say("{name} against the maximum", name=titles[name]): partial(
                    plots.against_maximum, estimates, name, titles
                )
                for name in dependent
            }
        )
    columns = [Column(name, titles[name], estimates[name]) for name in estimates.columns]
    labels = _names_of_terms(result)
    columns += [
        Column(
            f"p of {term}",
            say("p of {term}", term=labels.get(term, term)),
            p_values[term],
            "probability",
        )
        for term in p_values.columns
    ]
    yield Table("assumed_maximum", say("Assumed maximum"), columns)


def _yield(result: IncrementResult, label: Text, totals: pd.Series) -> Iterator[Block]:
    """Set each pond's yield against the growth that its conditions predict."""
    name = "K" if result.linf else "Linf"
    title = say("Predicted {name}", name=_titles(result.scale)[name])
    table = pd.DataFrame({"predicted": of_each_pond(result)[name], "yield": totals}).dropna()
    if len(table) < _FEWEST_PONDS_TO_CORRELATE or table.nunique().min() < 2:
        yield Words(say("Fewer than three ponds have both a prediction and a yield."))
        return
    r = number(table["predicted"].corr(table["yield"]), 2)
    yield Words(
        say("Over {n} ponds, the predictions and the yields have r = {r}.", n=len(table), r=r)
    )
    yield plot(say("Yield against predicted growth"), partial(plots.yields, table, title, label))
    columns = [
        Column("pond", say("Pond"), table.index),
        Column("predicted", title, table["predicted"]),
        Column("yield", label, table["yield"]),
    ]
    yield Table("yield", say("Yield"), columns, is_long=True)


def _increments(result: IncrementResult, rates: Rates) -> Iterator[Block]:
    """Each increment, with the two numbers that place its dot, and its conditions."""
    table = result.steps.table
    scale = result.scale
    units = scale.shown_units
    records = result.records
    first, second = table["l1"], table["l2"]
    elapsed = titled(say("Time between"), time_unit_plural(units.time) if units.time else None)
    rate = (second - first) / table["dt"] * rates.factor
    columns = [
        Column("series", say("Animal") if records.tagged else say("Series"), table["series"]),
        Column("l1", titled(say("First size"), units.size), scale.to_shown(first)),
        Column("l2", titled(say("Second size"), units.size), scale.to_shown(second)),
        Column("dt", elapsed, table["dt"]),
        Column("Lmean", plots.mean_length_title(scale), (first + second) / 2),
        Column("rate", plots.rate_title(scale, rates, say("Growth rate")), rate),
        Column("start", say("Time of the first"), table["start"]),
        Column("pond", say("Pond"), table["pond"]),
        Column("row", say("Row in the file"), table["row"]),
    ]
    # A condition that shares a column's label is told apart, as a table needs.
    labelled = pd.DataFrame(index=table.index, columns=[render(each.label) for each in columns])
    conditions = with_covariates(labelled, result.steps.conditions).iloc[:, len(columns) :]
    columns += users_columns(conditions)
    yield Table("increments", say("Increments"), columns, is_long=True)


def what_if(result: IncrementResult, conditions: Mapping[str, Any], target: float) -> list[Block]:
    """How long it takes to reach a size under the user's conditions, and under average ones."""
    scale = result.scale
    steps = result.steps.table
    units = result.scale.shown_units
    first, _ = usual_growth(result)
    if target <= first:
        text = say("Choose a target above the usual first size, {size}.", size=sized(first, units))
        return [Words(text)]
    lengths = scale.from_shown(first), scale.from_shown(target)
    span = steps.groupby("series")["dt"].sum().max()
    average = scenario(result.line, {}, *lengths, span)
    chosen = scenario(result.line, conditions, *lengths, span)
    text = say(
        "Growing from {start} to {target} would take {time} under these conditions, and "
        "{usual_time} under average ones.",
        start=sized(first, units),
        target=sized(target, units),
        time=_time_taken(chosen.time_to_target, units),
        usual_time=_time_taken(average.time_to_target, units),
    )
    blocks: list[Block] = [Words(text, code="what_if")]
    if scale.from_shown(target) > steps["l2"].max():
        blocks.append(
            Words(say("No animal in the data is that large, so this is an extrapolation."))
        )
    draw = partial(plots.what_if, result, average, chosen, target)
    return [*blocks, plot(say("Growth under these conditions"), draw)]


def _time_taken(time: float, units: Units) -> Text:
    return duration(time, units) if math.isfinite(time) else say("for ever")
