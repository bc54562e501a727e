"""Users' pages take turns, and a slow one ends at its user's next click."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from growthcore.pacing import LISTENER
from growthcore.turns import Line

# The one line in which the pages of all users wait.
_LINE = Line()


def _end_if_overtaken() -> None:
    """Streamlit ends a run that has been overtaken when it next touches the session."""
    st.session_state.get("anything")


@contextmanager
def interruptible_run() -> Iterator[None]:
    """Run a page in its turn, so that the pauses in its long loops can end it."""
    with _LINE.turn(_end_if_overtaken) as work:
        token = LISTENER.set(work.pause)
        try:
            yield
        finally:
            LISTENER.reset(token)
