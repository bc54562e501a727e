"""The part of the Model guide in which a curve is moved by hand."""

import re
from pathlib import Path

import streamlit as st

from growthcore.errors import DataError, message_of
from growthcore.numerics.fitting.sketch import Sketch, demonstration
from growthcore.presenting.blocks import Column, Plots, Table
from growthcore.presenting.plots.guide import sketch_figures
from growthcore.records.records import Records
from growthcore.text import Text, paragraph, render, say, translate
from growthcore.text.citations import cite
from ui.display import show_figure
from ui.fits import require_fits
from ui.literal import literal
from ui.paper import offer_for_a_paper
from ui.session import current_import, current_settings
from ui.tables import show_worded_table

# What follows a wide space defines a symbol, and gets a line of its own.
_BETWEEN_EQUATIONS = re.compile(r",?\\q?quad")
_CURVE = say("The curve")
_RATE = say("Its growth rate")


def show_sketch(model: str) -> None:
    """Show a curve's equation, its pictures, a slider for each parameter, and their meanings."""
    sketch, records, remark = _sketch_of(model)
    curve = sketch.curve
    units = sketch.units
    st.html(Path(__file__).with_suffix(".css"))
    # On a phone these columns are stacked, which keeps the sliders right under their curve.
    left, right = st.columns(2, gap="medium")
    with left.container(gap="xsmall"):
        picture = st.container()
        values = _choose_values(model, sketch)
        if not sketch.allows(values):
            st.warning(translate("These values give no curve. Move a slider back, or press Reset."))
    sizes, rates = sketch_figures(sketch, values, records, current_settings().rates_per)
    plots = Plots({_CURVE: lambda: sizes, _RATE: lambda: rates})
    with picture:
        show_figure(sizes, render(_CURVE))
    with right:
        show_figure(rates, render(_RATE))
        st.caption(translate("The growth rate: how fast the size goes up at each time."))
        st.caption(translate("The equation of the curve:"))
        with st.container(key="equation"):
            for equation in _BETWEEN_EQUATIONS.split(curve.equation_in(units)):
                st.latex(equation)
    offer_for_a_paper(plots, "sketch")
    source = say("Source: {source}.", source=cite(*curve.references)) if curve.references else None
    st.caption(literal(paragraph(remark, source)))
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
    with st.container(key="sliders"):
        for slider in sketch.sliders:
            values[slider.parameter.name] = st.slider(
                render(slider.parameter.title(sketch.units)),
                slider.lower,
                slider.upper,
                slider.start,
                slider.step,
                format=f"%.{slider.decimals}f",
                help=literal(slider.parameter.explain(sketch.units)),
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
        return demonstration(model), None, say("Open a file to see your own data under the curve.")
    try:
        with st.spinner(translate("Fitting the curve…")):
            sketch = require_fits().sketch(model)
    except DataError as refusal:
        remark = paragraph(say("Shown without your data."), message_of(refusal))
        return demonstration(model), None, remark
    remark = say("The sliders start at values that suit your data. The Fit page has the best ones.")
    return sketch, import_state.records, remark
