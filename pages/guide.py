"""What each curve is, with sliders to move it."""

import streamlit as st

from growthcore.models import CURVES, PURPOSES, default_models, models_for
from growthcore.numerics.fitting.sketch import CONDITION, STOCKED_LENGTH, same_performance
from growthcore.presenting.blocks import Plots
from growthcore.presenting.plots.guide import same_index
from growthcore.text import number, render, say, translate
from growthcore.text.languages import current_language
from ui.chapters import show_blocks
from ui.literal import literal
from ui.session import cached_result, current_import
from ui.sliders import show_sketch
from ui.tooltips import tooltip_for

# In cm: the maximum lengths of the fish that are drawn with one growth index.
MAXIMA = (20.0, 25.0, 30.0, 35.0, 40.0)

names = {
    model: f"{render(CURVES[model].name)}  ·  {render(family.title)}"
    for purpose, family in PURPOSES.items()
    for model in models_for(purpose)
}
loaded = current_import()
kind = loaded.records.units.kind if loaded and loaded.records else None
# The user's own choice lasts until data of another kind is loaded.
if kind and st.session_state.get("guide-kind") != kind:
    st.session_state["guide-kind"] = kind
    st.session_state["guide-model"] = default_models(kind)[0]

st.subheader(translate("Choose a curve, and move its sliders."), anchor=False)
model = st.selectbox(
    translate("Curve"),
    list(names),
    format_func=names.__getitem__,
    label_visibility="collapsed",
    width=480,
    key="guide-model",
    persist_state="session",
)
suits = CURVES[model].suits
st.markdown(literal(suits), help=tooltip_for(suits))
show_sketch(model)

st.subheader(translate("One growth index, different fish"), anchor=False)
st.markdown(
    translate(
        "These five fish have the same growth index, φ′. But they reach market weight on "
        "different days. So compare the curves of your ponds, and not only their φ′."
    )
)
index = st.slider(
    translate("Growth index φ′"),
    2.5,
    3.8,
    3.33,
    0.01,
    help=translate("One number for how well a fish grows: φ′ = log₁₀ K + 2·log₁₀ L∞."),
    width=320,
    key="guide-phi",
    persist_state="session",
)
weights, gains = cached_result(
    "index", (index, current_language()), lambda: same_index(same_performance(index, MAXIMA))
)
plots = Plots(
    {say("Weight over time"): lambda: weights, say("Daily gain over time"): lambda: gains}
)
show_blocks([plots], place="index")
st.caption(
    translate(
        "After de Graaf & Prein. The fish are stocked at {length} cm, and follow von Bertalanffy's "
        "curve.",
        length=number(STOCKED_LENGTH),
    ),
    help=translate("W = {condition}·L³, and K is per year.", condition=number(CONDITION)),
)
