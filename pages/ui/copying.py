"""A table on the clipboard, for Word or Excel."""

import streamlit as st

from growthcore.presenting.blocks import Table
from growthcore.presenting.export.spreadsheets import as_pasted
from growthcore.text import translate


def offer_to_copy(table: Table) -> None:
    """Offer a table's cells for pasting into another program."""
    with st.expander(translate("Copy for Word or Excel")):
        st.code(as_pasted(table.rendered()), language=None)
        st.caption(translate("In Word, paste it and then choose Convert Text to Table."))
