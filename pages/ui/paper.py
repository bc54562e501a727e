"""“Figure for a paper”, under every plot: its choices, its preview and its files."""

import base64
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from growthcore.analyses import figure_choices as limits
from growthcore.analyses.figure_choices import ONE_COLUMN, TWO_COLUMNS, FigureChoices
from growthcore.presenting.blocks import Plots
from growthcore.presenting.paper.figure import PaperFigure, for_a_paper, shown_of
from growthcore.presenting.paper.files import as_bitmap, as_svg, width_in_pixels
from growthcore.presenting.paper.layout import BORDER
from growthcore.presenting.plots.language import language_config
from growthcore.text import render, translate
from ui.bound import Bound
from ui.browser import hand_over
from ui.copying import offer_to_copy_paragraphs
from ui.display import expander_if_open
from ui.literal import literal
from ui.room import warn_about_downloads
from ui.session import current_settings, keep

_SCRIPT, _STYLE = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".js", ".css"))
# More boxes than this for names would fill the page.
_MOST_WORDS = 24


def offer_for_a_paper(plots: Plots, place: str) -> None:
    """Offer these plots as a figure. `place` tells them from all the others on the page."""
    label = translate("Figure for a paper")
    box = expander_if_open(label, key=f"paper-{place}", type="compact")
    if box is None:
        return
    choices = current_settings().figures
    paper = for_a_paper(plots, choices)
    widgets = Bound(f"paper-{place}", _store)
    with box:
        controls, result = st.columns([2, 3], gap="medium")
        with controls:
            _choose_plot(widgets, plots, choices)
            _choose_size(widgets, choices)
            _choose_looks(widgets, paper, choices)
            _choose_words(widgets, paper, choices)
        with result:
            _show_preview(place, paper, choices)
            st.markdown(literal(paper.caption))
            offer_to_copy_paragraphs(f"caption-{place}", [render(paper.caption)])
            warn_about_downloads()


def _store(**changes: Any) -> None:
    keep("figures", replace(current_settings().figures, **changes))


def _choose_plot(widgets: Bound, plots: Plots, choices: FigureChoices) -> None:
    if len(plots.figures) < 2:
        return
    options = {str(description): render(description) for description in plots.figures}
    others = tuple(description for description in choices.only if description not in options)
    if plots.are_linked:
        options = {"": translate("All three, as panels a, b and c"), **options}
    shown = shown_of(plots, choices)
    widgets.select(
        translate("Plot"),
        "plot",
        options,
        "" if len(shown) > 1 else str(shown[0]),
        as_choices=lambda chosen: {"only": (*others, chosen) if chosen else others},
    )


def _choose_size(widgets: Bound, choices: FigureChoices) -> None:
    usual = {ONE_COLUMN: translate("One column"), TWO_COLUMNS: translate("Two columns")}
    st.segmented_control(
        translate("Width"),
        list(usual),
        format_func=usual.__getitem__,
        label_visibility="collapsed",
        **widgets.to(
            "columns",
            choices.width if choices.width in usual else None,
            lambda width: {"width": width or choices.width},
        ),
    )
    with st.container(horizontal=True, wrap=False):
        widgets.number(
            translate("Width (mm)"),
            "width",
            choices.width,
            lambda width: {"width": width or ONE_COLUMN},
            min_value=limits.NARROWEST,
            max_value=limits.WIDEST,
        )
        widgets.number(
            translate("Text (points)"),
            "font_size",
            choices.font_size,
            lambda size: {"font_size": size or FigureChoices.font_size},
            min_value=limits.SMALLEST_FONT,
            max_value=limits.LARGEST_FONT,
        )


def _choose_looks(widgets: Bound, paper: PaperFigure, choices: FigureChoices) -> None:
    inks = {True: translate("Colour"), False: translate("Black and white")}
    _choose_one(translate("Ink"), inks, widgets.to("in_colour", choices.in_colour))
    resolutions = {dpi: translate("{n} dpi", n=dpi) for dpi in (300, 600)}
    _choose_one(translate("Resolution"), resolutions, widgets.to("dpi", choices.dpi))
    if paper.can_show_means:
        points = {
            "": translate("All points"),
            "sd": translate("Mean ± SD"),
            "se": translate("Mean ± SE"),
        }
        binding = widgets.to(
            "points", choices.means_with or "", lambda v: {"means_with": v or None}
        )
        _choose_one(translate("Points"), points, binding)
    if len(paper.names) > 1:
        elsewhere = tuple(name for name in choices.left_out if name not in paper.names)
        widgets.multiselect(
            translate("Leave out"),
            "left_out",
            paper.names,
            choices.left_out,
            as_choices=lambda names: {"left_out": (*elsewhere, *names)},
        )


def _choose_one(label: str, options: Mapping[Any, str], binding: dict[str, Any]) -> None:
    st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        **binding,
    )


def _choose_words(widgets: Bound, paper: PaperFigure, choices: FigureChoices) -> None:
    with st.expander(translate("Your own axis titles and names")):
        for position, word in enumerate(paper.words[:_MOST_WORDS]):
            st.text_input(
                literal(word),
                placeholder=word,
                **widgets.to(
                    f"word-{position}", choices.renamed.get(word, ""), partial(_renamed, word)
                ),
            )


def _renamed(word: str, own: str) -> dict[str, Any]:
    renamed = current_settings().figures.renamed | {word: own.strip()}
    return {"renamed": {old: new for old, new in renamed.items() if new}}


def _show_preview(place: str, paper: PaperFigure, choices: FigureChoices) -> None:
    """Show the figure at about its printed size, and save it as the file that is asked for."""
    words = {
        "preview": translate("The figure as it will be saved"),
        "failed": translate("This browser could not draw the figure. Try a smaller one, or SVG."),
        "buttons": {
            kind: translate("Download {format}", format=kind.upper())
            for kind in ("svg", "png", "tiff")
        },
    }
    component = st.components.v2.component("paper", js=_SCRIPT, css=_STYLE)
    sizes = {"border": BORDER, "pixels": width_in_pixels(choices)}
    data: dict[str, Any] = {
        "figure": paper.figure.to_json(),
        "config": language_config(),
        "words": words,
    }
    data |= sizes
    drawn = component(key=f"preview-{place}", data=data, on_drawn_change=lambda: None).drawn
    if not drawn:
        return
    name = translate("Figure")
    if drawn["kind"] == "svg":
        hand_over(f"{name}.svg", as_svg(drawn["content"], choices))
    elif drawn["kind"] == "png":
        hand_over(f"{name}.png", as_bitmap(base64.b64decode(drawn["content"]), "png", choices))
    else:
        hand_over(f"{name}.tif", as_bitmap(base64.b64decode(drawn["content"]), "tiff", choices))
