"""What is typed or pasted into the grid is never lost."""

from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from growthcore.project_file import open_project
from tests.browser.driving import go_to

FILE = b"Day,Weight (g)\n0,10\n7,14\n14,19\n21,25\n"
MILLISECONDS_A_KEY = 150
SLOWED_BY = 6


def cell(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


def type_steadily(page, keys):
    for key in keys:
        page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key), delay=MILLISECONDS_A_KEY)


def saved_project(page):
    go_to(page, "Report")
    with page.expect_download() as started:
        page.get_by_test_id("stMain").get_by_role("button", name="Project").click()
    return open_project(Path(started.value.path()).read_bytes())[0]


def test_steady_typing_on_a_slow_browser_outlives_a_restart(page, upload, own_server):
    processor = page.context.new_cdp_session(page)
    with own_server() as address:
        page.goto(address)
        upload("mine.csv", FILE)
        page.get_by_text("Add or correct cells").click()
        cell(page, "B3").click()
        processor.send("Emulation.setCPUThrottlingRate", {"rate": SLOWED_BY})
        type_steadily(page, "15.8\n20.1\n9\n")
        processor.send("Emulation.setCPUThrottlingRate", {"rate": 1})
        # What was undone must not be typed again into the new server.
        page.get_by_role("button", name="Undo").first.click()
        expect(cell(page, "B5")).to_have_value("25")
        expect(page.get_by_text("2 cells edited")).to_be_visible()
        cell(page, "A6").click()
    type_steadily(page, "28\t31.5\n")
    with own_server(urlsplit(address).port):
        expect(page.get_by_test_id("stApp")).to_have_attribute(
            "data-test-connection-state", "CONNECTED"
        )
        # These keys are pressed while the new server is getting the work back.
        processor.send("Emulation.setCPUThrottlingRate", {"rate": SLOWED_BY})
        type_steadily(page, "35\t38.2\n")
        processor.send("Emulation.setCPUThrottlingRate", {"rate": 1})
        import_state = saved_project(page)
    assert import_state.source.content == FILE
    rows = import_state.records.measurements
    assert rows["time"].tolist() == [0, 7, 14, 21, 28, 35]
    assert rows["size"].tolist() == [10, 15.8, 20.1, 25, 31.5, 38.2]


def test_a_table_is_named_pasted_over_plain_http_and_survives_a_reload(page, room):
    page.goto(room)
    assert page.evaluate("navigator.clipboard") is None
    page.get_by_role("button", name="Empty grid").click()
    page.get_by_label("Name of this table").fill("<b>North</b> ponds")
    rows = "".join(f'2025-03-{day:02}\t"A\n1"\t{day}.5\r\n' for day in range(1, 32))
    page.evaluate(
        """text => addEventListener("copy", (event) => {
            event.preventDefault();
            event.clipboardData.setData("text/plain", text);
        }, { once: true })""",
        rows,
    )
    cell(page, "A2").click()
    page.keyboard.press("Control+C")
    page.keyboard.press("Control+V")
    expect(page.get_by_text("31 weights from 1.5 to 31.5 g")).to_be_visible()

    cell(page, "C3").click(modifiers=["Shift"])
    page.keyboard.press("Delete")
    expect(page.get_by_text("29 weights from 3.5 to 31.5 g")).to_be_visible()

    # Not even a cell that is still being typed is lost.
    cell(page, "C4").click()
    page.keyboard.type("3.25")
    page.reload()
    expect(page.get_by_text("29 weights from 3.25 to 31.5 g")).to_be_visible()
    expect(cell(page, "C4")).to_have_value("3.25")
    expect(page.get_by_role("button", name="<b>North</b> ponds", exact=True)).to_be_visible()
