"""How is each crop doing this week?"""

from functools import partial
from pathlib import PurePath

import streamlit as st

from growthcore.analyses.ponds.choices import PondChoices
from growthcore.presenting.chapters.pond_tabs import DISTRIBUTIONS, OVER_TIME
from growthcore.presenting.chapters.ponds import STOCK
from growthcore.presenting.export.manager_sheet import as_manager_sheet
from growthcore.text import translate
from ui import stock
from ui.bound import bound_to
from ui.browser import hand_over
from ui.chapters import Controls, chapter_of, show_chapter
from ui.fits import current_project
from ui.requiring import require_ponds
from ui.room import warn_about_downloads
from ui.session import choices_for, update_choices

records = require_ponds()
choices = choices_for("ponds", PondChoices())
chapter = chapter_of("ponds")
project = current_project()
ledger = project.overview.metrics.ledger
typed = project.forecast_choices
plan = project.harvest_dates

with st.container(horizontal=True, vertical_alignment="bottom"):
    stock.choose_target(records.units, plan.target if plan else typed.target)
    if stock.needs_a_survival(ledger):
        stock.choose_survival(typed)
    if st.button(translate("Sheet for the manager"), icon=":material/print:"):
        stem = PurePath(project.import_state.source.file_name).stem
        hand_over(translate("{file} this week.html", file=stem), as_manager_sheet(project))
        warn_about_downloads()


def pick_out() -> None:
    """Let the user pick one pond to stand out in the plots."""
    crops = {crop: crop for crop in project.overview.crops.index}
    if len(crops) > 1:
        options = {"": translate("(all ponds)"), **crops}
        label = translate("Pick out")
        bound_to("ponds").select(label, "pond", options, choices.pond or "", width=240)


counts = partial(stock.show_count_controls, records, ledger, typed)
controls: Controls = {OVER_TIME: pick_out, DISTRIBUTIONS: pick_out, STOCK: counts}
show_chapter(chapter, controls, on_pick=lambda crop: update_choices("ponds", pond=crop))
