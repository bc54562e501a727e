"""Do the treatments, groups or ponds differ?"""

from functools import partial

from growthcore.presenting.chapters import next_trial, trials
from growthcore.presenting.chapters.compare import MODELS, RATES
from ui import comparing
from ui.chapters import chapter_of, show_chapter
from ui.fits import require_analysis
from ui.session import require_draft

require_draft(meanwhile=comparing.plan_without_data)
trial = comparing.choose_trial(require_analysis())
told = chapter_of("compare")

controls = {
    trials.DESIGN: comparing.correct_design,
    trials.COURSE: comparing.choose_pair,
    trials.PAPER: comparing.choose_errors,
    RATES: comparing.choose_pair,
    "Pairs": comparing.choose_adjustment,
    MODELS: comparing.rank_with_progress,
    next_trial.TITLE: comparing.choose_plan,
}
show_chapter(told, {tab: partial(controls[tab], trial) for tab in controls})
