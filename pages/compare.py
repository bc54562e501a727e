"""Do the treatments, groups or ponds differ?"""

from functools import partial

from growthcore.chapters.compare import MODELS, RATES, chapter
from ui.chapters import show_chapter
from ui.comparing import choose_adjustment, choose_pair, choose_trial, rank_with_progress
from ui.fits import require_analysis
from ui.session import remembered

trial = choose_trial(require_analysis())
told = remembered("comparison", (trial,), lambda: chapter(trial))

controls = {RATES: choose_pair, "Pairs": choose_adjustment, MODELS: rank_with_progress}
show_chapter(told, {tab: partial(controls[tab], trial) for tab in controls if tab in told.parts})
