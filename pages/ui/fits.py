"""This session's results, made once and shown with progress."""

import time
from collections.abc import Callable

import streamlit as st

from growthcore.analyses.fit_cache import FitCache
from growthcore.project import Project
from ui.session import current_settings, remembered, require_draft, require_records, shared_examples

_PATIENCE = 0.3
"""Seconds before a progress bar appears."""


def require_analysis() -> FitCache:
    records = require_records()
    shared = (each for _, each in shared_examples().values() if each.records is records)
    return next(shared, None) or remembered("analysis", (records,), lambda: FitCache(records))


def current_work() -> Project:
    return Project(require_draft(), current_settings(), require_analysis())


def scoped(key: str) -> str:
    """A widget key that starts afresh with each file, so that no fixed value outlives its data."""
    source = require_draft().source
    return f"{key}-{source.name}-{hash(source.content)}"


def fit_each(analysis: FitCache, work: Callable[[str | None], object]) -> None:
    bar, shown_at, total = st.empty(), time.monotonic(), len(analysis.groups)

    def progress(done: int) -> None:
        nonlocal shown_at
        if time.monotonic() - shown_at > _PATIENCE:
            bar.progress(done / total, f"Fitting group {done + 1:,} of {total:,}…")
            shown_at = time.monotonic()

    analysis.for_each(work, progress)
    bar.empty()
