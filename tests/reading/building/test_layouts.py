import pytest

from growthcore import DataError
from growthcore.records.rows import row_numbers
from tests.reading.building.typed import columns, import_state, load

TIMES, SIZES = [0, 7, 14, 0, 7, 14], [1.5, 2.5, 4.5, 1.25, 2.25, 3.5]
BY_POND = "0,1.5,1.25\n7,2.5,2.25\n14,4.5,3.5\n"
BY_TIME = "A,1.5,2.5,4.5\nB,1.25,2.25,3.5\n"


def in_order(records):
    rows = records.measurements.assign(row=row_numbers(records.measurements.index))
    rows = rows.reset_index(drop=True).sort_values(["pond" if "pond" in rows else "row", "time"])
    return rows["time"].tolist(), rows["size"].tolist()


@pytest.mark.parametrize(
    ("header", "ponds", "label"),
    [
        ("Day,Pond 1,Pond 2", ["1", "2"], "Size"),
        ("Day,A,B", ["A", "B"], "Size"),
        ("Day,T1 (g),T2 (g)", ["T1", "T2"], "Weight (g)"),
        ("Day,Weight east (g),Weight west (g)", ["east", "west"], "Weight (g)"),
        ("DOC,ABW_P1,ABW_P2", ["1", "2"], "Weight"),
        ("Day,W1,W2", ["1", "2"], "Weight"),
        ("Day,Control,Probiotic", ["Control", "Probiotic"], "Size"),
        ("Day,North pond,South pond", ["North", "South"], "Size"),
        ("Day,101,102", ["101", "102"], "Size"),
        (",Mean length (cm),\nDay,Cage A,Cage B", ["A", "B"], "Length (cm)"),
    ],
)
def test_a_column_for_each_pond(header, ponds, label):
    records = load(f"{header}\n{BY_POND}")
    assert in_order(records) == (TIMES, SIZES)
    assert (list(records.groups()), records.size_label) == (ponds, label)


def test_ponds_that_span_several_columns_keep_them_together():
    records = load(
        ",Tank A,,Tank B,\nDay,Weight (g),SD,Weight (g),SD\n"
        "0,1.5,.1,1.25,.4\n7,2.5,.2,2.25,.5\n14,4.5,.3,3.5,.6\n"
    )
    assert columns(records, "size", "sd") == [SIZES, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]]
    assert row_numbers(records.measurements.index).tolist() == [3, 4, 5] * 2


def test_ponds_in_different_units_are_converted():
    records = load("Day,Pond A (g),Pond B (kg)\n0,900,0.8\n7,1000,0.9\n14,1200,1.1\n")
    assert records.measurements["size"].tolist() == [900, 1000, 1200, 800, 900, 1100]


@pytest.mark.parametrize(
    "header",
    [
        "Day,TL,SL",
        "Day,Weight,Length",
        "Day,L,W",
        "Day,Weight,Mean weight",
        "Day,Weight,Feed",
        "Day,Wet weight,Dry weight",
        "Day,Length_mm,Length_cm",
        "Day,Weight,Predicted weight",
    ],
)
def test_different_measures_are_not_ponds(header):
    assert len(load(f"{header}\n{BY_POND}").measurements) == 3


@pytest.mark.parametrize(
    "header",
    [
        "Pond,2025-03-10,2025-03-17,2025-03-24",
        "Pond,10/03/2025,17/03/2025,24/03/2025",
        "Pond,Weight 10-Mar-25,Weight 17-Mar-25,Weight 24-Mar-25",
        "Pond,W_20250310,W_20250317,W_20250324",
        "Pond,TL_03102025,TL_03172025,TL_03242025",
        "Pond,Day 0,Day 7,Day 14",
        "Pond,weightDay0,weightDay7,weightDay14",
        "Estanque,Peso día 0 (g),Peso día 7 (g),Peso día 14 (g)",
        "Pond,D0,D7,D14",
        "Pond,0,7,14",
        "Day,0,7,14",
        "Pond,45726,45733,45740",
    ],
)
def test_a_column_for_each_time(header):
    assert in_order(load(f"{header}\n{BY_TIME}")) == (TIMES, SIZES)


def test_doubtful_dates_in_headers_are_asked_about():
    text = f"Pond,01/02/2025,01/03/2025,01/04/2025\n{BY_TIME}"
    with pytest.raises(DataError, match=r"in the headers\? Give --date-order"):
        load(text)
    assert in_order(load(text, date_order="dmy"))[0][:3] == [0, 28, 59]


@pytest.mark.parametrize(
    "text",
    [
        "L1,L2,dt\n10,14,30\n12,17,45\n",
        "Initial weight (g),Final weight (g),Days\n10,14,30\n12,17,45\n",
        "Peso inicial,Peso final,Días\n10,14,30\n12,17,45\n",
        "W0,Wf,Duration\n10,14,30\n12,17,45\n",
        "Tag,Date 1,Length 1,Date 2,Length 2\n1,2025-01-01,10,2025-01-31,14\n"
        "2,2025-01-01,12,2025-02-15,17\n",
    ],
)
def test_start_and_end_sizes(text):
    records = load(text)
    assert columns(records, "time", "size") == [[0, 0, 30, 45], [10, 12, 14, 17]]
    assert records.measurements["subject"].nunique() == 2


def test_start_and_end_with_no_time_asks_for_it():
    text = "Tank,Pi,Pf\n1,10,14\n2,12,17\n"
    with pytest.raises(DataError, match="How many days passed between “Pi” and “Pf”"):
        load(text)
    assert columns(load(text, duration=60), "time", "pond") == [[0, 0, 60, 60], [*"1212"]]


def test_means_take_their_counts_and_an_se_becomes_an_sd():
    records = load("Day,n,Mean weight,SE\n0,25,1,0.1\n7,16,2,0.2\n14,,4,0.5\n")
    assert records.measurements["count"].tolist() == [25, 16, 20.5]
    assert records.measurements["sd"].tolist()[:2] == [0.5, 0.8]
    assert "median count" in " ".join(records.notes)


@pytest.mark.parametrize(
    "header",
    ["Day,No. of fish,Total weight (g)", "Día,Cantidad,Peso total", "Day,pcs,Sample weight"],
)
def test_a_total_is_divided_by_its_count(header):
    records = load(f"{header}\n0,50,100\n7,40,120\n14,,150\n21,20,100\n")
    assert columns(records, "size", "count") == [[2, 3, 5], [50, 40, 20]]
    assert records.left_out["reason"].tolist() == ["No count to go with the size"]


def test_a_weight_that_may_be_a_total_is_settled_by_evidence_or_asked_about():
    cells = [(d, p, 20 + (7 * p + 3 * d) % 23) for d in range(5) for p in range(6)]
    for times_count, expected in ((True, "total"), (False, "each")):
        rows = (f"{d},{p},{n},{(2 + d + p / 50) * (n if times_count else 1)}" for d, p, n in cells)
        assert import_state("\n".join(["day,pond,count,weight", *rows])).recipe.size_is == expected
    with pytest.raises(DataError, match=r"one animal, or of all 30 .* --size-is total"):
        load("day,count,weight\n0,30,60\n7,30,90\n14,30,150\n")


@pytest.mark.parametrize(
    ("header", "grams"),
    [("Count/kg", 1000), ("Size (ekor/kg)", 1000), ("con/kg", 1000), ("pcs per lb", 453.59237)],
)
def test_counts_per_weight(header, grams):
    records = load(f"DOC,{header}\n40,200\n60,100\n80,50\n")
    assert records.measurements["size"].tolist() == [grams / 200, grams / 100, grams / 50]
    assert records.size_label == "Weight (g)"


def test_blocks_are_filled_down_and_gaps_are_not():
    blocks = "Date,Pond,w\n2025-01-01,1,1\n,,2\n,2,3\n,,4\n2025-01-08,1,5\n,,6\n,2,7\n,,8\n"
    assert columns(load(blocks), "time", "pond") == [[0] * 4 + [7] * 4, [*"11221122"]]
    assert len(load(blocks, fill_down=False).measurements) == 2
    gap = "Day,Pond,w\n0,A,1\n0,A,2\n,A,3\n7,,4\n7,A,5\n7,A,6\n"
    assert columns(load(gap), "time", "pond") == [[0, 0, 7, 7, 7], ["A", "A", "(blank)", "A", "A"]]
    aged_subsample = "".join(f"{age},{20 + age}\n,25\n,23\n" for age in (3, 1, 4, 2, 5, 1, 6, 2))
    assert len(load(f"age,length\n{aged_subsample}").measurements) == 8
    weekly = "".join(f"{day},{'' if day % 7 else day + 1},28\n" for day in range(22))
    assert len(load(f"day,weight,temp\n{weekly}").measurements) == 4


def test_months_with_no_year():
    records = load(f"Cage,Nov,Dec,Feb\n{BY_TIME}")
    assert (in_order(records), records.units.time) == (([0, 1, 3] * 2, SIZES), "month")


def test_ponds_stocked_and_harvested_on_different_dates_each_start_at_zero():
    records = load(
        "Pond,Stocking date,Stocking weight,Harvest date,Harvest weight\n"
        "A,2025-01-01,1,2025-04-01,20\nB,2025-02-01,2,2025-05-11,23\n"
    )
    assert in_order(records) == ([0, 90, 0, 99], [1, 20, 2, 23])


def test_a_size_that_falls_may_be_a_count_per_kg():
    assert "count per kg" in load("DOC,Size\n40,200\n50,130\n60,95\n").notes[0]
