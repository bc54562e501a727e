import pandas as pd

from growthcore.presenting.plots.selection import picked_rows

POINTS = pd.DataFrame({"x": [1.0, 2, 3, 2], "y": [1.0, 1, 1, 2.5]}, index=[10, 20, 30, 40])
NOTHING = {"points": [], "box": [], "lasso": []}


def test_a_click_takes_its_row_and_a_curve_takes_none():
    assert picked_rows(POINTS, NOTHING | {"points": [{"customdata": 30}, {"x": 2, "y": 1}]}) == [30]


def test_outlines_take_rows_that_were_not_drawn():
    assert picked_rows(POINTS, NOTHING | {"box": [{"x": [2.5, 0], "y": [0, 2]}]}) == [10, 20]
    notched = {"x": [0, 4, 4, 2, 0], "y": [0, 0, 3, 1.5, 3]}
    assert picked_rows(POINTS, NOTHING | {"lasso": [notched]}) == [10, 20, 30]
