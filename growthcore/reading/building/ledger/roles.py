"""What a table or a column can be taken for. Saved imports and flags hold these codes."""

from growthcore.text import say

UNUSED = "unused"
CONDITION = "condition"

TOPICS = {
    "stocking": say("stockings"),
    "feed": say("feed"),
    "deaths": say("deaths"),
    "harvests": say("harvests"),
    "moves": say("moves between ponds"),
    "prices": say("a price list"),
    "log": say("other records over time"),
    UNUSED: say("not used"),
}
"""What a whole table can hold. That gives a meaning to headers such as "Number" and "kg"."""

COLUMN_ROLES = {
    "pond": say("the pond"),
    "date": say("the date or day"),
    "stocked": say("the number stocked"),
    "stocked_kg": say("the total weight stocked"),
    "stocked_size": say("the mean weight at stocking"),
    "stocked_per_kg": say("the count per kg at stocking"),
    "alive": say("the number alive"),
    "survival": say("the survival"),
    "deaths": say("the number that died"),
    "deaths_total": say("deaths, as a running total"),
    "feed": say("the feed given"),
    "feed_total": say("feed, as a running total"),
    "feed_per_day": say("feed, as a daily ration"),
    "harvested": say("the number harvested"),
    "harvested_kg": say("the total weight harvested"),
    "harvested_size": say("the mean weight at harvest"),
    "harvested_per_kg": say("the count per kg at harvest"),
    "harvest_kind": say("whether a harvest is partial or final"),
    "from": say("the pond that animals left"),
    "to": say("the pond that animals went to"),
    "moved": say("the number moved"),
    "moved_kg": say("the total weight moved"),
    "moved_size": say("the mean weight of those moved"),
    "moved_per_kg": say("the count per kg of those moved"),
    "moved_in": say("the number moved in"),
    "price": say("the price"),
    "price_size": say("the weight from which a price holds"),
    "price_per_kg": say("the count per kg for a price"),
    "feed_price": say("the price of feed"),
    "area": say("the pond's area"),
    "temperature": say("the water temperature"),
    "oxygen": say("the oxygen"),
    CONDITION: say("a condition to test growth against"),
    UNUSED: say("not used"),
}
"""A count per kg whose header says so is taken as a count per lb."""

BATCHES = ("stocked", "harvested", "moved")
"""The families of roles that describe a batch of animals, by its number, weight and size."""
MEASURES = ("", "_kg", "_size", "_per_kg")
"""The endings that make a family's roles."""
FEED = ("feed", "feed_total", "feed_per_day")
DEATHS = ("deaths", "deaths_total")
WATER = ("temperature", "oxygen", CONDITION)
PLACING = ("pond", "date", "from", "to")
"""These say where and when, and record nothing by themselves."""

FAMILY_OF_TOPIC = {"stocking": "stocked", "harvests": "harvested", "moves": "moved"}


def family_of(role: str) -> str | None:
    """Give the family of a role such as "harvested_kg", or None if it describes no batch."""
    for family in BATCHES:
        if role.removeprefix(family) in MEASURES and role.startswith(family):
            return family
    return None
