import pytest

from growthcore import DataError
from growthcore.reading.building.files import Source
from growthcore.reading.opening import open_files
from tests.reading.building.typed import columns, import_state, load

SAMPLES = "Date,Pond,ABW\n" + "".join(
    f"2025-03-{day},{pond},{day / 5}\n" for pond in ("P1", "P2") for day in (10, 17, 24)
)
STOCKING = "Pond,Stocked,Seed,Diet\nP1,2025-03-01,1000,A\nP2,2025-03-05,2000,B\n"
LOG = "Date,Pond,Temp\n" + "".join(
    f"2025-03-{day:02},{pond},{27 + pond}\n" for pond in (1, 2) for day in range(1, 25)
)


def test_a_stocking_table_gives_day_zero_and_its_columns():
    records = load(SAMPLES, STOCKING)
    assert columns(records, "time", "treatment") == [[9, 16, 23, 5, 12, 19], [*"AAABBB"]]
    assert records.covariates["Seed"].tolist() == [1000] * 3 + [2000] * 3
    assert records.time_label == "Days since stocking"


def test_a_pond_with_no_stocking_row_is_listed():
    records = load(SAMPLES, "Pond,Date\np 1,2025-03-01\nP9,2025-03-02\n")
    assert records.measurements["time"].tolist() == [9, 16, 23]
    assert records.left_out["reason"].tolist() == ["No stocking date"] * 3
    assert "has no row for “P2”" in " ".join(records.notes)


def test_a_pond_that_is_stocked_again_is_another_crop():
    later = "".join(f"2025-08-{day},P1,{day / 5}\n" for day in (10, 17, 24))
    records = load(SAMPLES + later, STOCKING + "P1,2025-08-08,1500,A\n")
    assert records.measurements["time"].tolist() == [9, 16, 23, 5, 12, 19, 2, 9, 16]
    assert records.measurements["pond"].nunique() == 3


def test_rows_that_contradict_each_other_are_refused_and_copies_are_not():
    assert len(load(SAMPLES, STOCKING + "P2,2025-03-05,2000,B\n").measurements) == 6
    with pytest.raises(DataError, match=r"Rows 3 and 4 .* describe one pond differently"):
        load(SAMPLES, STOCKING + "P2,2025-03-05,2500,B\n")


def test_a_pond_is_matched_by_several_columns():
    rows = [f"2025-03-{d},{farm},{pond},{d}" for farm in "NS" for pond in (1, 2) for d in (10, 20)]
    stocking = "Farm,Pond,Stocked\nN,1,2025-03-01\nN,2,2025-03-02\nS,1,2025-03-03\nS,2,2025-03-04"
    records = load("\n".join(["Date,Farm,Pond,ABW", *rows]), stocking)
    assert records.measurements["time"].tolist() == [9, 19, 8, 18, 7, 17, 6, 16]
    assert records.measurements["pond"].unique().tolist() == ["N / 1", "N / 2", "S / 1", "S / 2"]


def test_a_log_is_put_on_each_ponds_clock():
    log = load(SAMPLES, STOCKING, LOG).log.groupby("pond")
    assert log["time"].agg(["min", "max"]).to_numpy().tolist() == [[0, 23], [0, 19]]
    assert log["Temp"].mean().to_dict() == {"P1": 28, "P2": 29}


def test_a_log_with_no_ponds_serves_the_whole_farm():
    weather = "Date,Temp\n" + "".join(f"2025-03-{day},{day}\n" for day in range(10, 25))
    assert load(SAMPLES, weather).log.groupby("pond")["Temp"].count().tolist() == [15, 15]


def test_files_with_the_same_columns_are_stacked():
    first, second = "Day,Weight (g)\n0,1\n7,2\n14,3\n", "day,weight (g)\n0,2\n7,3\n14,5\n"
    records = load(first, second)
    assert columns(records, "size", "pond") == [[1, 2, 3, 2, 3, 5], ["farm"] * 3 + ["0"] * 3]


def test_a_table_that_matches_nothing_is_refused():
    with pytest.raises(DataError, match="names the same ponds"):
        import_state(SAMPLES).joining(
            Source("x.csv", b"Pond,Stocked\nNorth,2025-03-01\nSouth,2025-03-01")
        )


def test_files_find_their_roles_in_any_order_together_or_in_turn():
    texts = {"log": LOG, "stocking": STOCKING, "samples": SAMPLES}
    log, stocking, samples = (Source(name, text.encode()) for name, text in texts.items())
    together, refusals = open_files([log, stocking, samples], None)
    in_turn = None
    for source in (samples, log, stocking):
        in_turn, _ = open_files([source], in_turn)
    assert not refusals
    for opened in (together, in_turn):
        assert {j.file: j.role for j in opened.recipe.joins} == {
            "log": "log",
            "stocking": "stocking",
        }
        assert opened.records.measurements["time"].min() == 5
    assert together.without(0).records.measurements["time"].min() == 0
