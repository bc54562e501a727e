"""The sections of the Diagnostics page."""

import pandas as pd
import streamlit as st

from growthcore.fitting.analysis import Analysis
from growthcore.fitting.diagnosis import Diagnosis
from growthcore.fitting.fit import Fit
from growthcore.fitting.ranking import Ranking
from growthcore.models import CURVES
from growthcore.plots import diagnostics as plots
from growthcore.plots.curves import curves, size_points
from growthcore.plots.residuals import residual_points, residuals
from growthcore.report.checklist import Check, error_verdict, overall, shape_tests
from growthcore.report.one_ranking import correlation_table, skewness_table
from growthcore.study.study import Study
from ui.display import show_figure, show_figures, show_words
from ui.exclusions import show_pickable
from ui.fits import resample, scoped
from ui.literal import literal

_BADGES = {
    "pass": ":green-badge[:material/check: Pass]",
    "caution": ":orange-badge[:material/warning: Caution]",
    "fail": ":red-badge[:material/close: Fail]",
}


def show_checklist(fit: Fit, checks: tuple[Check, ...]) -> None:
    st.markdown(f"##### {literal(overall(fit, checks))}", anchors=False)
    with st.container(gap="xxsmall"):
        for check in checks:
            with st.container(horizontal=True, gap="xsmall", wrap=False):
                st.markdown(_BADGES[check.status], width=90)
                st.markdown(f"**{check.topic}**", width=90)
                advice = f" *{literal(check.advice)}*" if check.advice else ""
                st.markdown(literal(check.finding) + advice, width="stretch")


def show_points(study: Study, rows: pd.DataFrame, left_out: pd.DataFrame, fit: Fit) -> None:
    """The curve and its residuals, on which points can be picked."""
    curve = curves(study, rows, [fit], left_out, height=320).update_layout(showlegend=False)
    misses = residuals(study, rows, fit, "time", height=320)
    show_pickable(
        study,
        {
            "The curve over the measurements": (curve, size_points(pd.concat([rows, left_out]))),
            "Residuals against time": (misses, residual_points(rows, fit, "time")),
        },
    )


def show_shape(study: Study, rows: pd.DataFrame, diagnosis: Diagnosis, ranking: Ranking) -> None:
    st.subheader("Shape", anchor=False)
    st.markdown("A good curve leaves points scattered evenly about zero, with no wave or funnel.")
    left, right = st.columns(2, vertical_alignment="center")
    with left:
        show_figure(residuals(study, rows, diagnosis.fit, "size"), "Residuals against fitted size")
    fits = {fit.model: fit for fit in ranking.fits}
    with right:
        st.markdown("\n\n".join(map(literal, shape_tests(diagnosis))))
        chosen = st.multiselect(
            "Compare with the residuals of other models",
            [model for model in CURVES if model in fits],
            format_func=lambda model: CURVES[model].name,
            key=scoped("residual-models"),
            persist_state="session",
        )
    for fit in (fits[model] for model in chosen):
        st.markdown(f"**{fit.name}**")
        show_figures(
            {
                f"{fit.name} residuals against time": residuals(study, rows, fit, "time"),
                f"{fit.name} residuals against fitted size": residuals(study, rows, fit, "size"),
            }
        )


def show_spread(study: Study, rows: pd.DataFrame, diagnosis: Diagnosis, other: Fit | None) -> None:
    fit = diagnosis.fit
    st.subheader("Spread", anchor=False)
    st.markdown(literal(error_verdict(fit, other)))
    figures = {"Normal quantiles": plots.normal_quantiles(diagnosis, rows.index)}
    if len(diagnosis.variance_by_time) > 1:
        figures = {"Scatter at each time": plots.scatter_by_time(study, diagnosis), **figures}
    show_figures(figures)
    st.caption("Under the right error the SD is level, and the quantiles follow their line.")
    show_figures(
        {
            "Histogram of the residuals": plots.residual_histogram(study, fit),
            "Histogram of the sizes": plots.histogram(rows["size"].to_numpy(), study.size_label),
        }
    )


def show_parameters(analysis: Analysis, group: str | None, fit: Fit, ranking: Ranking) -> None:
    study = analysis.study
    st.subheader("Parameters", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("Parameters with a correlation near ±1 can stand in for each other.")
        show_words(correlation_table(fit))
    shown = next((f for f in (fit, *ranking.fits) if plots.has_asymptote(f)), fit)
    if axes := plots.cloud_axes(shown):
        with right:
            st.markdown(f"Each dot is a refit of the {shown.name} curve to resampled data.")
            figure = plots.cloud(study, shown, resample(analysis, group, shown), axes)
            show_figure(figure, "The bootstrap cloud")
    st.markdown(
        "**Hougaard's skewness** says how lopsided each estimate's uncertainty is: up to 0.1 is "
        "negligible, and above 0.15 severe. Where it is severe, estimate ± SE misleads."
    )
    show_words(skewness_table(ranking))
    if fits := [other for other in ranking.fits if plots.has_asymptote(other)]:
        st.markdown(
            "**The growth coefficient k(t)** is the share of the remaining growth that is made "
            "per unit of time. Von Bertalanffy's curve takes it to be constant."
        )
        show_figure(plots.growth_coefficient(study, fits), "The growth coefficient over time")
