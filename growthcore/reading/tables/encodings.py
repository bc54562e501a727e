"""Bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from growthcore.errors import DataError
from growthcore.text import Text, say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]
_USUAL = re.compile(
    r"[áàâãäåæçéèêëíîïñóôõöøúùûüßµ°²³–\xa0]|(?<![a-z])[ÁÀÂÃÄÅÆÇÉÈÊÍÑÓÔÕÖØÚÜ]|(?<=\w)’"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_SAMPLE = 200_000
_NOT_A_TABLE = say("This is not a spreadsheet or a text table. Save the data as .xlsx or .csv.")


def decode(content: bytes) -> tuple[str, Text | None]:
    """The text, and a note if its encoding had to be guessed."""
    try:
        text, guessed = _decode(content)
    except UnicodeError:
        raise DataError(say("The text is damaged or cut short. Save the file again.")) from None
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text or _CONTROL.search(text, 0, _SAMPLE):
        raise DataError(_NOT_A_TABLE)
    if guessed is None:
        return text, None
    return text, say(
        "The file does not state its encoding, and was read as {encoding}. If accented names "
        "look wrong, save it as “CSV UTF-8”.",
        encoding=guessed,
    )


def _decode(content: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding), None
    head = content[:2_000]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[offset::2].count(0) > len(head) / 4 and head[1 - offset :: 2].count(0) < 5:
            return content.decode(encoding), None
    try:
        return content.decode("utf-8"), None
    except UnicodeDecodeError:
        content = content.removeprefix(codecs.BOM_UTF8)
        encoding = _code_page(content[:_SAMPLE])
        return content.decode(encoding, errors="replace"), _WESTERN.get(encoding, encoding)


def _code_page(sample: bytes) -> str:
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if sum(run for run in runs if run >= 3) > sum(runs) / 2:
        words = b" ".join(dict.fromkeys(re.findall(rb"[@-~]*[\x80-\xff][@-\xff]*", sample)))
        if best := from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    # A few accents among numbers are too little for a statistical detector.
    return max(_WESTERN, key=lambda page: len(_USUAL.findall(sample.decode(page, "replace"))))
