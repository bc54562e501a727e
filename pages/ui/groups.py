"""The section of the Fit page that shows every group at once."""

import pandas as pd
import streamlit as st

from growthcore.fitting.analysis import Analysis, Choices
from growthcore.models import CURVES
from growthcore.plots.curves import group_curves
from growthcore.report.many_rankings import fits_of, groups_table, groups_verdict, wins
from growthcore.text import count
from ui.display import show_figure, show_table
from ui.fits import rank_groups, scoped
from ui.literal import literal


def show_groups(analysis: Analysis, choices: Choices, highlight: str) -> None:
    study = analysis.study
    rankings, refused = rank_groups(analysis, choices)
    if rankings:
        st.markdown(f"##### {literal(groups_verdict(rankings))}", anchors=False)
        plot = st.container()
        favourite = wins(rankings).most_common(1)[0][0]
        model = st.selectbox(
            "Curve drawn for each group",
            ["", *(model for model in choices.models if fits_of(rankings, model))],
            format_func=lambda m: (
                CURVES[m].name if m else f"Most often best: {CURVES[favourite].name}"
            ),
            width=380,
            key=scoped("group-model"),
            persist_state="session",
        )
        fits = fits_of(rankings, model or favourite)
        with plot:
            show_figure(group_curves(study, fits, highlight), "One curve for each group")
        show_table(groups_table(rankings, fits, study), "Each group's estimates")
        error = next(iter(fits.values())).error
        st.caption(f"Fitted with {error} error. A dash is a value that the data cannot pin down.")
    if refused:
        with st.expander(f"{count(len(refused), 'group')} could not be fitted", not rankings):
            reasons = pd.DataFrame({"Group": list(refused), "Reason": list(refused.values())})
            show_table(reasons, "Groups that could not be fitted")
    st.divider()
    st.subheader(literal(f"{study.group_name}: {highlight}"), anchor=False)
