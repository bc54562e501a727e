"""In a made-up language that has no Latin letters, any Latin word has bypassed the catalogue."""

import base64
import html
import json
import re
import string
from gettext import NullTranslations

import pytest
from babel import Locale
from google.protobuf.json_format import MessageToDict

from growthcore.presenting.export.bibliography import as_entry
from growthcore.reading.examples import EXAMPLES
from growthcore.text import references
from growthcore.text.citations import Reference
from growthcore.text.languages import Language
from tests.pages.driving import opened, plain, sound
from ui import language

PAGES = {
    **{"data.py": None, "fit.py": "fit", "diagnostics.py": "diagnostics", "compare.py": "compare"},
    **{"gulland_holt.py": "increments", "ponds.py": "ponds", "forecast.py": "forecast"},
    **{"guide.py": None, "report.py": None},
}
AS_CYRILLIC = str.maketrans(
    string.ascii_letters, "абцдефгхийклмнопщрстувшжызАБЦДЕФГХИЙКЛМНОПЩРСТУВШЖЫЗ"
)
# Symbols, units and the names of formats and languages are the same in every language.
NOT_WORDS = {
    *("kg", "mm", "cm", "in", "ha", "dL", "dW", "dt", "Linf", "ti", "ts", "tc", "lambda", "delta"),
    *("mg", "oz", "lb", "Li", "Lf", "Wi", "Wf", "exp", "RMSE", "AICc", "AIC", "BIC"),
    *("SVG", "PNG", "TIFF", "CSV", "BibTeX", "Python"),
    *("growthcore", "numpy", "scipy", "pandas", "statsmodels"),
    *("English", "Español", "Indonesia", "Tiếng", "Việt"),
}
# A reference is written as its work was, and so are its authors' names in a citation.
WORKS = [each for each in vars(references).values() if isinstance(each, Reference)]
NAMES = sorted({name for work in WORKS for name in work.surnames} - {"others"}, key=len)[::-1]
CITED = re.compile("|".join(map(re.escape, [*map(as_entry, WORKS), *NAMES])))
SHOWN_FIELDS = {"label", "body", "help", "placeholder", "options", "captions", "alt", "content"}
SHOWN_FIELDS |= {"deltaDescription", "text", "words"}
SHOWN_IN_PLOTS = {"name", "text", "ticktext", "hovertemplate", "dictionary"}
# Icons, colours and other markup, Plotly's blanks, and formulas.
MARKUP = re.compile(r":material/\w+:|:[\w-]+\[|<[^>]*>|%\{[^}]*\}|\{\w+\}|\$\$.*?\$\$", re.S)


class Pseudo(NullTranslations):
    def gettext(self, message):
        parts = re.split(r"(\{\w+\})", re.sub(r"(?<=\d)\.(?=\d)", ",", message))
        return "".join(p if p.startswith("{") else p.translate(AS_CYRILLIC) for p in parts)

    def ngettext(self, singular, plural, n):
        return self.gettext(singular if n == 1 else plural)


PSEUDO = Language(Locale("ru"), Pseudo())


def strings_in(value, fields, is_shown=False):
    if isinstance(value, dict):
        for name, inner in value.items():
            if name != "template":
                is_words = is_shown and name not in ("bdata", "dtype", "language")
                yield from strings_in(inner, fields, is_words or name in fields)
    elif isinstance(value, list):
        for inner in value:
            yield from strings_in(inner, fields, is_shown)
    elif is_shown and isinstance(value, str):
        yield value


def everything_shown(app):
    for element in (*app.main, *app.sidebar):
        if getattr(element, "proto", None) is None:
            continue
        fields = MessageToDict(element.proto)
        if element.type == "html":
            yield re.sub(r"<(style|script)>.*?</\1>", "", fields["body"], flags=re.S)
        elif element.type == "plotly_chart":
            figure = json.loads(fields["spec"])
            yield from strings_in(figure["data"], SHOWN_IN_PLOTS)
            yield from strings_in(figure["layout"], SHOWN_IN_PLOTS - {"name"})
        elif element.type == "bidi_component":
            yield from strings_in(json.loads(fields.get("json", "{}")).get("words"), (), True)
        elif element.type in ("dataframe", "table"):
            yield from cells_and_headers(element.value, json.loads(fields.get("columns", "{}")))
        else:
            yield from strings_in(fields, SHOWN_FIELDS)


def cells_and_headers(table, settings):
    yield from strings_in(settings, {"label", "help"})
    for name, cells in table.items():
        yield "" if settings.get(name, {}).get("label") else str(name)
        yield from (cell for cell in cells if isinstance(cell, str))


def latin_words(texts):
    """Each Latin word that is no symbol, with a text in which it stands."""
    found = {}
    for shown in texts:
        text = CITED.sub(" ", plain(html.unescape(shown)))
        for word in re.findall(r"[A-Za-zñếệ]{2,}", MARKUP.sub(" ", text)):
            # Pairs that do not differ share a letter, as in "abc".
            if word not in NOT_WORDS and word not in string.ascii_lowercase:
                found.setdefault(word, text[max(text.find(word) - 100, 0) :][:150])
    return found


def decimal_points(texts):
    """Each number with a decimal point, with a text in which it stands."""
    found = {}
    for shown in texts:
        text = MARKUP.sub(" ", CITED.sub(" ", plain(html.unescape(shown))))
        for digits in re.findall(r"(?<![\d.])\d+\.\d+(?![\d.])", text):
            found.setdefault(digits, text[max(text.find(digits) - 100, 0) :][:150])
    return found


def with_everything_open(app):
    """Run the page again with each of its menus and boxes open."""
    for box in (*app.get("expandable"), *app.get("popover")):
        if key := box.proto.id.split("-", 2)[-1]:
            app.session_state[key] = True
    return sound(app.run())


def with_every_tab(app, chapter):
    tabs = [tab.label for tab in app.tabs if chapter][-len(app.get("tab")) :]
    yield from everything_shown(with_everything_open(app))
    for tab in tabs:
        app.session_state[f"tabs-{chapter}"] = tab
        yield from everything_shown(sound(app.run()))


def report_of(app):
    label = PSEUDO.catalogue.gettext("Report")
    sound(next(button for button in app.button if button.label == label).click().run())
    sent = [json.loads(each.proto.json) for each in app.get("bidi_component")]
    report = base64.b64decode(next(each for each in sent if "once" in each)["content"]).decode()
    return re.sub(r"<(style|script|pre)\b.*?</\1>", "", report, flags=re.S).splitlines()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
def test_no_text_bypasses_the_catalogue(example, monkeypatch):
    # What was drawn in English first must not be served again from a cache.
    app = sound(opened(example.source(), "data.py").switch_page("guide.py").run())
    monkeypatch.setattr(language, "language_for", lambda code: PSEUDO)
    shown = []
    for page in PAGES:
        shown += with_every_tab(sound(app.switch_page(page).run()), PAGES[page])
    shown += report_of(app)
    if example.key == "shrimp_ponds":
        app.switch_page("fit.py").run().toggle("fit_separately").set_value(True)
        shown += with_every_tab(sound(app.run()), "fit")
    assert len(set(shown)) > 500
    found = latin_words(set(shown)) | decimal_points(set(shown))
    # The file's own cells stay as they were typed.
    data_page = with_everything_open(app.switch_page("data.py"))
    for digits in decimal_points(everything_shown(data_page)):
        found.pop(digits, None)
    assert not found, "\n".join(f"{word}: {text}" for word, text in found.items())
