"""Every language has every sentence, and a faulty translation never reaches a user."""

import io
import runpy
from pathlib import Path
from string import Formatter

import pytest
from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

import growthcore as gc
from growthcore.presenting import catalogues
from growthcore.presenting.catalogues import LOCALES, code_in, language_for, language_names
from growthcore.reading.editing import blank_table
from growthcore.text import render, say, say_plural
from growthcore.text.languages import in_language

TOOL = runpy.run_path(str(Path(__file__).resolve().parents[2] / ".ci" / "catalogues.py"))
CODES = ["es", "id", "vi"]
FAULTY = """
msgid ""
msgstr "Content-Type: text/plain; charset=utf-8\\nPlural-Forms: nplurals=2; plural=(n != 1)\\n"

msgid "Day"
msgstr "Dia"

msgid "Size"
msgstr ""

msgid "{n} more"
msgstr "mais {numero}"

msgid "Pond {name}"
msgstr "Viveiro {name.__class__}"

msgid "{n} row"
msgid_plural "{n} rows"
msgstr[0] "{n} linha"
msgstr[1] "{n linhas"

msgid "Gone"
msgstr "Ido"
"""


@pytest.fixture(scope="module")
def sentences():
    return TOOL["sentences"]()


@pytest.mark.parametrize("path", sorted(LOCALES.glob("*.po")), ids=lambda path: path.stem)
def test_no_entry_is_missing_stale_or_broken(path, sentences):
    """`python .ci/catalogues.py` brings the files up to date, and lists what to translate."""
    assert TOOL["faults"](TOOL["read"](path), sentences) == []


def test_each_kind_of_fault_is_found():
    wanted = Catalog()
    for sentence in ("Day", "Size", "{n} more", "Pond {name}", ("{n} row", "{n} rows"), "New"):
        wanted.add(sentence)
    found = TOOL["faults"](read_po(io.StringIO(FAULTY), "pt"), wanted)
    assert [fault.split(": ")[-1] for fault in found] == [
        "it is not translated",
        *["its blanks differ from the English ones"] * 3,
        "it is missing",
        "it is no longer used",
    ]


def test_a_word_that_is_not_the_glossarys_is_found():
    astray = Message("No {pond} is in this pond.", "Ningún {pond} está en esta laguna.")
    assert "'estanque' for 'pond'" in TOOL["off_the_glossary"](astray, "es")
    assert TOOL["off_the_glossary"](Message("{pond} grew.", "{pond} creció."), "es") is None


def test_a_missing_or_broken_sentence_falls_back_to_english(tmp_path, monkeypatch):
    (tmp_path / "pt.po").write_text(FAULTY, "utf-8")
    monkeypatch.setattr(catalogues, "LOCALES", tmp_path)
    texts = [say("Day"), say("Size"), say("{n} more", n=2), say("Pond {name}", name="A")]
    texts += [say_plural("{n} row", "{n} rows", 2000), say("New")]
    written = [render(text, language_for.__wrapped__("pt")) for text in texts]
    assert written == ["Dia", "Size", "2 more", "Pond A", "2.000 rows", "New"]


def test_a_translators_copy_or_a_wrong_encoding_breaks_nothing(tmp_path, monkeypatch, caplog):
    (tmp_path / "pt - copy.po").write_text(FAULTY, "utf-8")
    (tmp_path / "pt.po").write_text(FAULTY.replace("Dia", "Manhã"), "cp1252")
    monkeypatch.setattr(catalogues, "LOCALES", tmp_path)
    assert list(language_names.__wrapped__()) == ["en", "pt"]
    assert render(say("Day"), language_for.__wrapped__("pt")) == "Day"
    assert "pt.po is not used. Save it as UTF-8." in caplog.text


@pytest.mark.parametrize("mistyped", ['"Dia', 'Dia"', "“Dia”"])
def test_a_missing_quotation_mark_is_named_and_cuts_no_sentence(
    mistyped, tmp_path, monkeypatch, caplog
):
    (tmp_path / "pt.po").write_text(FAULTY.replace('"Dia"', mistyped), "utf-8")
    monkeypatch.setattr(catalogues, "LOCALES", tmp_path)
    assert render(say("Day"), language_for.__wrapped__("pt")) == "Day"
    assert "pt.po is not used. Line 6 must have its text in quotation marks." in caplog.text


def test_a_catalogue_that_notepad_saved_is_read(tmp_path, monkeypatch):
    (tmp_path / "pt.po").write_text(FAULTY.replace("Dia", "Manhã"), "utf-8-sig", newline="\r\n")
    monkeypatch.setattr(catalogues, "LOCALES", tmp_path)
    assert render(say("Day"), language_for.__wrapped__("pt")) == "Manhã"


def test_each_blank_in_the_source_is_filled():
    for file, call in TOOL["marked_calls"]():
        given = {keyword.arg for keyword in call.keywords}
        for template in TOOL["templates_of"](call):
            blanks = {name for _, name, _, _ in Formatter().parse(template) if name}
            # A call with no values leaves its blanks to the browser, and ** hides the names.
            if given and None not in given:
                assert blanks - {"n"} <= given, (file, template)


def test_a_browsers_language_is_found_whatever_its_country():
    assert list(language_names()) == ["en", *CODES]
    tags = ("es-EC", "ID", "vi_VN", "en-US", "th", "../es", None)
    assert [code_in(tag) for tag in tags] == ["es", "id", "vi", "en", None, None, None]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("code", CODES)
def test_the_headers_that_we_offer_are_read_in_their_own_language(code):
    with in_language(language_for(code)):
        headers = blank_table().source.content
    assert b"Weight" not in headers
    rows = "".join(f"2025-03-{d:02},{p},{d + i}\n" for i, p in enumerate("AB") for d in (3, 10, 17))
    read = gc.read_measurements(headers + rows.encode())
    assert (read.attrs["size_unit"], read["time"].max(), read["pond"].nunique()) == ("g", 14, 2)
    assert not read.attrs.get("doubts")


def test_babels_own_tools_find_the_same_sentences(sentences):
    keywords = {"say": None, "translate": None, "say_plural": (1, 2)}
    folders = (TOOL["ROOT"] / folder for folder in TOOL["SOURCES"])
    found = {m for f in folders for _, _, m, *_ in extract_from_dir(f, keywords=keywords)}
    assert found >= {message.id for message in sentences if message.id}
