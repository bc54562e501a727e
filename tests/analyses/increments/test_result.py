import pickle

import numpy as np
import pytest

from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.analyses.increments.effects import scenario
from growthcore.analyses.increments.from_records import steps_of
from growthcore.analyses.increments.result import Slowing, analyse_increments
from growthcore.analyses.increments.validation import validate
from growthcore.analyses.ponds.metrics import analyse_ponds
from growthcore.presenting.chapters.gulland_holt import chapter
from growthcore.presenting.export.console import as_plain_text
from growthcore.reading.examples import EXAMPLES
from growthcore.records.rates import rates_for
from tests.loading import load as load_file
from tests.reading.building.typed import load

PAPER = [0.24615, -0.00748, -0.17399, 0.00004, 0.00029, -0.0133]
POND = "day,pond,Weight (g)\n0,A,1\n0,A,15\n10,A,27\n11,A,30\n20,A,64\n30,A,100\n"


@pytest.fixture(scope="module")
def tilapia():
    return analyse_increments(load(EXAMPLES[1].path.read_text()), IncrementChoices())


def test_the_papers_equation_is_recovered_from_simulated_ponds(tilapia):
    table = tilapia.main.coefficients
    assert table.index[2] == "√Density (kg/m3)"
    student = 2.045  # 95%, for 30 ponds.
    assert (np.abs(table["estimate"] - PAPER) < student * table["se"]).all()
    assert (table["p"] < 0.05).all()


def test_validation_and_scenarios(tilapia):
    half = validate(tilapia)
    ponds = validate(analyse_increments(tilapia.records, IncrementChoices(validation="ponds")))
    assert (len(half.observed), len(ponds.observed)) == (180, 360)
    assert tilapia.main.r2 - 0.02 < ponds.r**2 < tilapia.main.r2
    manured = {"Manure (kg/ha/day)": 200}
    Linf, K = tilapia.answer.under(manured)
    days = scenario(tilapia.line, manured, 6, 15, 100).time_to_target
    assert Linf - (Linf - 6) * np.exp(-K * days) == pytest.approx(15)


def test_weights_become_lengths_and_a_sampling_a_day_later_is_passed_over():
    roots = analyse_increments(load(POND), IncrementChoices())
    assert roots.steps.table[["l1", "l2", "dt"]].to_numpy()[:2] == pytest.approx(
        np.array([[2, 3, 10], [3, 4, 10]])
    )
    assert "cube root" in roots.steps.notes[0]
    assert "1 sampling soon after" in " ".join(roots.steps.notes)
    lengths = analyse_increments(load(POND), IncrementChoices(basis="relation", a=0.01, b=2))
    assert lengths.steps.table["l2"].tolist()[1:] == pytest.approx([80, 100])


def test_phi_for_weights_is_in_grams():
    result = analyse_increments(load(POND, size_unit="kg"), IncrementChoices(linf=1000))
    Linf, K, index = result.estimates(result.main)["estimate"]
    assert (Linf, index) == pytest.approx((1000, np.log10(K) + 2 / 3 * np.log10(1e6)))


def test_a_log_is_averaged_over_each_interval_with_its_gaps_and_impossible_readings():
    readings = {**dict.fromkeys(range(10), 26), 3: 260, 9: 30, 10: 29, 11: 31}
    log = "day,pond,temp\n" + "".join(f"{day},A,{value}\n" for day, value in readings.items())
    records = load(POND, log)
    steps = steps_of(records, analyse_increments(records, IncrementChoices({})).scale, ["temp"])
    assert steps.conditions["temp"].tolist() == pytest.approx([26 + 4 / 9, 30, np.nan], nan_ok=True)
    notes = " ".join(steps.notes)
    assert "1 interval has no reading. 1 interval has readings on under half" in notes
    assert "1 impossible reading (row 5)" in notes


def test_a_table_of_increments_gives_the_same_as_the_api(reference):
    records = load_file(reference / "textbook/trout_tagged.csv").records
    methods = analyse_increments(records, IncrementChoices(linf=600)).methods
    found = [methods[name].K for name in ("standard", "forced", "Fabens")]
    assert found == pytest.approx([0.25489271, 0.39762364, 0.27109154], rel=1e-5)


def test_a_line_through_a_hump_gives_no_confident_maximum(tilapia):
    shrimp = analyse_increments(load(EXAMPLES[0].path.read_text()), IncrementChoices())
    assert {"curved", "no_asymptote"} <= {warning.code for warning in shrimp.main.warnings}
    assert [warning.code for warning in tilapia.main.warnings] == ["negative_increments"]


def test_growth_that_speeds_up_is_said_to(reference):
    records = load_file(reference / "farm/sturgeon_tanks.csv").records
    result = analyse_increments(records, IncrementChoices({"Treatment": "none"}))
    assert result.slowing is Slowing.SPEEDING_UP
    assert "Treatment: from 1Full to 3Half" in as_plain_text(chapter(result, rates_for(records)))


def test_the_average_gain_is_the_one_that_the_ponds_page_gives():
    sizes = [20, 39, 62, 80, 88, 90, 89, 91, 90, 90]
    records = load("Day,Weight (g)\n" + "".join(f"{14 * i},{w}\n" for i, w in enumerate(sizes)))
    result = analyse_increments(records, IncrementChoices())
    assert result.steps.average_gain == pytest.approx(analyse_ponds(records).ponds["gain"].item())
    assert result.steps.average_gain == pytest.approx(0.556, abs=5e-4)


def test_growth_that_stopped_has_its_average_gain_in_a_tile(reference):
    records = load_file(reference / "faults/stopped.csv").records
    told = chapter(analyse_increments(records, IncrementChoices()), rates_for(records, "day"))
    assert "Average gain: 0.556 g a day" in as_plain_text(told)


def test_a_sampling_over_two_days_is_one_and_a_stray_animal_is_none():
    days = [0] * 6 + [14] * 3 + [15] * 3 + [21] + [28] * 6 + [42] * 6
    rows = "".join(f"{day},A,{10 + day * (1 - day / 200) + i % 3}\n" for i, day in enumerate(days))
    result = analyse_increments(load(f"day,pond,Length (mm)\n{rows}"), IncrementChoices())
    assert result.steps.table["start"].tolist() == [0, 14.5, 28]


def test_the_result_can_be_pickled(tilapia):
    copy = pickle.loads(pickle.dumps(tilapia))
    rates = rates_for(tilapia.records)
    assert as_plain_text(chapter(copy, rates)) == as_plain_text(chapter(tilapia, rates))
