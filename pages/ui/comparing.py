"""The controls of the Compare page."""

import streamlit as st

from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.groups import GroupComparison
from growthcore.analyses.comparison.models import ponds_to_rank
from growthcore.analyses.comparison.result import (
    AnyComparison,
    ComparisonResult,
    ManyPondsResult,
    are_many_ponds,
    further_factors_tested,
)
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.models import CURVES, find_curve
from growthcore.records.design import comparable_factors, replication_of
from growthcore.records.recaptures import is_a_tag_study
from growthcore.records.units import Units
from growthcore.text import render, say, titled, translate
from ui.bound import bound_to
from ui.display import spinner
from ui.fits import current_project, group_progress
from ui.session import choices_for
from ui.trial_plan import plan_without_data

_WIDGETS = bound_to("compare")


def choose_comparison() -> AnyComparison:
    """Show the row of controls, and work the comparison out under them."""
    records = current_project().records
    factors = comparable_factors(records)
    if not factors:
        st.info(
            translate(
                "There is nothing to compare. Choose a group, a treatment or a pond on the Data "
                "page."
            )
        )
        plan_without_data()
        st.stop()
    choices = choices_for("compare", CompareChoices())
    replication = replication_of(records, choices.by)
    # These two come before the result, so that a choice which is refused can be changed.
    with st.container(horizontal=True, vertical_alignment="bottom", width=760):
        _WIDGETS.select(translate("Compare by"), "by", factors, replication.by)
        if is_a_tag_study(records.measurements):
            return current_project().trial
        if replication.replicate is None and not are_many_ponds(records, replication):
            models = [*CURVES, *current_project().settings.named_models]
            curves = {model: render(find_curve(model).name) for model in models}
            options = {"": translate("Automatic"), **curves}
            _WIDGETS.select(translate("Curve"), "model", options, choices.model or "")
        with spinner(translate("Fitting…")):
            result = current_project().trial
        if isinstance(result, ComparisonResult):
            levels = {level: level for level in result.levels}
            _WIDGETS.select(translate("Reference"), "reference", levels, result.reference)
        if replication.replicate:
            label = target_label(records.units)
            automatic = translate("Automatic")
            _WIDGETS.number(label, "target", choices.target, placeholder=automatic)
    return result


def target_label(units: Units) -> str:
    """The label of a box for a size to be reached: 'Target weight (g)'."""
    if units.kind == "weight":
        return render(titled(say("Target weight"), units.size))
    label = say("Target length") if units.kind == "length" else say("Target size")
    return render(titled(label, units.size))


def choose_pair(result: ComparisonResult) -> None:
    """Offer the level whose difference from the reference is drawn, if there is a choice."""
    others = {level: level for level in result.levels if level != result.reference}
    if len(others) > 1:
        with st.container(horizontal_alignment="right"):
            label = translate("Set against the reference")
            _WIDGETS.select(label, "against", others, result.against, width=260)


def choose_adjustment(result: ComparisonResult) -> None:
    """Offer the ways to adjust pairs of groups. Pairs of treatments always have Tukey's."""
    if isinstance(result.test, GroupComparison):
        methods = {"holm": translate("Holm"), "bonferroni": translate("Bonferroni")}
        _WIDGETS.select(translate("Adjust by"), "adjust", methods, result.choices.adjust, width=200)


def rank_with_progress(result: ComparisonResult | ManyPondsResult) -> None:
    """Offer what to rank the curves by, and fit them to every pond under a progress bar."""
    _WIDGETS.select(
        translate("Rank by"),
        "rank_by",
        {"aicc": "AICc", "r2": "r²"},
        result.choices.rank_by,
        translate("The curves are those chosen on the Fit page."),
        width=200,
    )
    ponds = current_project().fits.by_pond
    ranked = ponds_to_rank(current_project().fits)
    with group_progress(len(ranked) or 1) as progress:
        ponds.for_each(lambda pond: ponds.ranking(pond, result.models), progress, ranked)


def correct_design(result: ComparisonResult) -> None:
    """Offer the further factors, whether numbered levels are doses, and the adjustment."""
    replication = result.replication
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if replication.further_factors:
            tested = further_factors_tested(replication, result.choices)
            label = translate("Also test")
            _WIDGETS.multiselect(label, "others", replication.further_factors, tested, width=360)
        if isinstance(result.test, TreatmentComparison):
            design = ancova_in(result.test).design
            if design.amounts and not design.compares_places:
                _WIDGETS.checkbox(translate("The levels are doses"), "dose", design.has_doses)
            if design.calls_for_adjustment:
                label = translate("Adjust for the sizes at the start")
                _WIDGETS.checkbox(label, "adjust_start", design.is_adjusted)
    st.caption(
        translate("The columns of ponds, treatments and blocks are chosen on the Data page.")
    )


def choose_errors(result: ComparisonResult) -> None:
    """Offer the two ways in which papers give standard errors."""
    label = translate("One pooled standard error for each row")
    _WIDGETS.checkbox(label, "pooled", result.choices.pooled)
