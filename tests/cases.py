"""A typical curve of each model, over times 1 to 12, for the tests that cover them all."""

import numpy as np

from growthcore.models import CURVES
from growthcore.models.forms.data_scale import DataScale

TIMES = np.linspace(1, 12, 45)

TRUTH = {
    "von_bertalanffy": {"Linf": 60, "K": 0.3, "t0": -0.5},
    "von_bertalanffy_weight": {"Linf": 900, "K": 0.35, "t0": -0.8},
    "gompertz": {"Linf": 45, "K": 0.45, "ti": 4},
    "logistic": {"Linf": 30, "K": 0.7, "ti": 6},
    "richards": {"Linf": 80, "K": 0.6, "ti": 5, "delta": -0.5},
    "schnute": {"y1": 5, "y2": 70, "a": 0.25, "b": 0.4},
    "ratkowsky": {"yi": 4, "yf": 25, "k": 0.96},
    "hernandez_ratkowsky": {"yi": 2, "yf": 35, "k": 0.95},
    "hernandez_ratkowsky_gain": {"yi": 2, "gain": 33, "k": 0.95},
    "linear": {"a": 3, "b": 1.5},
    "exponential": {"y0": 2, "r": 0.25},
    "cube_root": {"a": 1.2, "b": 0.2},
    "linear_von_bertalanffy": {"b0": 32, "b1": 0.9, "K": 0.7, "t0": 0.1},
    "double_von_bertalanffy": {"Linf": 40, "K1": 0.4, "t1": 0.05, "K2": 0.12, "t2": -9},
    "damped": {"Linf": 44, "k0": 0.13, "t0": 0.3, "k1": 0.7, "lambda1": 0.8},
    "seasonal_damped": {
        **{"Linf": 44, "k0": 0.13, "t0": 0.3, "k1": 0.7, "lambda1": 0.6},
        **{"k2": 0.2, "lambda2": 0.3, "tc": 0.44},
    },
    "seasonal_von_bertalanffy": {"Linf": 60, "K": 0.25, "t0": -0.4, "C": 0.6, "ts": 0.3},
    "quadratic": {"a": 4, "b": 6, "c": -0.1},
    "quadratic_log_time": {"a": 3, "b": 20, "c": 9},
    "log_quadratic_log_time": {"a": 0.6, "b": 1.5, "c": -0.3},
    "log_quadratic": {"a": 0.7, "b": 0.15, "c": -0.003},
    "cubic": {"a": 4, "b": 8, "c": -0.3, "d": 0.01},
    "von_bertalanffy_l0": {"Linf": 60, "K": 0.3, "L0": 8},
    "von_bertalanffy_francis": {"L1": 20, "L2": 50, "L3": 58},
    "gompertz_hr": {"Linf": 45, "b": 1.8, "c": 0.45},
    "richards_hr": {"Linf": 80, "b": 2.3, "c": 0.6, "d": 2},
}


def true_sizes(model, times=TIMES, params=None):
    """Sizes from the published formula, which the solver does not use."""
    distinct = np.unique(times)
    first, last = distinct[[0, -1]]
    scale = DataScale(distinct, 1.0, first, last, len(distinct), year=1.0)
    return CURVES[model](scale).size(times, **(params or TRUTH[model]))


def noisy(model, seed=1, cv=0.03, repeats=3):
    times = np.repeat(TIMES, repeats)
    noise = np.random.default_rng(seed).normal(0, cv, len(times))
    return times, true_sizes(model, times) * np.exp(noise)
