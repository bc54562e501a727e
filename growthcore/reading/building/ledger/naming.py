"""Which role each column of a table has in the ledger, by its header and its cells."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import quantity_of
from growthcore.reading.building.headers import ANIMALS, COUNTS, has_any_word, words
from growthcore.reading.building.ledger.amounts import grams_in_its_unit, is_for_a_weight
from growthcore.reading.building.ledger.grades import weight_ends
from growthcore.reading.building.ledger.roles import BATCHES, FAMILY_OF_TOPIC, family_of
from growthcore.reading.building.quantities import quantity
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english, word_set
from growthcore.records.units import GRAMS_IN_A_KG

_TOPIC_WORDS = {
    "prices": word_set("prices"),
    "harvests": word_set("harvesting") | word_set("fishing"),
    "moves": word_set("moving"),
    "stocking": word_set("stocking"),
    "deaths": word_set("dying"),
    "feed": word_set("feeding"),
}
_WORDS_OF_FAMILY = {family: _TOPIC_WORDS[topic] for topic, family in FAMILY_OF_TOPIC.items()}
_RUNNING = word_set("running")
_MEALS = word_set("meals")
_AMOUNTS = word_set("amounts")
_NOT_RECORDED = word_set("not_recorded")
_PARTIAL = word_set("partial")
_FINAL = word_set("final")
_FROM = word_set("from")
_TO = word_set("to")
_OF_A_SAMPLE = word_set("of_a_sample")
_NUMBERS = COUNTS | (ANIMALS - _OF_A_SAMPLE - {"of"}) | {"no"}
_PER_WEIGHT = re.compile(r"(?:/|\bper |\bx )\s?(?:kg|kilo|lb|pound|libra)")
_PER_DAY = re.compile(r"(?:/|\bper )\s?(?:d|day)\b|daily")
_PER_SOMETHING = re.compile(r"(?:/|\bper )\s?(?!(?:d|day|week|wk|month|pond|tank|cage)\b)\w")
_CLOCK_TIME = re.compile(r"\b\d\d?[:.h]\d\d\b")
_TO_DATE = re.compile(r"to date|so far")
# A weight of more than this many of the largest animals is that of a batch, and not a mean.
_MOST_TIMES_THE_LARGEST = 3
# A column belongs with a batch if this share of its cells are on the rows of that batch.
_SHARE_ON_ITS_ROWS = 0.9
# A column of kinds of harvest has no more different cells than this.
_MOST_KINDS = 12


@dataclass(frozen=True)
class Animals:
    """What the samplings tell of the animals, by which a column's numbers are judged."""

    largest_grams: float
    """The weight of the largest. NaN where only lengths were measured."""
    grams_per_unit: float
    """The grams in the samplings' own unit of weight."""


def topic_named(title: str) -> str | None:
    """Tell what a sheet or a file holds from its name, if that names just one thing."""
    meaning = english(title)
    topics = [
        topic for topic, its_words in _TOPIC_WORDS.items() if has_any_word(meaning, its_words)
    ]
    if topics[:1] == ["prices"] and "feed" not in topics:
        return "prices"
    return topics[0] if len(topics) == 1 else None


def topic_of(table: Table, titles: Collection[str]) -> str | None:
    """Tell what a table holds: by its sheet's or its file's name, or else by its headers."""
    if topic := next(filter(None, map(topic_named, titles)), None):
        return topic
    columns = list(table.columns.values())
    names = [column for column in columns if column.kind == "text"]
    if any(map(names_an_origin, names)) and any(map(names_a_destination, names)):
        return "moves"
    dates = [column for column in columns if column.kind == "date"]
    has_ponds = any(vocabulary.enclosure_score(column.meaning) for column in columns)
    if not has_ponds and any(map(_is_a_price, columns)):
        return "prices"
    if any(vocabulary.names_a_start(date.meaning) for date in dates) and not any(
        vocabulary.as_a_time(date) > vocabulary.RULED_OUT for date in dates
    ):
        return "stocking"
    if len(dates) == 1 and (topic := topic_named(dates[0].name)):
        return topic
    numbers = [column for column in columns if column.kind == "number"]
    topics = set(filter(None, (topic_named(column.name) for column in numbers))) - {"prices"}
    return topics.pop() if len(topics) == 1 and topics <= set(FAMILY_OF_TOPIC) else None


def names_an_origin(column: Column) -> bool:
    """Whether a header names the pond that animals are moved from."""
    return has_any_word(column.meaning, _FROM)


def names_a_destination(column: Column) -> bool:
    """Whether a header names the pond that animals are moved to."""
    return has_any_word(column.meaning, _TO) and not names_an_origin(column)


def says_final(text: str) -> float:
    """Give 1 for words that mean a final harvest, 0 for a partial one, and NaN for others."""
    meaning = english(text)
    if has_any_word(meaning, _PARTIAL):
        return 0.0
    return 1.0 if has_any_word(meaning, _FINAL) else math.nan


def guess_roles(
    columns: list[Column], topic: str | None, settled: Mapping[str, str], animals: Animals
) -> dict[str, str]:
    """Give each column that records something its role. `settled` are those that have one."""
    if topic == "prices":
        price = next((column for column in columns if settled.get(column.name) == "price"), None)
        return _price_roles([column for column in columns if column.name not in settled], price)
    roles = {}
    numbers = [c for c in columns if c.kind == "number" and c.name not in settled]
    for column in numbers:
        if role := _stated_role(column, topic, animals):
            roles[column.name] = role

    by_name = {column.name: column for column in columns}
    batches = {
        name: family for name, role in {**roles, **settled}.items() if (family := family_of(role))
    }
    vague = [column for column in numbers if column.name not in roles and _is_vague(column)]
    for column in vague:
        beside = (f for name, f in batches.items() if _is_on_the_rows_of(column, by_name[name]))
        family = FAMILY_OF_TOPIC.get(topic or "") or next(beside, None)
        if family and (measure := _measure(column, animals)) is not None:
            roles[column.name] = family + measure
        elif topic in ("feed", "deaths") and _is_an_amount(column, topic, len(numbers)):
            roles[column.name] = _amount_role(column, topic)

    if any(family_of(role) == "harvested" for role in (*roles.values(), *settled.values())):
        kinds = (c for c in columns if c.name not in settled and _holds_kinds_of_harvest(c))
        if kind := next(kinds, None):
            roles[kind.name] = "harvest_kind"
    return roles


def _stated_role(column: Column, topic: str | None, animals: Animals) -> str | None:
    """Give the role that a header states outright."""
    meaning = column.meaning
    named = quantity(meaning)
    if named == "survival":
        return None if has_any_word(meaning, _NOT_RECORDED - {"rate", "percent"}) else "survival"
    if named == "area":
        return "area"
    if _is_a_feed_price(column, topic):
        return "feed_price"
    if _is_worked_out(column):
        return None
    for amount in ("feed", "deaths"):
        if has_any_word(meaning, _TOPIC_WORDS[amount]):
            return _amount_role(column, amount) if _is_for_the_pond(column, amount) else None

    families = [family for family in BATCHES if has_any_word(meaning, _WORDS_OF_FAMILY[family])]
    if named == "stocked" or (topic == "stocking" and "initial" in words(meaning)):
        families.append("stocked")
    if named == "yield" and topic == "harvests":
        families.append("harvested")
    if families and not vocabulary.time_score(meaning):
        return _batch_role(column, families[0], animals)
    if named == "alive" or (topic not in FAMILY_OF_TOPIC and quantity_of(column) == "alive"):
        is_of_the_sheet = topic in ("feed", "deaths") and not named
        return None if is_of_the_sheet or has_any_word(meaning, _OF_A_SAMPLE) else "alive"
    return None


def _batch_role(column: Column, family: str, animals: Animals) -> str | None:
    measure = _measure(column, animals)
    is_bare_header = not vocabulary.size_score(column.meaning) and not _is_per_something(column)
    if measure is None and is_bare_header:
        # "Stocked" and "Harvested" alone are numbers, unless they are not whole.
        is_whole = bool((column.values.dropna() % 1 == 0).all()) or bool(column.doubt)
        measure = "" if is_whole else "_kg"
    if family == "moved" and measure == "" and "in" in words(column.meaning):
        return "moved_in"
    return None if measure is None else family + measure


def _is_worked_out(column: Column) -> bool:
    """Whether a header names a rate, a plan or a sum of money, and not something that happened."""
    is_a_percent = "%" in column.name or column.unit == "%"
    return is_a_percent or has_any_word(column.meaning, _NOT_RECORDED | _TOPIC_WORDS["prices"])


def _is_per_something(column: Column) -> bool:
    return bool(_PER_SOMETHING.search(column.meaning))


def _is_for_the_pond(column: Column, amount: str) -> bool:
    """Whether a column holds the pond's whole feed in a weight, or its deaths as a number."""
    if _is_per_something(column) or quantity(column.meaning) not in (None, amount):
        return False
    if amount == "deaths":
        return grams_in_its_unit(column) is None and not vocabulary.size_score(column.meaning)
    return not has_any_word(_PER_DAY.sub("", column.meaning), word_set("not_the_feed"))


def _amount_role(column: Column, amount: str) -> str:
    if has_any_word(column.meaning, _RUNNING) or _TO_DATE.search(column.meaning):
        return f"{amount}_total"
    return "feed_per_day" if amount == "feed" and _PER_DAY.search(column.meaning) else amount


def _is_vague(column: Column) -> bool:
    """Whether a header could mean different things in different tables, as "Number" does."""
    meaning = column.meaning
    is_known = quantity(meaning) or vocabulary.as_a_time(column) or _is_worked_out(column)
    names_a_thing = any(has_any_word(meaning, its_words) for its_words in _TOPIC_WORDS.values())
    is_a_label = vocabulary.enclosure_score(meaning) or words(meaning) in (("id",), ("no",))
    return not (is_known or names_a_thing or is_a_label)


def _is_an_amount(column: Column, topic: str, number_columns: int) -> bool:
    """Whether a vague column of a feed or a mortality sheet holds the feed or the deaths."""
    meaning = column.meaning
    if not _is_for_the_pond(column, topic) or vocabulary.is_per_animal(meaning):
        return False
    if has_any_word(meaning, frozenset({"biomass", "size"})):
        return False
    is_a_part = has_any_word(meaning, _MEALS | _RUNNING | _AMOUNTS) or _CLOCK_TIME.search(meaning)
    if topic == "feed":
        return bool(is_a_part or grams_in_its_unit(column) or number_columns == 1)
    return bool(is_a_part or has_any_word(meaning, _NUMBERS) or number_columns == 1)


def _is_on_the_rows_of(column: Column, batch: Column) -> bool:
    is_filled = column.values > 0
    return bool(is_filled.any() and (batch.values > 0)[is_filled].mean() >= _SHARE_ON_ITS_ROWS)


def _measure(column: Column, animals: Animals) -> str | None:
    """Tell what a column says of a batch, as one of `roles.MEASURES`. None if it says nothing."""
    meaning = column.meaning
    if _PER_WEIGHT.search(meaning):
        return "_per_kg"
    if _is_per_something(column) and not vocabulary.is_per_animal(meaning):
        return None
    unit = grams_in_its_unit(column)
    usual = column.values[column.values > 0].median()
    if unit is None and "size" in words(meaning):
        return _size_or_count(usual, animals)
    if unit is None and not has_any_word(meaning, word_set("weighing")):
        return "" if has_any_word(meaning, _NUMBERS | _AMOUNTS) else None
    if vocabulary.is_per_animal(meaning) or "size" in words(meaning):
        return "_size"
    if has_any_word(meaning, vocabulary.TOTALS):
        return "_kg"
    if math.isnan(animals.largest_grams):
        return "_size" if unit == 1 else "_kg"
    grams = usual * (unit or animals.grams_per_unit)
    return "_kg" if grams > _MOST_TIMES_THE_LARGEST * animals.largest_grams else "_size"


def _size_or_count(usual: float, animals: Animals) -> str | None:
    """Tell whether a "size" is a weight or a count per kg, by which is nearer to the samplings."""
    if not (usual > 0 and animals.largest_grams > 0):
        return None
    as_a_weight = abs(math.log(usual * animals.grams_per_unit / animals.largest_grams))
    as_a_count = abs(math.log(GRAMS_IN_A_KG / usual / animals.largest_grams))
    return "_per_kg" if as_a_count < as_a_weight or usual > 2 * animals.largest_grams else "_size"


def _holds_kinds_of_harvest(column: Column) -> bool:
    if column.kind != "text":
        return False
    kinds = column.values.dropna().unique()
    known = sum(not math.isnan(says_final(kind)) for kind in kinds[:_MOST_KINDS])
    return len(kinds) <= _MOST_KINDS and known >= max(len(kinds) / 2, 1)


def _is_a_price(column: Column) -> bool:
    is_of_feed = has_any_word(column.meaning, _TOPIC_WORDS["feed"])
    is_named = has_any_word(column.meaning, _TOPIC_WORDS["prices"])
    return column.kind == "number" and is_named and not is_of_feed


def _is_a_feed_price(column: Column, topic: str | None) -> bool:
    """Whether a column prices feed by weight. A price with no unit may be for a bag."""
    is_of_feed = topic == "feed" or has_any_word(column.meaning, _TOPIC_WORDS["feed"])
    is_a_price = has_any_word(column.meaning, _TOPIC_WORDS["prices"] | {"cost"})
    return column.kind == "number" and is_of_feed and is_a_price and is_for_a_weight(column)


def _price_roles(columns: list[Column], price_by_hand: Column | None) -> dict[str, str]:
    """Find a price list's prices, and its sizes. Of two columns of sizes, both are taken."""
    roles = {column.name: "feed_price" for column in columns if _is_a_feed_price(column, None)}
    guessed = next(filter(_is_a_price, columns), None)
    price = price_by_hand or guessed
    if price is None:
        return roles
    roles[price.name] = "price"
    for column in columns:
        meaning = column.meaning
        if column.kind == "date" or column.name in roles or _is_a_price(column):
            continue
        if _PER_WEIGHT.search(meaning) or has_any_word(meaning, COUNTS):
            roles[column.name] = "price_per_kg"
        elif grams_in_its_unit(column):
            roles[column.name] = "price_size"
        elif vocabulary.size_score(meaning) or has_any_word(meaning, word_set("grades")):
            sizes = weight_ends(column, unless_stated=1.0)["low"]
            if sizes.notna().any():
                # Larger animals fetch more, so numbers that fall as the price rises are counts.
                is_a_count = sizes.rank().cov(price.values.rank()) < 0
                roles[column.name] = "price_per_kg" if is_a_count else "price_size"
    return roles
