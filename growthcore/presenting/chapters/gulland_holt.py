"""What people are told about increments."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from growthcore.analyses.increments.analysis import IncrementAnalysis
from growthcore.analyses.increments.effects import Effect, effects, scenario
from growthcore.claims import (
    Claim,
    FitWarning,
    Statement,
    asymptote_in_doubt,
    first_supported,
    voided,
)
from growthcore.numerics.increments.regression import FEWEST_CLUSTERS, clusters_in
from growthcore.numerics.increments.result import IncrementFit, line_of
from growthcore.numerics.increments.validation import validate
from growthcore.presenting.blocks import (
    UNSUPPORTED,
    Block,
    Chapter,
    Plots,
    Sheet,
    Words,
    cautions,
    headline,
    old_chapter,
    plot,
)
from growthcore.presenting.plots import increments as plots
from growthcore.records.phrases import interval, rate_unit, sized
from growthcore.records.samplings import yields
from growthcore.records.tables import with_covariates
from growthcore.text import count, listed, number, quoted, titled

_FOR_THE_RECORD = ("negative_increments", "rows_dropped", "one_increment_each")


def chapter(analysis: IncrementAnalysis) -> Chapter:
    fit = analysis.answer
    parts: dict[str, Callable[[IncrementAnalysis], Iterable[Block]]] = {
        **({"Conditions": _conditions} if analysis.transforms else {}),
        "Methods": _methods,
        "Validation": _validation,
        f"Assumed {_titles(analysis)['Linf'][:2]}": _sensitivity,
        **({"Yield": _yield} if analysis.transforms and yields(analysis.records) else {}),
        "Increments": _increments,
    }
    lead = [
        *headline(verdict(analysis, fit)),
        plot("Growth rate against mean length", partial(plots.gulland_holt, analysis)),
        *cautions(_one_each(analysis), _FOR_THE_RECORD),
        *cautions((w for w in fit.warnings if w.code != "no_asymptote"), _FOR_THE_RECORD),
        Words(" ".join([*analysis.notes, _errors(analysis)]), "aside"),
    ]
    named = listed(term.name for term in analysis.line.terms)
    method = (
        f"Growth rate was regressed on mean length by the {analysis.main.method} Gulland-Holt "
        f"method (de Graaf & Prein){f', with {named}' if named else ''}. "
        f"{' '.join(analysis.notes)} {_errors(analysis)}"
    )
    return old_chapter(
        "Gulland-Holt", lead, {t: partial(p, analysis) for t, p in parts.items()}, method
    )


def _titles(analysis: IncrementAnalysis) -> dict[str, str]:
    told = analysis.scale.told
    return {
        "Linf": titled(f"{told.letter}∞", told.size),
        "K": titled("K", "per year" if told.time else None),
        "index": "φ" if analysis.scale.is_cube_root else "φ′",
    }


def _one_each(analysis: IncrementAnalysis) -> Iterator[FitWarning]:
    if analysis.shown.method != "repeated" and analysis.table["series"].nunique() > 1:
        message = (
            "With one increment for each, differences between animals or ponds cannot be allowed "
            "for. If their maxima differ, the true K is larger than this."
        )
        yield from [FitWarning("one_increment_each", message, voids=())] * (not analysis.linf)


def verdict(analysis: IncrementAnalysis, fit: IncrementFit) -> Statement:
    told, table, warnings = analysis.scale.told, analysis.estimates(fit), fit.warnings
    letter, codes = f"{told.letter}∞", {warning.code for warning in warnings}
    if "no_growth" in codes:
        return Statement("These animals did not grow.")
    steps = analysis.table
    gain = (analysis.scale.tell(steps["l2"]) - analysis.scale.tell(steps["l1"])) / steps["dt"]
    gained = f"The animals typically gained {number(gain.median(), 3)} {rate_unit(told)}"
    if "no_asymptote" in codes and "curved" not in codes:
        state = "still speeding up" if math.isnan(table["upper"]["K"]) else "not clearly slowing"
        return Statement(
            f"{gained}. Growth is {state} with size, so it shows no {letter}; if you assume one, "
            "the forced method gives K."
        )

    def said(claim: Claim, name: str, unit: str | None) -> Statement:
        value = f"{number(table['estimate'][claim], 3)} {unit or ''}".strip()
        ends = interval(table["lower"][claim], table["upper"][claim]) or "assumed"
        within = Statement(f"{name} {value} ({ends})", claim, "intervals")
        rough = Statement(
            f"{name} {'the assumed' if ends == 'assumed' else 'about'} {value}", claim
        )
        return (
            first_supported(warnings, within, rough)
            if table["estimate"].notna()[claim]
            else Statement("")
        )

    how = f"By the {fit.method} method"
    if fit.method == "repeated":
        how = (
            f"Allowing for differences between {'animals' if analysis.records.tagged else 'ponds'}"
        )
    where = ", at average conditions" if line_of(fit).terms else ""
    return first_supported(
        warnings,
        Statement(f"{how}{where}, ", "K")
        + said("K", "K is", "per year" if told.time else "per unit of time")
        + said("Linf", f", {letter}", told.size)
        + said("index", f", {_titles(analysis)['index']}", None)
        + ".",
        Statement(f"{gained}, but these increments give no K or {letter} that can be quoted."),
    )


def _errors(analysis: IncrementAnalysis) -> str:
    clusters = clusters_in(analysis.line.rows)
    if analysis.shown.method == "repeated":
        what = "pond" if clusters > 1 else "animal"
        n = clusters if clusters > 1 else analysis.table["series"].nunique()
        return (
            "K is from how each series slows as it grows, so that each has a maximum of its own. "
            f"Intervals are 95%, and count {count(n, what)} as the replicates."
        )
    if clusters < FEWEST_CLUSTERS:
        return "Intervals are 95%."
    what = (
        "ponds" if analysis.cluster is not None and analysis.cluster.name == "pond" else "animals"
    )
    return f"Intervals are 95%, and cluster-robust over {clusters:,} {what}."


def _association(analysis: IncrementAnalysis, effect: Effect) -> str:
    scale, length = analysis.scale, float(analysis.line.rows.mean.mean())
    change, reach = (scale.tell_rate(value, length) for value in (effect.change, effect.reach))
    low, high = (v if isinstance(v, str) else number(v, 3) for v in (effect.low, effect.high))
    where, unit = f"{quoted(effect.covariate)} at {high} rather than {low}", rate_unit(scale.told)
    if math.isnan(reach):
        return f"{where} cannot be told from the differences between the ponds themselves."
    if abs(change) <= reach:
        ends = interval(change - reach, change + reach, digits=2)
        return f"{where} goes with no clear difference in growth ({ends} {unit})."
    ends = interval(abs(change) - reach, abs(change) + reach, digits=2)
    way = "faster" if change > 0 else "slower"
    return f"{where} goes with growth that is {number(abs(change), 2)} {unit} {way} ({ends})."


def _conditions(analysis: IncrementAnalysis) -> Iterator[Block]:
    fit = analysis.shown
    yield from (Words(_association(analysis, effect)) for effect in effects(analysis.line))
    size = sized(analysis.scale.tell(analysis.line.rows.mean.mean()), analysis.scale.told)
    yield Words(
        f"For animals of {size}, with the other conditions equal. These are associations: they "
        "do not show that changing a condition would change growth.",
        "aside",
    )
    names = list(analysis.transforms)
    for pair in (names[at : at + 2] for at in range(0, len(names), 2)):
        yield Plots(
            {f"Growth against {n}": partial(plots.partial_effect, analysis, n) for n in pair}
        )
    yield Sheet("Coefficients", _coefficients(fit))
    response = "K" if analysis.linf else "dL/dt"
    unit = analysis.records.units.time or "unit of time"
    yield Words(f"The coefficients give {response} per {unit}.", "aside")


def _coefficients(fit: IncrementFit) -> pd.DataFrame:
    table = fit.coefficients.reset_index(names="term")
    table = table.assign(**{n: 100 * table[n] for n in table if n == "share_of_variance"})
    names = {"term": "Term", "estimate": "Coefficient", "se": "SE", "beta": "Beta"}
    return table.rename(columns=names | {"share_of_variance": "Added share of variance (%)"})


def _methods(analysis: IncrementAnalysis) -> Iterator[Block]:
    titles, rows = _titles(analysis), []
    for method, fit in ({analysis.shown.method: analysis.shown} | analysis.methods).items():
        table, row = analysis.estimates(fit), {"Method": method, "Increments": fit.n}
        is_unsure = asymptote_in_doubt(fit.warnings)
        for name, title in titles.items():
            row[title] = math.nan if is_unsure else table["estimate"][name]
            ends = interval(table["lower"][name], table["upper"][name])
            row[f"{title.split()[0]}, 95%"] = ends if table["upper"]["K"] < 1e4 else ""
        void = (titles[name].split()[0] for name in titles if name in voided(fit.warnings))
        row[UNSUPPORTED] = "" if is_unsure else ", ".join(void)
        # Direct K explains another quantity, so its r² is no more comparable than a forced one's.
        rows.append({**row, "r²": math.nan if method == "direct K" else fit.r2})
    yield Sheet("Increment methods", pd.DataFrame(rows).dropna(axis="columns", how="all"))
    if any(warning.code == "long_intervals" for warning in analysis.main.warnings):
        yield Words("Samplings are far apart, which biases the paper's regressions.", "aside")
    if analysis.transforms and analysis.shown is not analysis.main:
        yield Sheet(f"Coefficients, {analysis.main.method} method", _coefficients(analysis.main))
    if direct := analysis.methods.get("direct K"):
        yield from cautions(w for w in direct.warnings if w.code == "above_linf")
    if not analysis.linf:
        yield Words("Assume a maximum size to add the forced and the direct K methods.", "aside")
    yield plot("The growth curve that each method implies", partial(plots.implied_curves, analysis))


def _validation(analysis: IncrementAnalysis) -> Iterator[Block]:
    result = validate(analysis)
    unseen = {"half": "a random half of the increments", "ponds": "ponds that it had not seen"}
    yield Words(
        f"Predicting {unseen[analysis.choices.validation]} from the rest gives Pearson's r = "
        f"{number(result.r, 2)}, and a slope through the origin of {number(result.slope, 2)} "
        f"({count(len(result.observed), 'increment')}). Perfect prediction gives 1 for both."
    )
    yield Plots(
        {
            "Predicted against observed growth": partial(plots.validation, analysis, result),
            "Residuals against predicted growth": partial(plots.residuals, analysis),
        }
    )


def _sensitivity(analysis: IncrementAnalysis) -> Iterator[Block]:
    titles = _titles(analysis)
    table = analysis.sensitivity().dropna(axis="columns", how="all")
    moves = [
        f"{titles[name]} from {number(table[name].iloc[0], 3)} to {number(table[name].iloc[-1], 3)}"
        for name in titles
        if name in table
    ]
    if len(moves) > 1:
        yield Words(f"In the forced method, taking {moves[0]} takes {listed(moves[1:])}.")
    table = table.rename(columns=titles)
    x, others = table[titles["Linf"]], [t for t in (titles["K"], titles["index"]) if t in table]
    if others:
        yield Plots(
            {f"{t} against the maximum": partial(plots.relation, x, table[t], True) for t in others}
        )
    yield Sheet("Assumed maximum", table)


def _yield(analysis: IncrementAnalysis) -> Iterator[Block]:
    label, totals = yields(analysis.records) or ("", pd.Series())
    name = "K" if analysis.linf else "Linf"
    title = f"Predicted {_titles(analysis)[name]}"
    table = pd.DataFrame({title: analysis.of_each_pond()[name], label: totals}).dropna()
    if len(table) < 3 or table.nunique().min() < 2:
        yield Words("Fewer than three ponds have both a prediction and a yield.")
        return
    r = table[title].corr(table[label])
    yield Words(
        f"Over {len(table):,} ponds, the predictions and the yields have r = {number(r, 2)}."
    )
    yield plot(
        "Yield against predicted growth", partial(plots.relation, table[title], table[label], False)
    )
    yield Sheet("Yield", table.rename_axis("Pond").reset_index(), is_long=True)


def _increments(analysis: IncrementAnalysis) -> Iterator[Block]:
    table = analysis.table
    table = table.assign(Lmean=(table.l1 + table.l2) / 2, rate=(table.l2 - table.l1) / table["dt"])
    yield Sheet("Increments", with_covariates(table, analysis.conditions), True)


def usual_growth(analysis: IncrementAnalysis) -> tuple[float, float]:
    """The size at which a series usually starts, and at which it ends."""
    series = analysis.table.groupby("series")
    first, last = series["l1"].first().median(), series["l2"].last().median()
    return analysis.scale.tell(first), analysis.scale.tell(last)


def what_if(
    analysis: IncrementAnalysis, conditions: Mapping[str, Any], target: float
) -> Iterator[Block]:
    scale, table = analysis.scale, analysis.table
    first = usual_growth(analysis)[0]
    if target <= first:
        yield Words(f"Choose a target above the usual first size, {sized(first, scale.told)}.")
        return
    span = table.groupby("series")["dt"].sum().max()
    scenarios = {
        name: scenario(analysis.line, values, scale.take(first), scale.take(target), span)
        for name, values in (("Average conditions", {}), ("Your conditions", conditions))
    }
    usual, yours = (
        f"{number(s.time_to_target, 3)} {scale.told.time or 'time unit'}s"
        if math.isfinite(s.time_to_target)
        else "for ever"
        for s in scenarios.values()
    )
    yield Words(
        f"Growing from {sized(first, scale.told)} to {sized(target, scale.told)} would take "
        f"{yours} under these conditions, and {usual} under average ones."
    )
    if scale.take(target) > table["l2"].max():
        yield Words("No animal in the data is that large, so this is an extrapolation.")
    yield plot("Growth under these conditions", partial(plots.what_if, analysis, scenarios, target))
