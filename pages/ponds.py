"""How is each pond doing?"""

from growthcore.analyses.ponds.choices import PondChoices
from ui.bound import bound_to
from ui.chapters import chapter_of, show_chapter
from ui.fits import current_work
from ui.session import choices_for, require_records

require_records()
pond = choices_for("ponds", PondChoices()).pond
told = chapter_of("ponds")
ponds = {str(pond): str(pond) for pond in current_work().figures.ponds.index}


def pick_out() -> None:
    if len(ponds) > 1:
        bound_to("ponds").select(
            "Pick out", "pond", {"": "(all ponds)", **ponds}, pond or "", width=240
        )


show_chapter(told, {tab: pick_out for tab in ("Over time", "Size distributions")})
