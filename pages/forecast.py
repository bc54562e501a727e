"""When will each pond be ready?"""

from functools import partial

from growthcore.presenting.chapters.forecast import FEED, HARVESTS, ON_A_DATE, SEASON
from ui import planning
from ui.chapters import chapter_of, show_chapter
from ui.requiring import require_ponds
from ui.session import update_choices

plan = planning.choose_plan(require_ponds())
chapter = chapter_of("forecast")
choosers = {
    HARVESTS: planning.choose_margin,
    ON_A_DATE: planning.choose_date,
    FEED: planning.choose_stock,
    SEASON: planning.choose_water,
}
controls = {tab: partial(choose, plan) for tab, choose in choosers.items()}
show_chapter(chapter, controls, on_pick=lambda pond: update_choices("forecast", pond=pond))
