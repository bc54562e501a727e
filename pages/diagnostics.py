"""Can the fit be trusted?"""

from growthcore.presenting.contents import diagnostics_chapter
from growthcore.text import translate
from ui.chapters import show_chapter
from ui.choices import choose_curve_in_detail, choose_fitting, choose_group_in_view
from ui.display import spinner
from ui.fits import current_project, require_fits

place_for_detail = choose_fitting(require_fits())
project = current_project()
if project.group_in_view is not None:
    choose_group_in_view(project)
with spinner(translate("Fitting curves…")):
    chapter = diagnostics_chapter(project, project.group_in_view)
choose_curve_in_detail(project, place_for_detail)
show_chapter(chapter)
