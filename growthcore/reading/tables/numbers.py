"""Numbers as people write them: 12.5, 12,5, 1,250.5, 1 250,5, 12.5 g, Day 7, 8.1 ± 0.9a."""

import unicodedata
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from growthcore.reading.tables.grid import matches, per_distinct
from growthcore.reading.words import UNITS, known_units, version_1

Decimal = Literal["point", "comma"]

_PLAIN = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?"
_POINT_OR_THOUSANDS = r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}"
# The second form is the Indian grouping, 1,25,000.
_GROUPED = (
    r"[+-]?(?:[1-9][0-9]{0,2}(?:[, '][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.[0-9]*)?"
)
_SUFFIX = r"^(.*[0-9]) ?([^0-9 .,][^0-9 .]*)\.?$"
_PREFIX = (
    r"^(day|week|wk|month|year|d[ií]a|semana|jour|semaine|woche|hari|minggu|ngày|tuần) ?([0-9].*)$"
)
_PLUS_MINUS = r"^([^±]*[0-9][^±]*?) ?(?:±|\+/?-) ?([0-9][0-9.,]*) ?(.*)$"
_LOOKALIKES = str.maketrans("−–’，．٫", "--',..")


def read_numbers(cells: pd.Series) -> pd.DataFrame:
    """Each cell's value if the decimal mark is a `point` and if it is a `comma`, NaN where that
    reading is impossible, and any `unit` typed beside it."""
    return per_distinct(cells, _readings)


def plain_numbers(cells: pd.Series, stored: pd.Series | None) -> tuple[np.ndarray, bool] | None:
    """The values of a column that has only blanks and numbers with one meaning, and whether any
    shows a decimal point. Most columns are such, and this is many times quicker for them."""
    texts = pa.array(cells.array)
    if not pc.all(pc.match_substring_regex(texts, f"^(?:{_PLAIN}|NA|)$")).as_py():
        return None
    typed = texts if stored is None else texts.filter(pa.array(~stored.to_numpy()))
    if pc.any(pc.match_substring_regex(typed, f"^(?:{_POINT_OR_THOUSANDS})$")).as_py():
        return None
    texts = pc.if_else(pc.is_in(texts, pa.array(["", "NA"], texts.type)), None, texts)
    values = np.array(pc.cast(texts, pa.float64()).to_numpy(zero_copy_only=False))
    if np.isinf(values).any() or np.isnan(values).all():
        return None
    return values, bool(pc.any(pc.match_substring(typed, ".")).as_py())


def _readings(cells: pd.Series) -> pd.DataFrame:
    plain = matches(cells, _PLAIN)
    point = _floats(cells, plain)
    comma = point.copy()
    dotted = plain & cells.str.contains(".", regex=False).to_numpy(dtype=bool)
    if dotted.any():
        thousands = matches(cells, _POINT_OR_THOUSANDS)
        comma[dotted] = np.where(thousands, np.round(point * 1_000), np.nan)[dotted]
    readings = pd.DataFrame({"point": point, "comma": comma}, index=cells.index)
    rest = ~plain & (cells != "").to_numpy()
    if not rest.any():
        return readings
    digits, units = _without_units(_without_spreads(cells[rest]))
    readings.loc[rest, "point"] = _with_decimal_point(digits)
    readings.loc[rest, "comma"] = _with_decimal_point(_swapped(digits))
    if units.notna().any():
        readings["unit"] = units.astype("category")
    return readings


def _without_spreads(cells: pd.Series) -> pd.Series:
    """What follows a spread is its unit, or else the letters of a significance test."""
    spread = matches(cells, _PLUS_MINUS)
    if not spread.any() or version_1.in_use():
        return cells
    parts = cells[spread].str.extract(_PLUS_MINUS)
    means = parts[0].str.replace(r"(?<=[0-9])[a-fᵃᵇᶜᵈᵉ*]+$", "", regex=True)
    is_unit = parts[2].isin(UNITS) & (parts[2] != "d")
    return cells.mask(spread, means + parts[2].where(is_unit, ""))


def spreads_in(cells: pd.Series) -> pd.Series | None:
    """The text after each ±, if any cell has one."""
    if not cells.iloc[:2_000].str.contains(r"±|\+/?-").any():
        return None
    return cells.str.extract(_PLUS_MINUS)[1].fillna("").astype("str")


def _without_units(cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    if not cells.str.isascii().all():
        cells = cells.map(_ascii_digits).astype(str)
    cells = cells.str.lower().str.replace(_PREFIX, r"\2 \1", regex=True)
    words = cells[matches(cells, _SUFFIX)].str.replace(_SUFFIX, r"\2", regex=True)
    units = words.map(known_units()).reindex(cells.index)
    return cells.mask(units.notna(), cells.str.replace(_SUFFIX, r"\1", regex=True)), units


def _ascii_digits(text: str) -> str:
    return "".join(str(unicodedata.decimal(c, c)) for c in text.translate(_LOOKALIKES))


def _swapped(cells: pd.Series) -> pd.Series:
    # Three replacements run in Arrow, where str.translate would run in Python.
    return cells.str.replace(",", "\x00").str.replace(".", ",").str.replace("\x00", ".")


def _with_decimal_point(cells: pd.Series) -> np.ndarray:
    grouped = matches(cells, _GROUPED)
    if grouped.any():
        cells = cells.mask(grouped, cells.str.replace("[, ']", "", regex=True))
    return _floats(cells, matches(cells, _PLAIN))


def _floats(cells: pd.Series, readable: np.ndarray) -> np.ndarray:
    values = np.full(len(cells), np.nan)
    # Arrow converts text ten times as fast as numpy.
    values[readable] = cells[readable].astype("float64[pyarrow]").to_numpy(dtype=float)
    values[np.isinf(values)] = np.nan
    return values


def marks_shown(readings: pd.DataFrame) -> set[Decimal]:
    """The decimal marks that some cell can only be read with."""
    point = readings["point"].notna()
    comma = readings["comma"].notna()
    only: dict[Decimal, pd.Series] = {"point": point & ~comma, "comma": comma & ~point}
    return {mark for mark, cells in only.items() if cells.any()}


def in_doubt(readings: pd.DataFrame) -> pd.Series:
    """Which cells, like 1,250, have a different value with each mark."""
    return (readings["point"] - readings["comma"]).abs() > 0


def values_with(readings: pd.DataFrame, mark: Decimal) -> pd.Series:
    """The values, with `mark` deciding those in doubt."""
    return readings[mark].fillna(readings["comma" if mark == "point" else "point"])
