"""Typed equations: their time beside the built-in curve's, and their success beside curve_fit's."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

import growthcore as gc
from benchmarks.reference import reference
from benchmarks.speed import race, simulate
from growthcore.arrays import Floats
from growthcore.models.typed.curve import typed_curve
from growthcore.models.typed.tree import value_of

ROWS = 300
# Each equation, with the built-in curve that it is.
EQUATIONS = {
    "Linf*(1 - exp(-K*(t - t0)))": "von_bertalanffy",
    "A*exp(-B*exp(-k*t))": "gompertz",
    "Asym/(1 + exp((xmid - t)/scal))": "logistic",
    "W*(1 - exp(-K*(t - t0)))^3": "von_bertalanffy_weight",
    "(a - b*exp(-k*t))^3": "von_bertalanffy_weight",
    "A*(1 - B*exp(-k*t))^m": "richards",
    "(a + b*exp(-k*t))^m": "richards",
}
# A fit has reached the best one known if its RSS is at most this many times as large.
REACHED = 1.001


def whole_fit(t: Floats, y: Floats, model: str) -> object:
    """Fit, and ask for the results that come on demand."""
    fit = gc.fit(t, y, model)
    return fit.params, fit.se, fit.warnings


def rss_by_growthcore(t: Floats, y: Floats, text: str) -> float:
    """The RSS of the typed equation."""
    return gc.fit(t, y, gc.equation(text)).rss


def rss_by_curve_fit(t: Floats, y: Floats, text: str) -> float:
    """The RSS from curve_fit's default start, where every parameter is 1."""
    equation = typed_curve(text).typed

    def curve(t: Floats, *values: Floats) -> Floats:
        return value_of(
            equation.tree, dict(zip(["t", *equation.parameters], [t, *values], strict=True))
        )

    with warnings.catch_warnings(action="ignore"):
        try:
            best, _ = curve_fit(curve, t, y, np.ones(len(equation.parameters)))
        except RuntimeError:
            return np.inf
        return float(np.square(y - curve(t, *best)).sum())


def share_reached(text: str, fit: Callable[[Floats, Floats, str], float]) -> float:
    """Of the real series on which this curve has a regular best fit, the share that reach it."""
    series = pd.read_csv(reference("fits/series.csv")).groupby("series")
    best = pd.read_csv(reference("fits/best.csv"))
    is_this_curve = best["model"] == EQUATIONS[text]
    cases = best[best["regular"] & is_this_curve & (best["error"] == "additive")]
    reached = []
    for name, rss in zip(cases["series"], cases["rss"], strict=True):
        rows = series.get_group(name)
        found = fit(rows["time"].to_numpy(), rows["size"].to_numpy(), text)
        reached.append(found <= REACHED * rss)
    return float(np.mean(reached))


def main() -> None:
    """Print a line for each equation."""
    print("equation | time ÷ built-in, 15 ages | 300 ages | best fit reached | by curve_fit")
    for text, model in EQUATIONS.items():
        ratios = []
        for are_distinct in (False, True):
            fit = partial(whole_fit, *simulate(ROWS, are_distinct))
            typed, built_in = race(partial(fit, gc.equation(text)), partial(fit, model), rounds=21)
            ratios.append(f"{typed / built_in:.1f}")
        shares = [f"{share_reached(text, by):.0%}" for by in (rss_by_growthcore, rss_by_curve_fit)]
        print(" | ".join([text, *ratios, *shares]))


if __name__ == "__main__":
    main()
