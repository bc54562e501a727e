"""Can the fit be trusted?"""

import streamlit as st

from growthcore.chapters.diagnostics import chapter
from ui.chapters import show_chapter
from ui.choices import choose_fitting, view_of
from ui.fits import require_analysis

analysis = require_analysis()
choices, spare = choose_fitting(analysis)
with st.spinner("Fitting curves…", show_time=True):
    told = chapter(view_of(analysis, choices, spare))
show_chapter(told, name="Diagnostics")
