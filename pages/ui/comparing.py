"""The controls of the Compare page."""

from dataclasses import replace

import streamlit as st

from growthcore.analyses.comparison.treatments import tested_by
from growthcore.analyses.comparison.trial import CompareChoices, Trial, factors
from growthcore.analyses.fit_cache import FitCache
from growthcore.errors import DataError
from growthcore.models import CURVES
from growthcore.presenting.chapters import next_trial
from growthcore.text import titled
from ui.bound import bound_to
from ui.chapters import show_blocks
from ui.display import working
from ui.fits import current_work, fit_each
from ui.literal import literal
from ui.session import choices_for

_WIDGETS = bound_to("compare")


def choose_trial(analysis: FitCache) -> Trial:
    records = analysis.records
    if not factors(records):
        st.info(
            "There is nothing to compare. Choose a group, a treatment or a pond on the Data page."
        )
        plan_without_data()
        st.stop()
    choices = choices_for("compare", CompareChoices())
    trial = current_work().trial
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _WIDGETS.select("Compare by", "by", factors(records), trial.by, width=220)
        if trial.is_crowd:
            return trial
        if trial.replicate is None:
            curves = {"": "Automatic", **{model: curve.name for model, curve in CURVES.items()}}
            _WIDGETS.select("Curve", "model", curves, choices.model or "", width=280)
        with working("Fitting…"):
            levels = {level: level for level in trial.levels}
        _WIDGETS.select("Reference", "reference", levels, trial.pair[0], width=220)
        if trial.replicate:
            label = titled(f"Target {records.units.noun}", records.units.size)
            _WIDGETS.number(label, "target", choices.target, placeholder="Automatic", width=200)
    return trial


def choose_pair(trial: Trial) -> None:
    first, second = trial.pair
    if len(others := {level: level for level in trial.levels if level != first}) > 1:
        with st.container(horizontal_alignment="right"):
            _WIDGETS.select("Set against the reference", "against", others, second, width=260)


def choose_adjustment(trial: Trial) -> None:
    if trial.replicate is None:
        methods = {"holm": "Holm", "bonferroni": "Bonferroni"}
        _WIDGETS.select("Adjust by", "adjust", methods, trial.choices.adjust, width=200)


def rank_with_progress(trial: Trial) -> None:
    meaning = "The curves are those chosen on the Fit page."
    criteria = {"aicc": "AICc", "r2": "r²"}
    _WIDGETS.select("Rank by", "rank_by", criteria, trial.choices.rank_by, meaning, width=200)
    ponds = trial.analysis.by_pond
    fit_each(ponds, lambda pond: ponds.ranking(pond, trial.fitting))


def correct_design(trial: Trial) -> None:
    design = tested_by(trial.replicated).design
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if trial.offered:
            tested = list(trial.factors.columns[1:])
            _WIDGETS.multiselect("Also test", "others", trial.offered, tested, width=360)
        if design.levels == "treatments" and replace(design, is_dose=True).doses:
            _WIDGETS.checkbox("The levels are doses", "dose", bool(design.doses))
    st.caption("The columns of ponds, treatments and blocks are chosen on the Data page.")


def choose_errors(trial: Trial) -> None:
    _WIDGETS.checkbox("One pooled standard error for each row", "pooled", trial.choices.pooled)


def choose_plan(trial: Trial | None) -> None:
    given = next_trial.assumed(choices_for("compare", CompareChoices()), trial)
    labels = {
        "difference": "Difference to find (%)",
        "treatments": "Treatments",
        "tank_cv": "Variation between tanks (CV %)",
        "animal_cv": "Variation within a tank (CV %)",
    }
    with st.container(horizontal=True):
        for field, label in labels.items():
            _WIDGETS.number(label, field, float(getattr(given, field)), step=1.0, width=220)


def plan_without_data() -> None:
    st.subheader("Plan a trial", anchor=False)
    choose_plan(None)
    try:
        show_blocks(next_trial.blocks(choices_for("compare", CompareChoices()), None))
    except DataError as refusal:
        st.info(literal(str(refusal)))
