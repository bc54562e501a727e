"""Every file of the reference folder. The values are the files' own cells."""

import pytest

import growthcore as gc
from growthcore.reading.building.files import Source
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.opening import open_files
from tests.loading import load

# The usable rows, then the first row's time, size, pond, treatment and subject.
FILES = {
    "farm/salmon_tagged.csv": (2716, 0, 33.87, "5", None, "722"),
    "farm/scallop_individuals.csv": (12629, 2, 0.082207, "High OA / A", "High OA", "High OA / A"),
    "farm/scallop_tank_means.csv": (262, 2, 0.0968649, "500 μatm / A", "500 μatm", "500 μatm / A"),
    "farm/sturgeon_tanks.csv": (437, 3, 4.448, "1", "3Half", "1 / 1"),
    "farm/zebrafish_semicolons.csv": (2020, 7, 3.347, "t-16", "AB-28-2n", "t-16"),
    "farm/oyster_bag_totals.csv": (69, 0, 1995.8048 / 200, "1", None, "1"),
    "farm/trout_tanks_wide.txt": (54, 0, 0.130137, "A", None, "A"),
    "farm/cod_tagged_wide.csv": (480, 0, 93, "1", "16", "0620"),
    "farm/shrimp_samplings.csv": (1878, 0, 2.73, "16215", None, "16215"),
    "farm/shrimp_harvests.csv": (737, 599, 1000 / 94, "12359", None, "12359"),
    "textbook/croaker.csv": (318, 1, 243, None, "F", None),
    "textbook/hake_by_sex.csv": (24, 1, 15.4, None, "F", None),
}


@pytest.fixture
def farm(reference):
    return reference / "farm"


@pytest.mark.parametrize("file", FILES)
def test_rows_and_values(reference, file):
    rows = load(reference / file).records.measurements
    first = rows.iloc[0]
    assert (len(rows), first["time"], first["size"]) == pytest.approx(FILES[file][:3], rel=1e-6)
    assert tuple(first.get(role) for role in ("pond", "treatment", "subject")) == FILES[file][3:]


def test_salmon_dates_agree_with_its_day_numbers(farm):
    by_day = load(farm / "salmon_tagged.csv").records.measurements
    by_date = load(farm / "salmon_tagged.csv", Recipe(time="date")).records.measurements
    assert (by_day["time"] - by_date["time"]).abs().max() <= 5
    assert str(by_day["zero"].iloc[0])[:7] == "2018-06"


def test_oyster_sites_are_grouped_by_the_batch_that_began_together(farm):
    import_state = load(farm / "oyster_sites_cp1252.csv")
    rows = import_state.records.measurements
    assert (len(rows), rows["size"][2], rows["group"][2]) == (267, 50.41, "2009_J1_WILD_2n_AR")
    assert rows["time"].max() < 366
    assert "Oléron" in import_state.table.columns["zone_en"].cells[2]


def test_the_misdated_oyster_sampling_is_found(farm):
    records = load(farm / "oyster_bag_totals.csv").records
    flagged = records.measurements.loc[[finding.rows[0] for finding in records.findings]]
    assert set(flagged["time"]) == {103}  # 15 September
    assert len(flagged) == 4


def test_cod_has_three_samplings_of_160_fish(farm):
    rows = load(farm / "cod_tagged_wide.csv").records.measurements
    assert rows["subject"].nunique() == 160
    fish = rows[rows["subject"] == "0620"]
    assert fish[["time", "size", "other"]].to_numpy().tolist() == [
        [0, 93, 8.53],
        [36, 101, 11.12],
        [79, 119, 16.15],
    ]


def test_trout_survival_stays_with_its_tank(farm):
    records = load(farm / "trout_tanks_wide.txt").records
    assert records.covariates["surv150"].iloc[-1] == pytest.approx(0.812057)
    assert (
        len(load(farm / "trout_tanks_wide.txt", Recipe(size="gw150A")).records.measurements) == 18
    )


def test_the_diet_trial_with_its_daily_log(farm):
    recipe = Recipe(sheet="Hoja3", duration=92, joins=(Join(sheet="Hoja 7"),))
    records = load(farm / "trout_diet_trial.xlsx", recipe).records
    tank = records.measurements.query("pond == '1'")
    assert tank["size"].tolist() == pytest.approx([147.97, 262.01], abs=0.005)
    assert (len(records.measurements), list(records.groups())) == (
        30,
        ["C", "D1", "D2", "D3", "D4"],
    )
    # The owner's own total, on another sheet.
    log = records.log.query("pond == '1'")
    assert (len(log), log["Alimento (g)"].sum()) == (92, 10870)
    fish = load(farm / "trout_diet_trial.xlsx", Recipe(sheet="Hoja 6", duration=92)).records
    assert (len(fish.measurements), len(fish.groups()), fish.tagged) == (1652, 15, False)


def test_the_four_shrimp_files_together(farm):
    import_state, refusals = open_files(
        [Source.at(path) for path in sorted(farm.glob("shrimp_*"))], None
    )
    records = import_state.records
    assert (refusals, import_state.source.name) == ([], "shrimp_samplings.csv")
    assert len(records.measurements) == 1878
    assert records.measurements.query("pond == '9104'")["time"].tolist() == [76]
    kinds = [finding.kind for finding in records.findings]
    assert (kinds.count("duplicate"), kinds.count("early")) == (116, 1)
    assert "outlier 308 88" in [finding.key for finding in records.undecided]
    assert records.log["morning_temperature"].dropna().between(12, 44).all()
    assert records.log["morning_do"].max() <= 25
    assert records.log.query("pond == '17832'")["morning_do"].eq(6.256).any()
    assert records.measuring("yield") == ["weight"]


@pytest.mark.parametrize(
    ("file", "cause"), [("water", "holds the size"), ("cycles", "holds the time")]
)
def test_tables_with_no_growth_say_so(farm, file, cause):
    with pytest.raises(gc.DataError, match=cause):
        load(farm / f"shrimp_{file}.csv")


def test_a_saved_import_replays_from_python(farm, tmp_path):
    import_state = load(
        farm / "shrimp_samplings.csv", Recipe(accepted=("duplicate",)), [farm / "shrimp_cycles.csv"]
    )
    (tmp_path / "saved.json").write_text(import_state.recipe.to_json(), encoding="utf-8")
    with pytest.warns(UserWarning, match="116|Time counts|Data checks"):
        rows = gc.read_measurements(farm / "shrimp_samplings.csv", recipe=tmp_path / "saved.json")
    assert rows[["time", "size"]].equals(import_state.records.measurements[["time", "size"]])
    assert (len(rows), rows.attrs["time_unit"]) == (1878 - 116, "day")
