"""How did the animals grow, and which curve describes it best?"""

from functools import partial

import streamlit as st

from growthcore.chapters import fit, fit_groups
from growthcore.chapters.fit_view import View
from ui.chapters import show_chapter
from ui.choices import choose_fitting, choose_target, view_of
from ui.fits import fit_each, require_analysis
from ui.literal import literal

analysis = require_analysis()
choices, spare = choose_fitting(analysis)
if group := choices.in_view(analysis):
    fit_each(analysis, lambda each: View(analysis, choices, each))
    show_chapter(fit_groups.chapter(analysis, choices))
    st.divider()
    st.subheader(literal(f"{analysis.study.group_name}: {group}"), anchor=False)
with st.spinner("Fitting curves…", show_time=True):
    view = view_of(analysis, choices, spare)
    told = fit.chapter(view)
show_chapter(told, {fit.PARAMETERS: partial(choose_target, view)}, "Fit")
