"""Opens pages without a browser."""

import json
from pathlib import Path

from streamlit.testing.v1 import AppTest

from growthcore.reading.building.files import Source
from growthcore.reading.examples import EXAMPLES
from growthcore.reading.import_state import ImportState

SHELL = str(Path(__file__).resolve().parents[2] / "pages" / "_shell.py")
SHRIMP, TILAPIA, SEABASS, RED_DRUM, LYSINE, TROUT, FARM = (e.source() for e in EXAMPLES)


def with_boxes_open(app):
    """AppTest shuts popovers and expanders at each run, and what is shut is not drawn."""
    run = app._run

    def opened_run(*arguments, **options):
        for key in ("models", "more", "filter", "other_columns"):
            app.session_state[key] = True
        return run(*arguments, **options)

    app._run = opened_run
    return app


def opened(source, page="fit.py", **choices):
    if isinstance(source, str):
        source = Source("typed.csv", source.encode())
    app = with_boxes_open(AppTest.from_file(SHELL, default_timeout=120))
    import_state = ImportState.open(source)
    app.session_state["import"] = import_state.choosing(**choices) if choices else import_state
    return sound(app.run().switch_page(page).run())


def sound(app):
    assert not app.exception
    assert not [error.value for error in app.error if "went wrong" in error.value]
    return app


def widget(widgets, key):
    return next(w for w in widgets if w.key and (w.key == f"fit_{key}" or w.key.startswith(key)))


def words(app):
    elements = [*app.subheader, *app.markdown, *app.caption, *app.warning, *app.info, *app.error]
    return plain(" ".join(element.value for element in elements))


def plain(markdown):
    return markdown.replace("\\", "").replace("\u2060", "")


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def tiles(app):
    return {plain(tile.label): plain(tile.value) for tile in app.metric}
