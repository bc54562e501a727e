"""The words that tables use for missing values, units, dates and totals."""

import re

MISSING = r"|n/?a|n\.a\.?|nan|nat|null|<na>|\\n|[-–—]+|\.|\?+|#[a-z/0-9¡¿ ]+[!?]|#n/[adv]|#nv|##+"
MISSING_VALUE = MISSING + r"|none|nil|n/?d|n\.d\.?|s/d|nr|missing|no data|unknown|x|\*+"
"""Also words that mean nothing among numbers, but could be the name of a treatment."""

TOTAL = r"(?:.* )?(?:sub-? ?)?(?:totals?|totale|totales|gesamt|summe|jumlah)(?:[ :(].*)?"
STATISTIC = (
    r"(?:.* )?(?:sum|suma|soma|means?|averages?|avg|median|promedio|m[eé]dia|moyenne|mittelwert"
    r"|rata-rata|overall|all|min|minimum|max|maximum|sd|se|cv|stdev|std|count)(?:[ :.(].*)?"
)

_SPELLINGS = {
    "µm": "µm μm um micron microns micrometre micrometres micrometer micrometers",
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "m": "m metre metres meter meters",
    "in": "in inch inches",
    "µg": "µg μg ug mcg microgram micrograms",
    "mg": "mg milligram milligrams",
    "g": "g gr gm gms grs gram grams gramme grammes",
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "oz": "oz ounce ounces",
    "lb": "lb lbs pound pounds",
    "hour": "h hr hrs hour hours",
    "day": "d day days",
    "week": "wk wks week weeks",
    "month": "mo mos month months",
    "year": "y yr yrs year years",
    "%": "%",
    "°C": "°c ºc",
    "mg/L": "mg/l",
    "ppt": "ppt",
    "ppm": "ppm",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
"""Each spelling, in lower case, and the unit that it stands for."""

_DATE_HEADER = re.compile(r"date|fecha|datum|tanggal|ng[aà]y|\b(?:data|day|time|sampled)\b|\bat$")


def unit_in(cell: str) -> str | None:
    """The unit that a cell such as 'g' or '(days)' consists of."""
    return UNITS.get(cell.lower().strip("()[]. ").removeprefix("in "))


def may_name_dates(header: str) -> bool:
    return _DATE_HEADER.search(header.lower().replace("_", " ")) is not None
