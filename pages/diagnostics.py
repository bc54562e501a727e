"""Can the fit be trusted?"""

import streamlit as st

from growthcore.models import CURVES
from growthcore.plots.residuals import residuals
from growthcore.report.one_ranking import under_best_error
from ui.choices import choose
from ui.fits import rank, require_analysis, scoped
from ui.results import show_figure

analysis = require_analysis()
selection = choose(analysis)
study, rows = analysis.study, analysis.rows(selection.group)
ranking = under_best_error(rank(analysis, selection.group, selection.choices))

st.markdown(
    "##### A good curve leaves points scattered evenly about zero, with no wave or funnel.",
    anchors=False,
)
fits = {fit.model: fit for fit in ranking.fits}
chosen = st.multiselect(
    "Compare with other models",
    [model for model in CURVES if model in fits],
    format_func=lambda model: CURVES[model].name,
    key=scoped("residual-models"),
    persist_state="session",
)
for fit in dict.fromkeys([ranking.best, *(fits[model] for model in chosen)]):
    st.markdown(f"**{fit.name}**, {fit.error} error")
    left, right = st.columns(2)
    with left:
        show_figure(residuals(study, rows, fit, "time"), f"{fit.name} residuals against time")
    with right:
        show_figure(
            residuals(study, rows, fit, "size"), f"{fit.name} residuals against fitted size"
        )
