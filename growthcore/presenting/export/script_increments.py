"""The lines of the script that repeat the Gulland-Holt analysis."""

from collections.abc import Iterator

from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.increments.result import IncrementResult


def increment_lines(result: IncrementResult) -> Iterator[str]:
    """Read the increments and fit each method through the public API."""
    choices = result.choices
    to_lengths = {"basis": choices.basis, "a": choices.a, "b": choices.b}
    arguments = "".join(f", {name}={value!r}" for name, value in to_lengths.items() if value)
    yield f"conditions = {list(result.transforms)!r}"
    yield f"steps, covariates = gc.read_increments(FILE, conditions{arguments}, **IMPORT)"
    yield "print('K is per unit of time here, where the report has it per year.')"
    if result.scale.is_cube_root:
        yield "print('Linf is the cube root of its W∞.')"
    if result.line.may_have_no_maximum:
        yield "print('The weights do not rule out growth with no maximum: do not quote Linf or K.')"

    cluster = f"steps[{result.replicate!r}]" if result.replicate else "None"
    transforms = {name: how for name, how in result.transforms.items() if how != "none"}
    yield f"given = dict(l1=steps['l1'], l2=steps['l2'], dt=steps['dt'], cluster={cluster})"
    yield f"given['drop_negative'] = {choices.drop_negative}"
    yield f"terms = dict(covariates=covariates, transforms={transforms!r}, linf={result.linf!r})"
    yield "line = gc.gulland_holt(**given, **terms)"
    yield "print(line)"
    if result.answer.method == "repeated":
        yield "nested = given | dict(cluster=steps['pond'], series=steps['series'])"
        yield "answer = gc.gulland_holt(**nested, **terms)"
        yield "print(answer)"
    if result.answer.method == "extended Fabens":
        yield f"answer = gc.fabens(**given, covariates=covariates, transforms={transforms!r})"
        yield "print(answer)"
    if "Fabens" in result.methods:
        yield "print(gc.fabens(**given))"
    if "direct K" in result.methods:
        yield "print(gc.direct_k(**given, **terms))"


def increment_comparison_lines(result: IncrementComparison) -> Iterator[str]:
    """Fit Fabens's method to each group and to all of them, and test the two against each other."""
    yield "import numpy as np"
    yield "from scipy.special import exprel"
    yield "steps, _ = gc.read_increments(FILE, **IMPORT)"
    yield f"level_of_row = rows[{result.replication.by!r}].groupby(level=0).first().astype(str)"
    yield "steps = steps.assign(level=level_of_row[steps['row']].to_numpy())"
    yield f"steps = steps[steps['level'].isin({list(result.fits)!r})]"
    yield "def rss(name, part):"
    yield "    fit = gc.fabens(part['l1'], part['l2'], part['dt'])"
    yield "    print(name, fit, sep='\\n')"
    yield "    K = fit.rate(0.0) - fit.rate(1.0)"
    yield "    gains = fit.rate(part['l1'].to_numpy()) * part['dt'] * exprel(-K * part['dt'])"
    yield "    return np.square(part['l2'] - part['l1'] - gains).sum()"
    yield "separate = sum(rss(level, part) for level, part in steps.groupby('level'))"
    df, df_left = result.test.df, result.df_left
    yield f"F = (rss('All', steps) / separate - 1) * {df_left} / {df}"
    yield f"print('F on {df} and {df_left} degrees of freedom:', F)"
