"""A picture of some measurements, too small for axes, that needs no plotting library to show."""

import pandas as pd

from growthcore.presenting.plots.style import BLUE, evenly_picked, group_colours
from growthcore.records.records import Records
from growthcore.records.samplings import MOST_SAMPLING_TIMES, mean_at_each_time

_WIDTH, _HEIGHT, _MARGIN = 140, 80, 4
# More than these would only blur so small a picture.
_MOST_POINTS = 250
_MOST_LINES = 7


def miniature(records: Records) -> str:
    """SVG of size against time: the measurements, and a line through each group's means."""
    rows = records.measurements
    rows = rows.assign(
        time=_MARGIN + _shares(rows["time"]) * (_WIDTH - 2 * _MARGIN),
        size=_HEIGHT - _MARGIN - _shares(rows["size"]) * (_HEIGHT - 2 * _MARGIN),
    )
    shown = rows.iloc[evenly_picked(len(rows), _MOST_POINTS)]
    dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in zip(shown["time"], shown["size"], strict=True))
    shapes = [f'<path d="{dots}" stroke="{BLUE}" stroke-width="2.6" opacity="0.55"/>']
    if rows["time"].nunique() <= MOST_SAMPLING_TIMES or "group" in rows:
        shapes += [_line(group, colour) for colour, group in _groups(rows).items()]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" fill="none" '
        f'stroke-linecap="round" stroke-linejoin="round">{"".join(shapes)}</svg>'
    )


def _shares(values: pd.Series) -> pd.Series:
    """From 0 at the least to 1 at the most."""
    shares: pd.Series = (values - values.min()) / (values.max() - values.min() or 1)
    return shares


def _groups(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows of each treatment, or else of the first groups, by their colour."""
    column = next((name for name in ("treatment", "group") if name in rows), None)
    if column is None:
        return {BLUE: rows}
    groups = [(str(name), group) for name, group in rows.groupby(column, observed=True)]
    colours = group_colours(name for name, _ in groups[:_MOST_LINES])
    return {colours[name]: group for name, group in groups[:_MOST_LINES]}


def _line(rows: pd.DataFrame, colour: str) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in mean_at_each_time(rows).items())
    return f'<polyline points="{points}" stroke="{colour}" stroke-width="1.6"/>'
