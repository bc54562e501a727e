import pytest

from growthcore.records.findings import Finding, remedy_for_all
from growthcore.text import verbatim

DUPLICATE = Finding("duplicate", (2,), 1.0, verbatim(""))
SLIP = Finding("scale", (3,), 150.0, verbatim(""), factor=0.1)


@pytest.mark.parametrize(
    ("findings", "label"),
    [
        ([DUPLICATE], "Leave them out"),
        ([SLIP], "Correct them"),
        ([DUPLICATE, SLIP], "Correct them or leave them out"),
    ],
)
def test_a_button_says_what_it_does_to_the_rows(findings, label):
    assert remedy_for_all(findings) == label
