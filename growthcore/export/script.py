"""A Python script that repeats the analyses through the public API.

Users' text reaches it only through repr().
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from pprint import pformat

from growthcore.chapters.compare import crowd_in
from growthcore.chapters.fit_view import View
from growthcore.chapters.settings import TITLES
from growthcore.chapters.trials import PAPER
from growthcore.comparison.groups import GroupComparison
from growthcore.export.contents import Work


def as_script(work: Work) -> str:
    recipe, units = work.draft.recipe.settled(), work.study.units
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
    writers: dict[str, Callable[[Work], Iterator[str]]] = dict(
        zip(TITLES, (_fit, _compare, _increments, _ponds, _forecast), strict=True)
    )
    for analysis in work.done:
        lines += ["", f"# {TITLES[analysis]}", *writers[analysis](work)]
    return "\n".join([*lines, ""])


def _weights(work: Work, rows: str) -> str:
    return f", weights={rows}['count']" * ("count" in work.study.measurements)


def _units(view: View) -> str:
    return "size_unit=UNITS['size_unit']" if view.thermal else "**UNITS"


def _fit(work: Work, view: View | None = None) -> Iterator[str]:
    view = view or work.views[0]
    choices, fit = view.choices.to_fit(work.study), view.fit
    given = f"time=part['time'], size=part['size']{_weights(work, 'part')}"
    given += ", sd=part['sd']" * work.study.individuals
    if view.group is None:
        yield "part = rows"
    else:
        yield "# Change the group for the others."
        yield f"part = rows[rows['group'] == {view.group!r}]"
    if view.thermal:
        yield f"part = part.assign(time=gc.degree_days(FILE, {view.thermal.base!r}, **IMPORT))"
        yield "print('The times and rates of these curves are in degree-days.')"
    if not view.answer.is_plain:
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


def _population(work: Work, view: View) -> Iterator[str]:
    ponds = ", pond=part['pond']" * ("pond" in view.rows)
    tags = ", animal=part['subject']" * work.study.tagged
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


def _compare(work: Work) -> Iterator[str]:
    if view := crowd_in(work.trial):
        yield from _fit(work, view)
        return
    trial, test, weights = work.trial, work.trial.test, _weights(work, "rows")
    if not isinstance(test, GroupComparison):
        yield from _trial(work)
        return
    given = f"rows['time'], rows['size'], rows[{trial.by!r}].rename({trial.name!r})"
    yield "comparison = gc.compare_groups("
    yield f"    {given}, {test.pooled.model!r}, {test.pooled.error!r}{weights}, **UNITS"
    yield from (")", "print(comparison)")


def _trial(work: Work) -> Iterator[str]:
    trial, test, weights = work.trial, work.trial.replicated, _weights(work, "rows")
    others = "".join(f", {name!r}: rows[{name!r}]" for name in trial.factors.columns[1:])
    ponds = trial.replicate and f"rows[{trial.replicate!r}].rename({trial.replicate_name!r})"
    design = ", block=rows['block']" * trial.has_blocks + ", sd=rows['sd']" * (not ponds)
    yield f"factors = {{{trial.name!r}: rows[{trial.by!r}]{others}}}"
    yield "comparison = gc.compare_treatments("
    yield f"    rows['time'], rows['size'], factors, {ponds}{weights},"
    yield f"    within={trial.within!r}, dose={trial.choices.dose!r}{design},"
    yield f"    reference={test.reference!r}, target={trial.choices.target!r}, **UNITS,"
    yield from (")", "print(comparison)")
    if len(trial.factors.columns) == max(len(work.study.factors.columns), 1) and any(
        title.endswith(PAPER) for title in work.tables
    ):
        chosen = f"by={trial.by!r}, pooled={trial.choices.pooled}"
        yield f"table = gc.trial_table(FILE, {chosen}, **IMPORT)"
        yield "print(table.to_string(), table.attrs['methods'], sep='\\n')"


def _increments(work: Work) -> Iterator[str]:
    analysis, choices = work.increments, work.increments.choices
    basis = "".join(
        f", {n}={getattr(choices, n)!r}" for n in ("basis", "a", "b") if getattr(choices, n)
    )
    yield f"conditions = {list(analysis.transforms)!r}"
    yield f"steps, covariates = gc.read_increments(FILE, conditions{basis}, **IMPORT)"
    cluster = "None" if analysis.cluster is None else f"steps[{analysis.cluster.name!r}]"
    transforms = {name: t for name, t in analysis.transforms.items() if t != "none"}
    cube = " Linf is the cube root of its W∞." * analysis.scale.is_cube_root
    yield f"print('K is per unit of time here, where the report has it per year.{cube}')"
    yield f"given = dict(l1=steps['l1'], l2=steps['l2'], dt=steps['dt'], cluster={cluster})"
    yield f"given['drop_negative'] = {choices.drop_negative}"
    yield f"terms = dict(covariates=covariates, transforms={transforms!r}, linf={analysis.linf!r})"
    yield from ("line = gc.gulland_holt(**given, **terms)", "print(line)")
    if analysis.shown.method == "repeated":
        yield "nested = given | dict(cluster=steps['pond'], series=steps['series'])"
        yield from ("answer = gc.gulland_holt(**nested, **terms)", "print(answer)")
    for method, call in (("Fabens", "fabens(**given)"), ("direct K", "direct_k(**given, **terms)")):
        yield from [f"print(gc.{call})"] * (method in analysis.methods)


def _ponds(work: Work) -> Iterator[str]:
    yield from ("figures = gc.pond_figures(FILE, **IMPORT)", "print(figures.to_string())")


def _forecast(work: Work) -> Iterator[str]:
    plan = work.plan
    counts = {pond: n for pond, n in plan.choices.alive.items() if pond in plan.outlooks}
    assumed = asdict(plan.choices) | {"pond": plan.pond, "alive": counts}
    given = {name: value for name, value in assumed.items() if value not in (None, (), {})}
    yield f"assumed = {pformat(given, compact=True, sort_dicts=False)}"
    yield "plan = gc.harvest_plan(FILE, assumed, **IMPORT)"
    yield "outlooks = plan.pop('outlooks')"
    yield "for title, found in plan.items():"
    yield "    print(title, found, sep='\\n')"
