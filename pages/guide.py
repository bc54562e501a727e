"""What each curve is, with sliders to move it."""

import streamlit as st

from growthcore.models import CURVES, PURPOSES, models_for
from growthcore.numerics.fitting.sketch import CONDITION, STOCKED_LENGTH, same_performance
from growthcore.presenting.plots.guide import same_index
from ui.display import show_figures
from ui.session import remembered
from ui.sliders import show_sketch

model = st.selectbox(
    "Curve",
    [model for purpose in PURPOSES for model in models_for(purpose)],
    format_func=lambda m: f"{CURVES[m].name}  ·  {PURPOSES[CURVES[m].purpose].title.lower()}",
    label_visibility="collapsed",
    width=480,
    key="guide-model",
    persist_state="session",
)
st.markdown(f"##### {CURVES[model].suits}", anchors=False)
show_sketch(model)

st.subheader("One growth index, different fish", anchor=False)
st.markdown(
    "Fish with the same φ′ = log₁₀ K + 2·log₁₀ L∞ grow equally well by that index, yet they reach "
    "a market weight at different times. To compare ponds, look at the curves too."
)
index = st.slider("φ′", 2.5, 3.8, 3.33, 0.01, width=320, key="guide-phi", persist_state="session")
maxima = (20.0, 25.0, 30.0, 35.0, 40.0)
weights, gains = remembered("index", (index,), lambda: same_index(same_performance(index, maxima)))
show_figures({"Weight over time": weights, "Daily gain over time": gains})
st.caption(
    f"After de Graaf & Prein. Calculated for von Bertalanffy growth from {STOCKED_LENGTH:g} cm, "
    f"with W = {CONDITION:g}·L³ and K per year."
)
