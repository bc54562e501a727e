import pandas as pd
import pytest

from growthcore.reading.tables import read_table
from growthcore.reading.tables.book import Book

DATES = pd.to_datetime(["2025-03-04", "2025-03-18", "2025-04-01"]).tolist()


def column(*cells, name="value", **options):
    lines = [f"n;{name}", *(f"{n};{cell}" for n, cell in enumerate(cells))]
    return read_table("\n".join(lines).encode(), **options)[name].tolist()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,5", "1,250"], [1.5, 1.25]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["1.5", "1.250"], [1.5, 1.25]),
        (["1.250,5", "2,5"], [1250.5, 2.5]),
        (["1\u00a0250,5", "1'300.5"], [1250.5, 1300.5]),
        (["1,250,000", "1,25,000"], [1_250_000, 125_000]),
        (["12.5", "12,7"], [12.5, 12.7]),
        (["−3", "+4", "1.5E+2", "2,5e-1", "１２"], [-3, 4, 150, 0.25, 12]),
        (["12.5 g", "13g", "14"], [12.5, 13, 14]),
        (["0620", "1164"], ["0620", "1164"]),
        (['="007"', "'008"], ["007", "008"]),
        (["1", "2", "3", "4A"], ["1", "2", "3", "4A"]),
        (
            ["982000123456789012", "982000123456789013"],
            ["982000123456789012", "982000123456789013"],
        ),
        (["None", "Low", "High"], ["None", "Low", "High"]),
    ],
)
def test_numbers_and_ids(cells, expected):
    assert column(*cells) == expected


@pytest.mark.parametrize("marker", ["", "NA", " n/a ", "-", "–", ".", "#REF!", "#DIV/0!", "nd"])
def test_missing_markers(marker):
    assert column("1.5", marker, "3") == pytest.approx([1.5, float("nan"), 3], nan_ok=True)


def test_an_unreadable_cell_is_reported():
    with pytest.warns(UserWarning, match="“dead” in row 3"):
        assert pd.isna(column("1.5", "dead", "3")[1])


def test_mixed_units_are_not_read_as_one():
    with pytest.warns(UserWarning, match="mixes units"):
        assert column("900 g", "1.2 kg") == ["900 g", "1.2 kg"]


def test_a_doubtful_number_stays_text_until_settled():
    with pytest.warns(UserWarning, match="Is “1,250” in row 3 of “value” 1250 or 1.25"):
        assert column("950", "1,250") == ["950", "1,250"]
    assert column("950", "1,250", decimal="point") == [950, 1250]
    assert column("950", "1,250", decimal="comma") == [950, 1.25]


def test_other_columns_settle_a_doubtful_number():
    assert read_table(b"a;b\n1,5;1,250\n2,5;2,500\n")["b"].tolist() == [1.25, 2.5]
    with pytest.warns(UserWarning, match="was read as 1250"):
        assert read_table(b"a;b\n1,5;1.250\n2,5;2.500\n")["b"].tolist() == [1250, 2500]


def test_three_decimals_are_plain_in_a_comma_separated_file():
    assert read_table(b"a,b\n1,1.250\n2,2.500\n")["b"].tolist() == [1.25, 2.5]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d/%m/%Y",
        "%m-%d-%Y",
        "%d.%m.%y",
        "%m/%d/%y",
        "%d-%b-%y",
        "%B %d, %Y",
        "%A, %d %B %Y",
        "%Y-%m-%dT00:00:00+07:00",
        "%m/%d/%Y 12:00:00 AM",
    ],
)
def test_date_forms(form):
    assert column(*(f"{date:{form}}" for date in DATES)) == DATES


def test_month_names_in_other_languages():
    assert column("4 de marzo de 2025", "18 März 2025", "1er avril 2025") == DATES


def test_excel_serials_need_a_header_that_suggests_dates():
    assert column(45720, 45734, 45748, name="Date") == DATES
    assert column(45720, 45734, 45748, name="Stocked count") == [45720, 45734, 45748]


def test_doubtful_dates_stay_text_until_settled():
    cells = ["03/04/2025", "03/05/2025"]
    with pytest.warns(UserWarning, match="3 April 2025.*4 March 2025"):
        assert column(*cells) == cells
    assert [date.month for date in column(*cells, date_order="dmy")] == [4, 5]
    assert [date.month for date in column(*cells, date_order="mdy")] == [3, 3]


@pytest.mark.parametrize("cells", [["13/04/2025", "04/14/2025"], ["25-03-04", "25-03-18"]])
def test_conflicting_or_year_first_dates_are_doubtful(cells):
    with pytest.warns(UserWarning, match="Which date is"):
        assert column(*cells) == cells


def test_an_impossible_date_is_reported():
    with pytest.warns(UserWarning, match="“31/02/2025” in row 4"):
        assert column("04/03/2025", "18/03/2025", "31/02/2025")[:2] == DATES[:2]


def test_dates_that_a_spreadsheet_half_converted_are_pointed_out():
    with pytest.warns(UserWarning, match="swapped day and month"):
        column("2025-04-03", "18/03/2025", "2025-01-04")


def test_long_columns_are_read_like_short_ones():
    lines = [f"{n % 28 + 1}/02/2025;{n},5" for n in range(6_000)]
    table = read_table("\n".join(["date;weight", *lines]).encode())
    assert table.loc[6_001].tolist() == [pd.Timestamp("2025-02-08"), 5999.5]


def test_any_raised_letter_may_follow_a_mean():
    letters = [*"ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮ", "ᶠᵍʰ"]
    rows = [f"{day},8.1{letter} ± 0.9" for day, letter in enumerate(letters)]
    table = Book("\n".join(["day,weight", *rows]).encode()).table(None)
    assert table.columns["weight"].values.tolist() == [8.1] * len(letters)
