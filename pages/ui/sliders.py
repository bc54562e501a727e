"""The part of the Model guide in which a curve is moved by hand."""

import streamlit as st

from growthcore.errors import DataError, message_of
from growthcore.numerics.fitting.sketch import Sketch, demonstration
from growthcore.presenting.blocks import Column, Table
from growthcore.presenting.plots.guide import sketch_figures
from growthcore.records.records import Records
from growthcore.text import Text, paragraph, render, say, translate
from ui.display import show_figures
from ui.fits import require_fits
from ui.literal import literal
from ui.session import current_import
from ui.tables import show_worded_table


def show_sketch(model: str) -> None:
    """Show a curve's equation, its pictures, a slider for each parameter, and their meanings."""
    sketch, records, remark = _sketch_of(model)
    curve = sketch.curve
    units = sketch.units
    st.latex(curve.equation_in(units))
    pictures = st.container()
    values = _choose_values(model, sketch)
    with pictures:
        sizes, rates = sketch_figures(sketch, values, records)
        show_figures({translate("The curve"): sizes, translate("Its growth rate"): rates})
    if not sketch.allows(values):
        st.warning(
            translate("The model has no curve with these values. Move a slider back, or reset.")
        )
    st.caption(literal(paragraph(remark, say("Source: {source}.", source=curve.source))))
    columns = [
        Column("parameter", say("Parameter"), [p.label(units) for p in curve.parameters]),
        Column("meaning", say("Meaning"), [p.explain(units) for p in curve.parameters]),
    ]
    show_worded_table(Table("meanings", say("Parameters"), columns))


def _choose_values(model: str, sketch: Sketch) -> dict[str, float]:
    """Draw the sliders, and give each parameter's value."""
    # The sliders start afresh whenever their ranges change.
    keys = {name: f"guide-{model}-{name}-{hash(sketch.sliders)}" for name in sketch.starts}
    values = {}
    with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
        for slider in sketch.sliders:
            values[slider.parameter.name] = st.slider(
                render(slider.parameter.title(sketch.units)),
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
        st.button(translate("Reset"), on_click=st.session_state.update, args=(starts,))
    return values


def _sketch_of(model: str) -> tuple[Sketch, Records | None, Text]:
    """The sketch, the records to draw it over if it could be fitted to them, and a remark."""
    import_state = current_import()
    if import_state is None or import_state.records is None:
        return demonstration(model), None, say("Load data to move the curve over it.")
    try:
        with st.spinner(translate("Fitting the curve…")):
            sketch = require_fits().sketch(model)
    except DataError as refusal:
        remark = paragraph(say("Shown without your data."), message_of(refusal))
        return demonstration(model), None, remark
    return sketch, import_state.records, say("The sliders start near the fit to your data.")
