"""A simulated farm, written out in any layout, reads back the same."""

import warnings

import numpy as np
import pytest

import growthcore as gc
from tests.reading.guessing.records import LAYOUTS, simulated_farm

IN_DOUBT = {
    "a_date_dragged_down",
    "daily_log_with_the_weight_carried_on",
    "private_headers",
    "private_headers_with_feed_and_biomass",
    "zero_where_not_sampled",
}


def read(content, **choices):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return gc.read_measurements(content, **choices)


def series(days, sizes, ponds):
    """Each pond's measurements, whatever the pond is called."""
    found = {}
    for day, size, pond in zip(days, sizes, ponds, strict=True):
        found.setdefault(pond, []).append((round(day, 6), round(size, 6)))
    return sorted(map(sorted, found.values()))


def assert_holds(rows, truth):
    days = (rows["time"] - rows["time"].min()) * {"week": 7}.get(rows.attrs["time_unit"], 1)
    ponds = rows["pond"] if "pond" in rows else np.zeros(len(rows))
    assert series(days, rows["size"], ponds) == series(truth["day"], truth["weight"], truth["pond"])
    if "treated" in truth:
        assert series(days, rows["size"], rows["treatment"]) == series(
            truth["day"], truth["weight"], truth["diet"]
        )
    if "tagged" in truth:
        assert rows["subject"].nunique() == truth.groupby(["pond", "fish"]).ngroups


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.sweep(36)
def test_it_reads_back(name, seed):
    content, truth = LAYOUTS[name](simulated_farm(seed))
    best = gc.readings(content)[0]
    assert_holds(read(content, **best.choices), truth)
    assert bool(best.doubts) == (name in IN_DOUBT), best.doubts
