"""What a farm records beside the sizes, recognised by the words of a header."""

import re
from functools import lru_cache

# The first that matches wins.
_QUANTITIES = {
    "density": r"density",
    "stocked": r"seed|stocked|fingerlings|(?:stocking|initial).* (?:count|no|number|animals)"
    r"|(?:count|no|number|animals).* (?:stocking|initial)",
    "survival": r"surv|survival|sr",
    "alive": r"alive|survivors|population|remaining|(?:current|standing) stock"
    r"|(?:live|living) (?:fish|count)",
    "deaths": r"deaths?|dead|morts?|mortality|mortalities|losses",
    "yield": r"yield|production|harvest(?:ed)? (?:biomass|kg|total)",
    "feed": r"feed|food|intake|fed",
    "temperature": r"temperature|temp",
    "saturation": r"saturation|sat",
    "oxygen": r"oxygen|o2|do(?! [a-z]{3})",
    "salinity": r"salinity|sal",
    "pH": r"ph",
    "area": r"area",
    "other": r"manure|ration|ammonia|tan|nitrite|nitrate|alkalinity|hardness|transparency|secchi"
    r"|turbidity|chlorophyll|depth|volume|protein|photoperiod|flow",
}
_PATTERNS = {
    name: re.compile(rf"(?<![a-z])(?:{words})(?![a-z])") for name, words in _QUANTITIES.items()
}


@lru_cache(4096)
def quantity(meaning: str) -> str | None:
    """Give the code of the quantity that a header, put into English, names."""
    for name, pattern in _PATTERNS.items():
        if pattern.search(meaning):
            return name
    return None
