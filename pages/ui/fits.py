"""This session's results, made once and shown with progress."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from growthcore.analyses.fit_cache import FitCache
from growthcore.project import Project
from growthcore.text import translate
from ui.loading import shared_examples
from ui.requiring import require_import, require_records
from ui.session import cached_result, current_settings

_PATIENCE = 0.3
"""Seconds before a progress bar appears."""


def require_fits() -> FitCache:
    """The cache of the loaded records' results. With no records, the page stops."""
    records = require_records()
    for example in shared_examples().values():
        if example.fits.records is records:
            return example.fits
    return cached_result("fits", (records,), lambda: FitCache(records))


def current_project() -> Project:
    """The loaded files with the user's choices as they now stand."""
    return Project(require_import(), current_settings(), require_fits())


def key_for_this_file(key: str) -> str:
    """A widget key that starts afresh with each file, so that no fixed value outlives its data."""
    source = require_import().source
    return f"{key}-{source.name}-{hash(source.content)}"


@contextmanager
def group_progress(total: int) -> Iterator[Callable[[int], None]]:
    """Give a function to be told how many groups are done, which shows a bar if that is slow."""
    bar = st.empty()
    last_shown = time.monotonic()

    def progress(done: int) -> None:
        nonlocal last_shown
        if time.monotonic() - last_shown > _PATIENCE:
            label = translate("Fitting group {n} of {total}…", n=done + 1, total=total)
            bar.progress(done / total, label)
            last_shown = time.monotonic()

    try:
        yield progress
    finally:
        bar.empty()
