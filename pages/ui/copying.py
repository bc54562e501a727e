"""A table or a text on the clipboard, for Word, Excel or a file of references."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from growthcore.presenting.blocks import Table
from growthcore.presenting.export.spreadsheets import as_pasted
from growthcore.text import translate

_SCRIPT, _STYLE = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".js", ".css"))


def offer_to_copy(table: Table) -> None:
    """Show a button that copies a table's cells, for pasting into another program."""
    text = as_pasted(table.rendered())
    rows = list(csv.reader(io.StringIO(text), delimiter="\t"))
    copied = translate("The table is copied. Paste it into Word or Excel.")
    _show_button(table.id, translate("Copy for Word or Excel"), copied, text, rows)


def offer_to_copy_paragraphs(id: str, paragraphs: Sequence[str]) -> None:
    """Show a button that copies a text. It is plain, so it takes the style of the user's paper."""
    copied = translate("The text is copied. Paste it into your paper.")
    _show_button(id, translate("Copy the text"), copied, "\n\n".join(paragraphs))


def offer_to_copy_bibtex(id: str, bibtex: str) -> None:
    """Show a button that copies references, for LaTeX or a reference manager."""
    copied = translate("The references are copied. Paste them into a .bib file.")
    _show_button(id, translate("Copy the references as BibTeX"), copied, bibtex)


def _show_button(
    id: str, label: str, copied: str, text: str, rows: list[list[str]] | None = None
) -> None:
    refused = translate("This browser did not copy it. Copy it from this box.")
    words = {"copy": label, "copied": copied, "refused": refused}
    component = st.components.v2.component("copying", js=_SCRIPT, css=_STYLE)
    component(key=f"copy-{id}", data={"text": text, "rows": rows, "words": words})
