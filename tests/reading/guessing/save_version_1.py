"""Writes version_1.zip: projects and imports as release 4c091d7 saves them, with the rows it gave.

The farms are simulated. Run it with that release first on the path:
    PYTHONPATH=RELEASE:. python -P tests/reading/guessing/save_version_1.py
"""

import importlib.util
import json
import sys
import zipfile
from pathlib import Path

from growthcore.report.project import VERSION, as_project
from growthcore.report.settings import Settings
from growthcore.study.api import measurements_of
from growthcore.study.draft import Draft
from growthcore.study.files import Source

import growthcore as gc

HERE = Path(__file__).parent
_found = importlib.util.spec_from_file_location("records", HERE / "records.py")
records = sys.modules["records"] = importlib.util.module_from_spec(_found)
_found.loader.exec_module(records)
FARM = records.simulated_farm(3)
MEANS = FARM.means


def headed(*headers, foot=()):
    rows = MEANS[["day", "pond", "weight", "length"]].to_numpy(dtype=object).tolist()
    return records.text([headers, *rows, *foot])


def cases():
    """Each name, with its file, the file joined to it, and what the user chose."""
    for name, write in records.LAYOUTS.items():
        yield name, write(FARM)[0], None, {}
    foot = [[999, "Toplam", 5000, 60]]
    yield "turkish_total", headed("Gün", "Havuz", "Ağırlık", "Boy", foot=foot), None, {}
    yield "chinese", headed("日龄", "池塘", "体重", "体长"), None, {}
    chosen = {"time": "Dag", "size": "Vekt", "pond": ("Merd",)}
    yield "norwegian_by_hand", headed("Dag", "Merd", "Vekt", "Lengde"), None, chosen
    usual = headed("Day", "Pond", "Weight (g)", "Length (cm)")
    yield "rows_left_out", usual, None, {"excluded": (3, 9)}
    ponds = MEANS[["pond", "diet"]].drop_duplicates().to_numpy().tolist()
    diets = [["Pond", "Diet", "Stocked"], *([*pond, 500] for pond in ponds)]
    yield "joined_diets", usual, records.text(diets), {}
    wide = MEANS.pivot_table(index="day", columns="pond", values="weight").reset_index()
    rows = wide.to_numpy(dtype=object).tolist()
    early, late = (records.text([list(wide), *some]) for some in (rows[:3], rows[3:]))
    yield "joined_wide_samplings", early, late, {}


def saved(name, content, other, choices):
    suffix = ".xlsx" if content.startswith(b"PK") else ".csv"
    draft = Draft.open(Source(name + suffix, content))
    draft = draft.joining(Source("other.csv", other)) if other else draft
    draft = draft.choosing(**choices) if choices else draft
    rows = measurements_of(draft.finished())
    return {
        "project": as_project(draft, Settings()),
        "import": draft.recipe.to_json(),
        "rows": rows.to_csv(),
        "units": json.dumps(rows.attrs),
    }


if __name__ == "__main__":
    assert VERSION == 1
    with zipfile.ZipFile(HERE / "version_1.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, *case in cases():
            try:
                for part, content in saved(name, *case).items():
                    archive.writestr(f"{name}/{part}", content)
            except gc.DataError as error:
                print(f"The release refuses {name}: {error}")
