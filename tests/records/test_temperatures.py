"""Which water temperatures are believed."""

import numpy as np
import pandas as pd
import pytest

from growthcore.records.temperatures import crop_names, in_celsius, water_of
from tests.projects import project_of
from tests.reading.building.typed import import_state

DAYS = range(0, 56, 7)
WARM = [28, 29, 28, 27, 28, 29, 28, 27]
COLD = [8, 9, 10, 9, 8, 9, 10, 9]


def records_with(temperatures, in_a_log):
    rows = pd.DataFrame(
        {"pond": pond, "day": day, "weight": 2 + day / 4, "temperature": celsius}
        for pond, readings in temperatures.items()
        for day, celsius in zip(DAYS, readings, strict=True)
    )
    tables = [rows.drop(columns="temperature"), rows.drop(columns="weight")] if in_a_log else [rows]
    return import_state(*(table.to_csv(index=False) for table in tables)).records


def readings_of(records, pond):
    water = water_of(records)
    return water.celsius[water.crop == crop_names(records).get_loc(pond)].tolist()


@pytest.mark.parametrize("in_a_log", [False, True])
def test_a_cold_pond_among_warm_ones_keeps_its_readings(in_a_log):
    records = records_with({"A": WARM, "B": WARM, "C": WARM, "D": COLD}, in_a_log)
    assert not records.findings
    assert readings_of(records, "D") == COLD


@pytest.mark.parametrize("in_a_log", [False, True])
def test_a_reading_is_judged_by_its_own_pond(in_a_log):
    records = records_with({"A": [9, *WARM[1:]], "B": WARM, "C": COLD, "D": COLD}, in_a_log)
    (finding,) = records.findings
    assert "is 9, and usually 28" in str(finding.problem)
    assert readings_of(records, "A") == WARM[1:]


def test_a_dead_logger_is_not_taken_for_a_cold_pond():
    records = records_with({"A": WARM, "B": WARM, "C": WARM, "D": [0] * 8}, in_a_log=True)
    assert len(records.findings) == 8
    assert readings_of(records, "D") == []


def test_a_ponds_only_reading_is_judged_by_the_other_ponds():
    celsius = in_celsius(pd.Series([*WARM, 2.8]), np.array([0] * 8 + [1]))
    assert celsius.dropna().tolist() == WARM


@pytest.mark.parametrize("in_a_log", [False, True])
def test_kelvin_is_converted(in_a_log):
    kelvin = [celsius + 273.15 for celsius in WARM]
    records = records_with({"A": kelvin, "B": kelvin}, in_a_log)
    assert not records.findings
    assert readings_of(records, "A") == pytest.approx(WARM)
    assert any("converted to °C" in note for note in records.notes)


def test_a_lost_decimal_point_is_not_kelvin():
    assert in_celsius(pd.Series([*WARM, 285])).dropna().tolist() == WARM


def test_the_turbots_temperatures_are_in_kelvin(reference):
    records = project_of(reference / "layouts/more/turbot_temperatures.csv").records
    assert not records.findings
    assert records.covariates["temp_kelvin"].min() == pytest.approx(8)
