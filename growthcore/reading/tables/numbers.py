"""Numbers as people write them: 12.5, 12,5, 1,250.5, 1 250,5, 12.5 g, Day 7, 8.1 ± 0.9a."""

import unicodedata
from typing import Literal, NamedTuple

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
# A number and the word after it, as in "12.5 g".
_UNIT_AFTER = r"^(.*[0-9]) ?([^0-9 .,][^0-9 .]*)\.?$"
# A unit of time and the number after it, as in "Day 7".
_UNIT_BEFORE = (
    r"^(day|week|wk|month|year|d[ií]a|semana|jour|semaine|woche|hari|minggu|ngày|tuần) ?([0-9].*)$"
)
_PLUS_MINUS = r"^(?P<mean>[^±]*[0-9][^±]*?) ?(?:±|\+/?-) ?(?P<spread>[0-9][0-9.,]*) ?(?P<rest>.*)$"
# The raised small letters, and then the capitals. Plain letters beyond f could be a unit.
_RAISED_LETTERS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖ\U000107a5ʳˢᵗᵘᵛʷˣʸᶻᴬᴮ\ua7f2ᴰᴱ\ua7f3ᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾ\ua7f4ᴿᵀᵁⱽᵂ"
_SIGNIFICANCE_LETTERS = rf"(?<=[0-9])[a-f{_RAISED_LETTERS}*]+$"
# A column of means with their spreads shows a ± within this many cells.
_SAMPLE_CELLS = 2_000
_LOOKALIKES = str.maketrans("−–’，．٫", "--',..")


class PlainNumbers(NamedTuple):
    """A column of numbers that can be read in only one way."""

    values: np.ndarray
    shows_a_point: bool
    """Whether any was typed with a decimal point, which tells how to read the other columns."""


def read_numbers(cells: pd.Series) -> pd.DataFrame:
    """Read each cell with a decimal point, and with a decimal comma.

    The columns `point` and `comma` are NaN where that reading is impossible. A column `unit` is
    added if any cell has a unit typed beside its number.
    """
    return per_distinct(cells, _readings)


def plain_numbers(cells: pd.Series, stored: pd.Series | None) -> PlainNumbers | None:
    """Read a column that has only blanks and numbers with one meaning. Give None for any other.

    Most columns are such, and this is many times quicker for them than `read_numbers`.
    """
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
    return PlainNumbers(values, bool(pc.any(pc.match_substring(typed, ".")).as_py()))


def _readings(cells: pd.Series) -> pd.DataFrame:
    """Read the plain numbers first, and then those with units, spreads or grouped digits."""
    is_plain = matches(cells, _PLAIN)
    point = _floats(cells, is_plain)
    comma = point.copy()
    has_point = is_plain & cells.str.contains(".", regex=False).to_numpy(dtype=bool)
    if has_point.any():
        # Beside decimal commas, a point can only separate thousands: 1.250 is 1250.
        thousands = matches(cells, _POINT_OR_THOUSANDS)
        comma[has_point] = np.where(thousands, np.round(point * 1_000), np.nan)[has_point]
    readings = pd.DataFrame({"point": point, "comma": comma}, index=cells.index)
    rest = ~is_plain & (cells != "").to_numpy()
    if not rest.any():
        return readings
    digits, units = _without_units(_without_spreads(cells[rest]))
    readings.loc[rest, "point"] = _with_decimal_point(digits)
    readings.loc[rest, "comma"] = _with_decimal_point(_with_marks_swapped(digits))
    if units.notna().any():
        readings["unit"] = units.astype("category")
    return readings


def _without_spreads(cells: pd.Series) -> pd.Series:
    """Keep the mean and its unit from cells such as "8.1 ± 0.9 g"."""
    has_spread = matches(cells, _PLUS_MINUS)
    if not has_spread.any() or version_1.in_use():
        return cells
    parts = cells[has_spread].str.extract(_PLUS_MINUS)
    means = parts["mean"].str.replace(_SIGNIFICANCE_LETTERS, "", regex=True)
    # What follows a spread is its unit, or else the letters of a significance test, such as "d".
    is_unit = parts["rest"].isin(UNITS) & (parts["rest"] != "d")
    return cells.mask(has_spread, means + parts["rest"].where(is_unit, ""))


def spreads_in(cells: pd.Series) -> pd.Series | None:
    """Give the text after each ±, if any cell has one."""
    if not cells.iloc[:_SAMPLE_CELLS].str.contains(r"±|\+/?-").any():
        return None
    return cells.str.extract(_PLUS_MINUS)["spread"].fillna("").astype("str")


def _without_units(cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Split cells such as "12.5 g" and "Day 7" into their digits and their units."""
    if not cells.str.isascii().all():
        cells = cells.map(_ascii_digits).astype(str)
    cells = cells.str.lower().str.replace(_UNIT_BEFORE, r"\2 \1", regex=True)
    words = cells[matches(cells, _UNIT_AFTER)].str.replace(_UNIT_AFTER, r"\2", regex=True)
    units = words.map(known_units()).reindex(cells.index)
    return cells.mask(units.notna(), cells.str.replace(_UNIT_AFTER, r"\1", regex=True)), units


def _ascii_digits(text: str) -> str:
    """Write the digits and signs of other scripts as ordinary ones."""
    characters = text.translate(_LOOKALIKES)
    return "".join(str(unicodedata.decimal(character, character)) for character in characters)


def _with_marks_swapped(cells: pd.Series) -> pd.Series:
    """Turn commas into points, and points into commas."""
    # Three replacements run in Arrow, where str.translate would run in Python.
    return cells.str.replace(",", "\x00").str.replace(".", ",").str.replace("\x00", ".")


def _with_decimal_point(cells: pd.Series) -> np.ndarray:
    """Read numbers whose decimal mark is a point, and whose digits may be in groups."""
    grouped = matches(cells, _GROUPED)
    if grouped.any():
        cells = cells.mask(grouped, cells.str.replace("[, ']", "", regex=True))
    return _floats(cells, matches(cells, _PLAIN))


def _floats(cells: pd.Series, readable: np.ndarray) -> np.ndarray:
    """Convert the readable cells to floats. The others, and any that overflow, are NaN."""
    values = np.full(len(cells), np.nan)
    # Arrow converts text ten times as fast as numpy.
    values[readable] = cells[readable].astype("float64[pyarrow]").to_numpy(dtype=float)
    values[np.isinf(values)] = np.nan
    return values


def marks_shown(readings: pd.DataFrame) -> set[Decimal]:
    """Find the decimal marks that some cell can only be read with."""
    point = readings["point"].notna()
    comma = readings["comma"].notna()
    only: dict[Decimal, pd.Series] = {"point": point & ~comma, "comma": comma & ~point}
    return {mark for mark, cells in only.items() if cells.any()}


def in_doubt(readings: pd.DataFrame) -> pd.Series:
    """Mark the cells that, like 1,250, have a different value with each mark."""
    return (readings["point"] - readings["comma"]).abs() > 0


def values_with(readings: pd.DataFrame, mark: Decimal) -> pd.Series:
    """Give the values, with `mark` deciding those in doubt."""
    return readings[mark].fillna(readings["comma" if mark == "point" else "point"])
