"""The crops that were told apart, with the ways to split and to join them by hand."""

from datetime import date

import pandas as pd
import streamlit as st

from growthcore.reading.building.recipe import Recipe
from growthcore.reading.crop_marks import crop_list, joined_to_the_last, split_at
from growthcore.records.records import Records
from growthcore.text import translate
from ui.bound import passing_number
from ui.cells import grid_height
from ui.fits import key_for_this_file
from ui.literal import as_shown
from ui.session import choose


def show_crops(records: Records, recipe: Recipe) -> None:
    """List one pond's crops, and offer to change where they begin."""
    crops = crop_list(records)
    ponds = list(crops["pond"].unique())
    pond = st.selectbox(
        translate("Pond"), ponds, format_func=as_shown(ponds), key="crops_pond", width=240
    )
    crops = crops[crops["pond"] == pond]
    labels = {
        "crop": translate("Crop"),
        "began": translate("Began"),
        "samplings": translate("Samplings"),
        "first": translate("First size"),
        "last": translate("Last size"),
    }
    is_dated = crops["began"].dtype.kind == "M"
    formats = {"began": st.column_config.DateColumn(labels["began"], format="D MMM YYYY")}
    st.dataframe(
        crops[list(labels)],
        hide_index=True,
        height=grid_height(len(crops), most=250),
        column_config={**labels, **(formats if is_dated else {})},
        placeholder="–",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _offer_a_split(pond, recipe, is_dated)
        if len(crops) > 1:
            _offer_a_join(crops, recipe)
        if recipe.new_crops or recipe.same_crops:
            undone = {"new_crops": (), "same_crops": ()}
            st.button(translate("Undo all my splits and joins"), on_click=choose, kwargs=undone)


def _offer_a_split(pond: str, recipe: Recipe, is_dated: bool) -> None:
    moment: str | float | None
    if is_dated:
        label = translate("A new crop began on")
        first = date(1900, 1, 1)
        last = date(2100, 1, 1)
        day = st.date_input(label, None, first, last, format="YYYY-MM-DD", width=180)
        moment = day.isoformat() if day else None
    else:
        moment = passing_number(
            translate("A new crop began at time"), key_for_this_file(f"split-{pond}"), width=200
        )
    choices = {} if moment is None else split_at(recipe, pond, moment)
    st.button(translate("Split there"), disabled=not choices, on_click=choose, kwargs=choices)


def _offer_a_join(crops: pd.DataFrame, recipe: Recipe) -> None:
    name = st.selectbox(translate("Not a new crop"), crops["crop"].iloc[1:], None, width=220)
    choices: dict[str, object] = (
        {} if name is None else joined_to_the_last(recipe, crops[crops["crop"] == name].iloc[0])
    )
    label = translate("Join it to the one before")
    st.button(label, disabled=not choices, on_click=choose, kwargs=choices)
