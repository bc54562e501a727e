"""The words that tables use for missing values, units, dates and totals."""

import re

from growthcore.tables.languages import english

MISSING = r"|n/?a|n\.a\.?|nan|nat|null|<na>|\\n|[-–—]+|\.|\?+|#[a-z/0-9¡¿ ]+[!?]|#n/[adv]|#nv|##+"
MISSING_VALUE = MISSING + r"|none|nil|n/?d|n\.d\.?|s/d|nr|missing|no data|unknown|x|\*+"
"""Also words that mean nothing among numbers, but could be the name of a treatment."""

TOTAL = r"(?:.* )?(?:sub-? ?)?(?:totals?|totale|totales|gesamt|summe|jumlah|tổng)(?:[ :(].*)?"
STATISTIC = (
    r"(?:.* )?(?:sum|suma|soma|means?|averages?|avg|median|promedio|m[eé]dia|moyenne|mittelwert"
    r"|rata-rata|trung bình|overall|all|min|minimum|max|maximum|sd|se|cv|stdev|std|count)"
    r"(?:[ :.(].*)?"
)

_SPELLINGS = {
    "µm": "µm μm um micron microns micrometre micrometres micrometer micrometers",
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "m": "m metre metres meter meters",
    "in": "in inch inches",
    "µg": "µg μg ug mcg microgram micrograms",
    "mg": "mg milligram milligrams",
    "g": "g gr gm gms grs gram grams gramme grammes gramm gramos gramas",
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "oz": "oz ounce ounces",
    "lb": "lb lbs pound pounds",
    "hour": "h hr hrs hour hours",
    "day": "d day days dia dias día días jour jours tage hari ngày",
    "week": "wk wks week weeks semana semanas semaine semaines woche wochen minggu tuần",
    "month": "mo mos month months mes meses mois monate bulan tháng",
    "year": "y yr yrs year years año años anos ans jahre tahun",
    "%": "%",
    "°C": "°c ºc",
    "mg/L": "mg/l",
    "ppt": "ppt",
    "ppm": "ppm",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
"""Each spelling, in lower case, and the unit that it stands for."""

_DATE_HEADER = re.compile(r"date|\b(?:day|time|sampled|sampling)\b|\bat$")
_ID = r"(?: ?(?:id|no|nr|number|name|code)\.?)?"
_TIME_HEADER = re.compile(
    rf"(?:.* )?(?:dates?|days?|doc|dp[fhb]|weeks?|months?|age|time|sampling){_ID}"
    r"(?: ?\(.*\)| days)?"
)
_PLACE_HEADER = re.compile(
    r"(?:(?:no|id) )?(?:pond|tank|cage|pen|raceway|bag|basket|batch|cycle|crop|site|farm"
    rf"|treatment|diet|group|replicate|rep){_ID}"
)


def unit_in(cell: str) -> str | None:
    """The unit that a cell such as 'g' or '(days)' consists of."""
    return UNITS.get(cell.lower().strip("()[]. ").removeprefix("in "))


def may_name_dates(header: str) -> bool:
    return _DATE_HEADER.search(english(header)) is not None


def names_a_time(header: str) -> bool:
    return _TIME_HEADER.fullmatch(english(header)) is not None


def names_a_place(header: str) -> bool:
    """Whether the column says where, or under which treatment, a row was measured."""
    return _PLACE_HEADER.fullmatch(english(header)) is not None
