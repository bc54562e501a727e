import json

import pytest

from growthcore.cli import main
from tests import farms

DAYS = farms.farm_days()
KEYS = {
    *("pond", "stocked_on", "standing", "day", "size", "weekly_gain", "alive", "alive_lower"),
    *("alive_upper", "biomass", "harvested", "survival", "fcr", "behind"),
}


@pytest.fixture
def ponds(tmp_path, capsys):
    def run(tables, *options):
        path = tmp_path / "farm.xlsx"
        path.write_bytes(farms.workbook(tables).content)
        status = main(["ponds", str(path), "--json", *map(str, options)])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else err

    return run


def test_each_crop_has_its_figures_oldest_first(ponds):
    finished, standing, *_ = ponds(farms.sheets(DAYS))["crops"]
    assert set(standing) >= KEYS
    assert [finished[key] for key in ("pond", "standing", "alive", "day")] == ["P1", False, 0, 105]
    assert (standing["stocked_on"], standing["day"], standing["alive"]) == (
        "2026-01-12",
        63,
        73_700,
    )
    assert standing["weekly_gain"] == pytest.approx(1.4)


def test_what_is_unknown_is_null(ponds):
    standing = ponds({"Samplings": farms.sheets(DAYS)["Samplings"]})["crops"][1]
    assert [standing[key] for key in ("stocked_on", "alive", "biomass", "fcr")] == [None] * 4


def test_roles_and_crops_are_set_by_flag(ponds):
    tables = farms.sheets(DAYS)
    tables["X"] = tables.pop("Feed").rename(columns={"Feed (kg)": "qz"})
    fcr = pytest.approx(farms.truth(DAYS)[0, -1], rel=1e-4)
    assert ponds(tables)["crops"][0]["fcr"] is None
    assert ponds(tables, "--role", "X!qz=feed")["crops"][0]["fcr"] == fcr
    assert ponds(tables, "--table", "X=feed")["crops"][0]["fcr"] == fcr
    assert len(ponds(tables, "--new-crop", "P1=2026-03-01")["crops"]) == 7
    assert len(ponds(tables, "--same-crop", "P1=2026-01-12")["crops"]) == 5
    assert "There is no column “qy”" in ponds(tables, "--role", "qy=feed")
    assert "There is no pond “Z”" in ponds(tables, "--new-crop", "Z=2026-03-01")
