"""How is each pond doing?"""

from growthcore.analyses.ponds.choices import PondChoices
from growthcore.presenting.chapters.ponds import DISTRIBUTIONS, OVER_TIME
from growthcore.text import translate
from ui.bound import bound_to
from ui.chapters import chapter_of, show_chapter
from ui.fits import current_project
from ui.session import choices_for, require_records

require_records()
choices = choices_for("ponds", PondChoices())
chapter = chapter_of("ponds")
ponds = {str(pond): str(pond) for pond in current_project().ponds.ponds.index}


def pick_out() -> None:
    """Let the user pick one pond to stand out in the plots."""
    if len(ponds) > 1:
        options = {"": translate("(all ponds)"), **ponds}
        bound_to("ponds").select(
            translate("Pick out"), "pond", options, choices.pond or "", width=240
        )


show_chapter(chapter, {OVER_TIME: pick_out, DISTRIBUTIONS: pick_out})
