"""Pages follow the kind of data that is loaded."""

from tests.pages.driving import opened, sound, words

SEXES = "age,length,sex\n" + "\n".join(
    f"{age},{10 + 4 * age + i},{sex}" for i, sex in enumerate("FM") for age in range(1, 9)
)
WEIGHTS = "day,weight\n0,0.0968649230769231\n7,2.123456789\n14,3.12345\n21,5\n28,6.5\n35,8"


def test_wild_fish_are_not_shown_as_ponds():
    app = opened(SEXES, "ponds.py")
    for page in ("ponds.py", "forecast.py"):
        assert "wild fish" in words(sound(app.switch_page(page).run()))
        assert not app.metric


def test_the_guide_opens_on_a_curve_for_weights_and_keeps_another_choice():
    app = opened(WEIGHTS, "guide.py")
    assert app.selectbox(key="guide-model").value == "von_bertalanffy_weight"
    sound(app.selectbox(key="guide-model").set_value("gompertz").run())
    assert app.selectbox(key="guide-model").value == "gompertz"


def test_the_preview_cuts_only_long_decimals():
    cells = opened(WEIGHTS, "data.py").dataframe[0].value
    assert list(cells["1"][:4]) == ["0.09686…", "2.1234…", "3.12345", "5"]
