"""Users' text, kept from being read as Markdown."""

import re
from collections.abc import Callable, Iterable

from growthcore.text import render

# Screen readers are given a label with its backslashes, so round brackets and other harmless signs
# get none. But "1)" at the start would begin a list.
_PUNCTUATION = re.compile(r"[!#$&*+\-.:<=>@\[-`{-~]|(?<=\d)\)(?= |$)")
# Streamlit finds links, emoji, icons and arrows after backslashes are gone. An invisible word
# joiner breaks up those patterns.
_STILL_ACTIVE = re.compile(r":(?=\S)|@|(?<=www)\.|-(?=[->])|<(?=[-=])|[>~](?==)", re.IGNORECASE)


def literal(text: str) -> str:
    """`text` as Markdown that shows exactly those characters, on one line."""
    inert = _STILL_ACTIVE.sub("\u2060\\g<0>\u2060", " ".join(render(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", inert)


def as_shown(options: Iterable[str]) -> Callable[[str], str]:
    """A menu's `format_func` for headers or labels, of which those that are ours are translated.

    They are written out at once, since Streamlit may call it when the page's language is over.
    """
    return {option: render(option) for option in options}.__getitem__
