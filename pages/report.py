"""Take the results away, or save them for next week."""

import streamlit as st

from ui import exports
from ui.fits import current_work
from ui.session import remembered

work = current_work()
draft, settings = work.draft, work.settings
work = remembered("work", (draft, settings), lambda: work)

exports.choose_analyses(settings)
exports.show_summary(work)
exports.show_downloads(work)

left, right = st.columns(2, gap="large")
with right:
    exports.show_renewal(draft)
with left:
    exports.show_single_exports(work)
