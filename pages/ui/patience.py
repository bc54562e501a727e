"""Slow pages show their time, end at the user's next click, and give way to quick ones."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from growthcore.pacing import LISTENER

_SLOW = 1.0
"""Seconds."""
_STARTED: dict[object, float] = {}
"""When each page that is running began, for all users."""


@contextmanager
def patiently() -> Iterator[None]:
    run, start = object(), time.monotonic()
    looked = rested = start

    def listen() -> None:
        nonlocal looked, rested
        now = time.monotonic()
        if now - looked > 0.1:
            looked = now
            # Streamlit ends a run that has been overtaken when it next touches the session.
            st.session_state.get("draft")
        # Python's threads share one core, so a slow page takes a fifth while a quick one runs.
        if now - start > _SLOW and any(now - began < _SLOW for began in list(_STARTED.values())):
            time.sleep(min(4 * (now - rested), 0.2))
        rested = time.monotonic()

    _STARTED[run], token = start, LISTENER.set(listen)
    try:
        yield
    finally:
        del _STARTED[run]
        LISTENER.reset(token)
