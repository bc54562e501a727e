import numpy as np
import pytest

from growthcore.reading.examples import EXAMPLES
from growthcore.reading.import_state import ImportState
from tests.reading.building.typed import import_state, load


def ponds(changes=(), extra=""):
    """Four ponds of eight weekly means. Pond A is in rows 2 to 9."""
    rng = np.random.default_rng(0)
    rows = [
        [p, day, round((2 + day / 4) * rng.lognormal(0, 0.02), 2)]
        for p in "ABCD"
        for day in range(0, 56, 7)
    ]
    for row, factor in dict(changes).items():
        rows[row - 2][2] *= factor
    return "pond,day,weight\n" + "".join(f"{p},{d},{w:g}\n" for p, d, w in rows) + extra


def found(records):
    return [(finding.kind, finding.rows, finding.factor) for finding in records.findings]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.title)
def test_sound_data_raises_nothing(example):
    assert not ImportState.open(example.source()).records.findings


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({5: 10}, ("scale", (5,), 0.1)),
        ({5: 0.001}, ("scale", (5,), 1000)),
        ({9: 10}, ("scale", (9,), 0.1)),
        ({9: 0.1}, ("scale", (9,), 10)),
        ({5: 1.6}, ("outlier", (5,), None)),
        ({6: 0.6}, ("outlier", (6,), None)),
        ({5: 0}, ("impossible", (5,), None)),
        (dict.fromkeys(range(6, 10), 0.001), ("scale", (6, 7, 8, 9), 1000)),
        (dict.fromkeys(range(2, 10), 0.001), ("scale", tuple(range(2, 10)), 1000)),
    ],
)
def test_one_fault_gives_one_finding(changes, expected):
    assert found(load(ponds(changes))) == [expected]


def test_a_lasting_drop_blames_no_row():
    assert not load(ponds(dict.fromkeys(range(6, 10), 0.4))).findings


def test_nothing_changes_until_it_is_accepted():
    text = ponds({5: 10})
    text += text.splitlines()[2] + "\n"
    before = import_state(text)
    duplicate, slip = before.records.undecided
    assert (duplicate.rows, duplicate.problem) == ((34,), "Repeats row 3.")
    assert len(before.records.measurements) == 33
    assert before.records.measurements["size"][5] == pytest.approx(slip.value)

    after = before.choosing(accepted=(slip.key, duplicate.key)).records
    assert after.measurements["size"][5] == pytest.approx(slip.value / 10)
    assert after.left_out["reason"].to_dict() == {34: "Data check: duplicate"}
    rejected = before.choosing(rejected=(slip.key, duplicate.key)).records
    assert rejected.measurements.equals(before.records.measurements)
    assert not rejected.undecided


def test_fish_of_one_size_are_not_duplicates_but_a_pasted_block_is():
    samples = {
        day: [f"{day},{20 + day + size}" for size in (0, 1, 1, 2, 3, 4)] for day in (0, 7, 14)
    }
    text = "\n".join(["day,length", *samples[0], *samples[7], *samples[14]])
    assert not load(text).findings
    pasted = load("\n".join([text, *samples[14]]))
    assert sorted(finding.rows[0] for finding in pasted.findings) == list(range(20, 26))
    assert found(load(f"{text}\n7,290")) == [("scale", (20,), 0.1)]


def test_a_sampling_before_stocking():
    rows = "2025-03-01,2025-02-10,1\n2025-03-01,2025-03-10,2\n2025-03-01,2025-03-17,3\n"
    assert found(load(f"Stocked,Date,ABW\n{rows}")) == [("early", (2,), None)]


def test_an_impossible_reading_is_set_aside_unless_the_user_keeps_it():
    readings = {3: 281, 9: 0}
    log = "day,temperature\n" + "".join(f"{d},{readings.get(d, 28)}\n" for d in range(50))
    joined = import_state(ponds(), log)
    assert found(joined.records) == [("reading", (5,), None), ("reading", (11,), None)]
    assert set(joined.records.log["temperature"].dropna()) == {28}
    assert joined.choosing(rejected=("reading",)).records.log["temperature"].max() == 281
