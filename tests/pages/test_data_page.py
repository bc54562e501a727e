import sys
from pathlib import Path

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from growthcore.reading.answers import QUESTIONS, weakest_role
from tests.pages.driving import with_boxes_open

SHELL = Path(__file__).resolve().parents[2] / "pages" / "_shell.py"
PONDS = "day,pond,Weight (g),Length (cm)\n" + "".join(
    f"{day},{pond},{day + 1},{day + 20}\n" for pond in "AB" for day in (0, 7, 14, 21, 28)
)


@pytest.fixture
def app():
    return with_boxes_open(AppTest.from_file(SHELL, default_timeout=120)).run()


def upload(app, text, name="farm.csv"):
    app.file_uploader[0].upload(name, text.encode()).run()


def records(app):
    return app.session_state["import"].records


def shown(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def test_an_example_opens_with_one_click(app):
    app.button(key="example_shrimp_ponds").click().run()
    assert "156 weights from 0.86 to 21.7 g" in shown(app.subheader)
    tiles = {tile.label: tile.value for tile in app.metric}
    assert (tiles["Ponds"], tiles["Treatments"], tiles["Possible mistakes"]) == ("12", "3", "0")
    assert "Shrimp ponds (simulated)" in shown(app.sidebar.markdown)
    assert [box.value for box in app.selectbox][:5] == [
        "Day",
        "day",
        "Mean weight (g)",
        "g",
        "Treatment",
    ]


def test_a_tag_file_leads_on_to_its_increments(app):
    rows = (f"{20 + n},{26 + 0.9 * n + n % 5:.1f},{90 + 40 * (n % 5)}" for n in range(30))
    upload(app, "\n".join(["l1,l2,dt", *rows]))
    assert (app.metric[0].label, app.metric[0].value) == ("Recaptures", "30")
    assert "dt" not in shown(app.markdown)
    next(button for button in app.button if button.label == "See how they grew").click().run()
    assert app.title[0].value == "Gulland-Holt"


def test_pasted_cells_are_read(app):
    app.text_area(key="pasted").set_value(PONDS.replace(",", "\t"))
    app.form_submit_button[0].click().run()
    assert list(records(app).groups()) == ["A", "B"]


def test_a_correction_guesses_the_unit_again_and_survives_a_page_switch(app):
    upload(app, PONDS)
    app.selectbox(key="choice_size").select("Length (cm)").run()
    app.selectbox(key="choice_group").select("").run()
    before = records(app)
    app.switch_page("fit.py").run().switch_page("data.py").run()
    assert records(app) is before
    assert before.groups() == {}
    assert app.selectbox(key="choice_size").value == "Length (cm)"
    assert app.selectbox(key="choice_size_unit").value == "cm"


def test_a_bad_file_leaves_the_loaded_one(app):
    upload(app, PONDS)
    before = records(app)
    upload(app, "\x00\x01\x02\x03binary", "photo.jpg")
    assert "“photo.jpg” was not opened" in shown(app.error)
    assert records(app) is before


def test_left_out_rows_are_listed(app):
    upload(app, PONDS + "35,B,dead,\n")
    assert "The size is not a number: row 12" in shown(app.caption)
    assert app.dataframe[-1].value.loc[12, "reason"] == "The size is not a number"


def test_a_doubt_is_asked_and_the_answer_can_be_changed(app):
    upload(app, "date,weight\n03/04/2025,1\n03/05/2025,2\n")
    assert "Which date is “03/04/2025”" in shown(app.warning)
    app.button(key="answer_dmy").click().run()
    assert records(app).measurements["time"].tolist() == [0, 30]
    app.selectbox(key="choice_date_order").select("mdy").run()
    assert records(app).measurements["time"].tolist() == [0, 1]


def test_columns_that_cannot_be_guessed_are_asked_for(app):
    upload(app, "a,b\n1,9\n2,4\n3,5\n")
    assert "not clear which column" in shown(app.warning)
    app.switch_page("fit.py").run()
    assert "needs a choice" in shown(app.info)
    app.switch_page("data.py").run()
    app.selectbox(key="choice_time").select("a").run()
    app.selectbox(key="choice_size").select("b").run()
    assert records(app).measurements["size"].tolist() == [9, 4, 5]


def test_another_user_sees_nothing_of_the_first(app):
    upload(app, PONDS)
    assert (
        shown(with_boxes_open(AppTest.from_file(SHELL, default_timeout=120)).run().sidebar.caption)
        == "No data loaded"
    )


def test_a_failure_never_shows_a_traceback(app, monkeypatch, caplog):
    monkeypatch.setattr("ui.data_views.observations", lambda *args, **kwargs: 1 / 0)
    upload(app, PONDS)
    assert not app.exception
    assert "Your data is still loaded" in shown(app.error)
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()


def test_findings_are_accepted_and_rejected(app):
    upload(app, PONDS + "28,B,29,48\n")
    assert "found 1 duplicate" in shown(app.warning)
    app.button(key="accept_duplicate").click().run()
    assert (len(records(app).measurements), shown(app.warning)) == (10, "")
    app.button(key="reject_duplicate").click().run()
    assert len(records(app).measurements) == 11


def test_a_duration_is_asked_for(app):
    upload(app, "tank,initial weight,final weight\n1,10,20\n2,11,23\n")
    app.text_input(key="choice_duration").set_value("50").run()
    assert records(app).measurements["time"].tolist() == [0, 0, 50, 50]


def test_a_join_is_added_changed_and_removed(app):
    upload(app, "date,pond,abw\n2025-03-10,A,1\n2025-03-17,A,2\n2025-03-24,A,3\n")
    upload(app, "pond,stocked\nA,2025-03-01\nB,2025-03-02\n", "stocking.csv")
    assert records(app).measurements["time"].tolist() == [9, 16, 23]
    app.selectbox(key="choice_join_role_0").select("log").run()
    assert "is not a log" in shown(app.warning)
    app.button(key="unjoin_0").click().run()
    assert records(app).measurements["time"].tolist() == [0, 7, 14]


def test_filters(app):
    upload(app, PONDS)
    app.multiselect(key="choice_only_pond").select("B").run()
    app.text_input(key="choice_until").set_value("14").run()
    assert records(app).measurements.index.tolist() == [7, 8, 9]


PRIVATE = "k1,k2,k3,k4\n" + "".join(
    f"{pond},{day},{(2 + day / 20 + pond / 900) ** 3:.1f},{day**2 / 40 + pond % 7 + 0.5}\n"
    for pond in (101, 102, 103)
    for day in (0, 14, 28, 42, 56, 56)
)


def test_a_reading_in_doubt_is_asked_about_on_every_page_until_it_is_answered(app):
    upload(app, PRIVATE)
    assert records(app).undecided == []
    app.switch_page("fit.py").run()
    while records(app).doubts:
        role = weakest_role(app.session_state["import"])
        assert QUESTIONS[role] in shown(app.warning)
        assert not app.dataframe
        app.button(key=f"{role}_1").click().run()
    assert "Which column" not in shown(app.warning)
    assert "found 3 duplicates" in shown(app.switch_page("data.py").run().warning)


def test_a_slip_that_matters_is_asked_about_with_a_button_for_each_value(app):
    rows = [f"P{n},{day},{20 + 3 * day + n}" for n in (1, 2) for day in range(0, 71, 14)]
    upload(app, "\n".join(["Pond,Day,Weight (g)", *rows[:-1], "P2,70,2320"]))
    app.switch_page("ponds.py").run()
    assert not app.metric
    use, keep = (button for button in app.button if button.label.startswith(("Use", "Keep")))
    assert (use.label, keep.label) == ("Use 232", "Keep 2320")
    use.click().run()
    assert app.metric
    assert records(app).measurements["size"].max() == 232


def test_a_role_can_be_picked_again_where_nothing_is_in_doubt(app):
    rows = [f"{diet}{n},{day},{5 + day + n}" for diet in "AB" for n in (1, 2) for day in (0, 7, 14)]
    upload(app, "\n".join(["Tank,Day,Weight (g)", *rows]))
    app.session_state["checked_role"] = "treatment"
    app.run().button(key="treatment_2").click().run()
    assert list(records(app).groups()) == ["A", "B"]


def test_a_missing_unit_is_asked_for(app):
    upload(app, "age,weight\n0,1\n7,2\n14,4\n")
    assert "What unit are the weights in?" in shown(app.markdown)
    app.button(key="unit_kg").click().run()
    app.button(key="unit_week").click().run()
    assert (records(app).size_label, records(app).time_label) == ("Weight (kg)", "Age (weeks)")
    assert "What unit" not in shown(app.markdown)


@pytest.mark.parametrize(
    ("layout", "times"), [("start_end", [0, 0, 30, 30]), ("times", [1, 1, 2, 2])]
)
def test_a_layout_that_no_header_shows_is_chosen_by_hand(app, layout, times):
    upload(app, "name,foo,bar\nx,9,8\ny,3,30\n")
    app.selectbox(key="choice_layout").select(layout).run()
    assert "Choose" in shown(app.warning)
    app.multiselect(key="choice_stacked").set_value(["foo", "bar"]).run()
    if layout == "start_end":
        app.text_input(key="choice_duration").set_value("30").run()
    assert records(app).measurements["time"].tolist() == times
    assert records(app).measurements["size"].tolist() == [9, 3, 8, 30]


def test_an_upload_outlives_a_click_on_another_page_while_it_is_read(app, monkeypatch):
    loading = sys.modules["ui.loading"]

    def overtaken(*_):
        monkeypatch.undo()
        st.stop()

    monkeypatch.setattr(loading, "open_files", overtaken)
    upload(app, PONDS)
    assert "import" not in app.session_state
    assert app.run().session_state["import"].source.name == "farm.csv"


def test_the_unit_of_a_second_size_is_asked_for(app):
    rows = [f"{age},{10 * age + fish},{age**3 + fish}" for age in range(1, 7) for fish in range(4)]
    upload(app, "\n".join(["Age (years),Length (cm),weight", *rows]))
    app.button(key="unit_g").click().run()
    assert app.session_state["import"].records.other_unit == "g"
    assert "Length and weight" in [tab.label for tab in app.switch_page("fit.py").run().tabs]
