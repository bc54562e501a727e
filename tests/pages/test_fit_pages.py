"""The pages that show fits, without a browser."""

import base64
import re

import numpy as np
import pytest

from growthcore import project
from growthcore.analyses import fit_cache as analysis
from growthcore.models import CURVES
from tests.pages.driving import (
    RED_DRUM,
    SEABASS,
    SHRIMP,
    TILAPIA,
    figures,
    opened,
    plain,
    sound,
    tiles,
    widget,
    words,
)

PAGES = ["fit.py", "diagnostics.py", "guide.py"]


def on_tab(app, tab, page="fit"):
    app.session_state[f"tabs-{page}"] = tab
    return sound(app.run())


def ranking(app):
    table = next(table.value for table in on_tab(app, "Ranking").table if "Model" in table.value)
    return table.map(plain).rename(columns=plain)


def parameters(app):
    on_tab(app, "Equation and parameters")
    table = next(table.value for table in app.table if "Estimate" in table.value)
    return table.map(plain).rename(columns=plain).set_index("Parameter")


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("source", [SHRIMP, TILAPIA, SEABASS, RED_DRUM], ids=lambda s: s.name)
@pytest.mark.sweep(4)
def test_every_example_opens_already_fitted(source, page):
    app = opened(source, page)
    assert not app.error
    assert len(figures(app)) >= 2


def test_the_default_models_suit_the_kind_of_size():
    assert "Cube root" in list(ranking(opened(SHRIMP))["Model"])
    lengths = opened(SEABASS)
    assert "Cube root" not in list(ranking(lengths)["Model"])
    assert "Fitted with multiplicative error" in words(lengths)


def test_choices_change_the_fit_and_survive_a_page_switch():
    app = opened(RED_DRUM)
    widget(app.radio, "error").set_value("additive").run()
    widget(app.checkbox, "model_richards").check().run()
    widget(app.text_input, "fixed_von_bertalanffy_t0").set_value("0.0").run()
    widget(app.selectbox, "focus").set_value("von_bertalanffy").run()
    for _ in range(2):
        assert "Richards" in list(ranking(app)["Model"])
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
    widget(on_tab(app, "Equation and parameters").text_input, "target").set_value("100.0")
    on_tab(app, "Equation and parameters")
    assert "This curve reaches 100 mm at day" in words(app)
    widget(app.radio, "error").set_value("additive").run()
    app.switch_page("diagnostics.py").run()
    widget(app.checkbox, "model_richards").check().run()
    assert set(fitted) == {"richards"}


def test_thirty_ponds_get_a_curve_and_a_row_each_but_one_legend_entry():
    app = opened(TILAPIA)
    widget(app.toggle, "separately").set_value(True).run()
    lines = [trace for trace in figures(sound(app))[0]["data"] if trace["mode"] == "lines"]
    assert (len(lines), sum(line["showlegend"] for line in lines)) == (30, 1)
    assert len(app.dataframe[0].value) == 30
    assert list(tiles(app))[1] == "Median of 30 groups"


def test_a_group_too_small_to_fit_is_named_and_the_rest_go_on():
    rows = [f"{pond},{day},{2 + day / 5 + day % 3 / 9}" for pond in "AB" for day in range(0, 70, 7)]
    app = opened("\n".join(["pond,day,weight_g", *rows, "C,7,3.3"]))
    widget(app.toggle, "separately").set_value(True).run()
    assert sorted(app.table[0].value["Group"]) == ["A", "B"]
    assert "No curve could be fitted to “C”" in words(app)
    widget(app.selectbox, "group").set_value("C").run()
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
@pytest.mark.sweep(6)
def test_awkward_data_is_fitted_with_every_model_ticked(sizes, page):
    app = opened("\n".join(["day,length_cm", *(f"{7 * i},{y}" for i, y in enumerate(sizes))]), page)
    for box in (box for box in app.checkbox if not box.disabled):
        box.check()
    assert not sound(app.run()).error
    assert figures(app)


def test_impossible_choices_get_a_message_and_can_be_undone():
    app = opened(SEABASS)
    widget(app.text_input, "fixed_von_bertalanffy_K").set_value("-1.0").run()
    assert "K cannot be fixed at -1" in words(sound(app))
    for box in (box for box in app.checkbox if box.value):
        box.uncheck()
    assert "No model is chosen" in words(sound(app.run()))
    widget(app.checkbox, "model_linear").check().run()
    assert not app.error


@pytest.mark.parametrize(("tab", "plots"), [("Shape", 3), ("Spread", 6), ("Parameters", 4)])
def test_only_the_open_tab_is_drawn(tab, plots):
    assert len(figures(on_tab(opened(SEABASS, "diagnostics.py"), tab, "diagnostics"))) == plots


def trace_names(app, figure=0):
    return [trace.get("name") for trace in figures(app)[figure]["data"]]


def test_every_model_is_in_all_three_plots_and_only_the_best_has_a_band():
    app = opened(SEABASS)
    models = list(ranking(app)["Model"])
    for figure, bands in zip(figures(app), (1, 0, 1), strict=True):
        lines = {t["name"]: t["line"]["width"] for t in figure["data"] if t["mode"] == "lines"}
        assert sorted(lines) == sorted(models)
        assert [name for name, width in lines.items() if width > 2] == models[:1]
        assert [t["legendgroup"] for t in figure["data"] if "fill" in t] == models[:1] * bands
        assert all(trace.get("visible", True) is True for trace in figure["data"])
    assert figures(app)[1]["layout"]["yaxis"]["title"]["text"] == "Residual (%)"
    assert "Measured gain" in trace_names(app, 2)
    assert {"95% of measurements", "Weighted average of the curves"} < set(
        trace_names(on_tab(app, "Spread"), -1)
    )


def test_the_setting_for_rates_converts_the_tiles_and_the_plot():
    app = opened(SHRIMP)
    weekly, weekly_plot = tiles(app)["Gain at day 84"], figures(app)[2]
    app.selectbox(key="setting_rates_per").set_value("day").run()
    daily, daily_plot = tiles(app)["Gain at day 84"], figures(app)[2]
    assert (weekly[4:], daily[5:]) == (" g a week", " g a day")
    assert float(weekly[:4]) == pytest.approx(7 * float(daily[:5]), rel=0.005)
    assert daily_plot["layout"]["yaxis"]["title"]["text"] == "dW/dt (g a day)"
    for by_week, by_day in zip(weekly_plot["data"], daily_plot["data"], strict=True):
        assert values_of(by_week["y"]) == pytest.approx(7 * values_of(by_day["y"]))


def values_of(encoded):
    return np.frombuffer(base64.b64decode(encoded["bdata"]), encoded["dtype"])


def test_a_farm_of_cages_reads_about_cages():
    app = opened(SHRIMP.content.decode().replace("Pond", "Cage", 1))
    assert "Cages differ by" in words(app)
    assert "pond" not in words(app).lower()
    assert app.switch_page("ponds.py").run().title[0].value == "Cages"


def test_one_caution_is_shown_and_the_others_are_folded():
    rows = (f"{day},{2 + (day - 40) ** 2 / 90 + day % 3 / 9:.2f}" for day in range(0, 99, 3))
    app = opened("\n".join(["day,weight_g", *rows]))
    (folded,) = (box for box in app.expander if "more caution" in box.label)
    assert len(app.warning) == len(folded.warning) + 1


def test_ponds_are_drawn_behind_their_typical_curve():
    app = opened(SHRIMP)
    assert "Ponds differ by" in words(app)
    assert "Each pond" in trace_names(on_tab(app, "Spread"), -1)
    assert "by more than luck" in words(on_tab(app, "Ponds"))
    assert len(figures(on_tab(app.switch_page("diagnostics.py"), "Ponds", "diagnostics"))) == 3


def test_a_curve_that_the_times_cannot_support_is_left_out_with_the_reason():
    box = widget(opened(SHRIMP).checkbox, "model_seasonal_damped")
    assert box.disabled
    assert "more than half a year" in box.label


def test_exclusions_apply_on_every_page_and_can_be_restored():
    rows = [
        f"{day},{(2 + day / 5 + day % 3 / 9) * (3 if day == 35 else 1)}" for day in range(0, 99, 7)
    ]
    app = opened("\n".join(["day,weight_g", *rows]), "diagnostics.py")
    assert "far from the curve (row 7)" in plain(app.table[0].value["Finding"][2])
    app.session_state["import"] = app.session_state["import"].choosing(excluded=(7,))
    assert "No point lies further" in app.run().table[0].value["Finding"][2]
    for page in ("data.py", "fit.py"):
        assert "Excluded" in trace_names(sound(app.switch_page(page).run()))
    assert float(ranking(app)["r²"][0]) > 0.999
    app.sidebar.button[0].click().run()
    next(button for button in app.button if button.label == "Keep as typed").click().run()
    assert float(ranking(app)["r²"][0]) < 0.9


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.sweep(6)
def test_the_guides_sliders_move_each_curve(model):
    app = opened(RED_DRUM, "guide.py")
    sound(app.selectbox(key="guide-model").set_value(model).run())
    before = figures(app)[0]["data"][-1]["y"]
    app.slider[0].set_value(app.slider[0].max).run()
    assert figures(sound(app))[0]["data"][-1]["y"] != before
    app.button[0].click().run()
    assert figures(app)[0]["data"][-1]["y"] == before


def test_a_tap_keeps_the_equation_as_it_stands_in_its_box():
    app = opened(SEABASS)
    app.text_input("equation-text").set_value("a*t^b").run()
    app.text_input("equation-text").set_value("L0 + a*t^b")
    sound(app.button("keep-equation").click().run())
    assert app.session_state["settings"].fit.equations == ("Equation 1: y = L0 + a*t^b",)
    sound(app.button("remove-equation-0").click().run())
    assert not any("=" in model for model in app.session_state["settings"].fit.models)


def test_a_new_language_refits_nothing_and_keeps_the_users_own_words(monkeypatch):
    days = range(0, 70, 7)
    rows = (f"{p},{d},{2 + d / 7 + i / 9 + d % 3 / 9}" for i, p in enumerate("AB") for d in days)
    app = opened("\n".join(["Treatment,Day,Weight (g)", *rows]))
    for name in ("work_out", "detail_of"):
        monkeypatch.setattr(project, name, None)
    sound(app.selectbox("language-menu").set_value("es").run())
    assert app.title[0].value == "Ajuste"
    assert "Treatment" in plain(app.toggle[0].label)
    assert re.search(r"\d,\d g", words(app))
