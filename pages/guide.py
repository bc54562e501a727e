"""What each curve is, with sliders to move it."""

import streamlit as st

from growthcore.models import CURVES, PURPOSES, models_for
from growthcore.numerics.fitting.sketch import CONDITION, STOCKED_LENGTH, same_performance
from growthcore.presenting.plots.guide import same_index
from growthcore.text import number, render, translate
from ui.display import show_figures
from ui.session import cached_result
from ui.sliders import show_sketch

# In cm: the maximum lengths of the fish that are drawn with one growth index.
MAXIMA = (20.0, 25.0, 30.0, 35.0, 40.0)

names = {
    model: f"{render(CURVES[model].name)}  ·  {render(family.title)}"
    for purpose, family in PURPOSES.items()
    for model in models_for(purpose)
}
model = st.selectbox(
    translate("Curve"),
    list(names),
    format_func=names.__getitem__,
    label_visibility="collapsed",
    width=480,
    key="guide-model",
    persist_state="session",
)
st.markdown(f"##### {render(CURVES[model].suits)}", anchors=False)
show_sketch(model)

st.subheader(translate("One growth index, different fish"), anchor=False)
st.markdown(
    translate(
        "Fish with the same φ′ = log₁₀ K + 2·log₁₀ L∞ grow equally well by that index, yet they "
        "reach a market weight at different times. To compare ponds, look at the curves too."
    )
)
index = st.slider("φ′", 2.5, 3.8, 3.33, 0.01, width=320, key="guide-phi", persist_state="session")
weights, gains = cached_result(
    "index", (index,), lambda: same_index(same_performance(index, MAXIMA))
)
show_figures({translate("Weight over time"): weights, translate("Daily gain over time"): gains})
st.caption(
    translate(
        "After de Graaf & Prein. Calculated for von Bertalanffy growth from {length} cm, with "
        "W = {condition}·L³ and K per year.",
        length=number(STOCKED_LENGTH),
        condition=number(CONDITION),
    )
)
