"""Against R 4.2's nls, as listed in the reference folder's expected.json."""

import json

import pandas as pd
import pytest

import growthcore as gc


@pytest.fixture(params=range(6))
def case(request, reference):
    expected = json.loads((reference / "expected.json").read_text())["fits"][request.param]
    rows = pd.read_csv(reference / expected["file"], sep="\t" if "txt" in expected["file"] else ",")
    fit = gc.fit(
        rows[expected["time"]], rows[expected["size"]], expected["model"], expected["error"]
    )
    return fit, expected


def test_estimates_errors_and_aic(case):
    fit, expected = case
    assert fit.n == expected["n"]
    assert fit.params.to_dict() == pytest.approx(expected["params"], rel=5e-5)
    assert fit.se.to_dict() == pytest.approx(expected["se"], rel=5e-5)
    assert fit.rss == pytest.approx(expected["rss"], rel=1e-6)
    assert fit.aic == pytest.approx(expected["aic"], abs=1e-3)


def test_skewness(case):
    fit, expected = case
    assert fit.skewness.to_dict() == pytest.approx(expected["skewness"], abs=1e-4)


def test_profile_limits(case):
    fit, expected = case
    for name, limits in expected["profile95"].items():
        assert list(fit.confint(0.95, method="profile").loc[name]) == pytest.approx(
            limits, rel=5e-5
        )
