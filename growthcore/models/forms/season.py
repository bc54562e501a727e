"""What the seasonal curves share."""

import numpy as np

from growthcore.models.forms.form import Axis
from growthcore.models.forms.frame import DataScale


def phase_axis(name: str, year: float, points: int) -> Axis:
    """A time of year."""
    grid = [year * i / points for i in range(points)]
    return Axis(name, grid, unit=year / (2 * np.pi), period=year)


def season_objection(frame: DataScale) -> str | None:
    """Why these times cannot show a season."""
    if frame.year is None:
        return "needs to know how long a year is. Give the time unit: day, week, month or year"
    if frame.span <= frame.year / 2:
        return "needs more than half a year of data to tell a season from a trend"
    # A gap of a month or less does not count, so whole years of 365 days are one time of year.
    phases = np.sort(frame.times / frame.year % 1)
    gaps = np.diff(phases, append=phases[0] + 1)
    wide = gaps[gaps > 1 / 12]
    if len(wide) < 3 and 1 - wide.sum() < 1 / 6:
        return (
            "cannot see a season in sizes from only one or two times of year, such as whole-year "
            "ages. Give dates, or ages with their fraction of a year"
        )
    return None
