"""One pass through the product, which `.ci/lowest` runs with the oldest dependencies allowed."""

from pathlib import Path

import pytest

from growthcore import read_table
from growthcore.cli import main
from growthcore.reading.building.files import Source
from tests.pages.driving import figures, opened, sound, words

DATA = Path(__file__).resolve().parents[1] / "data"


@pytest.mark.parametrize("name", ["simulated_seabass.csv", "simulated_shrimp_farm.xlsx"])
def test_a_file_is_read_fitted_written_and_shown(name, tmp_path):
    report = tmp_path / "report.html"
    workbook = tmp_path / "results.xlsx"
    assert main(["report", str(DATA / name), "--html", str(report), "--excel", str(workbook)]) == 0
    assert "plotly" in report.read_text(encoding="utf-8")
    assert not read_table(workbook).empty

    app = opened(Source.at(DATA / name), "data.py")
    assert app.dataframe
    assert name in words(app)
    assert figures(sound(app.switch_page("fit.py").run()))
