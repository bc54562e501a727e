"""The lines of the script that repeat the growth curves."""

from collections.abc import Iterator
from pprint import pformat

from growthcore.analyses.growth.detail import CurveDetail
from growthcore.analyses.growth.maximum import widened_maximum
from growthcore.analyses.growth.result import GrowthResult
from growthcore.numerics.fitting.fit import Fit


def growth_lines(result: GrowthResult, detail: CurveDetail) -> Iterator[str]:
    """Fit the result's curves on its clock, and print the one in detail."""
    if result.group is None:
        yield "part = rows"
    else:
        yield "# Change the group for the others."
        yield f"part = rows[rows['group'] == {result.group!r}]"
    if degree_days := result.clock_choice.degree_days:
        yield f"part = part.assign(time=gc.degree_days(FILE, {degree_days.base!r}, **IMPORT))"
        yield "print('The times and rates of these curves are in degree-days.')"
    yield f"data = dict({', '.join(_arguments(result))})"
    if result.selection.rows_are_independent:
        yield from _least_squares_lines(result, detail)
    else:
        yield from _population_lines(result, detail.fit)
    if widened_maximum(detail.fit, result.plausible):
        yield "print('The report widens the interval of Linf to hold those of the rival curves.')"


def _arguments(result: GrowthResult) -> Iterator[str]:
    """The arguments that describe the data, for `gc.fit` or `gc.fit_population`."""
    yield "time=part['time']"
    yield "size=part['size']"
    if "count" in result.rows:
        yield "weights=part['count']"
    if result.selection.rows_are_independent:
        if result.records.individuals:
            yield "sd=part['sd']"
    else:
        if "pond" in result.rows:
            yield "pond=part['pond']"
        if result.records.tagged:
            yield "animal=part['subject']"
    yield "size_unit=UNITS['size_unit']" if result.clock_choice.degree_days else "**UNITS"


def _least_squares_lines(result: GrowthResult, detail: CurveDetail) -> Iterator[str]:
    fits = {fit.model: fit for fit in result.selection.ranking.fits}
    free = [model for model in result.models.models if model in fits and not fits[model].fixed]
    if free:
        yield f"models = {free!r}"
        yield f"ranking = gc.fit_all(models=models, error={detail.fit.error!r}, **data)"
        yield "print(ranking)"
    # `fit_all` takes no fixed parameters, so those curves are fitted one by one.
    with_fixed = [fit for fit in fits.values() if fit.fixed and fit is not detail.fit]
    for fit in [*with_fixed, detail.fit]:
        fixed = f", fixed={fit.fixed!r}" if fit.fixed else ""
        yield f"fit = gc.fit(model={fit.model!r}, error={fit.error!r}{fixed}, **data)"
        yield "print(fit)"
    if detail.resampled and detail.resampled.method == "clusters":
        yield "resampled = fit.bootstrap(999, seed=0, cluster=part['subject'])"
    else:
        yield "resampled = fit.bootstrap(999, seed=0)"
    yield "last = part['time'].max()"
    yield "print(resampled, resampled.derived(), sep='\\n')"
    yield "print(resampled.band(last), resampled.rate_band(last), sep='\\n')"


def _population_lines(result: GrowthResult, fit: Fit) -> Iterator[str]:
    fixed = {ranked.model: ranked.fixed for ranked in result.selection.ranking.fits}
    yield f"data['error'] = {fit.error!r}"
    yield f"fixed = {pformat(fixed, sort_dicts=False)}"
    yield "curves = {m: gc.fit_population(model=m, fixed=fixed[m], **data) for m in fixed}"
    yield "print({model: round(curve.aicc, 1) for model, curve in curves.items()})"
    yield f"curve, last = curves[{fit.model!r}], {result.period_on_clock.last!r}"
    yield "print(curve, curve.ponds, sep='\\n')"
    yield "print('The headline widens these to hold what the close rival curves estimate.')"
    yield "print(curve.predict(last), curve.band(last), sep='\\n')"
    yield "print(curve.rate(last), curve.rate_band(last), sep='\\n')"
