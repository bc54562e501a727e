import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from growthcore.errors import DataError
from growthcore.presenting.catalogues import language_for
from growthcore.reading.fields import as_typed, number_in
from growthcore.text.languages import in_language


@pytest.mark.parametrize(
    ("text", "in_english", "in_indonesian"),
    [
        ("22,5", 22.5, 22.5),
        ("22.5", 22.5, 22.5),
        ("0.125", 0.125, 0.125),
        ("15.000", 15, 15_000),
        ("15,000", 15_000, 15),
        ("1.500.000", 1_500_000, 1_500_000),
        ("1 250,5", 1250.5, 1250.5),
        ("−0,5", -0.5, -0.5),
        ("1E3", 1000, 1000),
        (" ", None, None),
    ],
)
def test_the_language_decides_only_where_both_marks_make_sense(text, in_english, in_indonesian):
    assert number_in(text) == in_english
    with in_language(language_for("id")):
        assert number_in(text) == in_indonesian


@pytest.mark.parametrize("text", ["1 kg", "many", "1,2,3", "nan", "1e999", "20-25", "8 ± 1"])
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(DataError, match="is not a number"):
        number_in(text)


def test_a_number_beyond_its_limits_is_told_as_it_was_read():
    with pytest.raises(DataError, match="“1,250” was read as 1250, but the most allowed is 100"):
        number_in("1,250", 0, 100)
    with pytest.raises(DataError, match="least allowed is 30"):
        number_in("20", 30)


@settings(derandomize=True, deadline=None)
@given(st.integers(-999_999, 999_999), st.integers(-6, 3), st.sampled_from(["en", "es", "vi"]))
def test_what_a_field_shows_is_read_back_unchanged(digits, power, code):
    value = digits * 10.0**power
    with in_language(language_for(code)):
        assert number_in(as_typed(value)) == pytest.approx(value, rel=1e-12)
