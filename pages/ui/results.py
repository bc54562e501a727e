"""The sections of the Fit page that show one set of rows."""

import pandas as pd
import streamlit as st

from growthcore.fitting.analysis import Analysis
from growthcore.fitting.bootstrap import Bootstrap
from growthcore.fitting.estimate_tables import derived_table, parameter_table
from growthcore.fitting.fit import Fit
from growthcore.fitting.ranking import Ranking
from growthcore.fitting.summary import remarks, statistics_line, time_to_sentence
from growthcore.plots.curves import averaged, curves, size_band
from growthcore.plots.rates import rates
from growthcore.report.fit import FitChoices
from growthcore.report.one_ranking import (
    equation,
    independence_caution,
    intervals_note,
    ranking_table,
)
from growthcore.study.study import Study
from growthcore.text import titled
from ui.bound import bound_to
from ui.display import show_figure, show_table, show_words
from ui.literal import literal
from ui.session import choices_for

_LAYERS = ("Other curves", "Confidence band", "Prediction band", "Weighted average")


def show_verdict(study: Study, rows: pd.DataFrame, ranking: Ranking) -> None:
    st.markdown(f"##### {literal(ranking.verdict)}", anchors=False)
    if caution := independence_caution(study, rows):
        st.caption(literal(caution))


def show_ranking(study: Study, ranking: Ranking, error_note: str) -> None:
    st.subheader("Ranking", anchor=False)
    show_table(ranking_table(ranking, study.units), "The curves, best first")
    st.caption(literal(error_note))


def show_skipped(ranking: Ranking) -> None:
    if ranking.skipped:
        reasons = "\n".join(f"- {literal(reason)}" for reason in ranking.skipped.values())
        st.info(f"Not fitted:\n{reasons}", icon=":material/block:")


def _in_front(ranking: Ranking, model: str) -> list[Fit]:
    return sorted(ranking.fits, key=lambda fit: fit.model != model)


def show_curves(
    analysis: Analysis, group: str | None, ranking: Ranking, resampled: Bootstrap
) -> None:
    place, fits = st.container(), _in_front(ranking, resampled.model)
    shown = st.pills(
        "Show",
        _LAYERS,
        selection_mode="multi",
        default=_LAYERS[:2],
        label_visibility="collapsed",
        key="layers",
        persist_state="session",
    )
    others, confidence, prediction, average = (layer in shown for layer in _LAYERS)
    bands = [
        size_band(fits[0], resampled, wide)
        for wide, wanted in ((True, prediction), (False, confidence))
        if wanted
    ]
    rows, excluded = analysis.rows(group), analysis.excluded(group)
    figure = curves(analysis.study, rows, fits if others else fits[:1], excluded, bands)
    with place:
        figure.add_traces([averaged(ranking)] if average else [])
        show_figure(figure, "The fitted curves over the measurements")


def show_rates(study: Study, ranking: Ranking, resampled: Bootstrap) -> None:
    st.subheader("Growth rate", anchor=False)
    figure = rates(study, _in_front(ranking, resampled.model), resampled)
    show_figure(figure, "Growth rate against time and against size")


def show_parameters(study: Study, rows: pd.DataFrame, fit: Fit, resampled: Bootstrap) -> None:
    st.subheader(f"{fit.name}: equation and parameters", anchor=False)
    st.latex(equation(fit.model, study.units))
    with st.spinner("Working out the intervals…", show_time=True):
        table = parameter_table(fit, resampled)
    show_words(table)
    st.caption(literal(f"{intervals_note(study, rows, resampled)} {statistics_line(fit)}."))
    st.markdown(literal(" ".join(remarks(fit))))
    show_words(derived_table(fit, resampled))
    _show_time_to(study, fit, resampled)


def _show_time_to(study: Study, fit: Fit, resampled: Bootstrap) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = choices_for("fit", FitChoices()).target
        label = f"When does it reach this {titled(study.units.noun, study.units.size)}?"
        bound_to("fit").number(label, "target", size, min_value=0.0, width=240)
        if size is not None:
            st.markdown(literal(time_to_sentence(fit, resampled, size)))
