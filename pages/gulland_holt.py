"""How does growth slow with size, and which conditions go with faster growth?"""

from functools import partial

from growthcore.chapters.gulland_holt import chapter
from growthcore.increments.study_lines import IncrementAnalysis
from ui.chapters import show_chapter
from ui.increments import choose_increments, choose_validation, show_what_if
from ui.session import remembered, require_study

study = require_study()
choices = choose_increments(study)
analysis = remembered("increments", (study, choices), lambda: IncrementAnalysis(study, choices))

controls = {"Validation": partial(choose_validation, choices)}
if choices.covariates:
    controls["What if"] = partial(show_what_if, analysis)
show_chapter(chapter(analysis), controls)
