"""The files beside this one were written by the releases of their versions. Never rewrite them."""

import io
import json
import zipfile
from pathlib import Path

import pytest

import growthcore as gc
from growthcore.analyses.figure_choices import FigureChoices
from growthcore.analyses.growth.choices import FitChoices
from growthcore.analyses.settings import Settings
from growthcore.presenting.contents import Contents
from growthcore.project import Project
from growthcore.project_file import as_project, open_project
from growthcore.reading.building.files import Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.import_state import ImportState
from growthcore.reading.renewing import renewed
from tests.reading.building.typed import import_state

HERE = Path(__file__).parent
SAVED = (HERE / "version_1.growthcore").read_bytes()


def holds(found, saved):
    """Whether everything that was saved is there. A later release may add more."""
    if isinstance(saved, dict):
        return all(holds(found[name], value) for name, value in saved.items())
    if isinstance(saved, list):
        return len(found) == len(saved) and all(map(holds, found, saved))
    return found == saved


def index_of(content):
    return json.loads(zipfile.ZipFile(io.BytesIO(content)).read("project.json"))


def test_a_version_1_project_opens_whole():
    opened, settings = open_project(SAVED)
    again = index_of(as_project(opened, settings))
    assert all(
        holds(again[part], index_of(SAVED)[part]) for part in ("files", "recipe", "settings")
    )
    project = Project(opened, settings)
    assert len(Contents(project).done) == 5
    records = project.records
    assert (len(records.measurements), len(records.excluded), len(records.log)) == (142, 1, 144)
    assert project.fits.ranking("High protein", settings.fitting(records)).best.fixed == {
        "Linf": 30
    }


def test_a_version_1_import_opens_whole():
    text = (HERE / "version_1.json").read_text(encoding="utf-8")
    assert holds(Recipe.from_json(text).plain(), json.loads(text)["recipe"])
    assert holds(open_project(SAVED)[0].recipe.plain(), json.loads(text)["recipe"])


def test_a_version_2_project_opens_with_its_rows_and_choices():
    saved = (HERE / "version_2.growthcore").read_bytes()
    opened, settings = open_project(saved)
    again = index_of(as_project(opened, settings))
    parts = ("files", "recipe", "chosen", "settings")
    assert all(holds(again[part], index_of(saved)[part]) for part in parts)
    rows = opened.records.measurements
    assert (len(rows), *rows[["time", "size"]].sum()) == pytest.approx((23, 602, 207.8))
    plan = Project(opened, settings).plan
    assert (plan.target, plan.pond, plan.assumptions["P2"]["alive"]) == (21, "P2", 70_000)


def test_a_version_2_import_reads_only_the_sheets_that_it_read():
    text = (HERE / "version_2.json").read_text(encoding="utf-8")
    assert holds(Recipe.from_json(text).plain(), json.loads(text)["recipe"])
    files = open_project((HERE / "version_2.growthcore").read_bytes())[0].files
    state = ImportState.of(files, Recipe.from_json(text))
    assert {use.table for use in state.records.uses} == {"Feed"}
    everything = state.choosing(other_sheets=True).records
    assert {use.table for use in everything.uses} == {"Feed", "Stocking", "Mortality", "Harvests"}


def rewritten(**changes):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(SAVED)) as old, zipfile.ZipFile(content, "w") as new:
        new.writestr("project.json", json.dumps(index_of(SAVED) | changes))
        for name in old.namelist()[1:]:
            new.writestr(name, old.read(name))
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "damaged"),
        (SAVED[: len(SAVED) // 2], "damaged"),
        (SAVED[:300] + bytes(20) + SAVED[320:], "damaged"),
        (rewritten(files=[]), "damaged"),
        (rewritten(settings={"fit": {"error": 3}}), "damaged"),
        (rewritten(settings={"fit": {"models": ["spline"]}}), "no model called"),
        (rewritten(settings={"fit": {"equations": ["y = open('x', t)"]}}), "no function called"),
        (rewritten(settings={"figures": {"width": 1e9}}), "damaged"),
        (rewritten(version=99, settings="anything"), "newer growthcore"),
    ],
    ids=[
        *("empty", "cut", "overwritten", "no files", "wrong type", "unknown model"),
        *("code as an equation", "endless figure", "newer"),
    ],
)
def test_what_cannot_be_opened_is_explained(content, cause):
    with pytest.raises(gc.DataError, match=cause):
        open_project(content)


def test_choices_follow_their_measurements_into_a_newer_copy():
    rows = [f"{pond},{day},{2 + day / 7}" for pond in "AB" for day in range(0, 42, 7)]
    old = import_state("\n".join(["pond,day,weight", *rows, rows[-1]]), size_unit="g")
    old = old.choosing(accepted=(old.records.undecided[0].key,), excluded=(3, 9))
    newer = "\n".join(["pond,day,weight", "A,42,8", *rows, rows[-1]]).replace("A,7,3.0", "A,7,3.1")
    new, said = renewed(old, Source("newer.csv", newer.encode()))
    assert (new.recipe.excluded, list(new.records.left_out.index)) == ((10,), [15])
    assert new.records.size_label == "Weight (g)"
    assert "1 decision" in said
    with pytest.raises(gc.DataError, match="no column “weight”"):
        renewed(old, Source("other.csv", b"pond,day,length\nA,0,1\nA,7,2\n"))


def test_a_newer_copy_may_have_another_ponds_column():
    old = import_state("day,Pond 1,Pond 2\n0,1,1.1\n7,2,2.2\n14,3,3.3\n")
    newer = b"day,Pond 1,Pond 2,Pond 3\n0,1,1.1,1\n7,2,2.2,2\n14,3,3.3,4\n"
    assert list(renewed(old, Source("newer.csv", newer))[0].records.groups()) == ["1", "2", "3"]


def test_a_version_3_project_opens_whole():
    saved = (HERE / "version_3.growthcore").read_bytes()
    opened, settings = open_project(saved)
    again = index_of(as_project(opened, settings))
    parts = ("files", "recipe", "chosen", "settings")
    assert index_of(saved)["version"] == 3
    assert all(holds(again[part], index_of(saved)[part]) for part in parts)
    assert Project(opened, settings).growth(None).fit.fixed == {"Linf": 30}


def test_equations_and_the_looks_of_figures_are_kept():
    typed = gc.equation("Mine: a + b*t^c; c > 0")
    settings = Settings(
        FitChoices(models=(typed,), equations=(typed,)),
        figures=FigureChoices(width=120.5, means_with="se", renamed={"Day": "Días"}),
    )
    assert open_project(as_project(open_project(SAVED)[0], settings))[1] == settings
