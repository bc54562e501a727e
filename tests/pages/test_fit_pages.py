"""The Fit and Diagnostics pages, without a browser."""

import json
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from growthcore.fitting import analysis
from growthcore.study.draft import Draft
from growthcore.study.examples import EXAMPLES
from growthcore.study.loading import Source

SHELL = str(Path(__file__).resolve().parents[2] / "pages" / "_shell.py")
PAGES = ["fit.py", "diagnostics.py"]
SHRIMP, TILAPIA, SEABASS, RED_DRUM = (example.source() for example in EXAMPLES)


def opened(source, page="fit.py"):
    if isinstance(source, str):
        source = Source("typed.csv", source.encode())
    app = AppTest.from_file(SHELL, default_timeout=120)
    app.session_state["draft"] = Draft.open(source)
    return sound(app.run().switch_page(page).run())


def sound(app):
    assert not app.exception
    assert not [error.value for error in app.error if "went wrong" in error.value]
    return app


def widget(widgets, key):
    return next(w for w in widgets if w.key and w.key.startswith(key))


def words(app):
    elements = [*app.markdown, *app.caption, *app.warning, *app.info, *app.error]
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def parameters(app):
    table = next(table.value for table in app.table if "Estimate" in table.value)
    return table.map(lambda cell: cell.replace("\\", "")).set_index("Parameter")


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("source", [SHRIMP, TILAPIA, SEABASS, RED_DRUM], ids=lambda s: s.name)
def test_every_example_opens_already_fitted(source, page):
    app = opened(source, page)
    assert not app.error
    assert len(figures(app)) >= 2


def test_the_default_models_suit_the_kind_of_size():
    assert "Cube root" in list(opened(SHRIMP).dataframe[0].value["Model"])
    lengths = opened(SEABASS)
    assert "Cube root" not in list(lengths.dataframe[0].value["Model"])
    assert "Fitted with multiplicative error" in words(lengths)


def test_choices_change_the_fit_and_survive_a_page_switch():
    app = opened(RED_DRUM)
    widget(app.radio, "error").set_value("additive")
    widget(app.checkbox, "model-length-richards").check()
    widget(app.number_input, "fixed-in-year-von_bertalanffy-t0").set_value(0.0)
    widget(app.selectbox, "focus").set_value("von_bertalanffy").run()
    for _ in range(2):
        assert "Richards" in list(sound(app).dataframe[0].value["Model"])
        assert "Fitted with additive error" in words(app)
        assert parameters(app).loc["t₀", "Estimate"] == "0 (fixed)"
        app.switch_page("diagnostics.py").run().switch_page("fit.py").run()


def test_nothing_is_refitted_when_only_the_view_changes(monkeypatch):
    fitted, fit_curve = [], analysis.fit_curve
    monkeypatch.setattr(analysis, "fit_curve", lambda *a: fitted.append(a[1].id) or fit_curve(*a))
    app = opened(SEABASS)
    assert len(fitted) == 12
    fitted.clear()
    widget(app.selectbox, "focus").set_value("linear").run()
    widget(app.number_input, "target").set_value(100.0).run()
    assert "This curve reaches 100 mm at day" in words(app)
    widget(app.radio, "error").set_value("additive").run()
    app.switch_page("diagnostics.py").run()
    widget(app.checkbox, "model-length-richards").check().run()
    assert set(fitted) == {"richards"}


def test_thirty_ponds_get_a_curve_and_a_row_each_but_one_legend_entry():
    app = opened(TILAPIA)
    widget(app.toggle, "separately").set_value(True).run()
    lines = [trace for trace in figures(sound(app))[0]["data"] if trace["mode"] == "lines"]
    assert (len(lines), sum(line["showlegend"] for line in lines)) == (30, 1)
    assert len(app.dataframe[0].value) == 30
    assert "of 30 groups" in words(app)


def test_a_group_too_small_to_fit_is_named_and_the_rest_go_on():
    rows = [f"{pond},{day},{2 + day / 5 + day % 3 / 9}" for pond in "AB" for day in range(0, 70, 7)]
    app = opened("\n".join(["pond,day,weight_g", *rows, "C,7,3.3"]))
    widget(app.toggle, "separately").set_value(True).run()
    assert list(app.dataframe[0].value["Group"]) == ["A", "B"]
    assert list(app.dataframe[1].value["Group"]) == ["C"]
    widget(app.selectbox, "group-typed").set_value("C").run()
    assert "two times or more" in words(sound(app))


def test_no_asymptote_is_explained_and_not_given_a_number():
    rows = (f"{day},{2 * 1.04**day + day % 3 / 9:.3f}" for day in range(0, 85, 7))
    app = opened("\n".join(["day,weight_g", *rows]))
    widget(app.selectbox, "focus").set_value("von_bertalanffy_weight").run()
    assert parameters(app).loc["W∞", "Estimate"] == "not estimable"
    assert "has not begun to level off by day 84" in words(app)


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize(
    "sizes",
    [
        [5] * 8,
        [9, 8, 7, 6, 5, 4, 3, 2],
        [0, 0, 0, 1, 1, 1, 1, 1],
        [1, 2, 3, 4],
        [1, 3, 4],
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
    ],
    ids=["flat", "falling", "zeros", "four", "three", "exact"],
)
def test_awkward_data_is_fitted_with_every_model_ticked(sizes, page):
    app = opened("\n".join(["day,length_cm", *(f"{7 * i},{y}" for i, y in enumerate(sizes))]), page)
    for box in app.checkbox:
        box.check()
    assert not sound(app.run()).error
    assert figures(app)


def test_impossible_choices_get_a_message_and_can_be_undone():
    app = opened(SEABASS)
    widget(app.number_input, "fixed-mm-day-von_bertalanffy-K").set_value(-1.0).run()
    assert "K cannot be fixed at -1" in words(sound(app))
    for box in app.checkbox:
        box.uncheck()
    assert "No model is chosen" in words(sound(app.run()))
    widget(app.checkbox, "model-length-linear").check().run()
    assert not app.error


def test_residuals_of_several_models():
    app = opened(SEABASS, "diagnostics.py")
    before = len(figures(app))
    widget(app.multiselect, "residual-models").set_value(["gompertz", "linear"]).run()
    assert len(figures(app)) == before + 4
