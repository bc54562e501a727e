"""The dashboard's own style sheet and mark."""

import json
from pathlib import Path

import streamlit as st

from growthcore.text import translate

_STYLE = Path(__file__).with_suffix(".css")
_MARK = Path(__file__).with_name("mark.svg")


def apply_look() -> None:
    """Style the page. The few words that the style sheet writes are handed to it as variables."""
    words = {
        "menu": translate("Menu"),
        "drawing": translate("Drawing…"),
        "upload": translate("Upload"),
        "largest-file": translate("Up to {n} MB a file", n=st.get_option("server.maxUploadSize")),
    }
    variables = "".join(
        f"--word-{name}: {json.dumps(word, ensure_ascii=False)};" for name, word in words.items()
    )
    st.html(f"<style>:root {{ {variables} }} {_STYLE.read_text('utf-8')}</style>")
    st.logo(_MARK.read_text("utf-8"), size="large")
