"""Take the results away, or save them for next week."""

import streamlit as st

from growthcore.export.contents import Work
from ui import exports
from ui.fits import require_analysis
from ui.session import current_settings, remembered, require_draft

analysis, draft, settings = require_analysis(), require_draft(), current_settings()
work = remembered("work", (draft, settings), lambda: Work(draft, settings, analysis))

exports.choose_analyses(settings)
exports.show_summary(work)
exports.show_downloads(work)

left, right = st.columns(2, gap="large")
with right:
    exports.show_renewal(draft)
with left:
    exports.show_single_exports(work)
