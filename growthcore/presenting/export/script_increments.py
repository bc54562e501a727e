"""The lines of the script that repeat the Gulland-Holt analysis."""

from collections.abc import Iterator

from growthcore.project import Project


def increment_lines(work: Project) -> Iterator[str]:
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
