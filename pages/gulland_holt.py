"""How does growth slow with size, and which conditions go with faster growth?"""

from dataclasses import replace
from functools import partial

from growthcore.presenting.blocks import Tab
from growthcore.text import say
from ui.chapters import chapter_of, show_chapter
from ui.fits import current_project
from ui.increments import choose_increments, choose_validation, show_what_if
from ui.requiring import require_records

choose_increments(require_records())
chapter = chapter_of("increments")
result = current_project().increments

if result.transforms:
    # This tab is all sliders, so a report has no such part.
    chapter = replace(chapter, tabs=[*chapter.tabs, Tab("what_if", say("What if"), list)])
show_chapter(
    chapter,
    {
        "validation": partial(choose_validation, result.choices),
        "what_if": partial(show_what_if, result),
    },
)
