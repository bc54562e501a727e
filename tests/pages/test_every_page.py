"""No data, however awkward, may break a page or any of its tabs."""

import pytest

from growthcore.study.files import Source
from tests.pages.driving import RED_DRUM, SEABASS, SHRIMP, TILAPIA, opened, sound, words

PAGES = {
    "compare.py": "Compare",
    "gulland_holt.py": "Gulland-Holt",
    "ponds.py": "Ponds",
    "forecast.py": "Forecast",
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


def everything_said(source):
    app, said = opened(source, "data.py"), []
    for page, title in PAGES.items():
        said.append(words(sound(app.switch_page(page).run())))
        for tab in [tab.label for tab in app.tabs][1:]:
            app.session_state[f"tabs-{title}"] = tab
            said.append(words(sound(app.run())))
    assert all(said)
    app.session_state["one-table"] = True
    assert len(sound(app.switch_page("report.py").run()).get("download_button")) == 5
    return " ".join([*said, words(app)])


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (SHRIMP, "Tukey's test"),
        (TILAPIA, "under average ones"),
        (SEABASS, "forecasts on your ponds"),
        (RED_DRUM, "an age of its own"),
    ],
    ids=["shrimp", "tilapia", "seabass", "red drum"],
)
def test_examples(source, said):
    assert said in everything_said(source)


@pytest.mark.parametrize("name", AWKWARD)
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
def test_real_files(reference, file):
    assert "Not done" not in everything_said(Source.at(reference / "farm" / file))


def test_a_large_study_makes_its_files_only_when_asked():
    app = opened(ponds(lambda pond, day: 1 + day + pond % 3, names=range(40)), "report.py")
    assert not app.get("download_button")
    next(button for button in app.button if button.label == "Make workbook").click().run()
    assert len(sound(app.run()).get("download_button")) == 1
