"""The solver against a brute-force search on 93 real series, by the reference folder's rules."""

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from tests.cases import true_sizes

CONTAINS = {
    "richards": ["gompertz", "logistic"],
    "schnute": ["gompertz", "logistic"],
    "linear_von_bertalanffy": ["von_bertalanffy"],
    "double_von_bertalanffy": ["von_bertalanffy"],
    "damped": ["von_bertalanffy"],
}
THREE_PARAMETERS = [
    "von_bertalanffy",
    "von_bertalanffy_weight",
    "gompertz",
    "logistic",
    "ratkowsky",
    "hernandez_ratkowsky",
]


@pytest.fixture(scope="module")
def series(reference):
    rows = pd.read_csv(reference / "fits/series.csv")
    return {
        name: (g["time"].to_numpy(), g["size"].to_numpy()) for name, g in rows.groupby("series")
    }


def least_possible_gompertz_rss(t, y):
    """ln Gompertz is linear in e^(−K·t), so a scan over K alone is exhaustive."""
    u = (t - t.min()) / np.ptp(t)
    designs = (np.c_[np.ones_like(u), np.expm1(-a * u) / a] for a in np.geomspace(1e-9, 500, 4000))
    return min(np.linalg.lstsq(design, np.log(y))[1][0] for design in designs)


@pytest.mark.parametrize("error", ["additive", "multiplicative"])
@pytest.mark.parametrize("model", [*THREE_PARAMETERS, *CONTAINS])
def test_every_fit_passes(reference, series, model, error):
    listed = pd.read_csv(reference / "fits/best.csv").query("model == @model and error == @error")
    assert len(listed) >= 18
    failed = []
    for row in listed.itertuples():
        t, y = series[row.series]
        fit = gc.fit(t, y, model, error)
        assert np.isfinite([fit.predict(t), fit.rate(t)]).all(), row.series
        assert fit.rss == pytest.approx((fit.residuals**2).sum(), rel=1e-9)
        if fit.params.notna().all() and not fit.warnings:
            assert true_sizes(model, t, fit.params.to_dict()) == pytest.approx(fit.fitted, rel=1e-5)
        if row.regular:
            most = 1.0001 * row.rss
        elif model in CONTAINS:
            most = 1.001 * min(gc.fit(t, y, other, error).rss for other in CONTAINS[model])
        else:
            most = 1.01 * row.rss
        if fit.rss > most:
            failed.append((row, fit))

    if (model, error) != ("gompertz", "multiplicative"):
        assert not failed
    # A few listed values lie below what any Gompertz curve can reach; see docs/validation.md.
    for row, fit in failed:
        least = least_possible_gompertz_rss(*series[row.series])
        assert 1.01 * row.rss < least
        assert fit.rss <= least * (1 + 1e-9)
