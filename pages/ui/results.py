"""The sections of the Fit page that show one set of rows."""

from collections.abc import Iterable

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from growthcore.fitting.fit import Fit
from growthcore.fitting.ranking import Ranking
from growthcore.fitting.summary import findings, parameter_table, statistics_line, time_to_sentence
from growthcore.fitting.warnings import FitWarning
from growthcore.models import CURVES
from growthcore.plots.rates import rates
from growthcore.report.one_ranking import equation, independence_caution, ranking_table
from growthcore.study.study import Study
from ui.fits import scoped
from ui.literal import literal

_COLUMNS = {
    "Model": st.column_config.TextColumn(width=230),
    "Notes": st.column_config.TextColumn(width=260),
    "Akaike weight": st.column_config.ProgressColumn(
        format="percent",
        width=150,
        min_value=0,
        max_value=1,
        help="This curve's share of the evidence, among the curves fitted.",
    ),
    "AICc": st.column_config.NumberColumn(
        format="%.1f", width=70, help="Misfit, plus a penalty for each parameter. Lower is better."
    ),
    "ΔAICc": st.column_config.NumberColumn(
        format="%.1f", width=70, help="Under 2: about as good as the best. Over 10: clearly worse."
    ),
    "r²": st.column_config.NumberColumn(
        format="%.4f", width=70, help="The share of the variation in size that the curve explains."
    ),
}


def show_table(table: pd.DataFrame, alt: str) -> None:
    """Numbers to four significant digits; empty columns hidden."""
    table = table.loc[:, (table != "").any()]
    digits = {
        str(name): st.column_config.NumberColumn(
            format="%.4g", width=20 + 8 * max(len(str(name)), 8)
        )
        for name in table.select_dtypes(float)
    }
    config = {**digits, **_COLUMNS}
    st.dataframe(table, hide_index=True, column_config=config, placeholder="–", alt=alt)


def show_figure(figure: go.Figure, alt: str) -> None:
    st.plotly_chart(figure, config={"displaylogo": False}, alt=alt)


def show_warnings(warnings: Iterable[FitWarning]) -> None:
    for warning in warnings:
        st.warning(literal(warning.message), icon=":material/warning:")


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


def show_rates(study: Study, ranking: Ranking) -> None:
    st.subheader("Growth rate", anchor=False)
    show_figure(rates(study, ranking.fits), "Growth rate against time and against size")


def choose_fit(ranking: Ranking, key: str) -> Fit:
    """The best fit, until the user picks another."""
    fits = {fit.model: fit for fit in ranking.fits}
    best = f"Best: {ranking.best.name}"
    model = st.selectbox(
        "Model",
        ["", *(model for model in CURVES if model in fits)],
        format_func=lambda model: fits[model].name if model else best,
        label_visibility="collapsed",
        width=320,
        key=scoped(key),
        persist_state="session",
    )
    return fits.get(model, ranking.best)


def show_parameters(study: Study, ranking: Ranking) -> None:
    st.subheader("Equation and parameters", anchor=False)
    fit = choose_fit(ranking, "focus")
    st.latex(equation(fit, study.units))
    with st.spinner("Working out the intervals…"):
        table = parameter_table(fit)
    st.table(table.loc[:, (table != "").any()].map(literal), hide_index=True, border="horizontal")
    st.caption(literal(f"The intervals are profile intervals. {statistics_line(fit)}."))
    st.markdown(literal(" ".join(findings(fit))))
    if fit is not ranking.best:
        show_warnings(fit.warnings)
    _show_time_to(study, fit)


def _show_time_to(study: Study, fit: Fit) -> None:
    unit = f" ({study.units.size})" if study.units.size else ""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = st.number_input(
            f"Time to reach a {study.units.noun} of{unit}",
            value=None,
            min_value=0.0,
            format="%g",
            width=240,
            key=scoped("target"),
            persist_state="session",
        )
        if size is not None:
            st.markdown(literal(time_to_sentence(fit, size)))
