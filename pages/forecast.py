"""When will each pond be ready?"""

from functools import partial

import streamlit as st

from growthcore.chapters.forecast import FEED, MARGIN, ON_A_DATE, SEASON, chapter
from ui.chapters import show_chapter
from ui.planning import choose_date, choose_plan, choose_prices, choose_stock, choose_water
from ui.session import require_study

plan = choose_plan(require_study())
with st.spinner("Testing forecasts on your ponds…"):
    told = chapter(plan)
controls = {ON_A_DATE: choose_date, FEED: choose_stock, MARGIN: choose_prices, SEASON: choose_water}
show_chapter(told, {title: partial(choose, plan) for title, choose in controls.items()})
