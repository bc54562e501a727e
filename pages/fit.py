"""How did the animals grow, and which curve describes it best?"""

from functools import partial

import streamlit as st

from growthcore.analyses.growth.result import GrowthResult
from growthcore.presenting.chapters.fit import PARAMETERS
from growthcore.presenting.chapters.growth import as_measured
from ui.chapters import show_chapter
from ui.choices import choose_fitting, choose_target, view_of
from ui.data_views import measurements_plot
from ui.display import working
from ui.fits import current_work, fit_each, require_analysis
from ui.literal import literal

analysis = require_analysis()
choices, spare = choose_fitting(analysis)
work, group = current_work(), choices.in_view(analysis)
if group:
    if not work.has_overview:
        fit_each(analysis, lambda each: GrowthResult(analysis, choices, each))
    show_chapter(work.overview())
    st.divider()
    st.subheader(literal(f"{analysis.records.group_name}: {group}"), anchor=False)

meanwhile = st.empty()
if not group and "fitted" not in analysis.keep:
    with meanwhile.container():
        st.markdown(f"##### {literal(as_measured(analysis.data(None)).text)}", anchors=False)
        st.plotly_chart(measurements_plot(), config={"staticPlot": True}, alt="The measurements")
with working("Fitting curves…"):
    try:
        view = view_of(work, choices, spare)
        told = work.fit_of(view)
    finally:
        meanwhile.empty()
analysis.keep("fitted", lambda: True)
show_chapter(told, {PARAMETERS: partial(choose_target, view)})
