import pytest

from growthcore import DataError
from growthcore.reading.building.files import Source
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.import_state import ImportState
from growthcore.records.units import Units
from tests.reading.building.typed import load


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("Age (years),Length (cm)", Units("year", "cm", "length")),
        ("age,length", Units(None, None, "length")),
        ("DOC,ABW", Units("day", None, "weight")),
        ("week,meanWeight_kg", Units("week", "kg", "weight")),
        ("Age in months,Length in mm", Units("month", "mm", "length")),
        ("t (d),TL (in)", Units("day", "in", "length")),
        ("Age_DPF,Length_um", Units("day", "µm", "length")),
        ("time,Weight (g/fish)", Units(None, "g", "weight")),
        ("time,Weight (100 g)", Units(None, None, "weight")),
        ("time,size\nweeks,mg", Units("week", "mg", "weight")),
        ("time,size", Units()),
    ],
)
def test_units_come_only_from_what_the_file_says(header, units):
    assert load(f"{header}\n1,2\n2,4\n3,5\n").units == units


def test_feed_spreads_and_stocking_dates_are_not_mistaken():
    records = load(
        "Stocking date,Feed (g),Weight SD,Sampled,Weight\n"
        "2025-01-01,50,0.1,2025-02-01,2\n2025-01-02,70,0.2,2025-02-08,3\n"
    )
    assert records.measurements[["time", "size"]].to_dict("list") == {
        "time": [31, 37],
        "size": [2, 3],
    }


def test_unknown_headers_are_read_by_their_values_and_doubted():
    records = load("n°,wiek,dlugosc\n1,1,10\n2,1,11\n3,2,19\n4,2,21\n5,4,30\n")
    assert records.measurements["time"].tolist() == [1, 1, 2, 2, 4]
    assert records.doubts[0] == "Is the time, such as an age or a day number, in “wiek”?"


def test_a_day_of_the_month_is_not_a_time():
    records = load("Year,Month,Day,Weight\n2025,1,28,1\n2025,2,4,2\n2025,2,11,3\n")
    assert records.measurements["time"].tolist() == [0, 7, 14]


def test_dates_count_from_each_groups_first():
    text = "date,pond,w\n2025-01-01,A,\n2025-01-08,A,2\n2025-02-01,B,1\n2025-02-15,B,3\n"
    assert load(text, group="pond").measurements["time"].tolist() == [7, 0, 14]
    assert load(text, group=NONE).measurements["time"].tolist() == [7, 31, 45]
    assert load(text, group="pond", time_unit="week").measurements["time"].tolist() == [1, 0, 2]


def test_groups_are_in_natural_order_with_blanks_kept():
    records = load("day,pond,w\n0,P10,1\n1,,2\n2,P2,3\n3,007,4\n4,NA,5\n", group="POND")
    assert list(records.groups()) == ["007", "P2", "P10", "(blank)"]
    assert records.measurements["group"].cat.ordered
    assert records.groups()["(blank)"].index.tolist() == [3, 6]


def test_every_row_is_used_or_listed_with_its_reason():
    records = load("day,w\n0,0\n1,\n2,dead\n,4\n4,-999\n5,6 cm\n6,7 g\n7,8 g\nTotal,25\n")
    assert records.measurements.index.tolist() == [2, 8, 9]
    assert records.left_out["reason"].to_dict() == {
        3: "No size",
        4: "The size is not a number",
        5: "No time",
        6: "The size is negative",
        7: "The size has the wrong kind of unit",
        10: "A total or a summary",
    }
    assert records.left_out.loc[4, "w"] == "dead"


def test_mixed_units_are_converted():
    records = load("age,weight\n7 d,800 g\n14 d,900 g\n3 weeks,1.2 kg\n")
    assert records.measurements["time"].tolist() == pytest.approx([7, 14, 21])
    assert records.measurements["size"].tolist() == [800, 900, 1200]
    assert records.size_label == "Weight (g)"


def test_a_doubt_matters_only_in_a_column_that_is_used():
    text = "date,day,w\n03/04/2025,0,1\n03/05/2025,30,2\n"
    assert len(load(text).measurements) == 2
    with pytest.raises(DataError, match=r"--date-order dmy for day first \(3 April 2025\)"):
        load(text, time="date")
    assert load(text, time="date", date_order="mdy").measurements["time"].tolist() == [0, 1]
    with pytest.raises(DataError, match="--decimal point for 1250 or --decimal comma for 1"):
        load("day;w\n0;950\n7;1,250\n")


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"size": "mass"}, "no column “mass”. Choose “day”, “pond” or “w”"),
        ({"size": "pond"}, "does not hold lengths or weights"),
        ({"time": "w", "size": "w"}, "both the time and the size"),
        ({"size_unit": "stone"}, "size unit must be"),
        ({"sheet": "A"}, "no sheets"),
    ],
)
def test_bad_choices_are_explained(choices, cause):
    with pytest.raises(DataError, match=cause):
        load("day,pond,w\n0,A,1\n7,A,2\n", **choices)


def test_a_complete_recipe_survives_json_and_replays():
    text = "day,pond,Weight (g),Length (mm)\n" + "".join(
        f"{day},{pond},{day + 1},{day + 20}\n" for pond in "AB" for day in (0, 7, 14)
    )
    import_state = ImportState.open(Source("farm.csv", text.encode())).choosing(size_unit="kg")
    import_state = import_state.choosing(size="Length (mm)")
    assert import_state.records.size_label == "Length (mm)"
    recipe = Recipe.from_json(import_state.recipe.to_json())
    assert recipe == import_state.recipe
    assert load(text, **vars(recipe)).measurements.equals(import_state.records.measurements)


@pytest.mark.parametrize(
    "header",
    [
        "Fecha,Estanque,Tratamiento,Peso promedio (g),Talla (cm),Oxígeno",
        "Data,Viveiro,Tratamento,Peso médio (g),Comprimento (cm),Oxigênio",
        "Date,Bassin,Traitement,Poids moyen (g),Longueur (cm),Oxygène",
        "Datum,Teich,Behandlung,Durchschnittsgewicht (g),Gesamtlänge (cm),Sauerstoff",
        "Tag,Becken,Gruppe,Gewicht [g],Länge [cm],Wassertemperatur",
        "Tanggal,Kolam,Perlakuan,Berat rata-rata (g),Panjang (cm),Suhu",
        "Ngày,Ao,Nghiệm thức,Trọng lượng (g),Chiều dài (cm),Nhiệt độ",
        "DOC,Pond no,Diet,MBW (g),TL (cm),DO (mg/L)",
        "Días de cultivo,Número de piscina,Dieta,Peso del camarón (g),Longitud (cm),Salinidad",
    ],
)
def test_roles_in_seven_languages(header):
    time, pond, treatment, weight, length, water = header.split(",")
    dated = time in ("Fecha", "Data", "Date", "Datum", "Tanggal", "Ngày")
    rows = [
        f"{f'2025-03-{day:02}' if dated else day},{p},{'AB'[p % 2]},{day + p / 9},{day / 2},6"
        for p in range(1, 5)
        for day in (1, 8, 15, 22)
    ]
    recipe = ImportState.open(Source("farm.csv", "\n".join([header, *rows]).encode())).recipe
    found = (recipe.time, recipe.pond, recipe.treatment, recipe.size, recipe.other_size)
    assert found == (time, (pond,), treatment, weight, length)
    assert (recipe.covariates, recipe.size_unit, recipe.time_unit) == ((water,), "g", "day")


def test_groups_and_periods_can_be_filtered_and_time_keeps_its_zero():
    text = "date,pond,w\n" + "".join(f"2025-01-{d:02},{p},{d}\n" for p in "AB" for d in (1, 8, 15))
    records = load(text, only={"pond": ("B",)}, since="2025-01-08")
    assert records.measurements["time"].to_dict() == {6: 7, 7: 14}
    assert list(records.groups()) == ["B"]
    assert len(records.left_out) == 4
    assert load(text, until=7).measurements["time"].tolist() == [0, 7, 0, 7]
    with pytest.raises(DataError, match="No row has “C” in “pond”"):
        load(text, only={"pond": ("C",)})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[1", "not a saved import"),
        ('{"version": 99, "recipe": {}}', "newer growthcore"),
        ('{"version": 1, "recipe": {"pond": 3}}', "pond"),
        ('{"version": 1, "recipe": {"colour": 3}}', "no choice 'colour'"),
    ],
)
def test_a_bad_saved_import_is_explained(text, cause):
    with pytest.raises(DataError, match=cause):
        Recipe.from_json(text)
