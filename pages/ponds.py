"""How is each pond doing?"""

from growthcore.chapters.ponds import PondChoices, chapter
from growthcore.farm.figures import Figures
from ui.bound import bound_to
from ui.chapters import show_chapter
from ui.session import choices_for, remembered, require_study

study = require_study()
figures = remembered("figures", (study,), lambda: Figures(study))
ponds = {str(pond): str(pond) for pond in figures.ponds.index}
pond = choices_for("ponds", PondChoices()).pond
told = chapter(figures, PondChoices(pond if pond in ponds else None))


def pick_out() -> None:
    if len(ponds) > 1:
        bound_to("ponds").select(
            "Pick out", "pond", {"": "(all ponds)", **ponds}, pond or "", width=240
        )


show_chapter(
    told, {tab: pick_out for tab in ("Over time", "Size distributions") if tab in told.parts}
)
