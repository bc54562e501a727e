"""From text to a curve: what is accepted, and how each mistake is named."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import growthcore as gc
from growthcore.models import CURVES, find_curve
from growthcore.models.typed.tree import slope_of, value_of
from growthcore.records.units import Units

T = np.array([0.5, 2.0, 7.0])
UNITS = Units(time="day", size="cm")


def sizes(text, **values):
    return value_of(find_curve(gc.equation(text)).typed.tree, {"t": T, **values})


@pytest.mark.parametrize(
    "text",
    [
        "a*(1 - exp(-k*t))^2",
        "y = a*(1 - e^(-k*x))**2",
        "L(age) = a*(1 - EXP(-k*age))^2",
        "= a × [1 − e^(−k·day)]^2",
        "My curve: W ~ a*(1 - 1/exp(t*k))^+2; a > 0; 0 <= k < 5;",
        "a*sqrt((1 - exp(-k*t))^4)*sin(PI()/2)*log10(1e1)*ln(e)*cos(0)*min(1, 2)*max(1, -.5)",
    ],
)
def test_every_way_of_writing_one_curve_gives_that_curve(text):
    assert sizes(text, a=3.0, k=0.4) == pytest.approx(3 * (1 - np.exp(-0.4 * T)) ** 2)
    assert gc.equation(gc.equation(text)) == gc.equation(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-t^a", -(T**2)),
        ("t^-a", T**-2.0),
        ("t^a^3", T**8),
        ("a/t/2", 1 / T),
        ("a - t - 1", 1 - T),
        ("a + t*3", 2 + 3 * T),
    ],
)
def test_precedence_is_that_of_mathematics(text, expected):
    assert sizes(text, a=2.0) == pytest.approx(expected)


def test_the_slope_is_exact_for_every_operation():
    text = "a*sin(t)/sqrt(t) - cos(b*t)^3 + ln(t)*log10(t)*exp(-t) + min(t, a)*max(t, a) + b^t"
    tree = find_curve(gc.equation(text)).typed.tree
    values = {"a": 1.3, "b": 0.7}
    ahead, behind = (value_of(tree, {"t": T + h, **values}) for h in (1e-6, -1e-6))
    assert slope_of(tree, {"t": T, **values}, "t") == pytest.approx((ahead - behind) / 2e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a*exq(t)", r"no function called exq\..*character 3: a\*▸exq"),
        ("a*expo(t)", "Did you mean exp"),
        ("a(1 - t)", r"write a\*\("),
        ("a*log(t)", "ln or log10"),
        ("a*(1 - exp(-k*t)", r"never closed.*character 3: a\*▸\(1"),
        ("a*t)", "never opened.*character 4"),
        ("a + 2t", r"write 2\*t\..*character 6: a \+ 2▸t"),
        ("a*t +", "missing.*character 6"),
        ("a*t*0,5", "decimals with a point"),
        ("a*exp t", "needs brackets"),
        ("min(a*t)", "takes 2 values"),
        ("a*(1 - exp(-Kt))", "has no t"),
        ("2*t", "no parameter"),
        ("a + b*t + c*t^2 + d*t^3 + e*t^4", "e is the number"),
        ("a*y*t", "y is the size"),
        ("ln(y) = a*t", "may stand before ="),
        ("a*b*t", "a and b act as one"),
        ("c + a*exp(b - k*t)", "parameters a and b act as one"),
        ("a*t + b - b", "does not depend on b"),
        ("a + b*t + c*t^2 + d*t^3 + f*t^4 + g*t^5 + h*t^6", "at most 6 parameters. This one has 7"),
        ("a*t" + "+1" * 150, "at most 300 characters"),
        ("a*t*9^9^9^9", "too large"),
        ("a*t/0", "divides by 0"),
        ("(" * 100 + "a*t" + ")" * 100, "too many brackets"),
        ("a*t; b > 0", "no parameter b.*character 6"),
        ("a*t; a is 3", "Write a limit as in"),
        ("a*t; a > 2; a < 1", "No value of a"),
        ("__import__('os').system('ls')", "character cannot be used.*character 1"),
        ("a*t.real", "character cannot be used"),
        ("a=b: y = a*t", "name can have"),
        ("  ", "Type an equation"),
        (None, "must be text"),
    ],
)
def test_a_mistake_is_named_and_placed(text, message):
    with pytest.raises(gc.DataError, match=message):
        gc.equation(text)


PIECES = [
    *"tabKxy e()[]+-*/^,.;:=<>019",
    *[
        "exp(",
        "ln(",
        "sin(",
        "min(",
        "sqrt(",
        "**",
        "pi",
        "1e999",
        "L∞",
        "t0",
        "_",
        "\n",
        "\\",
        "{",
    ],
]
ARITHMETIC = st.recursive(
    st.sampled_from(["t", "t", "a", "b", "c", "0", "2", "1e300", "e"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [*(f"({{}}{sign}{{}})" for sign in "+-*/^"), "exp({})", "sin({})", "max({},{})", "-{}"]
        ),
        inner,
        inner,
    ),
)


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | ARITHMETIC)
def test_any_text_either_parses_or_is_refused(text):
    try:
        model = gc.equation(text)
    except gc.DataError:
        return
    curve = find_curve(model)
    assert curve.id == model
    assert 1 <= len(curve.parameters) <= 6
    latex = curve.equation_in(UNITS)
    assert latex.count("{") == latex.count("}")


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("A*(1 - exp(-(K*(t - t0))^c))", ["cm", "per day", "days", ""]),
        ("(a*h^c + b*t^c)/(h^c + t^c)", ["cm", "days", "", "cm"]),
        ("a + b*t + c*t^2", ["cm", "cm/day", "cm/day²"]),
        ("A*(1 - exp(-K*t^c))", ["cm", "", ""]),
        ("A*(1 - exp(-K*t/365))", ["cm", ""]),
    ],
)
def test_a_parameter_has_a_unit_only_where_it_is_certain(text, units):
    assert [p.unit(UNITS) for p in find_curve(gc.equation(text)).parameters] == units


def test_it_is_typeset_with_only_the_brackets_that_it_needs():
    curve = find_curve(gc.equation("Linf*(1 - e^(-(K*(t - t0))^c)) + (rate_1)/2; t0 = -1"))
    assert curve.equation_in(UNITS) == (
        r"L(t) = L_{\infty} \cdot \left(1 - e^{-{\left(K \cdot \left(t - \left(-1\right)\right)"
        r"\right)}^{c}}\right) + \frac{\mathit{rate}_{1}}{2}"
    )


def test_an_equation_is_a_value_and_enters_no_registry():
    before = list(CURVES)
    fit = gc.fit([1, 2, 3, 4, 5], [2.1, 2.8, 3.5, 4.1, 4.4], gc.equation("Mine: a*t^b"))
    assert list(CURVES) == before
    again = pickle.loads(pickle.dumps(fit))
    assert (again.name, again.predict(6)) == ("Mine", fit.predict(6))
