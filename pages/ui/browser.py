"""What happens in the user's own browser: keeping work, and taking a file."""

import base64
import hashlib
import uuid
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from growthcore.analyses.settings import Settings
from growthcore.project_file import SUFFIX, as_project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState
from growthcore.text import translate
from growthcore.text.languages import current_language
from ui import journal
from ui.loading import open_saved
from ui.session import PROJECT_ID, cached_result, current_import, current_settings, session_id
from ui.tab_notes import notes_are_back, restore_notes, tab_notes

_FIRST_KEEPER = "keeper"
_MOST_BYTES = 20 * 2**20
"""The project travels whole with each change of a choice."""
_SCRIPT, _STYLE = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".js", ".css"))


def _words() -> dict[str, str]:
    """Everything that browser.js shows, in the user's language. It fills in the blanks itself."""
    return {
        "language": current_language().locale.language,
        "tooLarge": translate(
            "This file is too large to keep in the browser. Save the project on the Report page."
        ),
        "noStorage": translate(
            "This browser will not keep your work: its storage is turned off or full."
        ),
        "save": translate("Save the project file"),
        "recent": translate("Recent work"),
        "openHere": translate("{time}, open here"),
        "forget": translate("Forget"),
        "forgetOne": translate("Forget {name}"),
        "forgetAll": translate("Forget all"),
        "askToForget": translate(
            "Forget all the work that this browser keeps? You cannot undo this. Your own files are "
            "not deleted."
        ),
        "yesForget": translate("Yes, forget all"),
        "noKeep": translate("No, keep it"),
        "showOlder": translate("Show older"),
        "onlyHere": translate("It is kept in this browser only."),
        "unkept": translate(
            "The work that is open is no longer kept. It is kept again when you change it."
        ),
    }


def _mount(role: Literal["keeper", "list", "download"], key: str, data: dict[str, Any]) -> None:
    """Run browser.js in one of its roles, and open any project that it sends back."""

    def opened() -> None:
        sent = st.session_state[key]["open"]
        # Work that the browser offers unasked must not replace what is loaded.
        if not sent or (role != "list" and current_import() is not None):
            return
        if "project" in sent and open_saved(
            Source(str(sent["name"]), base64.b64decode(sent["project"]))
        ):
            st.session_state[PROJECT_ID] = sent["work"]
        if role == "keeper":
            restore_notes(sent.get("notes"))

    # Registering is by the server that is running, which tests start more than once.
    component = st.components.v2.component("browser", js=_SCRIPT, css=_STYLE)
    component(key=key, data={"role": role, "words": _words(), **data}, on_open_change=opened)


def _project_for_browser(import_state: ImportState, settings: Settings) -> dict[str, Any]:
    """The project file for the browser, with a digest by which it can tell that it changed."""
    sources = (import_state.source, *import_state.files.others)
    if sum(len(source.content) for source in sources) > _MOST_BYTES:
        return {"tooLarge": True}
    digest = hashlib.sha256(
        repr(
            (import_state.source.name, import_state.recipe, import_state.chosen, settings)
        ).encode()
    )
    for source in sources:
        digest.update(source.content)
    project = base64.b64encode(as_project(import_state, settings)).decode()
    file = Path(import_state.source.file_name).stem + SUFFIX
    return {
        "name": import_state.source.name,
        "file": file,
        "digest": digest.hexdigest(),
        "project": project,
    }


def keep_work(key: str = _FIRST_KEEPER) -> None:
    """Take in what was typed, and send the project to the browser to keep.

    If none is loaded, the browser sends back its last. A second call in one run needs its own key.
    """
    is_first = key == _FIRST_KEEPER
    if is_first:
        journal.take_typed()
    import_state = current_import()
    settings = current_settings()
    data: dict[str, Any] = {"session": session_id()}
    if is_first:
        data["notes"] = tab_notes()
        if not import_state and not notes_are_back():
            # A new value has the browser answer again, in case its answer was overtaken.
            data["asks"] = uuid.uuid4().hex
    if import_state:
        data["work"] = st.session_state.setdefault(PROJECT_ID, uuid.uuid4().hex)
        data |= cached_result(
            "packed", (import_state, settings), lambda: _project_for_browser(import_state, settings)
        )
    with st.container(key=key, gap=None):
        _mount("keeper", f"{key} itself", data)
        if is_first:
            journal.listen(data.get("work"))


def show_recent() -> None:
    """List the projects that the browser keeps. The list never reaches the server."""
    _mount("list", "recent", {})


def hand_over(name: str, content: str | bytes) -> None:
    """Have the browser save a file among its downloads."""
    content = content.encode() if isinstance(content, str) else content
    data = {"file": name, "once": uuid.uuid4().hex, "content": base64.b64encode(content).decode()}
    _mount("download", "download", data)
