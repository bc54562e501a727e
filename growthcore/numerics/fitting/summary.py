"""A fit as it is printed: never a number that the data does not support."""

import math
import textwrap

import pandas as pd

from growthcore.claims import voided
from growthcore.numerics.fitting.solution import Solution
from growthcore.records.phrases import interval, rate_unit, sized, when
from growthcore.text import count, number

NOT_ESTIMABLE, INTERVAL = "not estimable", "95% interval"


def estimates(solution: Solution) -> pd.DataFrame:
    parameters = solution.optimum.curve.parameters
    cells = [_cells(solution, i) for i in range(len(parameters))]
    table = pd.DataFrame(cells, [p.name for p in parameters], ["Estimate", INTERVAL, "SE"])
    return table.assign(Unit=[p.unit(solution.data.units) for p in parameters])


def limits(solution: Solution, i: int, lower: float, upper: float) -> tuple[float, float, int]:
    """With the digits to show. An end a thousand times beyond the data's scale is no bound."""
    parameter, value = solution.optimum.curve.parameters[i], solution.estimates.values[i]
    far = 1e3 * max(abs(value), parameter.typical(solution.data.frame))
    lower, upper = (math.copysign(math.inf, e) if abs(e) > far else e for e in (lower, upper))
    # A time such as the year 2019.37 needs more digits than its first four.
    spans = abs(value) / solution.data.frame.span if parameter.role == "time" else 0
    return lower, upper, 4 + (int(math.log10(spans)) if 30 < spans < math.inf else 0)


def _cells(solution: Solution, i: int) -> tuple[str, str, str]:
    name = solution.optimum.curve.parameters[i].name
    value, se = solution.estimates.values[i], solution.estimates.se[i]
    if math.isnan(value):
        return NOT_ESTIMABLE, "", ""
    lower, upper, digits = limits(solution, i, *solution.profile(i))
    if name in solution.optimum.fixed:
        return f"{number(value, digits)} (fixed)", "", ""
    codes = {w.code for w in solution.warnings if name in w.parameters}
    if math.isinf(upper) and (math.isinf(lower) or ("no_asymptote" in codes and not lower)):
        return NOT_ESTIMABLE, "", ""
    if "no_asymptote" in codes:
        side, end = ("at least", lower) if math.isinf(upper) else ("at most", upper)
        return f"{side} {number(end, digits)}", "", ""
    shown_se = "" if "not_identifiable" in codes or math.isnan(se) else number(se, 3)
    return number(value, digits), interval(lower, upper, digits), shown_se


def constants(solution: Solution) -> list[str]:
    """What is needed to read the parameters."""
    curve, units, frame = solution.optimum.curve, solution.data.units, solution.data.frame
    values = dict(zip((p.name for p in curve.parameters), solution.estimates.values, strict=True))
    sentences = [remark] if (remark := curve.remark(values)) else []
    if curve.uses_reference_times:
        steps = f", and n is {frame.n:,} sampling times" if "k" in values else ""
        ends = f"t₁ is {when(frame.t1, units)}, t₂ is {when(frame.t2, units)}"
        sentences.append(f"Here {ends}{steps}.")
    return sentences


def _fastest(solution: Solution) -> str:
    units, frame, peak = solution.data.units, solution.data.frame, solution.peak
    speed = f"{number(peak.rate, 3)} {rate_unit(units)}"
    if peak.rate * frame.span <= 1e-6 * frame.scale:
        return "The curve does not rise."
    if all(math.isclose(r, peak.rate, rel_tol=1e-6) for r in solution.optimum.rate(frame.ends)):
        return f"Growth is steady, at {speed}."
    if peak.inside:
        place = f"{when(peak.time, units)} and a {units.noun} of {sized(peak.size, units)}"
        return f"Growth is fastest at {place}: {speed}."
    if peak.time > frame.first + frame.span / 2:
        return f"Growth is still speeding up at the last sample, where it is {speed}."
    return f"Growth is fastest at the first sample, where it is {speed}."


def summarise(solution: Solution, statistics: str) -> str:
    optimum, table, said = solution.optimum, estimates(solution), [_fastest(solution)]
    if "index" not in voided(solution.warnings):
        if math.isfinite(index := solution.index("length")):
            said.append(f"The growth index φ′ is {index:.2f} (per year, cm).")
        if math.isfinite(index := solution.index("weight")):
            said.append(
                f"The growth index φ is {index:.2f} (per year, g); it cannot be compared with "
                "φ′, the index for lengths."
            )
    warnings = (f"Warning: {warning}" for warning in solution.warnings)
    rows = count(optimum.sample.n, "measurement")
    lines = [
        f"{optimum.curve.name}, {optimum.sample.error} error, {rows}",
        table.loc[:, (table != "").any()].to_string(),
        statistics,
        *(textwrap.fill(sentence, 100) for sentence in (*said, *constants(solution))),
        *(textwrap.fill(warning, 100, subsequent_indent="  ") for warning in warnings),
    ]
    return "\n".join(lines)
