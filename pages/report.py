"""Take the results away, or save them for next week."""

import streamlit as st

from growthcore.presenting.contents import Contents
from growthcore.presenting.methods import methods_of
from growthcore.text import translate
from ui import exports
from ui.fits import current_project
from ui.methods import show_methods
from ui.session import cached_result

project = current_project()
st.subheader(translate("Download your results, or save your work for next week."), anchor=False)
downloads = st.container()
st.subheader(translate("What the report says"), anchor=False)
exports.choose_analyses(project.settings)
with st.spinner(translate("Gathering the results…")):
    inputs = (project.import_state, project.settings)
    contents = cached_result("contents", inputs, lambda: Contents(project))
exports.show_summary(contents)
with downloads:
    exports.show_downloads(contents)
show_methods(methods_of(contents))

left, right = st.columns(2, gap="large")
with right:
    exports.show_renewal(project.import_state)
with left:
    exports.show_single_exports(contents)
