"""When will each pond be ready?"""

from functools import partial

from growthcore.presenting.chapters.forecast import FEED, MARGIN, ON_A_DATE, SEASON
from ui.chapters import chapter_of, show_chapter
from ui.planning import choose_date, choose_plan, choose_prices, choose_stock, choose_water
from ui.session import require_records

plan = choose_plan(require_records())
chapter = chapter_of("forecast")
controls = {ON_A_DATE: choose_date, FEED: choose_stock, MARGIN: choose_prices, SEASON: choose_water}
show_chapter(chapter, {tab: partial(choose, plan) for tab, choose in controls.items()})
