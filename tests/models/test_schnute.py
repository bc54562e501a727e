import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from tests.cases import TIMES, noisy

SHARE = (TIMES - 1) / 11
BENT = (1 - np.exp(-0.3 * (TIMES - 1))) / (1 - np.exp(-0.3 * 11))


@pytest.mark.parametrize(
    ("fixed", "sizes", "free"),
    [
        ({}, (4**0.5 + (50**0.5 - 4**0.5) * BENT) ** 2, {"a": 0.3, "b": 0.5}),
        ({"b": 0}, 4 * (50 / 4) ** BENT, {"a": 0.3}),
        ({"a": 0}, (4**0.5 + (50**0.5 - 4**0.5) * SHARE) ** 2, {"b": 0.5}),
        ({"a": 0, "b": 0}, 4 * (50 / 4) ** SHARE, {}),
    ],
)
def test_the_four_cases(fixed, sizes, free):
    fit = gc.fit(TIMES, sizes, "schnute", fixed=fixed)
    assert fit.params.to_dict() == pytest.approx({"y1": 4, "y2": 50, **free, **fixed})
    assert fit.df == len(TIMES) - 4 + len(fixed)


@pytest.mark.parametrize(
    ("model", "fixed", "words"),
    [
        ("von_bertalanffy", {"b": 1}, "the Von Bertalanffy curve"),
        ("von_bertalanffy_weight", {"b": 1 / 3}, "the Von Bertalanffy (weight) curve"),
        ("gompertz", {"b": 0}, "the Gompertz curve"),
        ("logistic", {"b": -1}, "the Logistic curve"),
        ("richards", {}, "a Richards curve"),
        ("linear", {"a": 0, "b": 1}, "a straight line"),
    ],
)
def test_it_contains_the_other_curves_and_names_them(model, fixed, words):
    data = noisy(model)
    fit = gc.fit(*data, "schnute", fixed=fixed)
    assert fit.rss == pytest.approx(gc.fit(*data, model).rss, rel=1e-9)
    assert words in str(fit)


@pytest.mark.parametrize(
    ("model", "ends"), [("schnute", ["y1", "y2"]), ("ratkowsky", ["yi", "yf"])]
)
def test_reference_times_move_the_parameters_and_not_the_curve(model, ends):
    data = noisy(model)
    plain, moved = gc.fit(*data, model), gc.fit(*data, model, reference_times=(3, 9))
    assert moved.rss == pytest.approx(plain.rss, rel=1e-9)
    assert list(moved.params[ends]) == pytest.approx(plain.predict([3, 9]), rel=1e-6)


def test_a_first_size_that_is_cut_off_at_zero_is_at_a_boundary(reference):
    rows = pd.read_csv(reference / "fits/series.csv").query("series == 'farm/shrimp-14437'")
    fit = gc.fit(rows["time"], rows["size"], "schnute", "additive")
    assert [warning.parameters for warning in fit.warnings] == [("y1",)]
