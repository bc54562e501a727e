"""How did the animals grow, and which curve describes it best?"""

from functools import partial

import streamlit as st

from growthcore.presenting.chapters.fit import PARAMETERS
from growthcore.presenting.chapters.growth import as_measured
from growthcore.presenting.contents import fit_chapter, groups_chapter
from growthcore.text import translate
from ui.chapters import show_chapter
from ui.choices import choose_curve_in_detail, choose_fitting, choose_group_in_view, choose_target
from ui.data_views import measurements_plot
from ui.display import plot_config, spinner
from ui.fits import current_project, group_progress, require_fits
from ui.literal import literal

place_for_detail = choose_fitting(require_fits())
project = current_project()
group = project.group_in_view

if group is not None:
    with group_progress(len(project.fits.groups)) as progress:
        project.groups(progress)
    overview = groups_chapter(project)
    show_chapter(overview)
    if overview.review:
        st.stop()
    st.divider()
    choose_group_in_view(project)

# A file's first fit may take seconds, and the measurements alone are shown meanwhile.
meanwhile = st.empty()
if group is None and "fitted" not in project.fits.keep:
    with meanwhile.container():
        st.subheader(literal(as_measured(project.fits.data(None)).text), anchor=False)
        alt = translate("The measurements")
        st.plotly_chart(measurements_plot(), config=plot_config(is_static=True), alt=alt)
with spinner(translate("Fitting curves…")):
    try:
        chapter = fit_chapter(project, group)
    finally:
        meanwhile.empty()
project.fits.keep("fitted", lambda: True)

choose_curve_in_detail(project, place_for_detail)
show_chapter(chapter, {PARAMETERS: partial(choose_target, project)})
