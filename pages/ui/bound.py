"""Widgets that always show a stored choice, so that what can be saved is the only state."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from growthcore.errors import DataError
from growthcore.reading.fields import as_typed, number_in
from growthcore.text import render, translate
from ui.language import in_users_language
from ui.literal import as_shown
from ui.session import choose, refuse, update_choices

AsChoices = Callable[[Any], dict[str, Any]]
"""Turns a widget's new value into the choices that it stands for, by their names."""


@dataclass(frozen=True)
class Bound:
    """Draws widgets that show stored choices, and that store what the user changes.

    Each widget sets the choice named `field`, or else those that its `as_choices` gives. Further
    keywords, `looks`, go to Streamlit as they are.
    """

    prefix: str
    """What the widgets' keys start with."""
    store: Callable[..., None]
    """Takes the changed choices, as keywords."""

    def to(
        self, field: str, current: object, as_choices: AsChoices | None = None
    ) -> dict[str, Any]:
        """The keywords that make any Streamlit widget show `current`, and store its changes."""
        key = f"{self.prefix}_{field}"

        def apply() -> None:
            value = st.session_state[key]
            value = tuple(value) if isinstance(value, list) else value
            with in_users_language():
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
        """Draw a menu. `options` maps each value to its label."""
        looks |= self.to(field, current if current in options else None, as_choices)
        looks.setdefault("placeholder", translate("Choose"))
        labels = {value: render(words) for value, words in options.items()}
        st.selectbox(
            label,
            list(options),
            format_func=labels.__getitem__,
            help=help,
            **looks,
        )

    def multiselect(
        self,
        label: str,
        field: str,
        options: Iterable[str],
        current: Iterable[str] | None,
        help: str | None = None,
        as_choices: AsChoices | None = None,
        placeholder: str | None = None,
        **looks: Any,
    ) -> None:
        """Draw a menu from which several options can be taken."""
        options = list(options)
        looks |= self.to(field, [name for name in current or () if name in options], as_choices)
        st.multiselect(
            label,
            options,
            format_func=as_shown(options),
            help=help,
            placeholder=placeholder or translate("(none)"),
            select_all=False,
            **looks,
        )

    def checkbox(self, label: str, field: str, current: bool, help: str | None = None) -> None:
        """Draw a box to tick."""
        st.checkbox(label, help=help, **self.to(field, current))

    def number(
        self,
        label: str,
        field: str,
        current: float | None,
        as_choices: AsChoices | None = None,
        min_value: float = -math.inf,
        max_value: float = math.inf,
        **looks: Any,
    ) -> None:
        """Draw a field for a number, which may be left empty."""

        def read(text: str) -> dict[str, Any]:
            try:
                value = number_in(text, min_value, max_value)
            except DataError as refusal:
                refuse(refusal)
                return {}
            return as_choices(value) if as_choices else {field: value}

        st.text_input(label, autocomplete="off", **looks, **self.to(field, as_typed(current), read))

    def day(
        self,
        label: str,
        field: str,
        current: str | None,
        for_date: AsChoices | None = None,
        **looks: Any,
    ) -> None:
        """Draw a field for a date, which is stored, or given to `for_date`, as 2025-03-31."""

        def as_choices(value: date | None) -> dict[str, Any]:
            written = value and value.isoformat()
            return for_date(written) if for_date else {field: written}

        looks |= self.to(f"{field}_date", current and date.fromisoformat(current), as_choices)
        st.date_input(label, None, date(1900, 1, 1), date(2100, 1, 1), format="YYYY-MM-DD", **looks)


IMPORT = Bound("choice", choose)
"""The widgets for how the file is read."""


def passing_number(label: str, key: str, usual: float | None = None, **looks: Any) -> float | None:
    """Ask for a number that is not saved with the work. An empty field gives the usual one."""
    place = f"passing-{key}"
    typed: float | None = st.session_state.get(place)
    value = usual if typed is None else typed
    Bound(key, lambda **choices: st.session_state.update(choices)).number(
        label, place, value, **looks
    )
    return value


def bound_to(analysis: str) -> Bound:
    """The widgets for the choices of one analysis, which is named by its field of Settings."""
    return Bound(analysis, partial(update_choices, analysis))
