"""Sentences are whole, marked for translation, and put into the user's language last."""

import datetime
import pickle
import re
from gettext import NullTranslations

from babel import Locale

from growthcore.text import (
    amount,
    day_and_month,
    decimals,
    listed,
    money,
    number,
    render,
    say,
    say_plural,
)
from growthcore.text.languages import Language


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


def test_a_number_that_rounds_to_zero_has_no_minus():
    assert (decimals(-0.0001, 3), decimals(-0.001, 3)) == ("0.000", "−0.001")


def test_a_whole_price_has_its_thousands_grouped():
    assert (money(48_000.0), money(4.25)) == ("48,000", "4.25")
