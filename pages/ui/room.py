"""What a workshop needs: a QR code for the room, and a word on downloads over plain http."""

from urllib.parse import urlencode, urlsplit

import segno
import streamlit as st

from growthcore.cli.network import EVERY_NETWORK, THIS_COMPUTER, addresses
from growthcore.presenting.catalogues import language_names
from growthcore.reading.examples import EXAMPLES
from growthcore.text import render, translate
from ui.language import users_language

# In pixels. A phone at the back of a room reads a projected code of this size.
_CODE_WIDTH = 380
_PIXELS_A_SQUARE = 12


def offer_the_room() -> None:
    """Offer a QR code that opens this dashboard, wherever other computers can reach it."""
    if not _is_reached_from_elsewhere() and st.get_option("server.address") != EVERY_NETWORK:
        return
    label = translate("Invite the room")
    box = st.sidebar.popover(label, icon=":material/qr_code:", key="room", on_change="rerun")
    if not box.open:
        return
    with box:
        sites = _sites()
        if not sites:
            st.info(translate("This computer is on no network."))
            return
        link = _choose_link(sites)
        code = segno.make(link, micro=False).png_data_uri(scale=_PIXELS_A_SQUARE)
        st.image(code, width=_CODE_WIDTH, alt=translate("A QR code of the link"))
        st.text(link)
        st.caption(translate("Phones must be on the same network as this computer."))


def _choose_link(sites: list[str]) -> str:
    examples = {"": translate("No example")} | {e.key: render(e.title) for e in EXAMPLES}
    languages = language_names()
    with st.container(horizontal=True, width=_CODE_WIDTH):
        example = st.selectbox(translate("Example"), list(examples), 1, examples.__getitem__)
        language = st.selectbox(
            translate("Language"),
            list(languages),
            list(languages).index(users_language()),
            languages.__getitem__,
        )
    site = st.selectbox(translate("Network"), sites) if len(sites) > 1 else sites[0]
    query = {"example": example} if example else {}
    return f"{site}/?{urlencode(query | {'lang': language})}"


def _sites() -> list[str]:
    """Where others reach the dashboard: as this user does, unless that is this computer itself."""
    url = urlsplit(st.context.url or "")
    if _is_reached_from_elsewhere():
        folder = st.get_option("server.baseUrlPath").strip("/")
        return [f"{url.scheme}://{url.netloc}/{folder}".removesuffix("/")]
    return [f"http://{address}:{st.get_option('server.port')}" for address in addresses()]


def _is_reached_from_elsewhere() -> bool:
    return urlsplit(st.context.url or "").hostname not in (None, *THIS_COMPUTER)


def warn_about_downloads() -> None:
    """Chrome distrusts a file from a plain http site other than this computer."""
    if _is_reached_from_elsewhere() and urlsplit(st.context.url or "").scheme == "http":
        st.caption(translate("Chrome may ask whether to keep a file from here. Choose Keep."))
