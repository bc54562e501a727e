"""Deciding what each column holds, and reading all of it one way."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from growthcore.reading.tables import dates, numbers
from growthcore.reading.tables.dates import DateOrder
from growthcore.reading.tables.grid import first_row, matches, per_distinct
from growthcore.reading.tables.markers import MISSING, MISSING_VALUE, may_name_dates
from growthcore.reading.tables.numbers import Decimal
from growthcore.reading.tables.table import Column, Doubt
from growthcore.reading.words import version_1
from growthcore.records.rows import PART
from growthcore.text import Text, number, quoted, say

# This many cells are enough to tell what a column holds.
_SAMPLE = 500
# A sample with fewer filled cells than this is too thin, and is taken again from the filled ones.
_FEWEST_FILLED = 50
# A question shows a number with enough digits to tell its two readings apart.
_DIGITS_SHOWN = 7
# A few numbers that happen to spell dates do not make a column of dates.
_DATES_PER_NUMBER = 9
_ISO_UP_TO_THE_12TH = r"[0-9]{4}-[0-9]{2}-(?:0[0-9]|1[0-2]).*"


@dataclass(frozen=True, eq=False)
class _Readings:
    """Every way in which one column can be read."""

    name: str
    cells: pd.Series
    as_numbers: pd.DataFrame | None = None
    as_dates: pd.DataFrame | None = None
    marks: frozenset[Decimal] = frozenset()
    orders: tuple[DateOrder, ...] = ()
    plain: pd.Series | None = None
    """The only reading, of numbers that leave nothing open."""


def type_columns(
    cells: Mapping[str, pd.Series],
    stored_numbers: Mapping[str, pd.Series],
    comma_separated: bool,
    decimal: Decimal | None,
    date_order: DateOrder | None,
) -> dict[str, Column]:
    """Read each column as numbers, dates or text.

    A doubt is settled by the column's other cells, then by the option given, then by the file's
    other columns. Failing those, it is recorded.
    """
    readings = [
        _read_column(name, column, stored_numbers.get(name)) for name, column in cells.items()
    ]
    file_marks = {mark for column in readings for mark in column.marks}
    # A column of dates such as 2025-03-10 reads alike in every order, and so shows none.
    file_orders = {
        column.orders[0]
        for column in readings
        if column.as_dates is not None
        and len(column.orders) == 1
        and not column.as_dates["dmy"].equals(column.as_dates["mdy"])
    }
    columns = {}
    for column in readings:
        if column.plain is not None:
            typed = Column(column.name, "number", column.cells, column.plain)
        elif column.as_dates is not None:
            typed = _date_column(column, column.as_dates, date_order, file_orders)
        elif column.as_numbers is not None:
            typed = _number_column(column, column.as_numbers, decimal, file_marks, comma_separated)
        else:
            typed = Column(column.name, "text", column.cells, labels(column.cells))
        columns[column.name] = typed
    return columns


def labels(cells: pd.Series) -> pd.Series:
    """Read cells as names, which are missing where a cell is blank or says "NA" or the like."""
    return cells.mask(matches(cells, MISSING))


def typed_column(name: str, cells: pd.Series, date_order: DateOrder | None = None) -> Column:
    """Read a column that was put together from headers or from other cells."""
    return type_columns({name: cells}, {}, True, "point", date_order)[name]


def unreadable(column: Column) -> pd.Series:
    """Give the cells that say something, but not a number or a date like the rest."""
    cells = column.cells[column.values.isna()]
    return cells[~matches(cells, MISSING_VALUE)]


def _read_column(name: str, cells: pd.Series, stored: pd.Series | None) -> _Readings:
    """Decide whether a column holds numbers, dates or text, and read it in every way as that."""
    plain = numbers.plain_numbers(cells, stored)
    if plain and not dates.may_spell_dates(plain.values, serials=may_name_dates(name)):
        marks: frozenset[Decimal] = frozenset(["point"] if plain.shows_a_point else [])
        return _Readings(name, cells, marks=marks, plain=pd.Series(plain.values, cells.index))

    sample = _filled_sample(cells)
    as_number = numbers.values_with(numbers.read_numbers(sample), "point")
    is_date = dates.from_numbers(as_number, serials=may_name_dates(name)).notna()
    is_date |= dates.read_dates(sample[as_number.isna()]).notna().any(axis="columns")
    is_number = as_number.notna() & ~is_date
    if is_date.sum() + is_number.sum() <= len(sample) / 2:
        return _Readings(name, cells)
    if is_date.sum() > _DATES_PER_NUMBER * is_number.sum():
        return _read_dates(name, cells)
    readings = numbers.read_numbers(cells)
    if stored is not None:
        readings.loc[stored, "comma"] = readings.loc[stored, "point"]
    return _Readings(name, cells, readings, marks=frozenset(numbers.marks_shown(readings)))


def _filled_sample(cells: pd.Series) -> pd.Series:
    """Take filled cells from all over a column, even if few of its cells are filled."""
    sample = cells.iloc[:: max(1, len(cells) // _SAMPLE)]
    sample = sample[~matches(sample, MISSING_VALUE)]
    if len(sample) < _FEWEST_FILLED and len(cells) > _SAMPLE:
        filled = cells[~matches(cells, MISSING_VALUE)]
        return filled.iloc[:: max(1, len(filled) // _SAMPLE)]
    return sample


def _read_dates(name: str, cells: pd.Series) -> _Readings:
    """Read a column of dates in every order. Numbers among them are taken as dates too."""
    spelt = cells
    if dates.THAI.search(name) and not version_1.in_use():
        spelt = per_distinct(cells, lambda distinct: distinct.map(dates.in_buddhist_century))
    readings = dates.read_dates(spelt)
    rest = cells[readings.isna().all(axis="columns")]
    if len(rest):
        as_number = numbers.values_with(numbers.read_numbers(rest), "point")
        from_numbers = dates.from_numbers(as_number, serials=True)
        readings = readings.fillna(dict.fromkeys(readings.columns, from_numbers))
    return _Readings(name, cells, as_dates=readings, orders=tuple(dates.possible_orders(readings)))


def _number_column(
    source: _Readings,
    readings: pd.DataFrame,
    given: Decimal | None,
    file_marks: set[Decimal],
    comma_separated: bool,
) -> Column:
    """Read numbers with one decimal mark, and record a doubt if nothing shows which it is."""

    def read_with(mark: Decimal) -> Column:
        values = numbers.values_with(readings, mark)
        return Column(source.name, "number", source.cells, values, cell_units=readings.get("unit"))

    doubtful = numbers.in_doubt(readings)
    if not doubtful.any():
        return read_with("point")
    marks = set(source.marks)
    if len(marks) != 1 and given:
        return read_with(given)
    # Where commas separate the cells, 1.250 is as plain as 1.25.
    if not marks and comma_separated and "comma" not in file_marks:
        has_commas = source.cells[doubtful].str.contains(",", regex=False).any()
        marks = set() if has_commas else {"point"}
    marks = marks or file_marks

    row = first_row(doubtful)
    meanings = {mark: number(readings[mark][row], _DIGITS_SHOWN) for mark in ("point", "comma")}
    example = _example(source, row)
    if len(marks) != 1:
        question = say(
            "Is {cell} in row {row} of {column} {point} or {comma}?", **example, **meanings
        )
        return replace(read_with("point"), doubt=Doubt("decimal", question, meanings))
    (mark,) = marks
    if ("," if mark == "comma" else ".") in source.cells[row]:
        return read_with(mark)
    if mark == "comma":
        note = say(
            "{cell} in row {row} of {column} was read as {value}, since other numbers have a "
            "decimal comma.",
            value=meanings[mark],
            **example,
        )
    else:
        note = say(
            "{cell} in row {row} of {column} was read as {value}, since other numbers have a "
            "decimal point.",
            value=meanings[mark],
            **example,
        )
    return replace(read_with(mark), notes=(note,))


def _example(source: _Readings, row: int) -> dict[str, str]:
    """Give the blanks by which a sentence points to one cell."""
    return {
        "cell": quoted(source.cells[row]),
        "row": str(row % PART),
        "column": quoted(source.name),
    }


def _date_column(
    source: _Readings, readings: pd.DataFrame, given: DateOrder | None, file_orders: set[DateOrder]
) -> Column:
    """Read dates in one order of day, month and year, and record a doubt if nothing shows which."""

    def read_in(order: DateOrder, *notes: Text) -> Column:
        return Column(source.name, "date", source.cells, readings[order], notes=notes)

    orders = source.orders
    if given and (len(orders) > 1 or readings[given].count() >= readings[orders[0]].count()):
        return read_in(given)
    if len(orders) == 1:
        return read_in(orders[0], *_half_converted(source, readings))
    read_equally_well = len({readings[order].count() for order in orders}) == 1
    if read_equally_well and len(file_orders) == 1 and file_orders <= set(orders):
        (order,) = file_orders
        note = say(
            "{column} was read like the other dates: {order}.",
            column=quoted(source.name),
            order=dates.ORDER_NAMES[order],
        )
        return read_in(order, note)
    return replace(read_in(orders[0]), doubt=_date_doubt(source, readings))


def _date_doubt(source: _Readings, readings: pd.DataFrame) -> Doubt:
    """Ask about the first cell whose date depends on the order."""
    possible = readings[list(source.orders)].drop_duplicates()
    row = first_row(possible.nunique(axis="columns") > 1)
    answers: dict[str, Text] = {}
    for order in source.orders:
        name = dates.ORDER_NAMES[order]
        date = possible[order][row]
        answers[order] = (
            name if pd.isna(date) else say("{order} ({date})", order=name, date=date.date())
        )
    question = say("Which date is {cell} in row {row} of {column}?", **_example(source, row))
    return Doubt("date_order", question, answers, source.cells[row])


def _half_converted(source: _Readings, readings: pd.DataFrame) -> tuple[Text, ...]:
    """Give a note if a spreadsheet seems to have swapped day and month in some of the cells.

    One that is set to the other order converts the dates that it can, wrongly, and leaves those
    after the 12th as text.
    """
    is_read = readings.notna()
    still_text = is_read["dmy"] != is_read["mdy"]
    converted = is_read["dmy"] & is_read["mdy"]
    if not still_text.any() or not converted.any():
        return ()
    if not matches(source.cells[converted], _ISO_UP_TO_THE_12TH).all():
        return ()
    row = first_row(converted)
    note = say(
        "In {column}, dates after the 12th are typed differently from the rest. A spreadsheet may "
        "have swapped day and month in the rest. Check row {row}, which was read as {date}.",
        column=quoted(source.name),
        row=str(row % PART),
        date=readings["dmy"][row].date(),
    )
    return (note,)
