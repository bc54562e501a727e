"""Can the fit be trusted?"""

import streamlit as st

from growthcore.models import CURVES
from growthcore.plots.residuals import residuals
from growthcore.report.one_ranking import under_best_error
from ui.choices import choose
from ui.fits import rank, require_analysis, scoped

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
    "Models to show",
    [model for model in CURVES if model in fits],
    format_func=lambda model: CURVES[model].name,
    placeholder=f"Best: {ranking.best.name}",
    key=scoped("residual-models"),
    persist_state="session",
)
for fit in [fits[model] for model in chosen] or [ranking.best]:
    st.markdown(f"**{fit.name}**, {fit.error} error")
    left, right = st.columns(2)
    left.plotly_chart(residuals(study, rows, fit, "time"), alt="Residuals against time")
    right.plotly_chart(residuals(study, rows, fit, "size"), alt="Residuals against fitted size")
