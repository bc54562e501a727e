"""What happens in the user's own browser: keeping work, and taking a file."""

import base64
import hashlib
import uuid
from pathlib import Path
from typing import Any

import streamlit as st

from growthcore.analyses.settings import Settings
from growthcore.project_file import SUFFIX, as_project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState
from ui.session import WORK, current_draft, current_settings, open_saved, remembered

_MOST_BYTES = 20 * 2**20
"""The project travels whole with each change of a choice."""
_SCRIPT, _STYLE = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".js", ".css"))


def _mount(role: str, key: str, data: dict[str, Any]) -> None:
    def opened() -> None:
        sent = st.session_state[key]["open"]
        project = sent and Source(str(sent["name"]), base64.b64decode(sent["project"]))
        is_wanted = sent and (role == "list" or current_draft() is None)
        if is_wanted and open_saved(project):
            st.session_state[WORK] = sent["work"]

    # Registering is by the server that is running, which tests start more than once.
    component = st.components.v2.component("browser", js=_SCRIPT, css=_STYLE)
    component(key=key, data={"role": role, **data}, on_open_change=opened)


def _packed(draft: ImportState, settings: Settings) -> dict[str, Any]:
    sources = (draft.source, *draft.files.others)
    if sum(len(source.content) for source in sources) > _MOST_BYTES:
        return {"tooLarge": True}
    digest = hashlib.sha256(
        repr((draft.source.name, draft.recipe, draft.chosen, settings)).encode()
    )
    for source in sources:
        digest.update(source.content)
    project = base64.b64encode(as_project(draft, settings)).decode()
    file = Path(draft.source.file_name).stem + SUFFIX
    return {
        "name": draft.source.name,
        "file": file,
        "digest": digest.hexdigest(),
        "project": project,
    }


def keep_work(key: str = "keeper") -> None:
    """Sends the work to the browser. In a session that has none, the browser sends its tab's."""
    draft, settings = current_draft(), current_settings()
    data = {"session": st.session_state.setdefault("session", uuid.uuid4().hex)}
    if draft:
        data["work"] = st.session_state.setdefault(WORK, uuid.uuid4().hex)
        data |= remembered("packed", (draft, settings), lambda: _packed(draft, settings))
    with st.container(key=key):
        _mount("keeper", f"{key} itself", data)


def show_recent() -> None:
    """The list is drawn in the browser, and never reaches the server."""
    _mount("list", "recent", {})


def hand_over(name: str, content: str | bytes) -> None:
    content = content.encode() if isinstance(content, str) else content
    data = {"file": name, "once": uuid.uuid4().hex, "content": base64.b64encode(content).decode()}
    _mount("download", "download", data)
