import numpy as np
import pytest

from growthcore.models import CURVES
from growthcore.numerics.fitting.observations import observe
from growthcore.numerics.fitting.sketch import _typical_sizes, same_performance, sketch
from tests.cases import TIMES, true_sizes


@pytest.mark.parametrize("model", CURVES)
def test_sliders_start_on_the_data_and_draw_the_published_formula(model):
    data = _typical_sizes(model)
    drawn = sketch(model, data)
    start = {s.parameter.name: s.start for s in drawn.sliders}
    sizes = drawn.at(start).size(data.time)
    assert sizes == pytest.approx(drawn.curve.size(data.time, **start))
    assert np.corrcoef(sizes, data.size)[0, 1] > 0.9
    for slider in drawn.sliders:
        assert slider.lower <= slider.start <= slider.upper
        assert slider.parameter.allows(slider.lower)
        moved = drawn.at({**start, slider.parameter.name: slider.upper}).size(data.time)
        assert not np.allclose(moved, sizes)


def test_data_with_no_asymptote_still_gets_finite_sliders():
    sizes = true_sizes("exponential")
    asymptote = sketch("gompertz", observe(TIMES, sizes)).sliders[0]
    assert asymptote.start == pytest.approx(2 * sizes.max(), rel=0.02)


def test_curves_of_one_performance_index():
    for fish in same_performance(3.34, (25.0, 45.0)):
        assert np.log10(fish.K) + 2 * np.log10(fish.Linf) == pytest.approx(3.34)
        assert fish.gain[1:-1] == pytest.approx(np.gradient(fish.weight, fish.days)[1:-1], rel=0.01)
