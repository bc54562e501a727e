"""A Python script that repeats the analyses through the public API.

Users' text reaches it only through repr().
"""

from collections.abc import Callable, Iterator
from typing import Any

from growthcore.chapters.settings import TITLES, Name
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
        *_wrapped("IMPORT = dict", recipe),
        f"UNITS = dict(time_unit={units.time!r}, size_unit={units.size!r})",
        "",
        "rows = gc.read_measurements(FILE, **IMPORT)",
    ]
    writers: dict[Name, Callable[[Work], Iterator[str]]] = {
        "fit": _fit,
        "compare": _compare,
        "increments": _increments,
        "ponds": _ponds,
        "forecast": _forecast,
    }
    for name in work.done:
        lines += ["", f"# {TITLES[name]}", *writers[name](work)]
    return "\n".join([*lines, ""])


def _wrapped(call: str, arguments: dict[str, Any]) -> list[str]:
    """Several arguments to a line, and a long list over several."""
    lines = [f"{call}(", "   "]
    for name, value in arguments.items():
        pieces = [f"{name}={value!r},"]
        if isinstance(value, list) and len(pieces[0]) > 90:
            pieces = [f"{name}=[", *(f"{item!r}," for item in value), "],"]
        for piece in pieces:
            lines += ["   "] * (len(lines[-1]) + len(piece) > 98 and len(lines[-1]) > 3)
            lines[-1] += f" {piece}"
    return [*lines, ")"]


def _weights(work: Work, rows: str) -> str:
    return f", weights={rows}['count']" * ("count" in work.study.measurements)


def _fit(work: Work) -> Iterator[str]:
    view = work.views[0]
    choices, fit = view.choices.to_fit(work.study), view.fit
    given = f"time=part['time'], size=part['size']{_weights(work, 'part')}"
    given += ", sd=part['sd']" * work.study.individuals
    if view.group is None:
        yield "part = rows"
    else:
        yield "# Change the group for the others."
        yield f"part = rows[rows['group'] == {view.group!r}]"
    yield f"data = dict({given}, **UNITS)"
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
    yield "print(resampled)"


def _compare(work: Work) -> Iterator[str]:
    trial, test, weights = work.trial, work.trial.test, _weights(work, "rows")
    given = f"rows['time'], rows['size'], rows[{trial.by!r}].rename({trial.name!r})"
    if isinstance(test, GroupComparison):
        yield "comparison = gc.compare_groups("
        yield f"    {given}, {test.pooled.model!r}, {test.pooled.error!r}{weights}, **UNITS"
    else:
        yield "comparison = gc.compare_treatments("
        yield f"    {given}, rows[{trial.replicate!r}]{weights},"
        yield f"    reference={test.reference!r}, target={trial.choices.target!r}, **UNITS,"
    yield from (")", "print(comparison)")


def _increments(work: Work) -> Iterator[str]:
    analysis, choices = work.increments, work.increments.choices
    basis = "".join(
        f", {n}={getattr(choices, n)!r}" for n in ("basis", "a", "b") if getattr(choices, n)
    )
    yield f"conditions = {list(analysis.transforms)!r}"
    yield f"steps, covariates = gc.read_increments(FILE, conditions{basis}, **IMPORT)"
    cluster = "None" if analysis.cluster is None else f"steps[{analysis.cluster.name!r}]"
    transforms = {name: t for name, t in analysis.transforms.items() if t != "none"}
    yield (
        "# K is per unit of time here"
        + ", and Linf is a cube root" * analysis.scale.is_cube_root
        + "."
    )
    yield "line = gc.gulland_holt("
    yield f"    steps['l1'], steps['l2'], steps['dt'], covariates, linf={analysis.linf!r},"
    yield f"    cluster={cluster}, transforms={transforms!r},"
    yield f"    drop_negative={choices.drop_negative},"
    yield from (")", "print(line)")
    given = f"steps['l1'], steps['l2'], steps['dt'], cluster={cluster}"
    given += f", drop_negative={choices.drop_negative}"
    yield f"print(gc.fabens({given}))"
    if "direct K" in analysis.methods:
        more = f"linf={analysis.linf!r}, covariates=covariates, transforms={transforms!r}"
        yield f"print(gc.direct_k({given}, {more}))"


def _ponds(work: Work) -> Iterator[str]:
    yield from ("figures = gc.pond_figures(FILE, **IMPORT)", "print(figures.to_string())")


def _forecast(work: Work) -> Iterator[str]:
    plan = work.plan
    yield f"target, growing = {plan.target!r}, {list(plan.outlooks)!r}"
    yield "ponds = gc.pond_figures(FILE, **IMPORT)"
    yield "crops = {pond: (row['times'], row['sizes']) for pond, row in ponds.iterrows()}"
    yield "outlooks = {"
    yield "    pond: gc.forecast(*crops[pond], [crops[other] for other in crops if other != pond])"
    yield "    for pond in growing"
    yield "}"
    yield "for pond, outlook in outlooks.items():"
    yield "    print(pond, outlook.time_to(target), outlook.time_interval(target))"
