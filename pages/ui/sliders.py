"""The part of the Model guide in which a curve is moved by hand."""

import pandas as pd
import streamlit as st

from growthcore.errors import DataError
from growthcore.numerics.fitting.sketch import Sketch, demonstration
from growthcore.presenting.blocks import Sheet
from growthcore.presenting.plots.guide import sketched
from growthcore.records.records import Records
from ui.display import show_figures
from ui.fits import require_analysis
from ui.literal import literal
from ui.session import current_draft
from ui.tables import show_worded_table


def show_sketch(model: str) -> None:
    sketch, records, remark = _sketch(model)
    curve, units = sketch.curve, sketch.units
    st.latex(curve.equation_in(units))
    pictures = st.container()
    # The sliders start afresh whenever their ranges change.
    keys = {name: f"guide-{model}-{name}-{hash(sketch.sliders)}" for name in sketch.starts}
    values = {}
    with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
        for slider in sketch.sliders:
            values[slider.parameter.name] = st.slider(
                slider.parameter.title(units),
                slider.lower,
                slider.upper,
                slider.start,
                slider.step,
                format=f"%.{slider.decimals}f",
                width=215,
                key=keys[slider.parameter.name],
                persist_state="session",
            )
        starts = {keys[name]: value for name, value in sketch.starts.items()}
        st.button("Reset", on_click=st.session_state.update, args=(starts,))
    with pictures:
        sizes, rates = sketched(sketch, values, records)
        show_figures({"The curve": sizes, "Its growth rate": rates})
    if not sketch.allows(values):
        st.warning("The model has no curve with these values. Move a slider back, or reset.")
    st.caption(literal(f"{remark} Source: {curve.source}."))
    meanings = [(p.label(units), p.explain(units)) for p in curve.parameters]
    show_worded_table(Sheet("", pd.DataFrame(meanings, columns=["Parameter", "Meaning"])))


def _sketch(model: str) -> tuple[Sketch, Records | None, str]:
    draft = current_draft()
    if draft is None or draft.records is None:
        return demonstration(model), None, "Load data to move the curve over it."
    try:
        with st.spinner("Fitting the curve…"):
            sketch = require_analysis().sketch(model)
    except DataError as refusal:
        return demonstration(model), None, f"Shown without your data. {refusal}"
    return sketch, draft.records, "The sliders start near the fit to your data."
