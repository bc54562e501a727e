"""Plain stand-ins for the characters that a console or a redirected output cannot encode."""

import codecs
import unicodedata
from itertools import takewhile

STAND_INS = "growthcore.stand_ins"
"""The name to give a text stream as its `errors`."""

_SPELLED_OUT = {
    **dict.fromkeys("−‐‑‒–—", "-"),
    **dict.fromkeys("′‘’", "'"),
    **dict.fromkeys("″“”„«»", '"'),
    **dict.fromkeys("·⋅×", "*"),
    **dict.fromkeys("÷⁄", "/"),
    **{"±": "+/-", "≈": "~", "≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "°": "deg"},
    **{"▸": ">>", "¿": "", "¡": ""},
    **{"∞": "inf", "√": "sqrt ", "∛": "cbrt ", "µ": "u", "μ": "u", "λ": "lambda"},
    "꜀": "c",  # It serves as a lowered c, which Unicode lacks.
    # These letters have no accent that could be taken off.
    **{"đ": "d", "Đ": "D", "ı": "i", "ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "ß": "ss"},
    **{"æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE"},
}


def _replace_unencodable(error: UnicodeError) -> tuple[str, int]:
    """Give the stand-in for the first character that failed, and the position to go on from."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = error.object
    # An exponent is written as a whole, so that day⁻¹ becomes day^-1.
    if raised := "".join(takewhile(_is_raised, text[error.start :])):
        lowered = unicodedata.normalize("NFKC", raised)
        return "^" + "".join(map(_in_ascii, lowered)), error.start + len(raised)
    return _in_ascii(text[error.start]), error.start + 1


def _is_raised(character: str) -> bool:
    """Whether a character is a superscript."""
    return unicodedata.decomposition(character).startswith("<super>")


def _in_ascii(character: str) -> str:
    """Write a character in ASCII. One with no likeness gives its code, so names stay apart."""
    if character.isascii():
        return character
    if character in _SPELLED_OUT:
        return _SPELLED_OUT[character]
    parts = unicodedata.normalize("NFKD", character)
    if unicodedata.decomposition(character).startswith("<fraction>"):
        return f"({''.join(map(_in_ascii, parts))})"
    # Only a letter may lose its marks. A stroke through a sign reverses its meaning.
    if character.isalpha():
        parts = "".join(part for part in parts if not unicodedata.combining(part))
    if parts != character:
        return "".join(map(_in_ascii, parts))
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and character.isalpha():
        letter = name.split()[-1]
        return letter.capitalize() if character.isupper() else letter.lower()
    return character.encode("ascii", "backslashreplace").decode()


codecs.register_error(STAND_INS, _replace_unencodable)
