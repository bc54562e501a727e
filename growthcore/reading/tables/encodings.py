"""Bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from growthcore.errors import DataError
from growthcore.text import Text, say

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]
_USUAL_IN_WESTERN_TEXT = re.compile(
    r"[áàâãäåæçéèêëíîïñóôõöøúùûüßµ°²³–\xa0]|(?<![a-z])[ÁÀÂÃÄÅÆÇÉÈÊÍÑÓÔÕÖØÚÜ]|(?<=\w)’"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
# This much of a file shows its encoding, and whether it is text at all.
_SAMPLE_LENGTH = 200_000
# UTF-16 shows sooner, since each digit and Latin letter has a zero for one of its two bytes.
_UTF16_SAMPLE_LENGTH = 2_000
# The other byte is zero only in a few rare characters.
_TOO_MANY_STRAY_ZEROS = 5
# Accents come one or two at a time. This many bytes beyond ASCII in a row are another script.
_SHORTEST_FOREIGN_WORD = 3
_NOT_A_TABLE = say("This is not a spreadsheet or a text table. Save the data as .xlsx or .csv.")


def decode(content: bytes) -> tuple[str, Text | None]:
    """Give the text, and a note if its encoding had to be guessed."""
    try:
        text, guessed = _decode(content)
    except UnicodeError:
        raise DataError(say("The text is damaged or cut short. Save the file again.")) from None
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text or _CONTROL.search(text, 0, _SAMPLE_LENGTH):
        raise DataError(_NOT_A_TABLE)
    if guessed is None:
        return text, None
    return text, say(
        "The file does not state its encoding, and was read as {encoding}. If accented names "
        "look wrong, save it as “CSV UTF-8”.",
        encoding=guessed,
    )


def _decode(content: bytes) -> tuple[str, str | None]:
    """Give the text, and the name of its encoding if that is only a guess."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return content.decode(encoding), None
    if utf16 := _unmarked_utf16(content[:_UTF16_SAMPLE_LENGTH]):
        return content.decode(utf16), None
    try:
        return content.decode("utf-8"), None
    except UnicodeDecodeError:
        content = content.removeprefix(codecs.BOM_UTF8)
        encoding = _code_page(content[:_SAMPLE_LENGTH])
        return content.decode(encoding, errors="replace"), _WESTERN.get(encoding, encoding)


def _unmarked_utf16(sample: bytes) -> str | None:
    """Name the kind of UTF-16, if most pairs of bytes have a zero on the same side."""
    pairs = len(sample) / 2
    zeros_first = sample[0::2].count(0)
    zeros_second = sample[1::2].count(0)
    if zeros_first > pairs / 2 and zeros_second < _TOO_MANY_STRAY_ZEROS:
        return "utf-16-be"
    if zeros_second > pairs / 2 and zeros_first < _TOO_MANY_STRAY_ZEROS:
        return "utf-16-le"
    return None


def _code_page(sample: bytes) -> str:
    """Guess the encoding of text that is not Unicode."""
    run_lengths = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    in_foreign_words = sum(length for length in run_lengths if length >= _SHORTEST_FOREIGN_WORD)
    if in_foreign_words > sum(run_lengths) / 2:
        words = b" ".join(dict.fromkeys(re.findall(rb"[@-~]*[\x80-\xff][@-\xff]*", sample)))
        if best := from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    # A few accents among numbers are too little for a statistical detector.
    return max(_WESTERN, key=lambda page: _usual_characters(sample, page))


def _usual_characters(sample: bytes, code_page: str) -> int:
    """Count the accents and signs that make sense if the text is read in this code page."""
    return len(_USUAL_IN_WESTERN_TEXT.findall(sample.decode(code_page, "replace")))
