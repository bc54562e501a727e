"""The farm's own word for a pond."""

import pytest

from growthcore.text import render, say, say_plural
from growthcore.text.enclosures import with_word_for_pond
from growthcore.text.languages import ENGLISH

CAGES = with_word_for_pond(ENGLISH, "cage")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (say("Ponds differ. A pond's mean"), "Cages differ. A cage's mean"),
        (say("{pond} is a pond.", pond="Pond 3"), "Pond 3 is a cage."),
        (say_plural("{n} tank", "{n} tanks", 2), "2 cages"),
        (say("Name the ponds with --pond."), "Name the cages with --pond."),
        (say("What is a pond or a tank?"), "What is a pond or a tank?"),
        (say("They correspond."), "They correspond."),
    ],
)
def test_only_our_own_word_is_swapped(text, expected):
    assert render(text, CAGES) == expected


def test_the_next_file_starts_from_the_plain_language():
    assert with_word_for_pond(CAGES, None) is ENGLISH
    assert render(say("Ponds"), with_word_for_pond(CAGES, "tank")) == "Tanks"
