"""Slow pages end at the user's next click, and give way to other users' quick pages."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from growthcore.pacing import LISTENER

# A page is slow once it has run for this many seconds.
_SLOW = 1.0
_SECONDS_BETWEEN_LOOKS = 0.1
# Python's threads share one core. While a quick page runs, a slow one rests this many times as
# long as it worked, but never so long at once that it seems stuck.
_REST_FOR_WORK = 4
_LONGEST_REST = 0.2


class _Run:
    """One page being worked out, for one user."""

    def __init__(self) -> None:
        now = time.monotonic()
        self._started = now
        self._last_look = now
        self._last_rest = now

    @property
    def is_slow(self) -> bool:
        """Whether it has been running for long."""
        return time.monotonic() - self._started > _SLOW

    def pause(self) -> None:
        """End the run if it was overtaken, and rest if it holds up a quick one."""
        now = time.monotonic()
        if now - self._last_look > _SECONDS_BETWEEN_LOOKS:
            self._last_look = now
            # Streamlit ends a run that has been overtaken when it next touches the session.
            st.session_state.get("anything")
        if self.is_slow and not all(run.is_slow for run in list(_RUNNING)):
            time.sleep(min(_REST_FOR_WORK * (now - self._last_rest), _LONGEST_REST))
        self._last_rest = time.monotonic()


# The pages that are running now, for all users.
_RUNNING: set[_Run] = set()


@contextmanager
def interruptible_run() -> Iterator[None]:
    """Run a page so that the pauses in its long loops can end it, or let others go first."""
    run = _Run()
    _RUNNING.add(run)
    token = LISTENER.set(run.pause)
    try:
        yield
    finally:
        _RUNNING.remove(run)
        LISTENER.reset(token)
