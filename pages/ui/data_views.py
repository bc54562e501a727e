"""The loaded data: its plot, what was assumed, and its rows."""

from functools import partial

import plotly.graph_objects as go
import streamlit as st

from growthcore.presenting.blocks import plot
from growthcore.presenting.chapters.loaded import headline
from growthcore.presenting.plots.observations import observations
from growthcore.presenting.plots.style import PALETTE
from growthcore.reading.describing import describe_left_out
from growthcore.reading.editing import is_typed
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.table import Table
from growthcore.records.findings import tally
from growthcore.records.recaptures import is_a_tag_study
from growthcore.records.records import Records
from growthcore.records.samplings import has_samplings
from growthcore.text import Text, render, say, say_plural, translate
from growthcore.text.languages import current_language
from ui.cells import grid_height
from ui.column_choices import show_other_choices
from ui.crops import show_crops
from ui.data_checks import accept_all_button, show_findings
from ui.display import expander_if_open, plot_config
from ui.farm_tables import show_tables
from ui.filters import show_filters
from ui.fits import require_fits
from ui.joins import show_joins
from ui.literal import as_shown, literal
from ui.paper import offer_for_a_paper
from ui.requiring import require_records

# More rows than this would be slow to send to the browser.
_MOST_ROWS_LISTED = 10_000
# With many groups the plot is lower, to leave room for the menu that highlights one.
_PLOT_HEIGHT = 350
_CROWDED_PLOT_HEIGHT = 330


def show_headline(state: ImportState) -> None:
    """Say what the file holds, beside the button that goes on, or else what it is waiting for."""
    records = state.records
    if records and not records.doubts:
        text = headline(records)
    elif is_typed(state.source):
        text = say("Type one row for each sampling.")
    else:
        text = say("Your table needs an answer from you before it can be used.")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="headline"):
        st.subheader(literal(text), anchor=False)
        if records and not records.doubts:
            _offer_next_page(records)


def _offer_next_page(records: Records) -> None:
    # The time between release and recapture is no age, so no curve can be fitted to it.
    if is_a_tag_study(records.measurements):
        label, page = translate("See how they grew"), "gulland_holt.py"
    else:
        label, page = translate("Fit growth curves"), "fit.py"
    if st.button(label, type="primary", icon=":material/arrow_forward:"):
        st.switch_page(page)


def measurements_plot(highlight: str | None = None) -> go.Figure:
    """Draw the loaded measurements, or take the figure from the cache."""
    cache = require_fits()
    height = _CROWDED_PLOT_HEIGHT if len(cache.groups) > len(PALETTE) else _PLOT_HEIGHT
    draw = partial(observations, cache.records, highlight, height)
    return cache.recent(("measurements", highlight, current_language()), draw)


def show_plot() -> None:
    """Plot the measurements. With more groups than colours, one group can be highlighted."""
    groups = list(require_fits().groups)
    place = st.container()
    highlight = None
    if len(groups) > len(PALETTE):
        highlight = st.selectbox(
            translate("Highlight a group"),
            groups,
            index=None,
            format_func=as_shown(groups),
            key="highlight",
            persist_state="session",
            label_visibility="collapsed",
            placeholder=translate("Highlight one of the {n} groups", n=len(groups)),
            width=300,
        )
    title = say("The measurements")
    place.plotly_chart(
        measurements_plot(highlight), config=plot_config(), key="data_plot", alt=render(title)
    )
    offer_for_a_paper(plot(title, partial(observations, require_records(), highlight)), "data")


def show_notes(records: Records) -> None:
    """Warn of undecided findings, and say what was assumed or set aside."""
    if records.undecided:
        with st.container(horizontal=True, vertical_alignment="center"):
            warning = say(
                "The data checks found {findings}. They are listed below.",
                findings=tally(records.undecided),
            )
            st.warning(literal(warning), icon=":material/rule:")
            accept_all_button(records)
    notes = list(records.notes)
    bad_readings = [
        finding
        for finding, is_accepted in records.findings.items()
        if is_accepted and finding.kind in ("reading", "ledger")
    ]
    if bad_readings:
        notes.append(say("Set aside, and listed below: {findings}.", findings=tally(bad_readings)))
    if notes:
        _show_first_note(*notes)


def _show_first_note(first: Text, *others: Text) -> None:
    """Show one note, and fold the rest, so that the picture stays in view."""
    with st.container(gap="xxsmall"):
        st.markdown(f":primary[:material/info:] {literal(first)}")
        if others:
            label = say_plural(
                "{n} more note on how the table was read",
                "{n} more notes on how the table was read",
                len(others),
            )
            st.expander(render(label), type="compact").markdown("  \n".join(map(literal, others)))


def show_details(state: ImportState) -> None:
    """Show the boxes at the foot of the page, and the button that saves the import."""
    records = state.records
    recipe = state.recipe
    if records and records.findings:
        with st.expander(
            translate("Data checks"), bool(records.undecided), icon=":material/rule:", key="checks"
        ):
            show_findings(records, recipe)
    if records:
        _show_the_farm(state, records)
    if state.table and recipe.time and recipe.size:
        _show_columns_and_filter(state, state.table)
    join_may_be_at_fault = bool(recipe.joins) and not records
    with st.expander(translate("Joined tables"), join_may_be_at_fault, icon=":material/link:"):
        show_joins(state)
    if records and len(records.left_out):
        _show_left_out(records)
    if records:
        st.download_button(
            translate("Save how it was read"),
            recipe.to_json(),
            "import.json",
            help=translate("Only for programmers: it lets a script read such a file the same way."),
            icon=":material/download:",
            on_click="ignore",
        )


def _show_the_farm(state: ImportState, records: Records) -> None:
    label = translate("What each sheet and column was taken for")
    has_others = bool(state.other_sheets or state.recipe.joins)
    if box := expander_if_open(
        label, "farm_tables", expanded=has_others, icon=":material/fact_check:"
    ):
        with box:
            show_tables(state)
    if not has_samplings(records.measurements):
        return
    if box := expander_if_open(
        translate("Split or join crops"), "crops", icon=":material/call_split:"
    ):
        with box:
            show_crops(records, state.recipe)


def _show_columns_and_filter(state: ImportState, table: Table) -> None:
    recipe = state.recipe
    label = translate("Ponds, tags, counts and other columns")
    if box := expander_if_open(label, "other_columns", icon=":material/view_column:"):
        with box:
            show_other_choices(state, table)
    is_filtered = bool(recipe.only) or recipe.since is not None or recipe.until is not None
    if box := expander_if_open(
        translate("Filter"), "filter", expanded=is_filtered, icon=":material/filter_alt:"
    ):
        with box:
            show_filters(state, table)


def _show_left_out(records: Records) -> None:
    """List the rows that are not used, each with its reason."""
    total = len(records.left_out)
    title = say_plural("{n} row left out", "{n} rows left out", total)
    with st.expander(render(title), icon=":material/block:"):
        st.caption(literal(describe_left_out(records)))
        if total > _MOST_ROWS_LISTED:
            st.caption(translate("The first {n} rows are listed.", n=_MOST_ROWS_LISTED))
        rows = records.left_out.head(_MOST_ROWS_LISTED)
        st.dataframe(
            rows.assign(reason=rows["reason"].map(render)).rename_axis(translate("Row")),
            height=grid_height(total, most=300),
            column_config={"reason": translate("Reason")},
        )
