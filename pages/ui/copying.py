"""A table on the clipboard, for Word or Excel."""

import csv
import io
from pathlib import Path

import streamlit as st

from growthcore.presenting.blocks import Table
from growthcore.presenting.export.spreadsheets import as_pasted
from growthcore.text import translate

_SCRIPT, _STYLE = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".js", ".css"))


def offer_to_copy(table: Table) -> None:
    """Show a button that copies a table's cells, for pasting into another program."""
    text = as_pasted(table.rendered())
    words = {
        "copy": translate("Copy for Word or Excel"),
        "copied": translate("The table is copied. Paste it into Word or Excel."),
        "refused": translate("This browser did not copy the table. Copy it from this box."),
    }
    rows = list(csv.reader(io.StringIO(text), delimiter="\t"))
    component = st.components.v2.component("copying", js=_SCRIPT, css=_STYLE)
    component(key=f"copy-{table.id}", data={"text": text, "rows": rows, "words": words})
