"""What the seasonal curves share."""

import numpy as np

from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import Axis
from growthcore.text import Text, paragraph, say

# In years. Times of year that are a month apart or less count as one, so that whole years of 365
# days do not drift into a season.
_WIDEST_GAP_IGNORED = 1 / 12
# A wave is told from a trend by three separate times of year, or by two months without a gap.
_FEWEST_TIMES_OF_YEAR = 3
_LEAST_SHARE_OF_YEAR = 1 / 6


def phase_axis(name: str, year: float, points: int) -> Axis:
    """An axis for a time of year, with a grid of `points` spread evenly over the year."""
    grid = [year * i / points for i in range(points)]
    return Axis(name, grid, unit=year / (2 * np.pi), period=year)


def season_objection(model: Text, scale: DataScale) -> Text | None:
    """Say why the data's times cannot show a season to the named curve. None if they can."""
    if scale.year is None:
        return paragraph(
            say("The {model} curve needs to know how long a year is.", model=model),
            say("Give the time unit: day, week, month or year."),
        )
    if scale.span <= scale.year / 2:
        return say(
            "The {model} curve needs more than half a year of data to tell a season from a trend.",
            model=model,
        )
    times_of_year = np.sort(scale.times / scale.year % 1)
    gaps = np.diff(times_of_year, append=times_of_year[0] + 1)
    wide_gaps = gaps[gaps > _WIDEST_GAP_IGNORED]
    if len(wide_gaps) < _FEWEST_TIMES_OF_YEAR and 1 - wide_gaps.sum() < _LEAST_SHARE_OF_YEAR:
        return say(
            "The {model} curve cannot see a season in sizes from only one or two times of year, "
            "such as whole-year ages. Give dates, or ages with their fraction of a year.",
            model=model,
        )
    return None
