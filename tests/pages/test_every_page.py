"""No data, however awkward, may break a page or any of its tabs."""

import base64
import json
import re

import numpy as np
import pytest

from growthcore.reading.building.files import Source
from tests.pages.driving import TROUT, opened, plain, sound, words

PAGES = {
    "compare.py": "compare",
    "gulland_holt.py": "increments",
    "ponds.py": "ponds",
    "forecast.py": "forecast",
}


def ponds(size, names="ABCD", days=range(0, 42, 7)):
    rows = (f"{p},{'xy'[i % 2]},{d},{size(i, d)}" for i, p in enumerate(names) for d in days)
    return "\n".join(["pond,diet,day,weight_g", *rows])


AWKWARD = {
    "flat": ponds(lambda pond, day: 5),
    "falling": ponds(lambda pond, day: 50 - day + pond * day % 3),
    "exact": ponds(lambda pond, day: 1 + day),
    "zeros": ponds(lambda pond, day: (day > 7) * (day + pond)),
    "two times": ponds(lambda pond, day: 1 + day * (1 + pond / 9), days=(0, 30)),
    "one time": ponds(lambda pond, day: 1 + pond, days=(0,)),
    "one pond": ponds(lambda pond, day: 1 + day + day % 3, names="A"),
    "two ponds": ponds(lambda pond, day: 1 + day * (1 + pond) + day % 3, names="AB"),
}


def downloaded(app, label):
    sound(next(button for button in app.button if button.label == label).click().run())
    sent = [json.loads(each.proto.json) for each in app.get("bidi_component")]
    return base64.b64decode(next(each for each in sent if "once" in each)["content"])


def everything_said(source):
    app, said = opened(source, "data.py"), []
    for page, chapter in PAGES.items():
        said.append(words(sound(app.switch_page(page).run())))
        for tab in [tab.label for tab in app.tabs][1:]:
            app.session_state[f"tabs-{chapter}"] = tab
            said.append(words(sound(app.run())))
    assert all(said)
    app.session_state["one-table"] = True
    assert len(sound(app.switch_page("report.py").run()).get("download_button")) == 1
    assert downloaded(app, "Report").startswith(b"<!doctype html")
    assert downloaded(app, "Workbook").startswith(b"PK")
    return " ".join([*said, words(app)])


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.sweep(4)
def test_awkward_data(name):
    assert " nan" not in everything_said(AWKWARD[name])


@pytest.mark.parametrize(
    "file",
    [
        "cod_tagged_wide.csv",
        "oyster_bag_totals.csv",
        "scallop_tank_means.csv",
        "sturgeon_tanks.csv",
        "trout_tanks_wide.txt",
    ],
)
@pytest.mark.sweep(2)
def test_real_files(reference, file):
    assert "Not done" not in everything_said(Source.at(reference / "farm" / file))


def test_the_plan_is_typed_on_the_page():
    app = opened(TROUT, "forecast.py")
    for key, value in (("price_0", 4.0), ("edge_1", 900.0), ("price_1", 2.0), ("feed_price", 1.5)):
        app.session_state["tabs-forecast"] = "Best harvest"
        sound(app.run()).text_input(f"forecast_{key}").set_value(str(value))
        app.session_state["tabs-forecast"] = "Best harvest"
        sound(app.run())
    assert app.session_state["settings"].forecast.prices == ((0, 4), (900, 2))
    assert "A kg sells at 4 from 0 g and 2 from 900 g" in words(app)


def test_very_many_ponds_are_set_against_the_typical_curve():
    rng = np.random.default_rng(0)
    rows = (
        f"P{pond},{day},{(5 + day) * (1.3 if pond < 3 else 1) * rng.lognormal(0, 0.02):.2f}"
        for pond in range(70)
        for day in range(0, 70, 14)
    )
    said = words(opened("\n".join(["Pond,Day,Weight (g)", *rows]), "compare.py"))
    assert 3 <= int(re.search(r"Of 70 ponds, (\d+) are clearly ahead", said)[1]) <= 5


def test_a_number_is_typed_in_the_users_language():
    app = opened(TROUT, "forecast.py")
    app.selectbox("language-menu").set_value("id").run()
    for typed, target, shown in (
        ("1.200", 1200, "1200"),
        ("800,5", 800.5, "800,5"),
        ("1 kg", 800.5, "800,5"),
    ):
        sound(app.text_input("forecast_target").set_value(typed).run())
        assert app.session_state["settings"].forecast.target == target
        assert app.text_input("forecast_target").value == shown
    assert "bukan angka" in app.toast[0].value


def test_the_report_page_names_the_pages_that_wait_once():
    rows = [f"{week},{pond},{1 + 2 * week + pond / 9:.1f}" for week in range(8) for pond in (1, 2)]
    app = opened("\n".join(["sem,Pond,Weight (g)", *rows]))
    app = sound(app.switch_page("ponds.py").run().switch_page("report.py").run())
    (warning,) = app.warning
    assert "no result for: Fit and Ponds." in plain(warning.value)
    assert "Is “sem” the time" not in words(app)
