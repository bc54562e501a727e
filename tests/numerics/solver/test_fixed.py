import itertools

import numpy as np
import pytest
from scipy.optimize import least_squares

import growthcore as gc
from growthcore.models import CURVES
from tests.cases import TIMES, TRUTH, noisy, true_sizes


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.parametrize("error", ["additive", "multiplicative"])
@pytest.mark.sweep(12)
def test_any_set_of_parameters_can_be_fixed(model, error):
    """Scipy, started at the truth and searching the published formula, must do no better."""
    t, y = noisy(model, repeats=1)
    truth = TRUTH[model]
    scale = np.log if error == "multiplicative" else np.asarray
    # Eight parameters make 255 sets, of which every seventh of each size is tried.
    stride = 7 if len(truth) > 7 else 1
    for count in range(1, len(truth) + 1):
        for names in list(itertools.combinations(truth, count))[::stride]:
            fixed = {name: truth[name] for name in names}
            free = [name for name in truth if name not in fixed]

            def residuals(x, fixed=fixed, free=free):
                params = {**fixed, **dict(zip(free, x, strict=True))}
                return scale(true_sizes(model, t, params)) - scale(y)

            fit = gc.fit(t, y, model, error, fixed=fixed, time_unit="year")
            with np.errstate(all="ignore"):
                start = [float(truth[name]) for name in free]
                peer = least_squares(residuals, start).fun if free else residuals([])
            assert fit.rss <= (peer**2).sum() * (1 + 1e-7), names
            assert fit.rss == pytest.approx((residuals(fit.params[free]) ** 2).sum(), rel=1e-7)
            assert fit.params[list(names)].to_dict() == fixed
            assert fit.se[list(names)].isna().all()
            assert fit.df == len(t) - len(free)


def test_a_fixed_origin_with_no_asymptote_gives_a_line_through_it():
    y = 2 * TIMES + 0.02 * TIMES**2
    fit = gc.fit(TIMES, y, "von_bertalanffy", fixed={"t0": 0})
    assert fit.predict(TIMES) == pytest.approx(TIMES * (TIMES @ y) / (TIMES @ TIMES))
    assert [w.code for w in fit.warnings] == ["no_asymptote"]


def test_a_fixed_asymptote_far_above_the_data():
    y = 1e5 * (1 - np.exp(-2e-5 * (TIMES + 1)))
    fit = gc.fit(TIMES, y, "von_bertalanffy", fixed={"Linf": 1e5})
    assert list(fit.params) == pytest.approx([1e5, 2e-5, -1])
    assert not fit.warnings


def test_a_fixed_value_that_leaves_no_positive_curve_is_named():
    with pytest.raises(gc.DataError, match="t0 = 3 is above zero at every time"):
        gc.fit(*noisy("von_bertalanffy"), error="multiplicative", fixed={"t0": 3})


def test_a_start_is_found_where_the_regression_dips_below_zero():
    t, y = np.array([18.0, 25, 40, 60, 80, 109]), np.array([0.3, 0.6, 3, 9, 16, 24])
    fit = gc.fit(t, y, "linear", "multiplicative", fixed={"a": -30})
    slopes = np.linspace(30 / 18 + 1e-4, 2, 20_000)[:, None]
    assert fit.rss <= (np.log((slopes * t - 30) / y) ** 2).sum(axis=1).min()
