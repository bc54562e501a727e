"""What the data checks found, for the user to accept or reject."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from growthcore.reading.building.recipe import Recipe
from growthcore.records.findings import KINDS, Finding, counted
from growthcore.records.records import Records
from growthcore.records.rows import rows_named
from ui.session import choose

_MOST_LISTED = 1_000


def show_findings(records: Records, recipe: Recipe) -> None:
    st.caption("A ticked remedy is applied on every page. Your file is never changed.")
    for kind in KINDS:
        if found := [finding for finding in records.findings if finding.kind == kind]:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.markdown(f"**{counted(kind, len(found))}**", width="stretch")
                for label, accept in (("Accept all", True), ("Reject all", False)):
                    arguments = (recipe, dict.fromkeys(found, accept))
                    st.button(label, key=f"{label}_{kind}", on_click=_decide, args=arguments)
            _show_each(records, recipe, found[:_MOST_LISTED])
            if len(found) > _MOST_LISTED:
                st.caption(f"The first {_MOST_LISTED:,} are listed.")


def accept_all_button(records: Records, recipe: Recipe) -> None:
    st.button(
        "Accept these", on_click=_decide, args=(recipe, dict.fromkeys(records.undecided, True))
    )


def _show_each(records: Records, recipe: Recipe, found: Sequence[Finding]) -> None:
    key = f"findings-{found[0].kind}-{hash((recipe.accepted, recipe.rejected))}"

    def apply() -> None:
        edits = st.session_state[key]["edited_rows"]
        _decide(recipe, {found[int(at)]: edit["Accept"] for at, edit in edits.items()})

    table = pd.DataFrame(
        (bool(records.findings[f]), f.remedy, rows_named(f.rows), f.problem) for f in found
    ).set_axis(["Accept", "Remedy", "Where", "Problem"], axis="columns")
    st.data_editor(
        table,
        hide_index=True,
        disabled=list(table.columns[1:]),
        height=min(215, 38 + 35 * len(table)),
        column_config={"Accept": {"width": 60}, "Problem": {"width": 560}},
        key=key,
        on_change=apply,
    )


def _decide(recipe: Recipe, verdicts: dict[Finding, bool]) -> None:
    decided = dict.fromkeys(recipe.accepted, True) | dict.fromkeys(recipe.rejected, False)
    decided |= {finding.key: accept for finding, accept in verdicts.items()}
    choose(
        accepted=tuple(key for key, accept in decided.items() if accept),
        rejected=tuple(key for key, accept in decided.items() if not accept),
    )
