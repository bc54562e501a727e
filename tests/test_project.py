"""Every result can be pickled, and the page, the JSON and the report tell the same one."""

import html
import json
import pickle
from dataclasses import FrozenInstanceError

import pytest

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.choices import FitChoices
from growthcore.cli import main
from growthcore.errors import DataError
from growthcore.models import CURVES
from growthcore.presenting.chapters import compare, diagnostics, fit, forecast, gulland_holt, ponds
from growthcore.presenting.export.console import as_plain_text
from growthcore.reading.building.recipe import NONE
from growthcore.reading.examples import EXAMPLES
from growthcore.records.rates import rates_for
from tests.pages.driving import opened, words
from tests.projects import project_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)

# How to get each result of a project, and how to tell it.
RESULTS = {
    "fit": (
        lambda p: p.growth(None),
        lambda result: fit.chapter(
            result, result.detail, None, rates_for(result.records), FitCache(result.records)
        ),
    ),
    "diagnostics": (
        lambda p: p.growth(None),
        lambda result: diagnostics.chapter(result, result.detail),
    ),
    "compare": (
        lambda p: p.trial,
        lambda result: compare.chapter(result, FitCache(result.records), rates_for(result.records)),
    ),
    "increments": (
        lambda p: p.increments,
        lambda result: gulland_holt.chapter(result, rates_for(result.records)),
    ),
    "ponds": (
        lambda p: p.overview,
        lambda result: ponds.chapter(result, None, None, rates_for(result.metrics.records)),
    ),
    "forecast": (
        lambda p: p.plan,
        lambda plan: forecast.chapter(plan, rates_for(plan.farm.records)),
    ),
}


@each_example
def test_every_result_is_frozen_and_tells_the_same_after_pickling(example):
    project, pickled = project_of(example.path), []
    for name, (result_of, tell) in RESULTS.items():
        try:
            result = result_of(project)
        except DataError:
            continue  # The example does not allow this analysis.
        with pytest.raises(FrozenInstanceError):
            result.records = None
        copy = pickle.loads(pickle.dumps(result))
        assert as_plain_text(tell(copy)) == as_plain_text(tell(result))
        pickled.append(name)
    assert len(pickled) == len(RESULTS) if example is EXAMPLES[0] else len(pickled) >= 2


def test_the_result_of_all_groups_can_be_pickled():
    groups = project_of(EXAMPLES[0].path, fit=FitChoices(("linear",), separately=True)).groups()
    copy = pickle.loads(pickle.dumps(groups))
    assert copy.wins == groups.wins == [("linear", len(groups.records.groups()))]


def assert_tells(text, answer):
    """Check a page's or a report's words against one answer of the JSON."""
    on_its_clock = answer["thermal"] or answer
    name = CURVES[on_its_clock["model"]].name
    assert f"The {name} curve" in text
    assert ("counted in degree-days" in text) == (answer["clock"] == "degree_days")
    assert (f"The {name} curve fits clearly better" in text) == on_its_clock["sure"]
    for warning in on_its_clock["warnings"]:
        assert warning["message"] in text


def agreed_warnings(path, source, tmp_path, capsys):
    report = tmp_path / "report.html"
    assert main(["fit", str(path), "--no-group", "--json", "--report", str(report)]) == 0
    (answer,) = json.loads(capsys.readouterr().out)["answers"]
    warnings = (answer["thermal"] or answer)["warnings"]

    app = opened(source, group=NONE)
    assert_tells(words(app), answer)
    fit_part = report.read_text("utf-8").partition("<h2>Fit</h2>")[2].partition("<h3>Equation")[0]
    assert_tells(html.unescape(fit_part), answer)
    # Neither has a warning that the JSON lacks.
    assert len(app.warning) == fit_part.count('class="caution"') <= len(warnings)
    for warning in warnings:
        assert f'data-code="{warning["code"]}"' in fit_part
    return warnings


@each_example
def test_the_page_the_json_and_the_report_agree(example, tmp_path, capsys):
    agreed_warnings(example.path, example.source(), tmp_path, capsys)


def test_they_agree_on_growth_that_no_curve_fits(tmp_path, capsys):
    sizes = (10, 10, 10, 110, 110, 110, 110, 410, 410, 410)
    rows = [
        f"{20 * i + n},{size * (0.97 + n / 100)}" for i, size in enumerate(sizes) for n in range(7)
    ]
    text = "\n".join(["Day,Weight (g)", *rows])
    (tmp_path / "stairs.csv").write_text(text)
    warnings = agreed_warnings(tmp_path / "stairs.csv", text, tmp_path, capsys)
    assert "failed_check" in [warning["code"] for warning in warnings]
