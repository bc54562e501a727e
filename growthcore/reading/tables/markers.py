"""The words that tables use for missing values, dates, places and totals."""

import re

from growthcore.reading.words import english, known_units

MISSING = r"|n/?a|n\.a\.?|nan|nat|null|<na>|\\n|[-–—]+|\.|\?+|#[a-z/0-9¡¿ ]+[!?]|#n/[adv]|#nv|##+"
"""A blank, "NA" and its like, dashes, question marks, or a spreadsheet's error such as #DIV/0!."""
MISSING_VALUE = MISSING + r"|none|nil|n/?d|n\.d\.?|s/d|nr|missing|no data|unknown|x|\*+"
"""Also words that mean nothing among numbers, but could be the name of a treatment."""

TOTAL = (
    r"(?:.* )?(?:sub-? ?)?(?:totals?|totale|totales|totalt|gesamt|summe|jumlah|tổng|toplam|รวม"
    r"|[合总總小][计計])(?:[ :(].*)?"
)
STATISTIC = (
    r"(?:.* )?(?:sum|suma|soma|means?|averages?|avg|median|promedio|m[eé]dia|moyenne|mittelwert"
    r"|rata-rata|trung bình|overall|all|min|minimum|max|maximum|sd|se|cv|stdev|std|count"
    r"|ortalama|snitt|gjennomsnitt|เฉลี่ย|平均值?)(?:[ :.(].*)?"
)

# How a signature starts: "Checked by", "Revisado por", "Signed", or a line to sign on.
_SIGN_OFF = re.compile(
    r"(?:[^\W\d]+ (?:and |& )?){1,2}(?:by|por|par|von|av|oleh)\b"
    r"|(?:signatures?|signed|firma|assinatura|unterschrift|signatur|imza|tanda tangan|ký tên)\b"
    r"|ลงชื่อ|签名|签字|审核|_{3}|\.{5}",
    re.IGNORECASE,
)

_DATE_HEADER = re.compile(r"date|\b(?:day|time|sampled|sampling)\b|\bat$")
_ID = r"(?: ?(?:id|no|nr|number|name|code)\.?)?"
TIME_HEADER = re.compile(
    rf"(?:.* )?(?:dates?|days?|doc|dp[fhb]|weeks?|months?|age|time|sampling){_ID}"
    r"(?: ?\(.*\)| days)?"
)
PLACE_HEADER = re.compile(
    r"(?:(?:no|id) )?(?:pond|tank|cage|pen|raceway|bag|basket|batch|cycle|crop|site|farm"
    rf"|treatment|diet|group|replicate|rep){_ID}"
)


def unit_in(cell: str) -> str | None:
    """Give the unit that a cell such as 'g' or '(days)' consists of."""
    return known_units().get(cell.lower().strip("()[]. ").removeprefix("in "))


def is_a_sign_off(cell: str) -> bool:
    """Whether a cell starts a signature, as “Checked by” does."""
    return _SIGN_OFF.match(cell) is not None


def may_name_dates(header: str) -> bool:
    """Whether a header suggests dates, so that a number such as 44405 under it may be one."""
    return _DATE_HEADER.search(english(header)) is not None


def names_a_time(header: str) -> bool:
    """Whether the column says when a row was measured."""
    return TIME_HEADER.fullmatch(english(header)) is not None


def names_a_place(header: str) -> bool:
    """Whether the column says where, or under which treatment, a row was measured."""
    return PLACE_HEADER.fullmatch(english(header)) is not None
