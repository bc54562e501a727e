"""Widgets that always show the recipe's value, so that the recipe is the only state."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any

import streamlit as st

from ui.session import choose

AsChoices = Callable[[Any], dict[str, Any]]


def _bound(field: str, current: object, as_choices: AsChoices | None) -> dict[str, Any]:
    key = f"choice_{field}"

    def apply() -> None:
        value = st.session_state[key]
        value = tuple(value) if isinstance(value, list) else value
        choose(**(as_choices(value) if as_choices else {field: value}))

    st.session_state[key] = current
    return {"key": key, "on_change": apply}


def select(
    label: str,
    field: str,
    options: Mapping[Any, str],
    current: object,
    help: str | None = None,
    as_choices: AsChoices | None = None,
) -> None:
    binding = _bound(field, current if current in options else None, as_choices)
    st.selectbox(
        label,
        list(options),
        format_func=options.__getitem__,
        help=help,
        placeholder="Choose",
        **binding,
    )


def multiselect(
    label: str,
    field: str,
    options: Iterable[str],
    current: Iterable[str] | None,
    help: str | None = None,
    as_choices: AsChoices | None = None,
    placeholder: str = "(none)",
) -> None:
    options = list(options)
    binding = _bound(field, [name for name in current or () if name in options], as_choices)
    st.multiselect(label, options, help=help, placeholder=placeholder, **binding)


def checkbox(label: str, field: str, current: bool, help: str | None = None) -> None:
    st.checkbox(label, help=help, **_bound(field, current, None))


def number(label: str, field: str, current: float | None) -> None:
    st.number_input(label, value=None, format="%g", **_bound(field, current, None))


def day(label: str, field: str, current: str | None) -> None:
    def as_choices(value: date | None) -> dict[str, Any]:
        return {field: value and value.isoformat()}

    binding = _bound(f"{field}_date", current and date.fromisoformat(current), as_choices)
    st.date_input(label, None, date(1900, 1, 1), date(2100, 1, 1), format="YYYY-MM-DD", **binding)
