"""The period that growth rates are shown for."""

import pandas as pd
import pytest

from growthcore.reading.examples import EXAMPLES
from growthcore.records.rates import rates_for
from tests.projects import project_of

USUAL = {
    "shrimp_ponds": ("g a week", 7),
    "tilapia_ponds": ("cm a week", 7),
    "trout_year": ("g a day", 1),
    "red_drum": ("inches a year", 1),
}


@pytest.mark.parametrize("example", [e for e in EXAMPLES if e.key in USUAL], ids=lambda e: e.key)
def test_each_farm_gets_the_unit_that_it_speaks_of(example):
    records = project_of(example.path).records
    rates = rates_for(records)
    assert (rates.unit(records.units.size), rates.factor) == pytest.approx(USUAL[example.key])


def test_rates_in_an_unknown_unit_of_time_are_never_converted():
    table = pd.DataFrame({"t": range(8), "Weight (g)": range(2, 10)})
    rates = rates_for(project_of(table).records, "year")
    assert (rates.unit("g"), rates.factor) == ("g per unit of time", 1)
