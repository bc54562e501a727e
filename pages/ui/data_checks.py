"""What the data checks found, for the user to accept or reject."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from growthcore.reading.building.recipe import Recipe
from growthcore.records.findings import KINDS, Finding, counted
from growthcore.records.records import Records
from growthcore.records.rows import rows_named
from growthcore.text import render, translate
from ui.cells import grid_height
from ui.literal import literal
from ui.session import choose

# A longer list would be slow to draw, and nobody would tick it row by row.
_MOST_LISTED = 1_000


def show_findings(records: Records, recipe: Recipe) -> None:
    """List the findings by kind, each with a box that applies its remedy."""
    st.caption(translate("A ticked remedy is applied on every page. Your file is never changed."))
    for kind in KINDS:
        findings = [finding for finding in records.findings if finding.kind == kind]
        if not findings:
            continue
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(f"**{literal(counted(kind, len(findings)))}**", width="stretch")
            _decision_button(translate("Accept all"), f"accept_{kind}", recipe, findings, True)
            _decision_button(translate("Reject all"), f"reject_{kind}", recipe, findings, False)
        _show_list(records, recipe, findings[:_MOST_LISTED])
        if len(findings) > _MOST_LISTED:
            st.caption(translate("The first {n} are listed.", n=_MOST_LISTED))


def accept_all_button(records: Records, recipe: Recipe) -> None:
    """Offer to accept every finding that is still undecided."""
    _decision_button(translate("Accept these"), "accept_undecided", recipe, records.undecided, True)


def _decision_button(
    label: str, key: str, recipe: Recipe, findings: Sequence[Finding], accept: bool
) -> None:
    st.button(label, key=key, on_click=_decide, args=(recipe, dict.fromkeys(findings, accept)))


def _show_list(records: Records, recipe: Recipe, findings: Sequence[Finding]) -> None:
    """Show findings of one kind in a grid, where only the ticks can be changed."""
    # A new key after each decision makes the grid forget its own copy of the ticks.
    key = f"findings-{findings[0].kind}-{hash((recipe.accepted, recipe.rejected))}"

    def apply() -> None:
        edits = st.session_state[key]["edited_rows"]
        _decide(recipe, {findings[int(row)]: edit["accept"] for row, edit in edits.items()})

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
            "accept": {"label": translate("Accept"), "width": 60},
            "remedy": {"label": translate("Remedy")},
            "where": {"label": translate("Where")},
            "problem": {"label": translate("Problem"), "width": 560},
        },
        key=key,
        on_change=apply,
    )


def _decide(recipe: Recipe, verdicts: dict[Finding, bool]) -> None:
    """Store these decisions on top of the earlier ones."""
    decided = dict.fromkeys(recipe.accepted, True) | dict.fromkeys(recipe.rejected, False)
    decided |= {finding.key: accept for finding, accept in verdicts.items()}
    choose(
        accepted=tuple(key for key, accept in decided.items() if accept),
        rejected=tuple(key for key, accept in decided.items() if not accept),
    )
