"""Compare and Gulland-Holt stay on the calendar, and say so where Fit does not."""

import pytest

from growthcore.analyses.settings import Settings
from growthcore.presenting.blocks import Words
from growthcore.presenting.contents import chapters_of
from growthcore.project import Project
from growthcore.reading.examples import EXAMPLES
from tests.loading import load


@pytest.mark.parametrize(
    ("example", "clock"), [("trout_year", "degree_days"), ("shrimp_ponds", "calendar")]
)
def test_each_says_why_exactly_when_fit_counts_degree_days(example, clock):
    (path,) = [each.path for each in EXAMPLES if each.key == example]
    project = Project(load(path), Settings())
    assert project.clock.name == clock
    for name in ("compare", "increments"):
        (chapter,) = chapters_of(project, name)
        details = chapter.tab("details").blocks()
        codes = [block.code for block in details if isinstance(block, Words)]
        assert codes.count("clock") == (clock == "degree_days")
