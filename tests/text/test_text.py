"""Sentences are whole, marked for translation, and put into the user's language last."""

import ast
import datetime
import pickle
import re
from gettext import NullTranslations
from pathlib import Path
from string import Formatter

import pytest
from babel import Locale
from babel.messages.extract import extract_from_dir

from growthcore.presenting.blocks import Plots, Table, Words
from growthcore.presenting.contents import Contents
from growthcore.presenting.methods import methods_of
from growthcore.reading.examples import EXAMPLES
from growthcore.text import Text, amount, day_and_month, listed, number, render, say, say_plural
from growthcore.text.languages import Language, in_language
from tests.projects import project_of

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ("growthcore", "pages")
# The functions that mark a sentence, and how many templates each takes.
MARKS = {"say": 1, "translate": 1, "say_plural": 2}


class Shouting(NullTranslations):
    """A made-up language, which is English in capitals."""

    def gettext(self, message):
        return re.sub(r"\{\w+\}|[a-z]+", lambda m: m[0] if "{" in m[0] else m[0].upper(), message)

    def ngettext(self, singular, plural, n):
        return self.gettext(singular if n == 1 else plural)


SHOUTING = Language(Locale("es"), Shouting())


def test_a_text_is_english_until_it_is_rendered_with_its_numbers_dates_and_lists():
    text = say(
        "{ponds} reach {size} g on {date}.",
        ponds=listed(["a", "b"]),
        size=number(12.5),
        date=datetime.date(2025, 3, 4),
    )
    assert text == "a and b reach 12.5 g on 4 March 2025."
    copy = pickle.loads(pickle.dumps(text))
    assert render(copy, SHOUTING) == "a y b REACH 12,5 G ON 4 de marzo de 2025."


def test_plurals_amounts_and_short_dates():
    assert [say_plural("{n} row", "{n} rows", n) for n in (1, 2000)] == ["1 row", "2,000 rows"]
    assert [amount(value) for value in (4.567, 12_345.0)] == ["4.57", "12,300"]
    assert day_and_month(datetime.date(2025, 3, 4)) == "4 March"


def test_braces_in_the_users_words_stay_as_they_are():
    assert say("Pond {name}", name="{x} {0.real}") == "Pond {x} {0.real}"


def marked_calls():
    for path in (path for folder in SOURCES for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) in MARKS:
                yield f"{path.name}:{node.lineno}", node


def test_babel_extracts_every_sentence_and_each_blank_is_filled():
    keywords = {"say": None, "translate": None, "say_plural": (1, 2)}
    extracted = set()
    for folder in SOURCES:
        for _file, _line, message, *_ in extract_from_dir(ROOT / folder, keywords=keywords):
            extracted.update([message] if isinstance(message, str) else message)
    assert len(extracted) > 500
    for place, call in marked_calls():
        given = {keyword.arg for keyword in call.keywords}
        for template in call.args[: MARKS[call.func.id]]:
            assert isinstance(template, ast.Constant), place
            assert template.value in extracted, place
            blanks = {name for _, name, _, _ in Formatter().parse(template.value) if name}
            # A call with no values leaves its blanks to the browser, and ** hides the names.
            if given and None not in given:
                assert blanks - {"n"} <= given, place


def everything_read(contents):
    yield from methods_of(contents).paragraphs
    for chapter, sections in contents.sections.items():
        yield from (chapter.title, chapter.method, *(section.title for section in sections))
    for chapter, block in contents.blocks:
        if isinstance(block, Words):
            yield block.text
        elif isinstance(block, Plots):
            yield from (*block.figures, block.caption)
        elif isinstance(block, Table) and chapter.id != "data":
            yield from (block.title, *(column.label for column in block.columns))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
def test_one_result_is_told_in_another_language_with_no_english_left(example):
    texts = [text for text in everything_read(Contents(project_of(example.path))) if text]
    assert all(isinstance(text, Text) for text in texts)
    with in_language(SHOUTING):
        shouted = " ".join(render(text) for text in texts)
    assert not re.findall(r".{0,30}\b(?:the|is|are|of|with|than)\b.{0,30}", shouted)
