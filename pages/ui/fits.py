"""This session's fits, made once and shown with progress."""

import time
from collections.abc import Callable

import streamlit as st

from growthcore.fitting.study_fits import Analysis
from ui.session import require_draft, require_study

_PATIENCE = 0.3
"""Seconds before a progress bar appears."""


def require_analysis() -> Analysis:
    study = require_study()
    analysis: Analysis | None = st.session_state.get("analysis")
    if analysis is None or analysis.study is not study:
        analysis = st.session_state["analysis"] = Analysis(study)
    return analysis


def scoped(key: str) -> str:
    """A widget key that starts afresh with each file, so that no fixed value outlives its data."""
    source = require_draft().source
    return f"{key}-{source.name}-{hash(source.content)}"


def fit_each(analysis: Analysis, work: Callable[[str | None], object]) -> None:
    bar, shown_at, total = st.empty(), time.monotonic(), len(analysis.groups)

    def progress(done: int) -> None:
        nonlocal shown_at
        if time.monotonic() - shown_at > _PATIENCE:
            bar.progress(done / total, f"Fitting group {done + 1:,} of {total:,}…")
            shown_at = time.monotonic()

    analysis.for_each(work, progress)
    bar.empty()
