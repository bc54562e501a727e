"""However a farm's records are written down, its figures are the same."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from growthcore.analyses.ponds.overview import overview_of
from growthcore.reading.building.files import Files
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.farm_tables import tables_of
from growthcore.reading.import_state import ImportState
from growthcore.reading.opening import open_files
from tests.farms import csv, farm_days, figures, opened, sheet, sheets, truth, workbook

DAYS = farm_days()
SHEETS = sheets(DAYS)
TRUTH = truth(DAYS)
FEED = SHEETS["Feed"]


def assert_true(state):
    assert figures(state) == pytest.approx(TRUTH, rel=1e-4)
    assert not state.records.doubts
    assert not state.records.findings


def test_a_sheet_for_each_log():
    assert_true(opened(workbook(SHEETS)))


def test_one_daily_sheet_leaves_no_row_out():
    state = opened(csv(DAYS.drop(columns=["began", "alive", "DOC"]), "diary.csv"))
    assert_true(state)
    assert state.records.left_out.empty


@settings(max_examples=8)
@given(
    how=st.lists(st.sampled_from(["columns", "periods", "rows", "meals"]), min_size=1, max_size=2),
    share=st.sampled_from([0.3, 0.5]),
    as_files=st.booleans(),
)
def test_splitting_a_log_across_columns_sheets_or_files_changes_no_figure(how, share, as_files):
    def split(log, way):
        amounts = log.columns[2:]
        if way == "columns":
            parts = {f"{name} {meal}": log[name] * part for name in amounts for meal, part in meals}
            return [log.drop(columns=amounts).assign(**parts)]
        if way == "meals":
            return [log.assign(**{n: log[n] * part for n in amounts}) for _meal, part in meals]
        rng = np.random.default_rng(0)
        position = np.linspace(0, 1, len(log)) if way == "periods" else rng.random(len(log))
        return [log[position < share], log[position >= share]]

    meals = [("AM", share), ("PM", 1 - share)]
    logs = [FEED]
    for way in dict.fromkeys(how):
        logs = [part for log in logs for part in split(log, way)]
    others = {name: table for name, table in SHEETS.items() if name != "Feed"}
    parts = {f"Feed {number}": log for number, log in enumerate(logs)}
    if as_files:
        files = [csv(log, f"{name}.csv") for name, log in parts.items()]
        assert_true(opened(workbook(others), *files))
    else:
        assert_true(opened(workbook(others | parts)))


def weekly(days, column):
    """The samplings, with the total of a column since the sampling before."""
    totals = days.groupby(["Pond", "began"])[column].cumsum()
    sampled = days.assign(total=totals).dropna(subset="ABW (g)")
    amounts = sampled.groupby(["Pond", "began"])["total"].diff().fillna(sampled["total"])
    return sheet(sampled, "ABW (g)", "DOC").assign(**{column: amounts.round(2)})


VARIANTS = {
    "a total beside the meals": {
        "Feed": FEED.assign(AM=0.4 * FEED["Feed (kg)"], PM=0.6 * FEED["Feed (kg)"])
    },
    "a running total with no word for it": {
        "Feed": FEED.assign(**{"Feed (kg)": DAYS.groupby(["Pond", "began"])["Feed (kg)"].cumsum()})
    },
    "grams with no unit": {
        "Feed": FEED.drop(columns="Feed (kg)").assign(Feed=1000 * FEED["Feed (kg)"])
    },
    "an export that overlaps the last": {"Feed": FEED[:600], "Feed later": FEED[100:]},
    "a few rows twice": {"Feed": pd.concat([FEED, FEED[50:55]])},
    "a column for each pond": {
        "Feed (kg)": FEED.pivot(index="Date", columns="Pond", values="Feed (kg)").reset_index(),
        "Feed": FEED[:0],
    },
    "weekly sums beside the daily log": {"Samplings": weekly(DAYS, "Feed (kg)")},
    "harvests by count per kg": {
        "Harvests": SHEETS["Harvests"]
        .assign(Size=lambda rows: rows["Number harvested"] / rows["Harvest (kg)"])
        .drop(columns="Number harvested")
        .rename(columns={"Harvest (kg)": "Weight (kg)"})
    },
    "counts in place of deaths": {
        "Samplings": sheet(DAYS, "ABW (g)", "alive").rename(columns={"alive": "Population"}),
        "Mortality": FEED[:0],
    },
    "deaths only on the days that had any": {"Mortality": SHEETS["Mortality"].query("Dead > 0")},
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_other_ways_to_keep_the_same_records(variant):
    tables = {name: table for name, table in (SHEETS | VARIANTS[variant]).items() if len(table)}
    assert_true(opened(workbook(tables)))


LANGUAGES = [
    "Sampling|Tebar|Pakan|Kematian|Panen|Tanggal|Kolam|MBW (g)|Jumlah tebar|Berat awal (g)"
    "|Pakan (kg)|Mati|Panen (kg)|Jumlah dipanen",
    "Biometria|Povoamento|Ração|Mortalidade|Despescas|Data|Viveiro|Peso médio (g)|Quantidade"
    "|Peso inicial (g)|Ração (kg)|Mortos|Despesca (kg)|Animais despescados",
    "Lấy mẫu|Thả giống|Thức ăn|Hao hụt|Thu hoạch|Ngày|Ao|Trọng lượng (g)|Số lượng thả"
    "|Trọng lượng thả (g)|Thức ăn (kg)|Số con chết|Sản lượng (kg)|Số con thu",
    "Pesées|Empoissonnement|Aliment|Mortalité|Pêches|Date|Bassin|Poids moyen (g)|Nombre"
    "|Poids initial (g)|Quantité (kg)|Morts|Poids total (kg)|Nombre",
    "Veiing|Utsett|Fôring|Dødfisk|Slakt|Dato|Merd|Snittvekt (g)|Antall utsatt|Vekt (g)|Fôr (kg)"
    "|Døde|Slaktet (kg)|Antall",
    "抽样|放苗|投喂|死亡|收获|日期|池塘|体重（克）|放苗数量|初始体重（克）|饲料（千克）|死亡数|收获（千克）|收获数量",
    "Sheet1|Sheet2|Sheet3|Sheet4|Sheet5|Date|Tank|Avg wt (g)|Fingerlings|Initial weight (g)"
    "|Pellets (kg)|Morts|Sold (kg)|Pieces",
]
ENGLISH = [
    *SHEETS,
    *("Date", "Pond", "ABW (g)", "Number stocked", "Stocking weight (g)", "Feed (kg)", "Dead"),
    *("Harvest (kg)", "Number harvested"),
]


def translated(words):
    names = dict(zip(ENGLISH, words, strict=True))
    return workbook({names[name]: table.rename(columns=names) for name, table in SHEETS.items()})


@pytest.mark.parametrize("words", LANGUAGES, ids=lambda words: words.split("|")[1])
def test_other_headers_and_languages(words):
    assert_true(opened(translated(words.split("|"))))


def test_unknown_headers_are_named_as_unused_and_can_be_set_by_hand():
    words = [*"SABCD", "Date", "Pond", "ABW (g)", "qa", "qb", "qc", "qd", "qe", "qf"]
    files = Files(translated(words))
    unknown = ImportState.of(files, Recipe())
    assert [table.topic for table in tables_of(unknown)] == [None, *["unused"] * 4]
    assert np.isnan(figures(unknown)[:, -1]).all()

    roles = ["stocked", "stocked_size", "feed", "deaths", "harvested_kg", "harvested"]
    by_hand = unknown.choosing(column_roles={"*": dict(zip(words[8:], roles, strict=True))})
    assert_true(by_hand)
    assert not any(table.unused_columns for table in tables_of(by_hand))


def test_a_table_or_a_column_can_be_turned_off():
    state = opened(workbook(SHEETS))
    for choices in (
        {"table_roles": {"Feed": "unused"}},
        {"column_roles": {"Feed": {"Feed (kg)": "unused"}}},
    ):
        without = state.choosing(**choices)
        assert np.isnan(figures(without)[:, -1]).all()
        assert {table.name: table.topic for table in tables_of(without)}["Feed"] == "unused"


@pytest.mark.parametrize("order", list(itertools.permutations(range(5)))[::23])
@pytest.mark.sweep(2)
def test_the_order_of_uploading_and_confirming_changes_nothing(order):
    files = [csv(table, f"{name}.csv") for name, table in SHEETS.items()]
    state = None
    for position in order:
        state, refusals = open_files([files[position]], state)
        assert not refusals
        if position == 0:
            state = state.confirming()
    assert_true(state)


def test_a_log_that_stops_early_gives_the_fcr_of_its_own_days():
    early = FEED[FEED["Date"] <= "2026-02-23"]
    overview = overview_of(opened(workbook(SHEETS | {"Feed": early})).finished())
    p3 = overview.crops.loc["P3"]
    assert (p3["fcr"], p3["fcr_to"]) == (
        pytest.approx(truth(DAYS.query("Date <= '2026-02-23'"))[-1, -1]),
        28,
    )
    assert "feed_in_part" in [warning.code for warning in overview.warnings]


@pytest.mark.parametrize(
    ("grades", "prices"),
    [
        ({"Size (pcs/kg)": [100, 50, 40]}, ((10, 3), (20, 4), (25, 5))),
        ({"Size": ["51-100", "41-50", "31-40"]}, ((10, 3), (20, 4), (25, 5))),
        ({"Weight (g)": ["<300", "300-500", "500+"]}, ((0, 3), (300, 4), (500, 5))),
        ({"From (kg)": [1, 2, 3], "To (kg)": [2, 3, 4]}, ((1000, 3), (2000, 4), (3000, 5))),
    ],
)
def test_a_price_list_by_size_or_by_count(grades, prices):
    listed = pd.DataFrame(grades | {"Price per kg": [3, 4, 5]})
    state = opened(workbook({"Samplings": SHEETS["Samplings"], "Sheet2": listed}))
    assert state.records.book.prices == prices


def starts_of_grades(header, grades):
    """The weight in g at which each grade starts, in a list whose prices rise."""
    listed = pd.DataFrame({header: grades, "Price per kg": range(3, 3 + len(grades))})
    state = opened(workbook({"Samplings": SHEETS["Samplings"], "Prices": listed}))
    starts, prices = zip(*state.records.book.prices, strict=True)
    assert list(prices) == list(listed["Price per kg"])
    return list(starts)


@pytest.mark.parametrize(
    ("header", "grades", "starts"),
    [
        ("Weight (kg)", ["0.250-0.500", "0.500-1.250", "1.250-2.000"], [250, 500, 1250]),
        ("Weight (kg)", ["0,250-0,500", "0,500-1,000", ">1,000"], [250, 500, 1000]),
        ("Weight (kg)", ["1.000-1.500", "1.500-2.000", "2.000+"], [1000, 1500, 2000]),
        ("Weight (g)", ["500-1,000", "1,000-1,500", "1.500+"], [500, 1000, 1500]),
        ("Size", ["<500 g", "500 g - 1 kg", "1-2 kg", "2kg+"], [0, 500, 1000, 2000]),
        ("Weight (g)", ["300-800", "800-1.2 kg", "1.2-2 Kg"], [300, 800, 1200]),
        ("Weight (kg)", ["250-500 g", "0.5-1", "1-2"], [250, 500, 1000]),
        ("Size", ["500 g", "800 g", "1 kg"], [500, 800, 1000]),
        ("Grade", ["1-2 lb", "2-3 lb", "3+"], [453.59237, 907.18474, 1360.77711]),
        ("Size", ["more than 100", "51-100 pcs/kg", "41/50", "U40"], [0, 10, 20, 25]),
    ],
)
def test_the_numbers_and_units_in_a_grade(header, grades, starts):
    assert starts_of_grades(header, grades) == pytest.approx(starts)


@pytest.mark.parametrize(
    ("lightest", "heaviest"),
    [
        ("less than 300", "more than 500"),
        ("300 or less", "500 or more"),
        ("300 and under", "500 and up"),
        ("Max. 300", "min 500"),
        ("no more than 300", "not less than 500"),
        ("menos de 300", "más de 500"),
        ("hasta 300 g", "al menos 500"),
        ("kurang dari 300", "lebih dari 500"),
        ("300 ke bawah", "500 ke atas"),
        ("dưới 300", "trên 500"),
        ("300 trở xuống", "500 trở lên"),
        ("không quá 300", "lớn hơn 500"),
    ],
)
def test_a_grade_that_is_open_at_one_end(lightest, heaviest):
    assert starts_of_grades("Weight (g)", [lightest, "300-500", heaviest]) == [0, 300, 500]
