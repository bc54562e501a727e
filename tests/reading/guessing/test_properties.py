"""What has no bearing on a file's meaning has none on its reading."""

import csv
import io

import numpy as np
import pytest

import growthcore as gc
from tests.reading.guessing.records import LAYOUTS, simulated_farm, table, text
from tests.reading.guessing.test_layouts import assert_holds, read

ONE_HEADER_ROW = [
    "plain",
    "animals_across",
    "dates_across",
    "measures_down",
    "variable_value_and_unit",
    "repeated_groups_of_tagged_fish",
    "start_and_end_with_their_own_dates",
    "treatment_and_replicate_in_the_headers",
    "tallies_in_one_column",
    "daily_log",
    "biomass_and_stock",
    "year_and_week",
    "ponds_numbered_within_each_diet",
    "private_headers",
    "private_headers_with_feed_and_biomass",
]
UNRELATED = {
    "Xq": lambda rng, n: rng.normal(50, 15, n).round(2),
    "Code": lambda rng, n: rng.integers(1, 1000, n),
    "By": lambda rng, n: rng.choice(["Ana", "Ben", "Chi"], n),
    "Ref": lambda rng, n: [f"r{each}" for each in rng.permutation(n)],
    "Line": lambda rng, n: range(1, n + 1),
    "Owner": lambda rng, n: ["Green Lake"] * n,
}
HEADERS = [
    "Fecha,Estanque,Tratamiento,Peso (g),Talla (cm)",
    "Data,Viveiro,Tratamento,Peso (g),Comprimento (cm)",
    "Date,Bassin,Traitement,Poids (g),Longueur (cm)",
    "Datum,Teich,Behandlung,Gewicht (g),Länge (cm)",
    "Tanggal,Kolam,Perlakuan,Berat (g),Panjang (cm)",
    "Ngày,Ao,Nghiệm thức,Trọng lượng (g),Chiều dài (cm)",
    "Dato,Merd,Behandling,Vekt (g),Lengde (cm)",
    "TARİH,Havuz No,Grup,Canlı Ağırlık (g),Boy (cm)",
    "วันที่,บ่อ,ชุดการทดลอง,น้ำหนัก (กรัม),ความยาว (ซม.)",
    "日期,池塘编号,处理,体重（克）,体长（厘米）",
    "採樣日期,網箱,組別,體重(公克),全長(公分)",
]


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode())))


@pytest.mark.parametrize("name", ONE_HEADER_ROW)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sweep(12)
def test_shuffled_columns(name, seed):
    farm = simulated_farm(seed)
    content, truth = LAYOUTS[name](farm)
    rows = np.array(rows_of(content))
    assert_holds(read(text(rows[:, farm.rng.permutation(rows.shape[1])])), truth)


@pytest.mark.parametrize("name", ONE_HEADER_ROW)
@pytest.mark.parametrize(("seed", "header"), list(enumerate(UNRELATED)))
@pytest.mark.sweep(20)
def test_an_unrelated_column(name, seed, header):
    farm = simulated_farm(seed)
    content, truth = LAYOUTS[name](farm)
    rows = rows_of(content)
    at = farm.rng.integers(len(rows[0]) + 1)
    for row, cell in zip(rows, [header, *UNRELATED[header](farm.rng, len(rows) - 1)], strict=True):
        row.insert(at, cell)
    assert_holds(read(text(rows)), truth)


@pytest.mark.parametrize("headers", HEADERS)
def test_translated_headers(headers):
    def reading(names):
        columns = dict(zip(["date", "pond", "diet", "weight", "length"], names, strict=True))
        content = text(table(simulated_farm(0).animals, **columns))
        return gc.readings(content)[0], read(content)

    best, rows = reading(headers.split(","))
    english = reading(["Date", "Pond", "Treatment", "Weight (g)", "Length (cm)"])[1]
    assert (best.doubts, best.choices["other_unit"]) == ((), "cm")
    assert rows.equals(english)
    assert rows.attrs == english.attrs
