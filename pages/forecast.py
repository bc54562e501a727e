"""When will each pond be ready?"""

from functools import partial

import streamlit as st

from growthcore.chapters.forecast import ON_A_DATE, chapter
from growthcore.farm.planning import Farm
from ui.chapters import show_chapter
from ui.planning import choose_date, choose_plan
from ui.session import remembered, require_study

study = require_study()
plan = choose_plan(remembered("farm", (study,), lambda: Farm(study)))
with st.spinner("Testing forecasts on your ponds…"):
    told = chapter(plan)
show_chapter(told, {ON_A_DATE: partial(choose_date, plan)})
