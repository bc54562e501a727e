"""Can the fit be trusted?"""

from ui.chapters import show_chapter
from ui.choices import choose_fitting, view_of
from ui.display import working
from ui.fits import current_work, require_analysis

choices, spare = choose_fitting(require_analysis())
with working("Fitting curves…"):
    work = current_work()
    told = work.diagnostics_of(view_of(work, choices, spare))
show_chapter(told)
