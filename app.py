"""The dashboard's entry point: `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

# A plain script here would let the `pages` folder hijack navigation on a cold link.
app = st.App(Path(__file__).resolve().parent / "pages" / "_shell.py")
