"""Widgets that always show a stored choice, so that what can be saved is the only state."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from ui.session import choose, settle

AsChoices = Callable[[Any], dict[str, Any]]


@dataclass(frozen=True)
class Bound:
    """Each widget sets the field that it is named after, or those that `as_choices` gives."""

    prefix: str
    store: Callable[..., None]

    def to(
        self, field: str, current: object, as_choices: AsChoices | None = None
    ) -> dict[str, Any]:
        """The arguments that bind any widget."""
        key = f"{self.prefix}_{field}"

        def apply() -> None:
            value = st.session_state[key]
            value = tuple(value) if isinstance(value, list) else value
            self.store(**(as_choices(value) if as_choices else {field: value}))

        st.session_state[key] = current
        return {"key": key, "on_change": apply}

    def select(
        self,
        label: str,
        field: str,
        options: Mapping[Any, str],
        current: object,
        help: str | None = None,
        as_choices: AsChoices | None = None,
        **looks: Any,
    ) -> None:
        looks |= self.to(field, current if current in options else None, as_choices)
        looks.setdefault("placeholder", "Choose")
        st.selectbox(label, list(options), format_func=options.__getitem__, help=help, **looks)

    def multiselect(
        self,
        label: str,
        field: str,
        options: Iterable[str],
        current: Iterable[str] | None,
        help: str | None = None,
        as_choices: AsChoices | None = None,
        placeholder: str = "(none)",
        **looks: Any,
    ) -> None:
        options = list(options)
        looks |= self.to(field, [name for name in current or () if name in options], as_choices)
        st.multiselect(label, options, help=help, placeholder=placeholder, **looks)

    def checkbox(self, label: str, field: str, current: bool, help: str | None = None) -> None:
        st.checkbox(label, help=help, **self.to(field, current))

    def number(
        self,
        label: str,
        field: str,
        current: float | None,
        as_choices: AsChoices | None = None,
        **looks: Any,
    ) -> None:
        looks |= self.to(field, current, as_choices)
        st.number_input(label, value=None, format="%g", **looks)

    def day(self, label: str, field: str, current: str | None, **looks: Any) -> None:
        def as_choices(value: date | None) -> dict[str, Any]:
            return {field: value and value.isoformat()}

        looks |= self.to(f"{field}_date", current and date.fromisoformat(current), as_choices)
        st.date_input(label, None, date(1900, 1, 1), date(2100, 1, 1), format="YYYY-MM-DD", **looks)


IMPORT = Bound("choice", choose)


def bound_to(analysis: str) -> Bound:
    """For one of the fields of the session's Settings."""
    return Bound(analysis, partial(settle, analysis))
