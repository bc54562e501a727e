import csv
import io
import runpy
from datetime import date

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.growth.choices import FitChoices
from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.analyses.settings import NAMES as EVERYTHING
from growthcore.analyses.settings import Settings
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.document import as_html
from growthcore.presenting.export.script import as_script
from growthcore.presenting.export.spreadsheets import as_csv, as_workbook
from growthcore.project import Project
from growthcore.reading.building.files import Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.examples import EXAMPLES
from growthcore.reading.import_state import ImportState
from tests.loading import load
from tests.pages.driving import SHRIMP, opened, plain, sound
from tests.projects import project_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = ["=A1", "{=B2}", "</script><img src=x>", "a'); raise SystemExit #"]


@pytest.fixture(autouse=True)
def usual_printing():
    """A script sets how pandas prints, which must not reach the other tests."""
    yield
    pd.reset_option("^display")


@pytest.fixture(scope="module")
def shrimp():
    return Contents(Project(ImportState.open(SHRIMP), Settings(reported=EVERYTHING)))


@pytest.fixture(scope="module")
def oddly_named():
    text = EXAMPLES[0].path.read_text().replace("Treatment", "<i>Treatment")
    for old, new in zip(("P1,", "P2,", "High protein,", "Standard feed,"), NAMES, strict=True):
        text = text.replace(old, f"{new},")
    import_state = ImportState.open(Source("<b>farm'.csv", text.encode()))
    return Project(
        import_state, Settings(FitChoices(("linear",), separately=True), reported=EVERYTHING)
    )


def run_script(project, folder, monkeypatch):
    for source in (project.import_state.source, *project.import_state.files.others):
        (folder / source.file_name).write_bytes(source.content)
    (folder / "analysis.py").write_text(as_script(Contents(project)), encoding="utf-8")
    monkeypatch.chdir(folder)
    return runpy.run_path("analysis.py")


def test_the_script_gives_the_dashboards_numbers(tmp_path, monkeypatch):
    app = opened(SHRIMP)
    app.session_state["import"] = app.session_state["import"].choosing(excluded=(9,))
    shown = app.run().table[0].value.map(plain)
    for page in ("compare.py", "gulland_holt.py", "ponds.py", "forecast.py", "report.py"):
        sound(app.switch_page(page).run())
    project = Project(app.session_state["import"], app.session_state["settings"])
    trial, increments, figures, plan = (
        project.trial,
        project.increments,
        project.overview.metrics,
        project.plan,
    )
    found = run_script(project, tmp_path, monkeypatch)
    assert len(found["rows"]) == 155
    assert [c.aicc for c in found["curves"].values()] == pytest.approx(
        [float(aicc.replace("−", "-")) for aicc in shown["AICc"]], abs=0.051
    )
    assert found["curve"].predict(found["last"]) == pytest.approx(
        project.growth(None).course.last_size.value
    )
    assert found["answer"].coefficients.equals(increments.answer.coefficients)
    assert found["comparison"].effects.equals(trial.test.effects)
    assert found["line"].coefficients.equals(increments.main.coefficients)
    assert found["figures"].equals(figures.ponds)
    times = {pond: outlook.time_to(plan.target) for pond, outlook in found["outlooks"].items()}
    assert times == pytest.approx(
        {pond: o.time_to(plan.target) for pond, o in plan.outlooks.items()}
    )


def test_the_script_follows_joins_decisions_and_fixed_values(reference, tmp_path, monkeypatch):
    farm = reference / "farm"
    joined = [farm / "shrimp_cycles.csv", farm / "shrimp_water.csv"]
    settings = Settings(
        FitChoices(("gompertz", "linear"), fixed={"gompertz": {"Linf": 40}}, focus="gompertz"),
        CompareChoices(),
        IncrementChoices({"morning_do": "log"}, linf=64, drop_negative=True),
        reported=("fit", "increments", "forecast"),
    )
    project = Project(
        load(farm / "shrimp_samplings.csv", Recipe(accepted=("all",)), joined), settings
    )
    found = run_script(project, tmp_path, monkeypatch)
    assert np.allclose(
        found["curve"].confint(), project.curve_in_detail(None).fit.confint(), equal_nan=True
    )
    assert found["line"].coefficients.equals(project.increments.main.coefficients)
    for pond, outlook in project.plan.outlooks.items():
        assert found["outlooks"][pond].predict(150) == pytest.approx(outlook.predict(150), rel=1e-4)


def test_the_script_prints_every_row_and_column(tmp_path, monkeypatch, capsys):
    rng = np.random.default_rng(0)
    ponds = [f"The pond beside the long road to the old pump house, number {n}" for n in range(65)]
    rows = [
        (pond, day, (2 + day / 5) * size * rng.lognormal(0, 0.02))
        for pond, size in zip(ponds, rng.lognormal(0, 0.1, len(ponds)), strict=True)
        for day in range(0, 60, 10)
    ]
    project = project_of(
        pd.DataFrame(rows, columns=["Pond", "Day", "Weight (g)"]),
        fit=FitChoices(("linear",), "multiplicative"),
        reported=("fit", "ponds", "forecast"),
    )
    found = run_script(project, tmp_path, monkeypatch)
    printed = capsys.readouterr().out
    assert "..." not in printed
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    for table in (found["curve"].ponds, found["figures"], found["plan"]["calendar"]):
        assert len(table) == len(ponds)
        assert any(line.endswith(" ".join(table.columns)) for line in lines)
    assert all(printed.count(f"{pond} ") >= 3 for pond in ponds)


def sheets(contents):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(as_workbook(contents)))
    return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}


def test_the_workbook_reads_back_with_real_numbers_and_dates(shrimp):
    found = sheets(shrimp)
    assert len(found) == len(shrimp.tables()) + 1
    header, *rows = found["Ponds, Growth figures"]
    gains = {row[0]: row[header.index("Gain (g a week)")] / 7 for row in rows}
    assert gains == pytest.approx(shrimp.project.overview.metrics.ponds["gain"].to_dict())
    header, *rows = found["Forecast, Harvest calendar"]
    assert {row[0]: row[header.index("Sampled")] for row in rows}["P1"] == date(2025, 5, 28)
    assert len(found["Data, Measurements"]) == 157


def test_the_methods_paragraph_says_what_was_done(shrimp):
    methods = as_html(shrimp).partition("<h2>Methods")[2].partition("<script>")[0]
    for done in ("Lindstrom", "type II sums", "de Graaf", "numpy", "simulated"):
        assert done in methods
    assert "de Graaf" not in as_html(Contents(project_of(EXAMPLES[0].path, reported=("fit",))))


def test_users_text_stays_text(oddly_named, tmp_path, monkeypatch):
    contents = Contents(oddly_named)
    assert list(contents.done) == list(EVERYTHING)
    page = as_html(contents)
    assert not any(markup in page for markup in ("<img src=x>", "<i>Treatment", "<b>farm"))
    assert {"=A1", "{=B2}"} <= {row[0] for row in sheets(contents)["Ponds, Growth figures"]}
    rows = csv.reader(
        io.StringIO(as_csv(contents.tables()["Ponds, Growth figures"]).decode("utf-8-sig"))
    )
    assert "'=A1" in [row[0] for row in rows]
    assert (
        run_script(oddly_named, tmp_path, monkeypatch)["comparison"].p == oddly_named.trial.test.p
    )


def test_the_script_opens_a_file_whose_name_some_systems_forbid(tmp_path, monkeypatch):
    path = tmp_path / "Trial 10:30.csv"
    path.write_bytes(SHRIMP.content)
    project = Project(load(path), Settings(FitChoices(("linear",))))
    (tmp_path / "analysis.py").write_text(as_script(Contents(project)), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path("analysis.py")["FILE"] == path.name
    path.unlink()
    assert len(run_script(project, tmp_path, monkeypatch)["rows"]) == 156


def test_the_script_calls_tagged_animals_animals(reference, tmp_path, monkeypatch):
    project = Project(load(reference / "farm/salmon_tagged.csv"), Settings(reported=("compare",)))
    verdict = run_script(project, tmp_path, monkeypatch)["comparison"].verdict
    # The file states no unit, so the script's arrays are sizes, where the page's are weights.
    details = Contents(project).analyses[0].tab("details").blocks()
    assert verdict.replace("size", "weight") == details[0].text
    assert "is not shown to differ between 3 tanks" in verdict


def test_the_scripts_forecast_is_the_reports(tmp_path, monkeypatch):
    project = project_of(EXAMPLES[1].path, reported=("forecast",))
    found = run_script(project, tmp_path, monkeypatch)
    for pond, outlook in project.plan.outlooks.items():
        assert found["outlooks"][pond].predict(250) == pytest.approx(outlook.predict(250), 1e-9)


def test_the_script_repeats_a_fit_to_independent_rows(tmp_path, monkeypatch):
    project = Project(load(EXAMPLES[3].path), Settings(FitChoices(("von_bertalanffy", "linear"))))
    result, found = project.growth(None), run_script(project, tmp_path, monkeypatch)
    assert found["ranking"].table.equals(result.selection.ranking.table)
    assert found["resampled"].confint().equals(result.detail.resampled.confint())
