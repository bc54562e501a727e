"""What Plotly needs to write its own numbers, dates and buttons in the user's language."""

from typing import Any

from babel.dates import get_day_names, get_month_names
from babel.numbers import get_group_symbol

from growthcore.text import translate
from growthcore.text.formats import decimal_mark
from growthcore.text.languages import current_language

# Babel counts the days from Monday, and Plotly from Sunday.
_FROM_SUNDAY = (6, 0, 1, 2, 3, 4, 5)


def language_config() -> dict[str, Any]:
    """The part of a plot's configuration that sets its language."""
    language = current_language()
    locale = language.locale
    months = get_month_names("wide", "stand-alone", locale)
    short_months = get_month_names("abbreviated", "stand-alone", locale)
    days = get_day_names("abbreviated", "stand-alone", locale)
    formats = {
        "decimal": decimal_mark(language),
        "thousands": get_group_symbol(locale),
        "months": [months[month] for month in range(1, 13)],
        "shortMonths": [short_months[month] for month in range(1, 13)],
        "shortDays": [days[day] for day in _FROM_SUNDAY],
        "dayMonth": translate("{day} {month}", day="%-d", month="%b"),
        "dayMonthYear": translate("{day} {month} {year}", day="%-d", month="%b", year="%Y"),
    }
    buttons = {
        "Zoom": translate("Zoom"),
        "Pan": translate("Move"),
        "Zoom in": translate("Zoom in"),
        "Zoom out": translate("Zoom out"),
        "Autoscale": translate("Show everything"),
        "Reset axes": translate("Reset the axes"),
        "Box Select": translate("Pick with a box"),
        "Lasso Select": translate("Pick with a lasso"),
        "Fullscreen": translate("Full screen"),
        "Close fullscreen": translate("Close the full screen"),
        "Download plot as a PNG": translate("Download {format}", format="PNG"),
        "Double-click to zoom back out": translate("Double-click to zoom back out"),
        "Double-click on legend to isolate one trace": translate("Double-click to show only this"),
    }
    return {
        "locale": language.code,
        "locales": {language.code: {"format": formats, "dictionary": buttons}},
    }
