"""A Python script that repeats the analyses through the public API.

Users' text reaches it only through repr().
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from pprint import pformat

from growthcore.analyses.growth.result import GrowthResult
from growthcore.analyses.settings import TITLES
from growthcore.presenting.chapters.compare import crowd_in
from growthcore.presenting.export.script_comparison import comparison_lines
from growthcore.presenting.export.script_increments import increment_lines
from growthcore.project import Project


def as_script(work: Project) -> str:
    recipe, units = work.draft.recipe.settled(), work.records.units
    # A name that Windows forbids is changed when the file is downloaded.
    name, saved = work.draft.source.name_on_disk, work.draft.source.file_name
    lines = [
        "# Repeats a growthcore analysis. Run it in the folder that holds the data.",
        *["import os"] * (name != saved),
        "import growthcore as gc",
        "",
        f"FILE = {name!r}",
        *[f"FILE = FILE if os.path.exists(FILE) else {saved!r}"] * (name != saved),
        f"IMPORT = {pformat(recipe, width=100, compact=True, sort_dicts=False)}",
        f"UNITS = dict(time_unit={units.time!r}, size_unit={units.size!r})",
        "",
        "rows = gc.read_measurements(FILE, **IMPORT)",
    ]
    writers: dict[str, Callable[[Project], Iterator[str]]] = dict(
        zip(TITLES, (_fit, _compare, increment_lines, _ponds, _forecast), strict=True)
    )
    for analysis in work.done:
        lines += ["", f"# {TITLES[analysis]}", *writers[analysis](work)]
    return "\n".join([*lines, ""])


def _weights(work: Project, rows: str) -> str:
    return f", weights={rows}['count']" * ("count" in work.records.measurements)


def _units(view: GrowthResult) -> str:
    return "size_unit=UNITS['size_unit']" if view.thermal else "**UNITS"


def _fit(work: Project, view: GrowthResult | None = None) -> Iterator[str]:
    view = view or work.views[0]
    choices, fit = view.choices.to_fit(work.records), view.fit
    given = f"time=part['time'], size=part['size']{_weights(work, 'part')}"
    given += ", sd=part['sd']" * work.records.individuals
    if view.group is None:
        yield "part = rows"
    else:
        yield "# Change the group for the others."
        yield f"part = rows[rows['group'] == {view.group!r}]"
    if view.thermal:
        yield f"part = part.assign(time=gc.degree_days(FILE, {view.thermal.base!r}, **IMPORT))"
        yield "print('The times and rates of these curves are in degree-days.')"
    if not view.answer.rows_are_independent:
        yield from _population(work, view)
        return
    yield f"data = dict({given}, {_units(view)})"
    fitted = {each.model: each for each in view.fits}
    if free := [model for model in choices.models if model in fitted and not fitted[model].fixed]:
        yield f"models = {free!r}"
        yield f"ranking = gc.fit_all(models=models, error={fit.error!r}, **data)"
        yield "print(ranking)"
    for each in [*(f for f in fitted.values() if f.fixed and f is not fit), fit]:
        fixed = f", fixed={each.fixed!r}" * bool(each.fixed)
        yield f"fit = gc.fit(model={each.model!r}, error={each.error!r}{fixed}, **data)"
        yield "print(fit)"
    is_clustered = view.resampled(fit).method == "clusters"
    yield "resampled = fit.bootstrap(999, seed=0" + ", cluster=part['subject']" * is_clustered + ")"
    yield "last = part['time'].max()"
    yield "print(resampled, resampled.derived(), resampled.band(last), resampled.rate_band(last))"


def _population(work: Project, view: GrowthResult) -> Iterator[str]:
    ponds = ", pond=part['pond']" * ("pond" in view.rows)
    tags = ", animal=part['subject']" * work.records.tagged
    yield f"data = dict(time=part['time'], size=part['size']{ponds}{tags}{_weights(work, 'part')})"
    yield f"data |= dict(error={view.fit.error!r}, {_units(view)})"
    fixed = {fit.model: fit.fixed for fit in view.ranking.fits}
    yield f"fixed = {pformat(fixed, sort_dicts=False)}"
    yield "curves = {m: gc.fit_population(model=m, fixed=fixed[m], **data) for m in fixed}"
    yield "print({model: round(curve.aicc, 1) for model, curve in curves.items()})"
    yield f"curve, last = curves[{view.fit.model!r}], {view.frame.last!r}"
    yield "print(curve, curve.ponds, sep='\\n')"
    yield "print('The headline widens these to hold what the close rival curves estimate.')"
    yield "print(curve.predict(last), curve.band(last), curve.rate(last), curve.rate_band(last))"


def _ponds(work: Project) -> Iterator[str]:
    yield from ("figures = gc.pond_figures(FILE, **IMPORT)", "print(figures.to_string())")


def _forecast(work: Project) -> Iterator[str]:
    plan = work.plan
    counts = {pond: n for pond, n in plan.choices.alive.items() if pond in plan.outlooks}
    assumed = asdict(plan.choices) | {"pond": plan.pond, "alive": counts}
    given = {name: value for name, value in assumed.items() if value not in (None, (), {})}
    yield f"assumed = {pformat(given, compact=True, sort_dicts=False)}"
    yield "plan = gc.harvest_plan(FILE, assumed, **IMPORT)"
    yield "outlooks = plan.pop('outlooks')"
    yield "for title, found in plan.items():"
    yield "    print(title, found, sep='\\n')"


def _compare(work: Project) -> Iterator[str]:
    if view := crowd_in(work.trial):
        yield from _fit(work, view)
    else:
        yield from comparison_lines(work)
