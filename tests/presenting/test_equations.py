"""Equations with their fitted values."""

import re

import pytest

from growthcore.models import CURVES
from growthcore.presenting.equations import with_values
from growthcore.records.units import Units

LENGTHS = Units("year", "cm", "length")


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_every_parameter_gives_way_to_its_value(curve):
    values = {p.name: 71.0 + position for position, p in enumerate(curve.parameters)}
    written = with_values(curve, LENGTHS, values)
    assert set(re.findall(r"\{(7\d)\}", written)) == {f"{value:.0f}" for value in values.values()}


@pytest.mark.parametrize(
    ("model", "values", "expected"),
    [
        ("von_bertalanffy", (50, 0.3, -0.5), r"{50}\,\bigl(1 - e^{-{0.3}(t + {0.5})}\bigr)"),
        ("quadratic", (-1, 2, -0.25), r"{-1} + {2}\,t - {0.25}\,t^2"),
        ("exponential", (3, -0.1), r"{3}\,e^{{-0.1}\,t}"),
        ("von_bertalanffy", (50, 0.3, 2019.54), r"(t - {2019.5})"),
        ("seasonal_von_bertalanffy", (50, 0.3, 0, 0.8, 0.1), r"\dfrac{{0.8} \cdot {0.3}}"),
    ],
)
def test_signs_and_products_are_written_as_on_paper(model, values, expected):
    curve = CURVES[model]
    named = dict(zip((p.name for p in curve.parameters), values, strict=True))
    assert expected in with_values(curve, LENGTHS, named)
