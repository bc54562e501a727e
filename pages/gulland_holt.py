"""How does growth slow with size, and which conditions go with faster growth?"""

from functools import partial

from ui.chapters import chapter_of, show_chapter
from ui.fits import current_work
from ui.increments import choose_increments, choose_validation, show_what_if
from ui.session import require_records

choices = choose_increments(require_records())
told, analysis = chapter_of("increments"), current_work().increments

controls = {"Validation": partial(choose_validation, choices)}
if choices.covariates:
    controls["What if"] = partial(show_what_if, analysis)
show_chapter(told, controls)
