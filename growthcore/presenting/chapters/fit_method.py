"""How the growth curves were fitted, for the methods."""

import math
from collections.abc import Iterator, Sequence

from growthcore.analyses.clock.choice import ClockChoice
from growthcore.analyses.growth.result import GrowthResult
from growthcore.analyses.selection import ModelSelection
from growthcore.claims import voided
from growthcore.models import find_curve, place_of
from growthcore.models.typed.curve import TypedCurve
from growthcore.models.typed.ready_made import ready_made_like
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.population.fitter import population_in
from growthcore.numerics.solver.sample import error_name
from growthcore.presenting.chapters import population, thermal
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import Text, listed, number, paragraph, quoted, references, say, some
from growthcore.text.citations import cite

WIDENED = say(
    "Where other curves cannot be ruled out, the interval of the maximum size covers theirs too."
)
_MOST_GROUPS_NAMED = 5


def cited_curve(model: str, units: Units) -> Text:
    """A curve's name, with its citation: 'Richards (Richards 1959)'. A user's own has none."""
    curve = find_curve(model)
    sources = curve.references
    if issubclass(curve, TypedCurve) and (ready_made := ready_made_like(curve.typed, units)):
        sources = ready_made.references
    if not sources:
        return curve.name
    return say("{curve} ({source})", curve=curve.name, source=cite(*sources))


def formula_of(model: str) -> Text | None:
    """State a typed equation, which a reader cannot look up. None for a built-in curve."""
    curve = find_curve(model)
    if not issubclass(curve, TypedCurve):
        return None
    if not curve.typed.name:
        return say("In {formula}, y is the size and t is the time.", formula=curve.typed.formula)
    return say(
        "{curve} is {formula}, where y is the size and t is the time.",
        curve=curve.name,
        formula=curve.typed.formula,
    )


def of_the_curves(
    records: Records, selections: Sequence[ModelSelection], clock_choice: ClockChoice
) -> Text:
    """Which curves were fitted and how: to all the rows, or to each group with its own ranking."""
    fits = [fit for selection in selections for fit in selection.under_both_errors.fits]
    fits.sort(key=lambda fit: (place_of(fit.model), fit.error))
    return paragraph(
        *_which_curves(records, fits),
        *_how_fitted(selections),
        *_how_ranked(selections),
        WIDENED if any(map(_has_a_contested_maximum, selections)) else None,
        _growth_index(records.units, selections),
        thermal.method(clock_choice),
    )


def of_the_bootstrap(result: GrowthResult) -> Text | None:
    """How the curve in detail was resampled, if it was."""
    resampled = result.detail.resampled
    if resampled is None:
        return None
    source = cite(references.EFRON_TIBSHIRANI_1993)
    if resampled.method == "clusters":
        return say(
            "The 95% intervals of sizes and rates are from {n} bootstrap resamples of whole "
            "{column} series ({source}).",
            n=len(resampled),
            column=quoted(result.records.subject_name or ""),
            source=source,
        )
    return say(
        "The 95% intervals of sizes and rates are from {n} bootstrap resamples of the residuals "
        "({source}).",
        n=len(resampled),
        source=source,
    )


def _which_curves(records: Records, fits: Sequence[Fit]) -> Iterator[Text | None]:
    models = list(dict.fromkeys(fit.model for fit in fits))
    names = listed(cited_curve(model, records.units) for model in models)
    errors = listed(error_name(error) for error in sorted({fit.error for fit in fits}))
    if len(models) == 1:
        yield say("This curve was fitted, with {errors} error: {name}.", errors=errors, name=names)
    else:
        yield say(
            "These curves were fitted, with {errors} error: {names}.", errors=errors, names=names
        )
    yield from map(formula_of, models)
    if "count" in records.measurements:
        yield say("Each mean was weighted by its count.")
    fixed = [
        say("{name} = {value} in {model}", name=name, value=number(value), model=fit.name)
        for fit in fits
        for name, value in fit.fixed.items()
    ]
    if fixed:
        yield say("Held fixed: {values}.", values=listed(dict.fromkeys(fixed)))


def _how_fitted(selections: Sequence[ModelSelection]) -> Iterator[Text]:
    mixed = [model for selection in selections if (model := population_in(selection.best))]
    plain = [str(each.group) for each in selections if population_in(each.best) is None]
    if mixed:
        yield population.method(*mixed)
    if mixed and plain:
        yield say(
            "In {groups} the rows could count as independent, so least squares was used instead.",
            groups=some(plain, _MOST_GROUPS_NAMED),
        )
    elif plain:
        yield say("Fitting was by least squares.")
    if plain:
        yield say(
            "The 95% interval of each parameter is from the profile of the residual sum of "
            "squares ({source}).",
            source=cite(references.BATES_WATTS_1988),
        )


def _how_ranked(selections: Sequence[ModelSelection]) -> Iterator[Text]:
    by_variance = [
        selection.rows_are_independent and math.isnan(selection.under_both_errors.weights.max())
        for selection in selections
        if len(selection.under_both_errors.fits) > 1
    ]
    if not all(by_variance):
        source = cite(references.BURNHAM_ANDERSON_2002)
        yield say("The fits were ranked by AICc ({source}).", source=source)
    if not any(by_variance):
        return
    source = cite(references.RATKOWSKY_1990)
    if all(by_variance):
        yield say("The fits were ranked by residual variance ({source}).", source=source)
    else:
        yield say(
            "In groups too small for that, they were ranked by residual variance ({source}).",
            source=source,
        )


def _has_a_contested_maximum(selection: ModelSelection) -> bool:
    return bool(find_curve(selection.best.model).asymptote and selection.not_ruled_out)


def _growth_index(units: Units, selections: Sequence[ModelSelection]) -> Text | None:
    """Define φ′ or φ, if any curve gave one."""
    has_index = any(
        math.isfinite(internals(fit).index(units.kind or ""))
        and "index" not in voided(fit.warnings)
        for selection in selections
        for fit in selection.ranking.fits
    )
    if not has_index:
        return None
    source = cite(references.PAULY_MUNRO_1984)
    if units.kind == "length":
        return say(
            "The growth index is φ′ = log10 K + 2·log10 L∞ ({source}), with K per year and L∞ in "
            "cm.",
            source=source,
        )
    return say(
        "The growth index is φ = log10 K + ⅔·log10 W∞ ({source}), with K per year and W∞ in g.",
        source=source,
    )
