"""The choices by which a user splits a crop in two, or joins one to the crop before."""

from typing import Any

import pandas as pd

from growthcore.reading.building.recipe import Recipe
from growthcore.records.dates import as_dates
from growthcore.records.ledger.ledger import samplings_of_crops
from growthcore.records.records import Records


def crop_list(records: Records) -> pd.DataFrame:
    """Give each crop's pond, beginning and number of samplings, and its first and last size."""
    crops = records.book.crops
    sizes = samplings_of_crops(records).sort_values("day").groupby("crop")["size"]
    began = as_dates(crops["began"]) if crops["zero"].notna().all() else crops["began"]
    table = crops[["pond"]].assign(
        began=began, samplings=sizes.size(), first=sizes.first(), last=sizes.last()
    )
    return table.reset_index(names="crop")


def split_at(recipe: Recipe, pond: str, moment: str | float) -> dict[str, Any]:
    """Give the choices that begin a new crop in a pond at a date or a time."""
    same = tuple(mark for mark in recipe.same_crops if mark != (pond, moment))
    return {"new_crops": (*recipe.new_crops, (pond, moment)), "same_crops": same}


def joined_to_the_last(recipe: Recipe, crop: pd.Series) -> dict[str, Any]:
    """Give the choices that make a row of `crop_list` part of the crop before it."""
    began = crop["began"]
    moment = f"{began:%Y-%m-%d}" if isinstance(began, pd.Timestamp) else float(began)
    return {"same_crops": (*recipe.same_crops, (crop["pond"], moment))}
