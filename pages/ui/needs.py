"""What each page gives, and the data that it needs for that."""

from urllib.parse import urlsplit

import streamlit as st

from growthcore.text import Text, say

# By the last part of the page's address.
_NEEDS = {
    "fit": (
        say("This page draws growth curves, and says how fast the animals grow."),
        say("It needs lengths or weights from several dates or ages."),
    ),
    "diagnostics": (
        say("This page checks whether you can trust a growth curve."),
        say("It needs lengths or weights from several dates or ages."),
    ),
    "gulland-holt": (
        say("This page shows how growth slows as the animals get larger."),
        say("It needs the same ponds, or the same tagged animals, measured more than once."),
    ),
    "compare": (
        say("This page tells you which feed or treatment gave better growth."),
        say("It needs sizes from two or more treatments, best with several ponds for each."),
    ),
    "ponds": (
        say("This page shows how each pond is doing, and which needs attention."),
        say("It needs the sizes in each pond over time. Stocking, feed and deaths add more."),
    ),
    "forecast": (
        say("This page tells you when each pond will reach its harvest size."),
        say("It needs several samplings of each pond. Earlier crops make the forecast better."),
    ),
    "report": (
        say("This page saves your results, to print or to send."),
        say("It needs a file of lengths or weights over time."),
    ),
}
_OF_ANY_PAGE = (
    say("No data is loaded yet."),
    say("This page needs a file of lengths or weights over time."),
)


def needs_of_this_page() -> tuple[Text, Text]:
    """A sentence on what the open page gives, and one on what it needs."""
    address = urlsplit(st.context.url or "").path
    return _NEEDS.get(address.rpartition("/")[2], _OF_ANY_PAGE)
