"""What people are told about a trial in replicate ponds."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.dose import FEWEST_DOSES
from growthcore.analyses.comparison.paper import paper_table
from growthcore.analyses.comparison.saying import called, effects_said, verdict_on
from growthcore.analyses.comparison.tested import AncovaResult
from growthcore.analyses.comparison.treatments import TreatmentComparison, tested_by
from growthcore.analyses.comparison.trial import Trial
from growthcore.claims import FitWarning, Statement, voided
from growthcore.errors import DataError
from growthcore.presenting.blocks import (
    UNSUPPORTED,
    Block,
    Parts,
    Plots,
    Sheet,
    Words,
    headline,
    plot,
)
from growthcore.presenting.plots import trials as plots
from growthcore.records.phrases import when
from growthcore.text import capital, listed, number, quoted

COURSE, DESIGN, PAPER = "Course", "Design", "Paper's table"
_MOST_EFFECTS = 7
_MOST_CELLS = 32


def method(test: TreatmentComparison) -> str:
    tested = tested_by(test)
    design, units = tested.design, tested.units
    first, last = (when(time, units) for time in test.period)
    if design.is_published:
        return f"The analysis of variance at {last} was rebuilt from the means, SDs and n."
    how = (
        f"covariance, with the log at {first} as a covariate" if design.is_adjusted else "variance"
    )
    within = f" Factors within {design.noun}s were tested within them, as a split plot."
    return (
        f"Each {design.noun} counts once. The log of its measured {units.noun} at {last} was "
        f"compared by analysis of {how}, by type II sums of squares"
        + ", with blocks as a term" * bool(design.blocks)
        + "."
        + within * bool(design.within)
    )


def lead(test: TreatmentComparison, warnings: Sequence[FitWarning], growth: Plots) -> list[Block]:
    tested = tested_by(test)
    design, verdict = tested.design, verdict_on(tested, warnings)
    said = effects_said(tested, test.effects, test.reference)
    said = said if len(said) <= _MOST_EFFECTS else []
    is_void = "difference" in voided(warnings)
    if tested.dose and not is_void:
        # A requirement says it all, and where there is none the effects do.
        said = [_requirement(tested), *said * bool(_is_unsupported(tested).iloc[0])]
    blocks = headline(verdict, *(Statement(each, *verdict.claims) for each in said))
    blocks.append(Words(f"Design: {design}."))
    figures = dict(growth.figures)
    if tested.dose:
        figures["Dose and response"] = partial(plots.response, tested, tested.dose)
    elif len(design.factors + design.within) > 1 and _cells(tested) <= _MOST_CELLS:
        figures["The final sizes"] = partial(plots.finals, tested)
    blocks.append(Plots(figures))
    if math.isfinite(test.detectable) and not is_void:
        of = f" between levels of {quoted(design.names['f0'])}" * (len(tested.terms) > 1)
        smaller = " A smaller one may well have been missed." * (test.p >= 0.05)
        blocks.append(
            Words(
                f"A trial like this has an 80% chance of finding a difference of "
                f"{number(test.detectable, 2)}% in final size{of}.{smaller}"
            )
        )
    return blocks


def _cells(tested: AncovaResult) -> int:
    return int(tested.design.cell_names(tested.design.outcomes.ponds).nunique())


def parts(trial: Trial, test: TreatmentComparison, warnings: Sequence[FitWarning]) -> Parts:
    tested = tested_by(test)
    found: Parts = {DESIGN: partial(_design, test, "difference" in voided(warnings))}
    if len(tested.design.outcomes.times) > 2:
        found[COURSE] = partial(_course, trial, tested)
    if tested.design.doses:
        found["Dose"] = partial(_dose, tested)
    return found | {PAPER: partial(paper, trial)}


def _design(test: TreatmentComparison, is_void: bool) -> Iterator[Block]:
    tested = tested_by(test)
    if _cells(tested) <= _MOST_CELLS:
        caption = f"Each square is one {tested.design.noun}. A hollow one was left out."
        yield plot("The design", partial(plots.diagram, tested.design), caption)
    table = test.terms.rename(columns={"df_error": "df of error"}).reset_index(names="Term")
    yield Sheet("Tests", table.assign(**{UNSUPPORTED: "F, p"}) if is_void else table)


def _course(trial: Trial, tested: AncovaResult) -> Iterator[Block]:
    first, second = trial.pair
    table = tested.course(first, second)
    if table["lower"].isna().all():
        raise DataError("With no replicates that vary, there is no telling when they parted.")
    one, other = (called(tested, level) for level in (first, second))
    apart = np.flatnonzero((table["lower"] > 0) | (table["upper"] < 0))
    if not len(apart):
        said = f"At no sampling are {other} and {one} shown to be apart."
    else:
        widest, times = int(apart[table["percent"].abs().to_numpy()[apart].argmax()]), table.index
        side = "ahead of" if table["percent"].iloc[apart[0]] > 0 else "behind"
        gap, end = (abs(table["percent"].iloc[at]) for at in (widest, -1))
        said = f"{other} was {side} {one} by {when(times[apart[0]], tested.units)}. "
        said += f"The gap was widest at {when(times[widest], tested.units)}, at {number(gap, 2)}%"
        is_open = apart[-1] == len(table) - 1
        if widest == len(table) - 1:
            said += ", when the trial ended."
        elif is_open and table["percent"].iloc[-1] * table["percent"].iloc[apart[0]] < 0:
            said += ". By the end they had changed places."
        elif tested.has_narrowed(first, second, widest):
            caught = "in part" if is_open else "until no gap is shown"
            said += f". The laggards then caught up {caught}: it was {number(end, 2)}% at the end."
        else:
            said += f", and {number(end, 2)}% at the end. That does not show catching up."
    averaged = " That is on average over the other factors, on which the effect depends."
    yield Words(said + averaged * tested.is_joint)
    caption = "The band holds at all samplings together, and is for this one pair."
    draw = partial(plots.course, trial.records, table, first, second)
    yield plot("The difference over time", draw, caption)
    titles = {"percent": "Lead (%)", "lower": "Lower", "upper": "Upper"}
    yield Sheet("Course", table.rename(columns=titles).reset_index(names="Time"), is_long=True)


def _is_unsupported(tested: AncovaResult) -> pd.Series:
    """For each shape of response."""
    table = tested.dose.table if tested.dose else pd.DataFrame()
    is_trough = (table.index == "quadratic") & (table["slope"] > 0)
    is_open = np.isinf(table["lower"]) | np.isinf(table["upper"])
    return pd.Series(is_trough | is_open | tested.is_joint | (not tested.p < 0.05))


def _requirement(tested: AncovaResult) -> str:
    found, name = tested.dose, quoted(tested.design.names["f0"])
    if found is None or not tested.p < 0.05:
        return f"No response to {name} is shown, so these doses give no requirement."
    if tested.is_joint:
        return f"The response to {name} depends on another factor: filter to each of its levels."
    shape, best = str(found.table.index[0]), found.table.iloc[0]
    what = "The requirement" if found.sign > 0 else "The highest harmless dose"
    what = "The best dose" if shape == "quadratic" else what
    if shape == "quadratic" and best["slope"] > 0:
        return f"The response to {name} has no peak or plateau, so these doses give no requirement."
    close = found.table[(found.table["aicc"] < best["aicc"] + 2) & ~_is_unsupported(tested)]
    lower, upper = best["lower"], best["upper"]
    if not np.isfinite([lower, upper]).all():
        known = f": it is at least {number(lower, 3)}" * math.isfinite(lower)
        known += f": it is at most {number(upper, 3)}" * math.isfinite(upper)
        return f"The doses of {name} do not bracket {what.lower()}{known}. Try a wider range."
    rivals = [f"{number(row.estimate, 3)} by the {row.Index}" for row in close[1:].itertuples()]
    return (
        f"{what} of {name} is {number(best['estimate'], 3)} by the {shape}, 95% interval "
        f"{number(lower, 3)} to {number(upper, 3)}."
        + (f" As good a fit gives {listed(rivals)}." if rivals else "")
    )


def _dose(tested: AncovaResult) -> Iterator[Block]:
    if not tested.dose:
        raise DataError(f"A requirement needs at least {FEWEST_DOSES} doses, in replicate tanks.")
    table = tested.dose.table[["estimate", "lower", "upper", "aicc"]]
    table = table.assign(aicc=table["aicc"] - table["aicc"].min()).rename(index=capital)
    table = table.replace([-np.inf, np.inf], np.nan).reset_index()
    table = table.set_axis(["Shape", "Breakpoint or peak", "Lower", "Upper", "ΔAICc"], axis=1)
    is_open = _is_unsupported(tested)
    yield Sheet(
        "Dose and response", table.assign(**{UNSUPPORTED: np.where(is_open, "the breakpoint", "")})
    )
    yield Words(
        "The 95% intervals are profiles, and an empty end lies beyond the doses. The shape matters "
        "as much as the noise, so report all three.",
        "aside",
    )


def paper(trial: Trial) -> Iterator[Block]:
    table = paper_table(trial)
    yield Sheet(
        PAPER,
        table.reset_index(allow_duplicates=True),
        is_worded=True,
        is_for_pasting=True,
    )
    yield Words(table.attrs["methods"])
