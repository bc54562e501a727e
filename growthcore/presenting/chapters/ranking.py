"""The ranking of the curves, as people are shown it."""

import math

from growthcore.analyses.selection import ModelSelection
from growthcore.models import find_curve
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.numerics.population.fitter import is_no_rival
from growthcore.numerics.solver.sample import error_name
from growthcore.presenting.blocks import Column, Table
from growthcore.records.units import Units
from growthcore.text import Text, listed, number, paragraph, say, titled, verbatim

CLOSE_IN_AICC = 2
"""Fits that differ by less than this in AICc are about equally good."""

# The warnings that set one curve apart from another, in a few words.
_FLAGS = {
    "no_asymptote": say("no maximum in sight"),
    "at_boundary": say("at the edge of its shapes"),
    "not_identifiable": say("parameters not pinned down"),
    "implausible_asymptote": say("implausible maximum"),
    "negative_size": say("dips below zero"),
    "shrinks": say("turns down"),
    "simpler_structure": say("fewer kinds of variation"),
}


def flags(fit: Fit) -> list[Text]:
    """A few words for each of the warnings that set this fit apart."""
    return list(dict.fromkeys(_FLAGS[w.code] for w in fit.warnings if w.code in _FLAGS))


def ranking_table(selection: ModelSelection, units: Units) -> Table:
    """A row for each curve, best first."""
    fits = selection.ranking.fits
    numbers = selection.ranking.table
    aicc = Column("aicc", verbatim("AICc"), numbers["aicc"], "one_decimal")
    closeness = [
        Column("r2", verbatim("r²"), numbers["r2"], "four_decimals"),
        Column("rmse", titled(verbatim("RMSE"), units.size), numbers["rmse"]),
    ]
    if not selection.rows_are_independent:
        # Akaike weights would count every sampling as fresh evidence, so there are none.
        behind = (numbers["aicc"] - numbers["aicc"].iloc[0]).clip(lower=0)
        measures = [
            Column(
                "standing", say("Standing"), [_standing_in_words(selection, fit) for fit in fits]
            ),
            aicc,
            Column("delta_aicc", verbatim("ΔAICc"), behind, "one_decimal"),
        ]
    elif numbers["weight"].isna().all():
        variance = Column("variance", say("Residual variance"), numbers["residual_variance"])
        measures = [variance, *closeness]
    else:
        measures = [
            Column("weight", say("Akaike weight"), numbers["weight"], "share"),
            aicc,
            Column("delta_aicc", verbatim("ΔAICc"), numbers["delta_aicc"], "one_decimal"),
            *closeness,
        ]
    names = Column("model", say("Model"), [fit.name for fit in fits])
    notes = [_notes(fit, twin) for fit, twin in zip(fits, numbers["same_as"], strict=True)]
    columns = [names, *measures, Column("notes", say("Notes"), notes)]
    return Table("ranking", say("Ranking"), columns, is_worded=True)


def _notes(fit: Fit, twin: str) -> Text:
    notes = flags(fit)
    if twin:
        notes.insert(0, say("same curve as {model}", model=find_curve(twin).name))
    return listed(notes, ",")


def _standing_in_words(selection: ModelSelection, fit: Fit) -> Text:
    if fit is selection.best:
        return say("best")
    if fit in selection.close_rivals:
        return say("not ruled out")
    if is_no_rival(selection.best, fit):
        return say("contains the best")
    return say("ruled out")


def about_the_error(under_both_errors: Ranking) -> Text:
    """Which error the best fit has, and by how much that beat the other."""
    best = under_both_errors.best
    if best.error == "additive":
        used = say("Fitted with additive error, in which scatter is the same at every size.")
    else:
        used = say("Fitted with multiplicative error, in which scatter grows with size.")
    rival = next((fit for fit in under_both_errors.fits if fit.error != best.error), None)
    if rival is None or under_both_errors.weights.isna().all() or math.isnan(rival.aicc):
        return used
    lead = rival.aicc - best.aicc
    if lead < CLOSE_IN_AICC:
        return paragraph(used, say("The other kind of error fits about as well."))
    return paragraph(
        used,
        say(
            "It beats {error} error by {lead} in AICc.",
            error=error_name(rival.error),
            lead=number(lead, 3),
        ),
    )
