"""What the data checks found, for the user to accept or reject."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd
import streamlit as st

from growthcore.reading.building.recipe import Recipe
from growthcore.records.findings import KINDS, Finding, counted, remedy_for_all, tally
from growthcore.records.records import Records
from growthcore.records.rows import rows_named
from growthcore.review.questions import MOST_ASKED, Review, with_its_rows
from growthcore.text import render, say, translate
from ui.cells import grid_height
from ui.literal import literal
from ui.session import decide

# A longer list would be slow to draw, and nobody would tick it row by row.
_MOST_LISTED = 1_000


def show_findings(records: Records, recipe: Recipe) -> None:
    """List the findings by kind, each with a box that applies its remedy."""
    st.caption(
        translate("Tick a row to make that change on every page. Your own file is not changed.")
    )
    for kind in KINDS:
        findings = [finding for finding in records.findings if finding.kind == kind]
        if not findings:
            continue
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(f"**{literal(counted(kind, len(findings)))}**", width="stretch")
            _decision_button(render(remedy_for_all(findings)), f"accept_{kind}", findings, True)
            _decision_button(translate("Keep all as typed"), f"reject_{kind}", findings, False)
        _show_list(records, recipe, findings[:_MOST_LISTED])
        if len(findings) > _MOST_LISTED:
            st.caption(translate("The first {n} are listed.", n=_MOST_LISTED))


def accept_all_button(records: Records) -> None:
    """Offer to accept every finding that is still undecided."""
    label = render(remedy_for_all(records.undecided))
    _decision_button(label, "accept_undecided", records.undecided, True)


def _decision_button(
    label: str,
    key: str,
    findings: Sequence[Finding],
    accept: bool,
    look: Literal["primary", "secondary"] = "secondary",
) -> None:
    st.button(label, key=key, type=look, on_click=decide, args=(dict.fromkeys(findings, accept),))


def _show_list(records: Records, recipe: Recipe, findings: Sequence[Finding]) -> None:
    """Show findings of one kind in a grid, where only the ticks can be changed."""
    # A new key after each decision makes the grid forget its own copy of the ticks.
    key = f"findings-{findings[0].kind}-{hash((recipe.accepted, recipe.rejected))}"

    def apply() -> None:
        edits = st.session_state[key]["edited_rows"]
        decide({findings[int(row)]: edit["accept"] for row, edit in edits.items()})

    table = pd.DataFrame(
        {
            "accept": [bool(records.findings[finding]) for finding in findings],
            "remedy": [render(finding.remedy) for finding in findings],
            "where": [render(rows_named(finding.rows)) for finding in findings],
            "problem": [render(finding.problem) for finding in findings],
        }
    )
    st.data_editor(
        table,
        hide_index=True,
        disabled=["remedy", "where", "problem"],
        height=grid_height(len(table), most=215),
        column_config={
            "accept": {"label": translate("Accept"), "width": 80},
            "remedy": {"label": translate("Change")},
            "where": {"label": translate("Where")},
            "problem": {"label": translate("Problem"), "width": 560},
        },
        key=key,
        on_change=apply,
    )


def ask_about_findings(review: Review) -> None:
    """Ask about the findings that hold an answer back: the row, and a button for each value."""
    st.markdown(f"##### {literal(review.request)}", anchors=False)
    for finding in review.findings[:MOST_ASKED]:
        with st.container(border=True):
            st.markdown(f":orange[:material/help:] {literal(with_its_rows(finding))}")
            with st.container(horizontal=True):
                remedy, refusal = literal(finding.remedy), literal(finding.refusal)
                _decision_button(remedy, f"mend_{finding.key}", [finding], True, "primary")
                _decision_button(refusal, f"keep_{finding.key}", [finding], False)
    if len(review.findings) > MOST_ASKED:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(literal(say("In all: {findings}.", findings=tally(review.findings))))
            _decision_button(
                render(remedy_for_all(review.findings)), "mend_all", review.findings, True
            )
            _decision_button(translate("Keep all as typed"), "keep_all", review.findings, False)
            st.page_link("data.py", label=translate("See the list"), icon=":material/table:")
